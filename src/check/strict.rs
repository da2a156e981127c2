//! The rules of Gobbi's chapter that the course relaxes. Those on the use of variables are in `usage`.

use super::checker::Checker;
use super::namespace::Space;
use super::{Bound, BoundKind, Definition, RoutineId, TypeDefId, VarKind};
use crate::syntax::ast::{
    Block, Expr, ExprKind, File, RoutineDecl, RoutineKind, StmtKind, TypeDecl, TypeExpr,
    TypeExprKind,
};
use crate::text::Span;

impl Checker {
    pub(super) fn require_declared_before(&mut self, definition: Definition, used_at: Span) {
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
        let is_announced = (space == Space::Types
            && sections
                .iter()
                .any(|section| section.name.text == *name && !is_later(section.span)))
            || self.program.names.entries(space, name).iter().any(|entry| {
                entry.home.is_spec()
                    && self
                        .program
                        .definition_span(entry.definition)
                        .is_some_and(|span| !is_later(span))
            });
        if self.is_strict() && is_later(declared_at) && !is_announced {
            self.report_used_before_declaration(used_at, declared_at);
        }
    }

    pub(super) fn check_strict_type(&mut self, id: TypeDefId, decl: &TypeDecl, file: &File) {
        if !self.is_strict() {
            return;
        }
        let same_text = |routine: &&RoutineDecl| {
            self.program.home_of(routine.span, routine.section) == self.scope.home
        };
        if let Some(routine) = file
            .routines
            .iter()
            .find(same_text)
            .filter(|first| first.span.start < decl.span.start)
        {
            self.report_type_after_routine(&decl.name, routine.name.span);
        }
        for field in decl.types() {
            let mut recurs = false;
            field.walk(&mut |part| recurs |= self.names_type(part, id));
            let is_plain = matches!(&field.kind, TypeExprKind::Pointer(target) if self.is_own_type(target, id, decl));
            // One with no pointer at all is refused at every level of checking.
            let mut has_pointer = false;
            field.walk(&mut |part| {
                has_pointer |=
                    !self.names_type(part, id) && !matches!(part.kind, TypeExprKind::Array { .. })
            });
            if recurs && !is_plain && has_pointer && !self.names_type(field, id) {
                self.report_irregular_recursion(field.span, id);
            }
        }
    }

    fn names_type(&self, written: &TypeExpr, id: TypeDefId) -> bool {
        matches!(&written.kind, TypeExprKind::Named { name, .. } if self.program.node(name.id).definition == Some(Definition::Type(id)))
    }

    /// Whether `written` is the type being declared, applied to its own parameters in order.
    fn is_own_type(&self, written: &TypeExpr, id: TypeDefId, decl: &TypeDecl) -> bool {
        let TypeExprKind::Named { arguments, .. } = &written.kind else {
            return false;
        };
        self.names_type(written, id)
            && arguments.iter().zip(&decl.parameters).all(|(argument, parameter)| {
                matches!(&argument.kind, TypeExprKind::Named { name, .. } if name.text == parameter.text)
            })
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
        if body
            .statements
            .iter()
            .all(|statement| matches!(statement.kind, StmtKind::Var { value: None, .. }))
        {
            self.report_empty_body(&decl.name);
        }
        self.require_declarations_first(body, None);
    }

    fn require_declarations_first(&mut self, block: &Block, mut first_statement: Option<Span>) {
        for statement in &block.statements {
            match (&statement.kind, first_statement) {
                (StmtKind::Var { .. }, Some(first)) => {
                    self.report_late_declaration(statement.span, first)
                }
                (StmtKind::Var { .. } | StmtKind::Error, _) => {}
                _ => {
                    first_statement.get_or_insert(statement.span);
                    statement
                        .blocks()
                        .for_each(|inner| self.require_declarations_first(inner, first_statement));
                }
            }
        }
    }

    /// Reports a bound that is neither a constant nor a bound variable, and tells whether it is one.
    pub(super) fn check_strict_bound(&mut self, expr: &Expr, bound: Option<Bound>) -> bool {
        let variable = self
            .program
            .variable_of(expr.id)
            .filter(|_| matches!(expr.kind, ExprKind::Name(_)));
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
