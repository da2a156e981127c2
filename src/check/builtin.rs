//! Calls of the routines that ΔΔLang cannot express itself.

use std::ops::RangeInclusive;

use super::call::Argument;
use super::checker::Checker;
use super::coerce::Wanted;
use super::overload::Fit;
use super::{Adjustment, Builtin, CallFacts, Callee, Constraint, Ty, TypeKind};
use crate::syntax::ast::{Call, Expr};
use crate::text::{FileId, Span};

impl Builtin {
    fn arity(self) -> RangeInclusive<usize> {
        match self {
            Builtin::Min | Builtin::Max => 2..=usize::MAX,
            Builtin::Print => 0..=usize::MAX,
            Builtin::Assert => 1..=2,
            Builtin::Swap => 3..=3,
            _ => 1..=1,
        }
    }
}

impl Checker {
    /// Judges a builtin among other candidates by its first argument.
    pub fn try_builtin(&mut self, builtin: Builtin, arguments: &[Argument]) -> Fit {
        if !builtin.arity().contains(&arguments.len()) {
            return Fit::WrongCount;
        }
        let Some(first) = arguments.first().and_then(|first| first.ty) else {
            return if matches!(builtin, Builtin::Print | Builtin::Swap) {
                Fit::Whole
            } else {
                Fit::Partly(0)
            };
        };
        let kind = self.kind(first);
        let fits = match builtin {
            Builtin::Length => kind == TypeKind::String,
            _ if matches!(kind, TypeKind::Error | TypeKind::Infer(_)) => true,
            Builtin::Min | Builtin::Max => self.may_meet(first, Constraint::Ord),
            Builtin::Abs | Builtin::Sqrt | Builtin::Floor | Builtin::Chr => {
                self.may_meet(first, Constraint::Num)
            }
            Builtin::Ord => self.may_meet(first, Constraint::Enum),
            Builtin::Swap => matches!(kind, TypeKind::Array(_)),
            Builtin::Assert => kind == TypeKind::Bool,
            Builtin::Error | Builtin::ExpectError => kind == TypeKind::String,
            Builtin::Print => true,
        };
        if fits { Fit::Whole } else { Fit::Partly(0) }
    }

    pub fn check_builtin(
        &mut self,
        builtin: Builtin,
        call: &Call,
        span: Span,
        arguments: &[Argument],
    ) -> Option<Ty> {
        let callee = Callee::Builtin(builtin);
        if !builtin.arity().contains(&arguments.len()) {
            let (fewest, most) = builtin.arity().into_inner();
            let nearest = arguments.len().clamp(fewest, most);
            self.report_argument_count(call, span, callee, nearest);
            return self.give_up(arguments);
        }
        self.program.calls.insert(
            call.callee.id,
            CallFacts {
                callee,
                types: Vec::new(),
                bounds: Vec::new(),
                data: Vec::new(),
            },
        );
        let operands: Vec<(&Expr, Ty)> = arguments
            .iter()
            .map(|&given| (given.expr, self.argument_type(given, None)))
            .collect();
        let at = call.callee.span;
        let &(first, ty) = operands.first()?;
        let (parameter, result) = match builtin {
            Builtin::Min | Builtin::Max => return Some(self.join_ordered(&operands, at)),
            Builtin::Abs => return Some(self.require_number(first, ty, at)),
            Builtin::Print => return None,
            Builtin::Swap => {
                self.check_swap(&operands);
                return None;
            }
            // `floor(n / 2)` asks for the rounding that `/` does, so it gets no warning.
            Builtin::Floor if self.is_integer(ty) => {
                self.row(first.id).adjustment = Adjustment::ToReal;
                return Some(Ty::INT);
            }
            Builtin::Ord if !self.is_unknown(ty) && self.require(ty, Constraint::Enum, at) => {
                return Some(Ty::INT);
            }
            Builtin::Ord => (Ty::CHAR, Some(Ty::INT)),
            Builtin::Floor => (Ty::REAL, Some(Ty::INT)),
            Builtin::Sqrt => (Ty::REAL, Some(Ty::REAL)),
            Builtin::Chr => (Ty::INT, Some(Ty::CHAR)),
            Builtin::Length if self.report_length_of_array(span, first, ty) => {
                return Some(Ty::NAT);
            }
            Builtin::Length if self.report_length_of_named(first, ty) => return Some(Ty::NAT),
            Builtin::Length => (Ty::STRING, Some(Ty::NAT)),
            Builtin::Assert => (Ty::BOOL, None),
            Builtin::Error | Builtin::ExpectError => (Ty::STRING, None),
        };
        let wanted = Wanted::BuiltinArgument(builtin);
        if self.coerce(first, ty, parameter, wanted)
            && let &[_, (reason, found)] = &operands[..]
        {
            self.coerce(reason, found, Ty::STRING, wanted);
        }
        result
    }

    fn check_swap(&mut self, operands: &[(&Expr, Ty)]) {
        let [(array, ty), positions @ ..] = operands else {
            return;
        };
        let Some(range) = self.as_array(array, *ty) else {
            if self.head(*ty) != Ty::ERROR {
                self.report_swap_of_non_array(array, *ty);
            }
            return;
        };
        if array.span.file == FileId::ENTRY && !self.is_place(array) {
            self.row(array.id).adjustment = Adjustment::Temporary;
        } else {
            self.require_writable(array, None);
        }
        for &(position, found) in positions {
            if !self.coerce(position, found, range.index, Wanted::Index(array.span)) {
                break;
            }
        }
    }
}
