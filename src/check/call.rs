//! Calls: fitting the arguments to the callee's header.

use super::checker::{Checker, Progress};
use super::coerce::Wanted;
use super::instance::Instance;
use super::{
    Adjustment, ArrayType, Bound, Builtin, Callee, Constraint, Definition, Program, RoutineId, Ty,
    VarId,
};
use crate::syntax::ast::{Call, Expr, ExprKind, Mode, RoutineKind};
use crate::text::{FileId, Span};

/// The kind of place in which a call stands.
#[derive(Clone, Copy, Debug)]
pub(super) enum CallUse {
    /// In an expression, with the type that its place expects.
    Value(Option<Ty>),
    Statement,
    /// Alone in an entry, where it may be of either kind.
    Either,
}

impl CallUse {
    pub fn admits(self, program: &Program, callee: Callee) -> bool {
        match self {
            CallUse::Either => true,
            CallUse::Value(_) if callee == Callee::Builtin(Builtin::Error) => true,
            CallUse::Value(_) => program.kind_of(callee) == RoutineKind::Function,
            CallUse::Statement => program.kind_of(callee) == RoutineKind::Procedure,
        }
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

impl Checker {
    /// Checks a call and gives the type of its result; none for a procedure.
    pub fn check_call(&mut self, call: &Call, span: Span, usage: CallUse) -> Option<Ty> {
        self.record(call.callee.id, call.callee.span, None, None);
        self.program.calls.remove(&call.callee.id);
        let mut arguments = Vec::new();
        for expr in &call.arguments {
            let ty = if self.takes_type_from_place(expr) {
                None
            } else {
                Some(self.infer(expr))
            };
            arguments.push(Argument { expr, ty });
        }
        let Some(callee) = self.choose_callee(call, &arguments, usage) else {
            return self.give_up(&arguments);
        };
        let definition = match callee {
            Callee::Routine(routine) => Definition::Routine(routine),
            Callee::Builtin(builtin) => Definition::Builtin(builtin),
        };
        self.name(&call.callee, definition, None);
        self.mention(definition, call.callee.span);
        // Even the kind of a routine with a damaged header is a guess.
        if callee
            .routine()
            .is_some_and(|routine| self.has_damaged_header(routine))
        {
            return self.give_up(&arguments);
        }
        if !usage.admits(&self.program, callee) {
            self.report_wrong_call_kind(call, span, callee);
            return self.give_up(&arguments);
        }
        let routine = match callee {
            Callee::Builtin(builtin) => {
                let result = self.check_builtin(builtin, call, span, &arguments);
                // Only `error` is admitted as a value without having one.
                return result.or(usage.hint());
            }
            Callee::Routine(routine) if self.program.is_definition(routine) => {
                return self.call_definition(routine, call, span, &arguments);
            }
            Callee::Routine(routine) => routine,
        };
        let parameters = self.program[routine].parameters.len();
        if parameters != arguments.len() {
            self.report_argument_count(call, span, callee, parameters);
            return self.give_up(&arguments);
        }
        self.check_routine_call(routine, call, &arguments, usage.hint())
    }

    /// Checks what is left of a call that has been reported.
    pub fn give_up(&mut self, arguments: &[Argument]) -> Option<Ty> {
        for &argument in arguments {
            if !matches!(argument.expr.kind, ExprKind::Placeholder) {
                self.fit(argument, Ty::ERROR, Wanted::Element);
            }
        }
        Some(Ty::ERROR)
    }

    pub fn has_damaged_header(&self, routine: RoutineId) -> bool {
        self.program
            .declaration(routine)
            .is_some_and(|decl| decl.damaged_header)
    }

    pub fn argument_type(&mut self, argument: Argument, hint: Option<Ty>) -> Ty {
        argument
            .ty
            .unwrap_or_else(|| self.check_expr(argument.expr, hint))
    }

    pub fn fit(&mut self, argument: Argument, expected: Ty, wanted: Wanted) -> bool {
        let found = self.argument_type(argument, Some(expected));
        self.coerce(argument.expr, found, expected, wanted)
    }

    /// Whether `routine` can be called from here, its header having been read.
    pub fn prepare_callee(&mut self, routine: RoutineId, at: Span) -> bool {
        // A constant may call a definition, unless a type or a header needs its value.
        let is_late_constant = !self.is_declaring && self.program.is_definition(routine);
        let may_call = self.scope.routine().is_some() || is_late_constant;
        may_call && self.check_header(routine, at) == Progress::Finished
    }

    fn check_routine_call(
        &mut self,
        routine: RoutineId,
        call: &Call,
        arguments: &[Argument],
        hint: Option<Ty>,
    ) -> Option<Ty> {
        let instance = self.instantiate(routine, call.callee.id, arguments);
        let order = self.fitting_order(&instance, arguments);
        let first_waiting = order
            .iter()
            .copied()
            .find(|&position| arguments[position].ty.is_none());
        let reported = self.program.diagnostics.len();
        let mut fits = true;
        for position in order {
            if Some(position) == first_waiting
                && let Some(hint) = hint
                && let Some(result) = instance.result
                && !self.may_meet(hint, Constraint::Num)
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
        if fits {
            self.fix_bounds_by_result(routine, call, &instance, hint);
        }
        self.record_call(routine, call, &instance);
        if fits {
            self.warn_of_aliases(routine, call);
            self.require_placeholder_sizes(routine, call, &instance);
        }
        let is_generic = !instance.types.is_empty() || !instance.bounds.is_empty();
        let result = instance.result?;
        if !fits && is_generic {
            return Some(Ty::ERROR);
        }
        // The result of `prepend(1, null)` keeps its unknown, so that its place can still make it
        // real.
        let may_widen = instance.types.iter().any(|&ty| self.is_widenable(ty));
        if may_widen && self.slot_of(result).is_none() {
            return Some(result);
        }
        Some(self.resolve(result))
    }

    /// The array that `_` stands for is made before the call, so the other arguments must give its
    /// bounds.
    fn require_placeholder_sizes(&mut self, routine: RoutineId, call: &Call, instance: &Instance) {
        for (position, argument) in call.arguments.iter().enumerate() {
            if !matches!(argument.kind, ExprKind::Placeholder) {
                continue;
            }
            let ty = self.resolve(instance.parameters[position]);
            let is_unsized =
                |array: ArrayType| [array.lower, array.upper].contains(&Bound::UNKNOWN);
            if self.program.types.dimensions(ty).any(is_unsized) {
                let parameter = self.program[routine].parameters[position];
                self.report_unsized_placeholder(argument.span, parameter);
                return;
            }
        }
    }

    /// Arguments that fix type variables exactly come first, then plain values, which may convert,
    /// then those that need their parameter's type.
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

    fn pass(&mut self, argument: Argument, parameter: VarId, expected: Ty) -> bool {
        let expr = argument.expr;
        let mode = self.program.mode_of(parameter);
        let wanted = Wanted::Argument(parameter);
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
        if let Err(mismatch) = self.unify(expected, found, expr.span) {
            self.refuse(expr, found, expected, wanted, mismatch);
            return false;
        }
        self.record_required(expr, expected);
        true
    }
}
