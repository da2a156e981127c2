//! The choice among the routines that share the name in a call.

use super::call::{Argument, CallUse};
use super::checker::{Checker, Progress, Site};
use super::implicit::is_implicit;
use super::{Callee, Definition, RoutineId, Ty, TypeKind};
use crate::syntax::ast::{Call, Expr, ExprKind};

/// How far a candidate gets, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    WrongKind,
    WrongCount,
    /// So many arguments fit, and the next does not.
    Partly(usize),
    WrongResult,
    Whole,
}

impl Checker {
    /// The first candidate that fits, else the one whose error to report; none if nothing is left
    /// to say.
    pub fn choose_callee(
        &mut self,
        call: &Call,
        arguments: &[Argument],
        usage: CallUse,
    ) -> Option<Callee> {
        let mut candidates = self.program.callees(&call.callee.text, self.scope.home);
        candidates.retain(|callee| {
            !is_implicit(&self.program, *callee) || self.takes_implicit_operations(arguments)
        });
        if candidates.is_empty() {
            self.report_undefined_routine(call, arguments, usage);
            return None;
        }
        candidates.retain(|callee| match *callee {
            Callee::Routine(routine) => self.prepare_callee(routine, call.callee.span),
            Callee::Builtin(_) => true,
        });
        // A function often takes the name of the definition that it computes.
        if self.scope.site != Site::Code {
            let is_definition = |routine| self.program.is_definition(routine);
            candidates.sort_by_key(|callee| !callee.routine().is_some_and(is_definition));
        }
        if self.report_other_containers_operation(call, arguments, usage) {
            return None;
        }
        let Some(&nearest) = candidates.first() else {
            self.report_call_too_early(&call.callee);
            return None;
        };
        if candidates.len() == 1 {
            return Some(nearest);
        }
        let mut best = (Fit::WrongKind, nearest);
        for &candidate in &candidates {
            let fit =
                self.tentatively(|checker| checker.try_callee(candidate, call, arguments, usage));
            if fit > best.0 {
                best = (fit, candidate);
            }
            if fit == Fit::Whole {
                break;
            }
        }
        let is_users = nearest
            .routine()
            .is_some_and(|routine| !self.program[routine].span.file.is_library());
        let is_broken =
            |ty: Option<Ty>| ty.is_some_and(|ty| self.program.types.expand(ty) == Ty::ERROR);
        // A broken argument fits every candidate, so the choice among the library's would be a
        // guess.
        let is_guess = arguments.iter().any(|argument| is_broken(argument.ty))
            || (arguments.is_empty() && is_broken(usage.hint()));
        match best {
            _ if is_guess && !is_users => None,
            (fit, _) if fit < Fit::WrongResult && is_users => Some(nearest),
            (_, callee) => Some(callee),
        }
    }

    /// Whether some routine called `name` would take `arguments`.
    pub fn accepts(
        &mut self,
        name: &str,
        call: &Call,
        arguments: &[Argument],
        usage: CallUse,
    ) -> bool {
        let callees = self.program.callees(name, self.scope.home);
        callees.into_iter().any(|callee| {
            let is_ready = callee
                .routine()
                .is_none_or(|routine| self.is_checked(routine));
            let applies =
                !is_implicit(&self.program, callee) || self.takes_implicit_operations(arguments);
            is_ready
                && applies
                && self.tentatively(|checker| checker.try_callee(callee, call, arguments, usage))
                    >= Fit::WrongResult
        })
    }

    /// Whether a call's two arguments would fit in the other order, and do not in this one.
    pub fn fits_reversed(
        &mut self,
        routine: RoutineId,
        call: &Call,
        arguments: &[Argument],
    ) -> bool {
        let &[first, second] = arguments else {
            return false;
        };
        let mut fits = |arguments: &[Argument]| {
            self.tentatively(|checker| checker.try_routine(routine, call, arguments, None))
                == Fit::Whole
        };
        !fits(arguments) && fits(&[second, first])
    }

