//! Calls: instantiating a header and fitting the arguments to it.

use super::checker::{Checker, Progress};
use super::expr::Wanted;
use super::unify::Slot;
use super::{
    Adjustment, Bound, BoundKind, CallFacts, Callee, Definition, Fixed, RoutineId, Ty, TypeKind,
    VarId, VarKind,
};
use crate::syntax::ast::{Call, Expr, ExprKind, Mode, RoutineKind};
use crate::text::{FileId, Span};

/// Where a call stands.
#[derive(Clone, Copy, Debug)]
pub(super) enum CallUse {
    /// In an expression, with the type that its place expects.
    Value(Option<Ty>),
    Statement,
    /// Alone in an entry, where it may be of either kind.
    Either,
}

impl CallUse {
    pub fn admits(self, kind: RoutineKind) -> bool {
        !matches!(
            (self, kind),
            (CallUse::Value(_), RoutineKind::Procedure)
                | (CallUse::Statement, RoutineKind::Function)
        )
    }

    pub fn hint(self) -> Option<Ty> {
        match self {
            CallUse::Value(hint) => hint,
            CallUse::Statement | CallUse::Either => None,
        }
    }
}

/// An argument, with its type unless that must wait for the parameter's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Argument<'e> {
    pub expr: &'e Expr,
    pub ty: Option<Ty>,
}

/// A header with fresh unknowns for its type and bound variables.
pub(super) struct Instance {
    pub parameters: Vec<Ty>,
    pub result: Option<Ty>,
    pub types: Vec<Ty>,
    bounds: Vec<Bound>,
}

impl Checker {
    /// Checks a call and gives the type of its result; none for a procedure.
    pub(super) fn check_call(&mut self, call: &Call, span: Span, usage: CallUse) -> Option<Ty> {
        self.record(call.callee.id, call.callee.span, None, None);
        self.program.calls.remove(&call.callee.id);
        let check_now = |expr| Argument {
            expr,
            ty: (!self.takes_type_from_place(expr)).then(|| self.infer(expr)),
        };
        let arguments: Vec<Argument> = call.arguments.iter().map(check_now).collect();
        let Some(callee) = self.choose_callee(call, &arguments, usage) else {
            return self.give_up(&arguments);
        };
        let (definition, kind) = match callee {
            Callee::Routine(routine) => (Definition::Routine(routine), self.program[routine].kind),
            Callee::Builtin(builtin) => (Definition::Builtin(builtin), builtin.kind()),
        };
        self.name(&call.callee, definition, None);
        self.mention(definition, call.callee.span);
        if !usage.admits(kind) {
            self.report_wrong_call_kind(call, span, callee, kind);
            return self.give_up(&arguments);
        }
        match callee {
            Callee::Builtin(builtin) => self.check_builtin(builtin, call, span, &arguments),
            Callee::Routine(routine) if self.has_damaged_header(routine) => {
                self.give_up(&arguments)
            }
            Callee::Routine(routine)
                if self.program[routine].parameters.len() != arguments.len() =>
            {
                self.report_argument_count(
                    call,
                    span,
                    callee,
                    self.program[routine].parameters.len(),
                );
                self.give_up(&arguments)
            }
            Callee::Routine(routine) => {
                self.check_routine_call(routine, call, &arguments, usage.hint())
            }
        }
    }

    /// Checks what is left of a call that has been reported.
    pub(super) fn give_up(&mut self, arguments: &[Argument]) -> Option<Ty> {
        for argument in arguments
            .iter()
            .filter(|argument| !matches!(argument.expr.kind, ExprKind::Placeholder))
        {
            self.fit(*argument, Ty::ERROR, Wanted::Element);
        }
        Some(Ty::ERROR)
    }

    pub(super) fn has_damaged_header(&self, routine: RoutineId) -> bool {
        self.program
            .declaration(routine)
            .is_some_and(|decl| decl.damaged_header)
    }

    pub(super) fn argument_type(&mut self, argument: Argument, hint: Option<Ty>) -> Ty {
        argument
            .ty
            .unwrap_or_else(|| self.check_expr(argument.expr, hint))
    }

