//! Headers: parameters, the result, and the type and bound variables that they introduce.

use super::checker::{Checker, Progress, Scope};
use super::lower::TypeSite;
use super::namespace::Space;
use super::{Constraint, Definition, RoutineId, RoutineSyntax, Ty, VarId, VarKind};
use crate::syntax::ast::{
    ExprKind, Group, Mode, Name, NodeId, ParameterGroup, RoutineDecl, RoutineKind, TypeExpr,
    TypeExprKind,
};
use crate::text::Span;

/// Whether a group leaves its type, or part of it, to inference.
pub(super) fn omits_type(group: &Group) -> bool {
    let mut omits = group.ty.is_none();
    group
        .ty
        .iter()
        .for_each(|ty| ty.walk(&mut |part| omits |= matches!(part.kind, TypeExprKind::Hole)));
    omits
}

impl Checker {
    pub(super) fn check_header(&mut self, routine: RoutineId, wanted_at: Span) -> Progress {
        self.once(Definition::Routine(routine), wanted_at, |checker| {
            let RoutineSyntax::Declared(file, index) = checker.program[routine].syntax else {
                return;
            };
            let Some(file) = checker.file(file) else {
                return;
            };
            let decl = &file.routines[index];
            let scope = Scope::new(
                checker.program.home_of(decl.span, decl.section),
                Definition::Routine(routine),
            );
            let scope = checker.within(scope, |checker| checker.lower_header(routine, decl));
            checker.headers.insert(routine, scope);
        })
    }

    fn lower_header(&mut self, routine: RoutineId, decl: &RoutineDecl) {
        // A bound may name a later parameter, so all are declared before any type is read.
        let parameters: Vec<Vec<VarId>> = decl
            .parameters
            .iter()
            .map(|group| self.declare_parameters(routine, decl, group))
            .collect();
        self.program[routine].parameters = parameters.concat();
        let written = || {
            decl.parameters
                .iter()
                .filter_map(|parameters| parameters.group.ty.as_ref())
        };
        written().for_each(|ty| self.declare_bound_variables(routine, ty, decl.span));

        let mut groups: Vec<(&ParameterGroup, &Vec<VarId>)> =
            decl.parameters.iter().zip(&parameters).collect();
        groups.sort_by_key(|(parameters, _)| {
            parameters
                .group
                .ty
                .as_ref()
                .is_some_and(|ty| !ty.bounds().is_empty())
        });
        for (parameters, variables) in groups {
            let ty = parameters
                .group
                .ty
                .as_ref()
                .map(|written| self.lower(written, TypeSite::Header));
            for (name, &variable) in parameters.group.names.iter().zip(variables) {
                self.type_header_variable(variable, name, ty, omits_type(&parameters.group), decl);
            }
        }
        if let Some(group) = &decl.result {
            let ty = group
                .ty
                .as_ref()
                .map(|written| self.lower(written, TypeSite::Header));
            for name in &group.names {
                let unknown = self.fresh_type((name.id, 0));
                let result = self.declare(routine, name, VarKind::Result, unknown, decl.span);
                self.type_header_variable(result, name, ty, omits_type(group), decl);
                self.program[routine].result = Some(result);
            }
        }
        self.scope
            .type_params
            .sort_by_key(|&param| self.program[param].span);
        self.program[routine]
            .type_params
            .clone_from(&self.scope.type_params);
        decl.constraints
            .iter()
            .for_each(|(variable, class)| self.lower_constraint(variable, class));
        if self.is_strict() {
            self.check_strict_header(routine, decl);
        }
        for variable in self.program.variables_of(routine).collect::<Vec<VarId>>() {
            if !self.program[variable].inferred {
                self.program[variable].ty = self.resolve(self.program[variable].ty);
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
        // After a syntax error the mode may have been lost, and `in/out` is the one that forbids nothing.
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

    fn declare_bound_variables(&mut self, routine: RoutineId, written: &TypeExpr, scope: Span) {
        for bound in written.bounds() {
            bound.walk(&mut |expr| {
                let ExprKind::Name(text) = &expr.kind else {
                    return;
                };
                let is_known = self.scope.variables.contains_key(text)
                    || self
                        .program
                        .names
                        .nearest(Space::Values, text, self.scope.home)
                        .is_some_and(|known| self.program.is_declared_beside(known, expr.span));
                if !is_known {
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
            });
        }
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
        let found = self
            .scope
            .type_params
            .iter()
            .copied()
            .find(|&param| self.program[param].name == variable.text);
        let Some(param) = found else {
            return self.report_undefined_type(variable, TypeSite::Body);
        };
        self.name(variable, Definition::TypeParam(param), None);
        match Constraint::ALL
            .into_iter()
            .find(|known| known.name().eq_ignore_ascii_case(&class.text))
        {
            Some(constraint) => _ = self.constrain(param, constraint, variable.span.to(class.span)),
            // Every type has `=`.
            None if class.text.is_empty() || class.text.eq_ignore_ascii_case("Eq") => {}
            None => self.report_unknown_class(class),
        }
    }
}
