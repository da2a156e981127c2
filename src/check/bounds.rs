//! Array bounds as arithmetic: reading them from expressions, comparing and solving them.

use smallvec::SmallVec;

use super::checker::Checker;
use super::unify::Mismatch;
use super::unknowns::Slot;
use super::{
    ArrayType, Bound, BoundKind, Builtin, Callee, Definition, Rule, Ty, Types, VarId, VarKind,
};
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, Mode, UnaryOp};
use crate::text::Span;

/// `left op right` on integers as the language defines it, unless that fails.
pub fn fold(op: BinaryOp, left: i64, right: i64) -> Option<i64> {
    let quotient = || {
        Some(left.checked_div(right)? - i64::from(left % right != 0 && (left < 0) != (right < 0)))
    };
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Divide | BinaryOp::Quotient => quotient(),
        BinaryOp::Modulo => left.checked_sub(quotient()?.checked_mul(right)?),
        BinaryOp::Power => left.checked_pow(u32::try_from(right).ok()?),
        BinaryOp::Min => Some(left.min(right)),
        BinaryOp::Max => Some(left.max(right)),
        _ => None,
    }
}

/// A constant plus multiples of bounds that are not themselves sums.
#[derive(Clone, Debug, Default)]
struct Sum {
    constant: i64,
    terms: SmallVec<[(Bound, i64); 2]>,
}

impl Sum {
    fn difference(types: &Types, left: Bound, right: Bound) -> Option<Sum> {
        let mut sum = Sum::default();
        sum.add(types, left, 1)?;
        sum.add(types, right, -1)?;
        Some(sum)
    }

    /// Adds `factor` times `bound`; fails on overflow and on a bound known only at run time.
    fn add(&mut self, types: &Types, bound: Bound, factor: i64) -> Option<()> {
        match types.bound(bound) {
            BoundKind::Unknown => return None,
            BoundKind::Const(value) => {
                self.constant = self.constant.checked_add(value.checked_mul(factor)?)?
            }
            BoundKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), left, right) => {
                self.add(types, left, factor)?;
                let sign = if op == BinaryOp::Add { 1 } else { -1 };
                self.add(types, right, factor.checked_mul(sign)?)?;
            }
            BoundKind::Binary(BinaryOp::Multiply, left, right)
                if let Some(times) = types.constant(left) =>
            {
                self.add(types, right, factor.checked_mul(times)?)?;
            }
            BoundKind::Binary(BinaryOp::Multiply, left, right)
                if let Some(times) = types.constant(right) =>
            {
                self.add(types, left, factor.checked_mul(times)?)?;
            }
            _ => match self.terms.iter_mut().find(|(term, _)| *term == bound) {
                Some((_, sum)) => *sum = sum.checked_add(factor)?,
                None => self.terms.push((bound, factor)),
            },
        }
        self.terms.retain(|(_, factor)| *factor != 0);
        Some(())
    }

    /// The bound that, taken `factor` times, cancels this sum, if the division is exact.
    fn cancelled_by(&self, types: &mut Types, factor: i64) -> Option<Bound> {
        let share = |value: i64| {
            if value.checked_rem(factor)? != 0 {
                return None;
            }
            value.checked_div(factor)?.checked_neg()
        };
        let mut result = types.number(0);
        for &(term, times) in &self.terms {
            let times = types.number(share(times)?);
            let product = types.combine(BinaryOp::Multiply, times, term);
            result = types.combine(BinaryOp::Add, result, product);
        }
        Some(types.offset(result, share(self.constant)?))
    }
}

impl Types {
    pub fn number(&mut self, value: i64) -> Bound {
        self.intern_bound(BoundKind::Const(value))
    }

    pub fn offset(&mut self, bound: Bound, by: i64) -> Bound {
        let op = if by < 0 {
            BinaryOp::Subtract
        } else {
            BinaryOp::Add
        };
        let distance = self.number(by.saturating_abs());
        self.combine(op, bound, distance)
    }