    fn is_checked(&self, routine: RoutineId) -> bool {
        self.progress.get(&Definition::Routine(routine)) == Some(&Progress::Finished)
    }

    fn try_callee(
        &mut self,
        callee: Callee,
        call: &Call,
        arguments: &[Argument],
        usage: CallUse,
    ) -> Fit {
        match callee {
            Callee::Routine(routine) if self.has_damaged_header(routine) => Fit::Whole,
            _ if !usage.admits(&self.program, callee) => Fit::WrongKind,
            Callee::Builtin(builtin) => self.try_builtin(builtin, arguments),
            Callee::Routine(routine) if self.program.arity(routine) != arguments.len() => {
                Fit::WrongCount
            }
            Callee::Routine(routine) if self.program.is_definition(routine) => Fit::Whole,
            Callee::Routine(routine) => self.try_routine(routine, call, arguments, usage.hint()),
        }
    }

    fn try_routine(
        &mut self,
        routine: RoutineId,
        call: &Call,
        arguments: &[Argument],
        hint: Option<Ty>,
    ) -> Fit {
        let instance = self.instantiate(routine, call.callee.id, arguments);
        let order = self.fitting_order(&instance, arguments);
        for (fitted, position) in order.into_iter().enumerate() {
            let Argument { expr, ty } = arguments[position];
            let expected = instance.parameters[position];
            let parameter = self.program[routine].parameters[position];
            let writes = self.program.mode_of(parameter).writes();
            let fits = match ty {
                None => self.could_be(expr, expected),
                Some(found) if writes && self.is_place(expr) => {
                    self.unify(expected, found, expr.span).is_ok()
                }
                Some(found) => self.try_coerce(found, expected, expr.span).is_ok(),
            };
            if !fits {
                return Fit::Partly(fitted);
            }
        }
        if let Some(hint) = hint
            && let Some(result) = instance.result
            && self.try_coerce(result, hint, call.callee.span).is_err()
        {
            return Fit::WrongResult;
        }
        Fit::Whole
    }

    /// Whether an expression that takes its type from its place has the form of an `expected`.
    pub fn could_be(&mut self, expr: &Expr, expected: Ty) -> bool {
        let kind = self.kind(expected);
        if matches!(kind, TypeKind::Infer(_) | TypeKind::Error) {
            return true;
        }
        if self.could_be_linked(expr, expected) {
            return true;
        }
        match &expr.kind {
            ExprKind::Paren(inner) => {
                self.could_be(inner, expected)
                    || self
                        .only_field(expected)
                        .is_some_and(|field| self.could_be(inner, field))
            }
            ExprKind::Array(items) => {
                let element = match kind {
                    TypeKind::Array(array) => Some(array.element),
                    _ => self.container_element(expected),
                };
                element.is_some_and(|element| {
                    items
                        .first()
                        .is_none_or(|first| self.could_be(first, element))
                })
            }
            ExprKind::Tuple(items) => self
                .visible_field_types(expected)
                .is_some_and(|fields| fields.len() == items.len()),
            ExprKind::Call(call) => !call.arguments.is_empty() || self.could_return(call, expected),
            ExprKind::Int(_) => matches!(kind, TypeKind::Int | TypeKind::Nat | TypeKind::Real),
            ExprKind::Real(_) => kind == TypeKind::Real,
            ExprKind::Char(_) => kind == TypeKind::Char,
            ExprKind::Bool(_) => kind == TypeKind::Bool,
            ExprKind::String(_) => kind == TypeKind::String,
            ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => true,
        }
    }

    /// Whether some meaning of a call with no arguments gives an `expected`.
    fn could_return(&mut self, call: &Call, expected: Ty) -> bool {
        let usage = CallUse::Value(Some(expected));
        let callees = self.program.callees(&call.callee.text, self.scope.home);
        callees.into_iter().any(|callee| {
            callee
                .routine()
                .is_some_and(|routine| self.is_checked(routine))
                && self.try_callee(callee, call, &[], usage) == Fit::Whole
        })
    }
}