    pub(super) fn fit(&mut self, argument: Argument, expected: Ty, wanted: Wanted) -> bool {
        let found = self.argument_type(argument, Some(expected));
        self.coerce(argument.expr, found, expected, wanted)
    }

    /// Whether `routine` can be called from here, its header having been read.
    pub(super) fn prepare_callee(&mut self, routine: RoutineId, at: Span) -> bool {
        self.scope.routine().is_some() && self.check_header(routine, at) == Progress::Finished
    }

    fn check_routine_call(
        &mut self,
        routine: RoutineId,
        call: &Call,
        arguments: &[Argument],
        hint: Option<Ty>,
    ) -> Option<Ty> {
        let instance = self.instantiate(routine, call, arguments);
        let order = self.fitting_order(&instance, arguments);
        let first_waiting = order
            .iter()
            .copied()
            .find(|&position| arguments[position].ty.is_none());
        let (mut fits, reported) = (true, self.program.diagnostics.len());
        for position in order {
            if Some(position) == first_waiting
                && let Some((hint, result)) = hint.zip(instance.result)
                && !self.may_meet(hint, super::Constraint::Num)
            {
                self.unify_shapes(hint, result, call.callee.span);
            }
            let parameter = self.program[routine].parameters[position];
            // One wrong argument can make the others look wrong, as when two are swapped.
            let expected = if fits {
                instance.parameters[position]
            } else {
                Ty::ERROR
            };
            fits &= self.pass(arguments[position], parameter, expected);
        }
        if self.has_errors_since(reported) && self.fits_reversed(routine, call, arguments) {
            self.advise_swapping(reported, call, routine);
        }
        self.record_call(routine, call, &instance);
        if fits {
            self.warn_of_aliases(routine, call);
            self.require_placeholder_sizes(routine, call, &instance);
        }
        let is_generic = !instance.types.is_empty() || !instance.bounds.is_empty();
        instance.result.map(|result| {
            if fits || !is_generic {
                self.resolve(result)
            } else {
                Ty::ERROR
            }
        })
    }

    /// The array that `_` stands for is made before the call, so the other arguments must give its bounds.
    fn require_placeholder_sizes(&mut self, routine: RoutineId, call: &Call, instance: &Instance) {
        for (position, argument) in call.arguments.iter().enumerate() {
            if matches!(argument.kind, ExprKind::Placeholder) {
                let (ty, types) = (
                    self.resolve(instance.parameters[position]),
                    &self.program.types,
                );
                let mut ranges = std::iter::successors(types.as_array(ty), |range| {
                    types.as_array(range.element)
                });
                if ranges.any(|range| [range.lower, range.upper].contains(&Bound::UNKNOWN)) {
                    return self.report_unsized_placeholder(
                        argument.span,
                        self.program[routine].parameters[position],
                    );
                }
            }
        }
    }

    /// Arguments that fix type variables exactly come first, then plain values, which may convert, then
    /// those that need their parameter's type.
    pub(super) fn fitting_order(
        &mut self,
        instance: &Instance,
        arguments: &[Argument],
    ) -> Vec<usize> {
        let mut order: Vec<usize> = (0..arguments.len()).collect();
        order.sort_by_key(|&position| {
            let is_bare = self.is_unknown(instance.parameters[position]);
            (arguments[position].ty.is_none(), is_bare)
        });
        order
    }

    pub(super) fn mode_of(&self, parameter: VarId) -> Mode {
        match self.program[parameter].kind {
            VarKind::Parameter(mode) => mode,
            _ => Mode::In,
        }
    }

    fn pass(&mut self, argument: Argument, parameter: VarId, expected: Ty) -> bool {
        let (expr, mode, wanted) = (
            argument.expr,
            self.mode_of(parameter),
            Wanted::Argument(parameter),
        );
        if !mode.writes() {
            return self.fit(argument, expected, wanted);
        }
        let is_variable = argument.ty.is_some()
            && self.is_place(expr)
            && self.program.variable_of(expr.root().id).is_some();
        if expr.span.file == FileId::ENTRY && !is_variable {
            let fits = if mode == Mode::Out && matches!(expr.kind, ExprKind::Placeholder) {
                self.typed(expr, expected, None);
                true
            } else {
                self.fit(argument, expected, wanted)
            };
            self.row(expr.id).adjustment = Adjustment::Temporary;
            return fits;
        }
        let found = self.argument_type(argument, Some(expected));
        if !self.require_writable(expr, Some(parameter)) {
            self.abandon(expected);
            return true;
        }
        let outcome = self.unify(expected, found, expr.span);
        outcome
            .map_err(|mismatch| self.refuse(expr, found, expected, wanted, mismatch))
            .is_ok()
    }

