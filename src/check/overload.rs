//! Which of the routines that share a name a call means.

use super::call::{Argument, CallUse};
use super::checker::{Checker, Progress};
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
    /// The first candidate that fits, else the one whose error to report; none if nothing is left to say.
    pub(super) fn choose_callee(
        &mut self,
        call: &Call,
        arguments: &[Argument],
        usage: CallUse,
    ) -> Option<Callee> {
        let mut candidates = self.program.callees(&call.callee.text, self.scope.home);
        if candidates.is_empty() {
            self.report_undefined_routine(call, usage);
            return None;
        }
        candidates.retain(|callee| match *callee {
            Callee::Routine(routine) => self.prepare_callee(routine, call.callee.span),
            Callee::Builtin(_) => true,
        });
        let Some(&nearest) = candidates.first() else {
            self.report_call_too_early(&call.callee);
            return None;
        };
        if candidates.len() == 1 {
            return Some(nearest);
        }
        let mut best = (Fit::WrongKind, nearest);
        for &candidate in &candidates {
            let checkpoint = self.checkpoint();
            let fit = self.try_callee(candidate, call, arguments, usage);
            self.roll_back(checkpoint);
            if fit > best.0 {
                best = (fit, candidate);
            }
            if fit == Fit::Whole {
                break;
            }
        }
        let is_users = matches!(nearest, Callee::Routine(routine) if !self.program[routine].span.file.is_library());
        let is_broken =
            |ty: Option<Ty>| ty.is_some_and(|ty| self.program.types.expand(ty) == Ty::ERROR);
        // A broken argument fits every candidate, so the choice among the library's would be a guess.
        let is_guess = arguments.iter().any(|argument| is_broken(argument.ty))
            || (arguments.is_empty() && is_broken(usage.hint()));
        match best {
            _ if is_guess && !is_users => None,
            (fit, _) if fit < Fit::WrongResult && is_users => Some(nearest),
            (_, callee) => Some(callee),
        }
    }

    /// Whether a call's two arguments would fit in the other order, and do not in this one.
    pub(super) fn fits_reversed(
        &mut self,
        routine: RoutineId,
        call: &Call,
        arguments: &[Argument],
    ) -> bool {
        let &[first, second] = arguments else {
            return false;
        };
        let mut fits = |arguments: &[Argument]| {
            let checkpoint = self.checkpoint();
            let fit = self.try_routine(routine, call, arguments, None);
            self.roll_back(checkpoint);
            fit == Fit::Whole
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
            Callee::Builtin(builtin) if !usage.admits(builtin.kind()) => Fit::WrongKind,
            Callee::Builtin(builtin) => self.try_builtin(builtin, arguments),
            Callee::Routine(routine) if !usage.admits(self.program[routine].kind) => Fit::WrongKind,
            Callee::Routine(routine) if self.has_damaged_header(routine) => Fit::Whole,
            Callee::Routine(routine)
                if self.program[routine].parameters.len() != arguments.len() =>
            {
                Fit::WrongCount
            }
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
        let instance = self.instantiate(routine, call, arguments);
        for (fitted, position) in self
            .fitting_order(&instance, arguments)
            .into_iter()
            .enumerate()
        {
            let (Argument { expr, ty }, expected) =
                (arguments[position], instance.parameters[position]);
            let writes = self
                .mode_of(self.program[routine].parameters[position])
                .writes();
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
        match hint.zip(instance.result) {
            Some((hint, result)) if self.try_coerce(result, hint, call.callee.span).is_err() => {
                Fit::WrongResult
            }
            _ => Fit::Whole,
        }
    }

    /// Whether an expression that takes its type from its place has the form of an `expected`.
    fn could_be(&mut self, expr: &Expr, expected: Ty) -> bool {
        match (&expr.without_parens().kind, self.kind(expected)) {
            (_, TypeKind::Infer(_) | TypeKind::Error) => true,
            (ExprKind::Array(items), kind) => {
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
            (ExprKind::Tuple(items), _) => self
                .visible_field_types(expected)
                .is_some_and(|fields| fields.len() == items.len()),
            (ExprKind::Call(call), _) if call.arguments.is_empty() => self
                .program
                .callees(&call.callee.text, self.scope.home)
                .into_iter()
                .any(|callee| {
                    let is_ready =
                        matches!(callee, Callee::Routine(routine) if self.is_checked(routine));
                    is_ready
                        && self.try_callee(callee, call, &[], CallUse::Value(Some(expected)))
                            == Fit::Whole
                }),
            (ExprKind::Int(_), kind) => {
                matches!(kind, TypeKind::Int | TypeKind::Nat | TypeKind::Real)
            }
            (ExprKind::Real(_), kind) => kind == TypeKind::Real,
            (ExprKind::Char(_), kind) => kind == TypeKind::Char,
            (ExprKind::Bool(_), kind) => kind == TypeKind::Bool,
            (ExprKind::String(_), kind) => kind == TypeKind::String,
            _ => true,
        }
    }
}
