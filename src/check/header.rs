//! Headers: parameters, the result, and the type and bound variables that they introduce.

use super::checker::{Checker, Progress, Scope};
use super::lower::TypeSite;
use super::namespace::Space;
use super::{Constraint, Definition, RoutineId, RoutineSyntax, Ty, VarId, VarKind};
use crate::syntax::ast::{
    Expr, ExprKind, Group, Mode, Name, NodeId, ParameterGroup, RoutineDecl, RoutineKind, StmtKind,
    TypeExpr, TypeExprKind,
};
use crate::text::Span;

/// Whether a group leaves its type, or part of it, to inference.
pub(super) fn omits_type(group: &Group) -> bool {
    let Some(written) = &group.ty else {
        return true;
    };
    let mut has_hole = false;
    written.walk(&mut |part| has_hole |= matches!(part.kind, TypeExprKind::Hole));
    has_hole
}

fn has_bounds(group: &Group) -> bool {
    group.ty.as_ref().is_some_and(|ty| !ty.bounds().is_empty())
}

/// Whether the body computes with the name `size`, which is then a bound variable even if an
/// enumeration is called so too.
fn is_used_as_number(size: &Expr, decl: &RoutineDecl) -> bool {
    let (ExprKind::Name(name), Some(body)) = (&size.kind, &decl.body) else {
        return false;
    };
    let mut is_used = false;
    body.walk(&mut |statement| {
        let operands = match &statement.kind {
            StmtKind::Var { value, .. } => value.iter().collect(),
            StmtKind::ForIn { .. } => return,
            StmtKind::Skip
            | StmtKind::Assign { .. }
            | StmtKind::Call(_)
            | StmtKind::Alloc(_)
            | StmtKind::Free(_)
            | StmtKind::If { .. }
            | StmtKind::While(_)
            | StmtKind::For { .. }
            | StmtKind::Unfinished
            | StmtKind::Show(_)
            | StmtKind::Return(_)
            | StmtKind::Error => statement.expressions(),
        };
        for operand in operands {
            operand.walk(&mut |part| {
                is_used |= matches!(&part.kind, ExprKind::Name(text) if text == name)
            });
        }
    });
    is_used
}

impl Checker {
    pub fn check_header(&mut self, routine: RoutineId, wanted_at: Span) -> Progress {
        self.once(Definition::Routine(routine), wanted_at, |checker| {
            let RoutineSyntax::Declared(file, index) = checker.program[routine].syntax else {
                return;
            };
            let Some(file) = checker.file(file) else {
                return;
            };
            let decl = &file.routines[index];
            let home = checker.program.home_of(decl.span, decl.section);
            let scope = Scope::new(home, Definition::Routine(routine));
            // A definition gets its variables when its cases are checked.
            let scope = if decl.form.is_definition() {
                scope
            } else {
                checker.within(scope, |checker| checker.lower_header(routine, decl))
            };
            checker.headers.insert(routine, scope);
        })
    }

    fn lower_header(&mut self, routine: RoutineId, decl: &RoutineDecl) {
        self.lower_parameters(routine, decl);
        if let Some(group) = &decl.result {
            let ty = self.lower_group(group, TypeSite::Header);
            for name in &group.names {
                let unknown = self.fresh_type((name.id, 0));
                let result = self.declare(routine, name, VarKind::Result, unknown, decl.span);
                self.type_header_variable(result, name, ty, omits_type(group), decl);
                self.program[routine].result = Some(result);
            }
        }
        let type_params = &mut self.scope.type_params;
        type_params.sort_by_key(|&param| self.program[param].span);
        self.program[routine].type_params = type_params.clone();
        for (variable, class) in &decl.constraints {
            self.lower_constraint(variable, class);
        }
        if self.is_strict() {
            self.check_strict_header(routine, decl);
        }
        for variable in self.header_variables(routine) {
            if !self.program[variable].inferred {
                self.program[variable].ty = self.resolve(self.program[variable].ty);
            }
        }
    }

    fn lower_parameters(&mut self, routine: RoutineId, decl: &RoutineDecl) {
        // A bound may name a later parameter, so all are declared before any type is read.
        let mut groups = Vec::new();
        for parameters in &decl.parameters {
            let variables = self.declare_parameters(routine, decl, parameters);
            self.program[routine].parameters.extend(&variables);
            groups.push((&parameters.group, variables));
        }
        for written in groups.iter().filter_map(|(group, _)| group.ty.as_ref()) {
            self.declare_bound_variables(routine, written, decl);
        }
        // Arrays go last, since their bounds need the types of the other parameters.
        groups.sort_by_key(|(group, _)| has_bounds(group));
        for (group, variables) in groups {
            let ty = self.lower_group(group, TypeSite::Header);
            for (name, variable) in group.names.iter().zip(variables) {
                self.type_header_variable(variable, name, ty, omits_type(group), decl);
            }
        }
    }