    /// `left op right`, with constants folded.
    pub fn combine(&mut self, op: BinaryOp, left: Bound, right: Bound) -> Bound {
        match (op, self.bound(left), self.bound(right)) {
            (_, BoundKind::Unknown, _) | (_, _, BoundKind::Unknown) => Bound::UNKNOWN,
            (_, BoundKind::Const(left), BoundKind::Const(right)) => {
                fold(op, left, right).map_or(Bound::UNKNOWN, |value| self.number(value))
            }
            (BinaryOp::Add, BoundKind::Const(0), _)
            | (BinaryOp::Multiply, BoundKind::Const(1), _) => right,
            (BinaryOp::Add | BinaryOp::Subtract, _, BoundKind::Const(0)) => left,
            _ => self.intern_bound(BoundKind::Binary(op, left, right)),
        }
    }

    /// A header's bound as its caller sees it: variables become `value_of` them, and what only the
    /// callee can work out becomes unknown.
    pub fn transfer_bound(&mut self, bound: Bound, value_of: &dyn Fn(VarId) -> Bound) -> Bound {
        match self.bound(bound) {
            BoundKind::Var(variable) => value_of(variable),
            BoundKind::Evaluated(_) => Bound::UNKNOWN,
            BoundKind::Binary(op, left, right) => {
                let left = self.transfer_bound(left, value_of);
                let right = self.transfer_bound(right, value_of);
                self.combine(op, left, right)
            }
            BoundKind::Unknown | BoundKind::Const(_) | BoundKind::Infer(_) => bound,
        }
    }

    /// `ty` with [`Types::transfer_bound`] applied to each bound. Variables with no value become
    /// unknown.
    pub(super) fn transfer_bounds(&mut self, ty: Ty, values: &[(VarId, Bound)]) -> Ty {
        if !self.has_arrays(ty) {
            return ty;
        }
        let value_of = |variable: VarId| match values.iter().find(|(known, _)| *known == variable) {
            Some(&(_, value)) => value,
            None => Bound::UNKNOWN,
        };
        self.rewrite(ty, &mut |_, _| None, &mut |types, bound| {
            types.transfer_bound(bound, &value_of)
        })
    }

    /// Whether `part` occurs in a bound of `ty`, at any depth.
    pub(super) fn mentions_bound(&self, ty: Ty, part: Bound) -> bool {
        let in_range = self
            .as_array(ty)
            .is_some_and(|array| self.range_mentions(array, part));
        let in_parts = |inner: Ty| self.has_arrays(inner) && self.mentions_bound(inner, part);
        in_range || self.parts(self.expand(ty)).any(in_parts)
    }

    pub(super) fn range_mentions(&self, array: ArrayType, part: Bound) -> bool {
        self.bound_mentions(array.lower, part) || self.bound_mentions(array.upper, part)
    }