    pub(super) fn instantiate(
        &mut self,
        routine: RoutineId,
        call: &Call,
        arguments: &[Argument],
    ) -> Instance {
        let header = &self.program[routine];
        let (type_params, bound_variables) =
            (header.type_params.clone(), header.bound_variables.clone());
        let (parameters, result) = (header.parameters.clone(), header.result);
        let is_monomorphic = self.is_being_inferred(routine);
        let unknown_for = |(nth, &param)| match is_monomorphic {
            true => self.program.types.intern(TypeKind::Param(param)),
            false => self.fresh_type((call.callee.id, nth)),
        };
        let types: Vec<Ty> = type_params.iter().enumerate().map(unknown_for).collect();
        let bounds: Vec<Bound> = bound_variables.iter().map(|_| self.fresh_bound()).collect();

        let mut values: Vec<(VarId, Bound)> = bound_variables
            .into_iter()
            .zip(bounds.iter().copied())
            .collect();
        let mentions_bounds = parameters
            .iter()
            .chain(&result)
            .any(|&id| self.program.types.has_arrays(self.program[id].ty));
        for (&parameter, argument) in parameters.iter().zip(arguments).filter(|_| mentions_bounds) {
            values.extend(
                argument
                    .ty
                    .and_then(|_| self.bound_of(argument.expr))
                    .map(|value| (parameter, value)),
            );
        }
        let value_of = |id: VarId| {
            values
                .iter()
                .find(|(known, _)| *known == id)
                .map_or(Bound::UNKNOWN, |found| found.1)
        };
        let mut seen_by_caller = |id: VarId| {
            let (declared, table) = (self.program[id].ty, &mut self.program.types);
            let mut replace = |table: &mut super::Types, ty: Ty| match table.written_kind(ty) {
                TypeKind::Param(param) => type_params
                    .iter()
                    .position(|known| known == param)
                    .map(|nth| types[nth]),
                _ => None,
            };
            table.rewrite(declared, &mut replace, &mut |table, bound| {
                table.transfer_bound(bound, &value_of)
            })
        };
        let parameters = parameters.into_iter().map(&mut seen_by_caller).collect();
        Instance {
            parameters,
            result: result.map(seen_by_caller),
            types,
            bounds,
        }
    }

    fn record_call(&mut self, routine: RoutineId, call: &Call, instance: &Instance) {
        let argument_at = |at: Span| {
            call.arguments
                .iter()
                .position(|argument| argument.span.contains(at))
        };
        let types = instance.types.iter().map(|&ty| Fixed {
            value: ty,
            argument: self.solved_at(ty).and_then(argument_at),
        });
        let types = types.collect();
        let close = |&bound: &Bound| {
            let BoundKind::Infer(unknown) = self.program.types.bound(bound) else {
                return Fixed {
                    value: bound,
                    argument: None,
                };
            };
            if let Slot::Bound { bound, at } = self.unknowns.slot(unknown) {
                return Fixed {
                    value: bound,
                    argument: argument_at(at),
                };
            }
            // Left open, it could be solved by whatever receives the result, which proves nothing.
            self.unknowns.set(
                unknown,
                Slot::Bound {
                    bound: Bound::UNKNOWN,
                    at: call.callee.span,
                },
            );
            Fixed {
                value: Bound::UNKNOWN,
                argument: None,
            }
        };
        let bounds = instance.bounds.iter().map(close).collect();
        self.program.calls.insert(
            call.callee.id,
            CallFacts {
                callee: Callee::Routine(routine),
                types,
                bounds,
            },
        );
        self.unsettled_calls.push(call.callee.id);
    }
}