    fn declare_parameters(
        &mut self,
        routine: RoutineId,
        decl: &RoutineDecl,
        group: &ParameterGroup,
    ) -> Vec<VarId> {
        match (decl.kind, group.mode) {
            (RoutineKind::Procedure, None) if !decl.damaged_header => {
                self.report_missing_mode(&group.group, decl)
            }
            (RoutineKind::Function, Some((mode, span))) if mode.writes() => {
                self.report_mode_on_function(mode, span)
            }
            _ => {}
        }
        // After a syntax error the mode may have been lost, and `in/out` is the one that forbids
        // nothing.
        let unwritten = if decl.damaged_header {
            Mode::InOut
        } else {
            Mode::In
        };
        let kind = VarKind::Parameter(group.mode.map_or(unwritten, |(mode, _)| mode));
        let declare = |name: &Name| {
            let unknown = self.fresh_type((name.id, 0));
            self.declare(routine, name, kind, unknown, decl.span)
        };
        group.group.names.iter().map(declare).collect()
    }

    fn declare_bound_variables(
        &mut self,
        routine: RoutineId,
        written: &TypeExpr,
        decl: &RoutineDecl,
    ) {
        let mut whole_ranges = Vec::new();
        written.walk(&mut |part| {
            if let TypeExprKind::Array { ranges, .. } = &part.kind {
                let sizes = ranges.iter().filter(|range| range.lower.is_none());
                whole_ranges.extend(sizes.map(|range| range.upper.id));
            }
        });
        for bound in written.bounds() {
            if whole_ranges.contains(&bound.id)
                && self.enumeration_named(bound).is_some()
                && !is_used_as_number(bound, decl)
            {
                continue;
            }
            bound.walk(&mut |expr| self.declare_if_unknown(routine, expr, decl.span));
        }
    }

    fn declare_if_unknown(&mut self, routine: RoutineId, expr: &Expr, scope: Span) {
        let ExprKind::Name(text) = &expr.kind else {
            return;
        };
        let global = self
            .program
            .names
            .nearest(Space::Values, text, self.scope.home);
        // The library's constants must not capture a name that the user means as a bound.
        let is_constant =
            global.is_some_and(|known| self.program.is_declared_beside(known, expr.span));
        if is_constant || self.scope.variables.contains_key(text) {
            return;
        }
        let ty = self.fresh_type((expr.id, 0));
        self.require(ty, Constraint::Enum, expr.span);
        let name = Name {
            id: expr.id,
            span: expr.span,
            text: text.clone(),
        };
        let variable = self.declare(routine, &name, VarKind::Bound, ty, scope);
        self.program[routine].bound_variables.push(variable);
    }

    fn type_header_variable(
        &mut self,
        id: VarId,
        name: &Name,
        written: Option<Ty>,
        omits: bool,
        decl: &RoutineDecl,
    ) {
        let provisional = self.program[id].ty;
        let ty = match written {
            Some(ty) => ty,
            None if decl.damaged_header => Ty::ERROR,
            None => {
                self.report_if_strict_omission(name.span);
                provisional
            }
        };
        if self.unify(ty, provisional, name.span).is_err() {
            self.report_parameter_unfit_as_bound(name);
        }
        self.program[id].ty = ty;
        self.program[id].inferred = omits;
        self.name(name, Definition::Variable(id), Some(ty));
    }

    /// The unknown for a type that is not written.
    pub(super) fn omitted_type(&mut self, node: NodeId, at: Span) -> Ty {
        self.report_if_strict_omission(at);
        self.fresh_type((node, 0))
    }

    fn lower_constraint(&mut self, variable: &Name, class: &Name) {
        let Some(param) = self.type_param_named(&variable.text) else {
            self.report_undefined_type(variable, 0, TypeSite::Body);
            return;
        };
        self.name(variable, Definition::TypeParam(param), None);
        let is_named = |known: &Constraint| known.name().eq_ignore_ascii_case(&class.text);
        match Constraint::ALL.into_iter().find(is_named) {
            Some(constraint) => {
                self.constrain(param, constraint, variable.span.to(class.span));
            }
            // Every type has `=`.
            None if class.text.is_empty() || class.text.eq_ignore_ascii_case("Eq") => {}
            None => self.report_unknown_class(class),
        }
    }
}
