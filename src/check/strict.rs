//! The rules of Gobbi's chapter that the course relaxes. The rules on the use of variables are in
//! `usage`.

use super::checker::Checker;
use super::namespace::{Entry, Space};
use super::{
    ArrayType, Bound, BoundKind, Constraint, Definition, RoutineId, Ty, TypeDefId, TypeKind,
    VarKind,
};
use crate::syntax::ast::{
    Block, Expr, File, Name, RoutineDecl, RoutineKind, Section, Stmt, StmtKind, TypeDecl, TypeExpr,
    TypeExprKind,
};
use crate::text::{FileId, Span};

fn has_no_statement(block: &Block) -> bool {
    block
        .statements
        .iter()
        .all(|statement| matches!(statement.kind, StmtKind::Var { value: None, .. }))
}

impl Checker {
    pub fn require_declared_before(&mut self, definition: Definition, used_at: Span) {
        let Some(declared_at) = self.program.definition_span(definition) else {
            return;
        };
        let is_later = |span: Span| span.file == used_at.file && span.start > used_at.start;
        let (space, name) = match definition {
            Definition::Routine(id) => (Space::Routines, &self.program[id].name),
            Definition::Type(id) => (Space::Types, &self.program[id].name),
            Definition::Constant(id) => (Space::Values, &self.program[id].name),
            _ => return,
        };
        // A spec declares its type and its operations for whatever follows it.
        let sections = self
            .program
            .file(used_at.file)
            .map_or(&[][..], |file| &file.sections);
        let announces_type = |section: &Section| {
            space == Space::Types && section.name.text == *name && !is_later(section.span)
        };
        let announces_operation = |entry: &Entry| {
            let declared_at = self.program.definition_span(entry.definition);
            entry.home.is_spec() && declared_at.is_some_and(|span| !is_later(span))
        };
        let namesakes = self.program.names.entries(space, name);
        let is_announced =
            sections.iter().any(announces_type) || namesakes.iter().any(announces_operation);
        if self.is_strict() && is_later(declared_at) && !is_announced {
            self.report_used_before_declaration(used_at, declared_at);
        }
    }

    pub fn check_strict_type(&mut self, id: TypeDefId, decl: &TypeDecl, file: &File) {
        if !self.is_strict() {
            return;
        }
        let same_text = |routine: &&RoutineDecl| {
            self.program.home_of(routine.span, routine.section) == self.scope.home
        };
        if let Some(routine) = file.routines.iter().find(same_text)
            && routine.span.start < decl.span.start
        {
            self.report_type_after_routine(&decl.name, routine.name.span);
        }
        for field in decl.types() {
            let mut recurs = false;
            // A field with no pointer at all is refused at every level of checking.
            let mut has_pointer = false;
            field.walk(&mut |part| {
                if self.names_type(part, id) {
                    recurs = true;
                } else if !matches!(part.kind, TypeExprKind::Array { .. }) {
                    has_pointer = true;
                }
            });
            let is_plain = match &field.kind {
                TypeExprKind::Pointer(target) => self.is_own_type(target, id, decl),
                _ => false,
            };
            if recurs && !is_plain && has_pointer && !self.names_type(field, id) {
                self.report_irregular_recursion(field.span, id);
            }
        }
    }

    fn names_type(&self, written: &TypeExpr, id: TypeDefId) -> bool {
        let TypeExprKind::Named { name, .. } = &written.kind else {
            return false;
        };
        self.program.node(name.id).definition == Some(Definition::Type(id))
    }

    /// Whether `written` is the type being declared, applied to its own parameters in order.
    fn is_own_type(&self, written: &TypeExpr, id: TypeDefId, decl: &TypeDecl) -> bool {
        let TypeExprKind::Named { arguments, .. } = &written.kind else {
            return false;
        };
        let is_parameter = |(argument, parameter): (&TypeExpr, &Name)| match &argument.kind {
            TypeExprKind::Named { name, .. } => name.text == parameter.text,
            _ => false,
        };
        self.names_type(written, id) && arguments.iter().zip(&decl.parameters).all(is_parameter)
    }