    fn bound_mentions(&self, bound: Bound, part: Bound) -> bool {
        match self.bound(bound) {
            BoundKind::Binary(_, left, right) => {
                self.bound_mentions(left, part) || self.bound_mentions(right, part)
            }
            _ => bound == part,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Agreement {
    Same,
    Unproven,
    Different,
}

impl Checker {
    /// The value of a checked expression, if it is made of constants and variables that cannot
    /// change.
    pub fn bound_of(&mut self, expr: &Expr) -> Option<Bound> {
        let facts = self.program.node(expr.id);
        if self.head(facts.ty?) == Ty::REAL {
            return None;
        }
        match &expr.kind {
            ExprKind::Int(value) => Some(self.program.types.number(*value)),
            ExprKind::Char(character) => {
                Some(self.program.types.number(u32::from(*character).into()))
            }
            ExprKind::Name(_) => self.bound_named(facts.definition?),
            ExprKind::Paren(_) if facts.rule == Some(Rule::Literal) => None,
            ExprKind::Paren(inner) => self.bound_of(inner),
            ExprKind::Unary {
                op: UnaryOp::Negate,
                operand,
            } => {
                let zero = self.program.types.number(0);
                self.combined(BinaryOp::Subtract, zero, operand)
            }
            ExprKind::Binary {
                op, left, right, ..
            } if !op.is_comparison() => {
                let left = self.bound_of(left)?;
                self.combined(*op, left, right)
            }
            ExprKind::Call(call) => self.bound_of_extremum(call),
            ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => None,
        }
    }

    fn bound_named(&mut self, definition: Definition) -> Option<Bound> {
        let kind = match definition {
            Definition::Variant(_, position) => BoundKind::Const(position.into()),
            Definition::Constant(constant) => BoundKind::Const(self.program[constant].ordinal?),
            Definition::Variable(variable) => match self.program[variable].kind {
                VarKind::Bound | VarKind::Parameter(Mode::In) => BoundKind::Var(variable),
                _ => return None,
            },
            _ => return None,
        };
        Some(self.program.types.intern_bound(kind))
    }

    fn bound_of_extremum(&mut self, call: &Call) -> Option<Bound> {
        let op = match self.program.call(call.callee.id)?.callee {
            Callee::Builtin(Builtin::Min) => BinaryOp::Min,
            Callee::Builtin(Builtin::Max) => BinaryOp::Max,
            _ => return None,
        };
        let (first, rest) = call.arguments.split_first()?;
        let mut extremum = self.bound_of(first)?;
        for next in rest {
            extremum = self.combined(op, extremum, next)?;
        }
        Some(extremum)
    }

    fn combined(&mut self, op: BinaryOp, left: Bound, right: &Expr) -> Option<Bound> {
        let right = self.bound_of(right)?;
        match self.program.types.combine(op, left, right) {
            Bound::UNKNOWN => None,
            bound => Some(bound),
        }
    }

    pub(super) fn equate_ranges(
        &mut self,
        expected: ArrayType,
        found: ArrayType,
        at: Span,
    ) -> Result<(), Mismatch> {
        let lower = self.equate_bounds(expected.lower, found.lower, at);
        let upper = self.equate_bounds(expected.upper, found.upper, at);
        match lower.max(upper) {
            Agreement::Different => Err(Mismatch::Bounds {
                expected,
                found,
                certain: true,
            }),
            Agreement::Unproven if self.is_strict() => Err(Mismatch::Bounds {
                expected,
                found,
                certain: false,
            }),
            Agreement::Unproven | Agreement::Same => Ok(()),
        }
    }

    fn equate_bounds(&mut self, expected: Bound, found: Bound, at: Span) -> Agreement {
        let expected = self.resolve_bound(expected);
        let found = self.resolve_bound(found);
        if expected == found {
            return Agreement::Same;
        }
        let types = &mut self.program.types;
        // A bound known only at run time is compared then.
        let Some(mut rest) = Sum::difference(types, expected, found) else {
            return Agreement::Same;
        };
        let is_open = |term: Bound| types.bound_has_unknowns(term);
        let mut open = rest.terms.clone();
        open.retain(|(term, _)| is_open(*term));
        rest.terms.retain(|(term, _)| !is_open(*term));
        let unsolvable = if rest.terms.is_empty() {
            Agreement::Different
        } else {
            Agreement::Unproven
        };
        match open[..] {
            [] if rest.terms.is_empty() && rest.constant == 0 => Agreement::Same,
            [] => unsolvable,
            [(term, factor)] => match rest.cancelled_by(types, factor) {
                Some(value) => self.solve_bound(term, value, at),
                None => unsolvable,
            },
            _ => Agreement::Unproven,
        }
    }

    /// Makes `term`, which is an unknown or a power with one in its exponent, equal to `value`.
    fn solve_bound(&mut self, term: Bound, value: Bound, at: Span) -> Agreement {
        let types = &mut self.program.types;
        match (types.bound(term), types.bound(value)) {
            (BoundKind::Infer(unknown), _) => {
                self.unknowns.set(unknown, Slot::Bound { bound: value, at });
                Agreement::Same
            }
            (
                BoundKind::Binary(BinaryOp::Power, base, exponent),
                BoundKind::Binary(BinaryOp::Power, other, power),
            ) if base == other => self.equate_bounds(exponent, power, at),
            (BoundKind::Binary(BinaryOp::Power, base, exponent), BoundKind::Const(value)) => {
                let Some(base) = types.constant(base).filter(|&base| base >= 2) else {
                    return Agreement::Unproven;
                };
                match value
                    .checked_ilog(base)
                    .filter(|&power| base.pow(power) == value)
                {
                    Some(power) => {
                        let power = types.number(power.into());
                        self.equate_bounds(exponent, power, at)
                    }
                    None => Agreement::Different,
                }
            }
            _ => Agreement::Unproven,
        }
    }
}
