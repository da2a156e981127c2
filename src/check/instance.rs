//! A routine's header as one call sees it.

use super::call::Argument;
use super::checker::Checker;
use super::unknowns::Slot;
use super::{Bound, BoundKind, CallFacts, Callee, Fixed, RoutineId, Ty, TypeKind, VarId};
use crate::syntax::ast::{Call, NodeId};
use crate::text::Span;

/// A header with fresh unknowns for its type and bound variables.
pub(super) struct Instance {
    pub parameters: Vec<Ty>,
    pub result: Option<Ty>,
    pub types: Vec<Ty>,
    pub bounds: Vec<Bound>,
}

impl Checker {
    /// `callee` is the node of the name in the call.
    pub fn instantiate(
        &mut self,
        routine: RoutineId,
        callee: NodeId,
        arguments: &[Argument],
    ) -> Instance {
        let type_params = self.program[routine].type_params.clone();
        let is_monomorphic = self.is_being_inferred(routine);
        let mut types = Vec::new();
        for (nth, &param) in type_params.iter().enumerate() {
            types.push(if is_monomorphic {
                self.program.types.intern(TypeKind::Param(param))
            } else {
                self.fresh_type((callee, nth))
            });
        }
        let mut values = self.values_of_parameters(routine, arguments);
        let mut bounds = Vec::new();
        for variable in self.program[routine].bound_variables.clone() {
            let bound = self.fresh_bound();
            bounds.push(bound);
            values.push((variable, bound));
        }
        let parameters = self.program[routine].parameters.clone();
        let result = self.program[routine].result;
        let mut seen_by_caller = |variable: VarId| {
            let declared = self.program[variable].ty;
            let table = &mut self.program.types;
            let with_bounds = table.transfer_bounds(declared, &values);
            table.substitute(with_bounds, &type_params, &types)
        };
        let parameters = parameters.into_iter().map(&mut seen_by_caller).collect();
        let result = result.map(seen_by_caller);
        Instance {
            parameters,
            result,
            types,
            bounds,
        }
    }

    /// The arguments whose values are known, since the header's bounds may mention their
    /// parameters.
    fn values_of_parameters(
        &mut self,
        routine: RoutineId,
        arguments: &[Argument],
    ) -> Vec<(VarId, Bound)> {
        let header = &self.program[routine];
        let mut variables = header.parameters.iter().chain(&header.result);
        if !variables.any(|&id| self.program.types.has_arrays(self.program[id].ty)) {
            return Vec::new();
        }
        let mut values = Vec::new();
        for (parameter, argument) in header.parameters.clone().into_iter().zip(arguments) {
            if argument.ty.is_some()
                && let Some(value) = self.bound_of(argument.expr)
            {
                values.push((parameter, value));
            }
        }
        values
    }

    /// Solves from the expected result the bounds that the arguments say nothing of, as in
    /// `fresh(null)`, and reports one that the result needs and still lacks.
    pub fn fix_bounds_by_result(
        &mut self,
        routine: RoutineId,
        call: &Call,
        instance: &Instance,
        hint: Option<Ty>,
    ) {
        let Some(result) = instance.result else {
            return;
        };
        let variables = self.program[routine].bound_variables.clone();
        let mut free: Vec<(VarId, Bound)> = variables
            .into_iter()
            .zip(instance.bounds.iter().copied())
            .collect();
        free.retain(|&(_, bound)| self.is_free_in_call(bound, call, instance));
        if free.is_empty() {
            return;
        }
        if let Some(hint) = hint {
            // A result that does not fit is reported by its place.
            if self.head(hint) == Ty::ERROR
                || !self.unify_if_possible(hint, result, call.callee.span)
            {
                return;
            }
        }
        let result = self.resolve(result);
        let types = &self.program.types;
        let sizes_result = |bound: Bound| {
            types
                .dimensions(result)
                .any(|array| types.range_mentions(array, bound))
        };
        if let Some(&(variable, _)) = free.iter().find(|&&(_, bound)| sizes_result(bound)) {
            self.report_unfixed_bound(&call.callee, variable);
        }
    }

    /// Whether every argument that could have fixed `bound` took its own type from the parameter,
    /// as `null` does.
    fn is_free_in_call(&mut self, bound: Bound, call: &Call, instance: &Instance) -> bool {
        if self.resolve_bound(bound) != bound {
            return false;
        }
        call.arguments
            .iter()
            .zip(&instance.parameters)
            .all(|(argument, &parameter)| {
                let found = self.resolve(self.program.type_of(argument));
                let types = &self.program.types;
                !types.mentions_bound(parameter, bound) || types.mentions_bound(found, bound)
            })
    }

    pub fn record_call(&mut self, routine: RoutineId, call: &Call, instance: &Instance) {
        let argument_at = |at: Span| {
            call.arguments
                .iter()
                .position(|argument| argument.span.contains(at))
        };
        let mut facts = CallFacts {
            callee: Callee::Routine(routine),
            types: Vec::new(),
            bounds: Vec::new(),
            data: Vec::new(),
        };
        for &value in &instance.types {
            let argument = self.solved_at(value).and_then(argument_at);
            facts.types.push(Fixed { value, argument });
        }
        for &bound in &instance.bounds {
            let (value, at) = self.close_bound(bound, call.callee.span);
            let argument = argument_at(at);
            facts.bounds.push(Fixed { value, argument });
        }
        self.program.calls.insert(call.callee.id, facts);
        self.unsettled_calls.push(call.callee.id);
    }

    /// The value of a call's bound variable, and the place that fixed it.
    fn close_bound(&mut self, bound: Bound, callee: Span) -> (Bound, Span) {
        let BoundKind::Infer(unknown) = self.program.types.bound(bound) else {
            return (bound, callee);
        };
        if let Slot::Bound { bound, at } = self.unknowns.slot(unknown) {
            return (bound, at);
        }
        // Left open, the bound could be solved by a later use of the result, which proves nothing.
        let bound = Bound::UNKNOWN;
        self.unknowns
            .set(unknown, Slot::Bound { bound, at: callee });
        (bound, callee)
    }
}
