//! The needs that routines have of their type variables, carried from each body to its callers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::Checker;
use super::unknowns::Slot;
use super::{Callee, Constraint, Ty, TypeDefKind, TypeKind, TypeParamId};
use crate::syntax::ast::NodeId;
use crate::text::Span;

/// A need of a type that is a variable, or not yet known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Obligation {
    ty: Ty,
    constraint: Constraint,
    at: Span,
}

impl Constraint {
    pub(super) fn bit(self) -> u8 {
        1 << self as u8
    }
}

impl Checker {
    /// Whether `ty` meets `constraint`, or is a variable that can be asked to.
    pub fn may_meet(&mut self, ty: Ty, constraint: Constraint) -> bool {
        match self.kind(ty) {
            TypeKind::Error | TypeKind::Any | TypeKind::Infer(_) | TypeKind::Param(_) => true,
            TypeKind::Int | TypeKind::Nat => true,
            TypeKind::Real => constraint != Constraint::Enum,
            TypeKind::Char => constraint != Constraint::Num,
            TypeKind::Bool | TypeKind::String => constraint == Constraint::Ord,
            TypeKind::Named { def, .. } => {
                constraint != Constraint::Num
                    && matches!(self.program[def].kind, TypeDefKind::Enumeration(_))
            }
            TypeKind::Array(_)
            | TypeKind::Row(_)
            | TypeKind::Pointer(_)
            | TypeKind::Synonym { .. } => false,
        }
    }

    /// Asks `ty` to meet `constraint`, and tells whether it can.
    pub fn require(&mut self, ty: Ty, constraint: Constraint, at: Span) -> bool {
        match self.kind(ty) {
            TypeKind::Infer(unknown) => self.unknowns.set(unknown, Slot::Open(constraint.bit())),
            TypeKind::Param(_) => {}
            _ => return self.may_meet(ty, constraint),
        }
        self.obligations.push(Obligation { ty, constraint, at });
        true
    }

    /// Once every type is known, gives each type variable its constraints and checks every call.
    pub fn discharge_obligations(&mut self, is_checked: impl Fn(NodeId) -> bool) {
        for Obligation { ty, constraint, at } in std::mem::take(&mut self.obligations) {
            if let TypeKind::Param(param) = self.kind(ty) {
                self.constrain(param, constraint, at);
            }
        }
        let given = self.type_arguments(is_checked);
        let mut pending = Vec::new();
        for &param in given.keys() {
            for &(constraint, _) in &self.program[param].constraints {
                pending.push((param, constraint));
            }
        }
        pending.sort_unstable_by_key(|&(param, constraint)| (param, constraint.bit()));
        let mut refused = FxHashSet::default();
        while let Some((param, constraint)) = pending.pop() {
            for &(call, ty) in given.get(&param).into_iter().flatten() {
                if let TypeKind::Param(outer) = self.kind(ty) {
                    if self.constrain(outer, constraint, self.program.node(call).span) {
                        pending.push((outer, constraint));
                    }
                } else if !self.may_meet(ty, constraint) && refused.insert(call) {
                    self.report_missing_constraint(call, param, constraint, ty);
                }
            }
        }
    }

    /// For each type variable, the chosen calls that give it a type, and that type.
    fn type_arguments(
        &self,
        is_chosen: impl Fn(NodeId) -> bool,
    ) -> FxHashMap<TypeParamId, Vec<(NodeId, Ty)>> {
        let mut given: FxHashMap<TypeParamId, Vec<(NodeId, Ty)>> = FxHashMap::default();
        for (&call, facts) in &self.program.calls {
            if let Callee::Routine(routine) = facts.callee
                && is_chosen(call)
            {
                for (&param, fixed) in self.program[routine].type_params.iter().zip(&facts.types) {
                    given.entry(param).or_default().push((call, fixed.value));
                }
            }
        }
        for calls in given.values_mut() {
            calls.sort_unstable();
        }
        given
    }

    /// Adds a constraint to a type variable, and tells whether it is new.
    pub(super) fn constrain(
        &mut self,
        param: TypeParamId,
        constraint: Constraint,
        at: Span,
    ) -> bool {
        let constraints = &mut self.program[param].constraints;
        let is_new = constraints.iter().all(|&(known, _)| known != constraint);
        if is_new {
            constraints.push((constraint, at));
        }
        is_new
    }
}