    pub(super) fn check_strict_header(&mut self, routine: RoutineId, decl: &RoutineDecl) {
        // A bound variable's type comes from the header alone.
        for variable in self.program[routine].bound_variables.clone() {
            self.generalise_variable(routine, variable);
        }
        let is_program = decl.name.text == "main" || decl.name.text.starts_with("test_");
        if decl.kind == RoutineKind::Procedure
            && decl.parameters.is_empty()
            && !is_program
            && !decl.damaged_header
        {
            self.report_no_parameters(&decl.name);
        }
        let Some(body) = &decl.body else { return };
        if has_no_statement(body) {
            self.report_empty_body(&decl.name);
        }
        self.require_declarations_first(body, None);
    }

    pub fn require_statements_inside(&mut self, statement: &Stmt) {
        for block in statement.blocks().filter(|block| has_no_statement(block)) {
            self.report_empty_block(block.span.at_start());
        }
    }

    /// Reports a program of declarations alone. The course's main body counts as a routine.
    pub fn require_a_routine(&mut self) {
        let has_routine = self
            .program
            .files
            .iter()
            .any(|file| !file.source.id.is_library() && !file.routines.is_empty());
        if self.program.strict
            && !has_routine
            && self.program.start.is_none()
            && !self.has_errors_since(0)
            && let Some(file) = self.file(FileId::MAIN)
        {
            let first_type = file.types.first().map(|decl| decl.name.span);
            self.report_no_routine(first_type.unwrap_or(Span::new(FileId::MAIN, 0, 0)));
        }
    }

    /// Reports arithmetic on a type variable that is not declared `Num`, and tells whether there is
    /// none.
    pub fn check_strict_number(&mut self, operand: &Expr, ty: Ty) -> bool {
        let TypeKind::Param(param) = self.kind(ty) else {
            return true;
        };
        let constraints = &self.program[param].constraints;
        let is_number = constraints
            .iter()
            .any(|&(constraint, _)| constraint == Constraint::Num);
        if !is_number {
            self.report_generic_arithmetic(operand, param);
        }
        is_number
    }

    /// Whether two arrays both go on, or both end, after their first dimension.
    pub fn have_as_many_dimensions(&mut self, first: ArrayType, second: ArrayType) -> bool {
        let is_broken = [first, second]
            .iter()
            .any(|array| self.head(array.element) == Ty::ERROR);
        let types = &self.program.types;
        is_broken || types.is_row(first.element) == types.is_row(second.element)
    }

    fn require_declarations_first(&mut self, block: &Block, mut first_statement: Option<Span>) {
        for statement in &block.statements {
            if matches!(statement.kind, StmtKind::Var { .. }) {
                if let Some(first) = first_statement {
                    self.report_late_declaration(statement.span, first);
                }
            } else if !matches!(statement.kind, StmtKind::Error) {
                first_statement.get_or_insert(statement.span);
                for inner in statement.blocks() {
                    self.require_declarations_first(inner, first_statement);
                }
            }
        }
    }

    /// Reports a bound that is neither a constant nor a bound variable, and tells whether it is
    /// one.
    pub(super) fn check_strict_bound(&mut self, expr: &Expr, bound: Option<Bound>) -> bool {
        let variable = self.program.variable_of(expr.id);
        match (bound.map(|bound| self.program.types.bound(bound)), variable) {
            (Some(BoundKind::Const(_)), _) => return true,
            (_, Some(variable)) if self.program[variable].kind == VarKind::Bound => return true,
            (_, Some(variable)) if self.is_in_parameters(expr.span) => {
                self.report_bound_named_like_parameter(expr.span, variable)
            }
            _ => self.report_strict_bound(expr),
        }
        expr.walk(&mut |part| self.muted.extend(self.program.variable_of(part.id)));
        false
    }

    fn is_in_parameters(&self, span: Span) -> bool {
        let decl = self
            .scope
            .routine()
            .and_then(|routine| self.program.declaration(routine));
        let mut written = decl
            .into_iter()
            .flat_map(|decl| &decl.parameters)
            .filter_map(|group| group.group.ty.as_ref());
        written.any(|ty| ty.span.contains(span))
    }
}
