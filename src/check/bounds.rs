//! Array bounds as arithmetic: reading them from expressions, comparing and solving them.

use smallvec::SmallVec;

use super::checker::Checker;
use super::unify::{Mismatch, Slot};
use super::{ArrayType, Bound, BoundKind, Builtin, Callee, Definition, Ty, Types, VarId, VarKind};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Mode, UnaryOp};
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
    /// Adds `factor` times `bound`; fails on overflow and on a bound known only at run time.
    fn add(&mut self, types: &Types, bound: Bound, factor: i64) -> Option<()> {
        let constant = |bound: Bound| types.constant(bound);
        match types.bound(bound) {
            BoundKind::Unknown => return None,
            BoundKind::Const(value) => {
                self.constant = self.constant.checked_add(value.checked_mul(factor)?)?
            }
            BoundKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), left, right) => {
                self.add(types, left, factor)?;
                self.add(
                    types,
                    right,
                    if op == BinaryOp::Add {
                        factor
                    } else {
                        factor.checked_neg()?
                    },
                )?;
            }
            BoundKind::Binary(BinaryOp::Multiply, left, right) if constant(left).is_some() => {
                self.add(types, right, factor.checked_mul(constant(left)?)?)?;
            }
            BoundKind::Binary(BinaryOp::Multiply, left, right) if constant(right).is_some() => {
                self.add(types, left, factor.checked_mul(constant(right)?)?)?;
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
            (value.checked_rem(factor)? == 0).then(|| value.checked_div(factor)?.checked_neg())?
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
        let (op, distance) = if by < 0 {
            (BinaryOp::Subtract, by.saturating_neg())
        } else {
            (BinaryOp::Add, by)
        };
        let distance = self.number(distance);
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
                let (left, right) = (
                    self.transfer_bound(left, value_of),
                    self.transfer_bound(right, value_of),
                );
                self.combine(op, left, right)
            }
            BoundKind::Unknown | BoundKind::Const(_) | BoundKind::Infer(_) => bound,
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
    /// The value of a checked expression, if it is made of constants and variables that cannot change.
    pub(super) fn bound_of(&mut self, expr: &Expr) -> Option<Bound> {
        let facts = self.program.node(expr.id);
        if self.head(facts.ty?) == Ty::REAL {
            return None;
        }
        let kind = match (&expr.kind, facts.definition) {
            (ExprKind::Int(value), _) => BoundKind::Const(*value),
            (ExprKind::Char(character), _) => BoundKind::Const(i64::from(u32::from(*character))),
            (_, Some(Definition::Variant(_, position))) => BoundKind::Const(position.into()),
            (_, Some(Definition::Constant(constant))) => {
                BoundKind::Const(self.program[constant].ordinal?)
            }
            (_, Some(Definition::Variable(variable))) => match self.program[variable].kind {
                VarKind::Bound | VarKind::Parameter(Mode::In) => BoundKind::Var(variable),
                _ => return None,
            },
            (ExprKind::Paren(inner), _) => return self.bound_of(inner),
            (
                ExprKind::Unary {
                    op: UnaryOp::Negate,
                    operand,
                },
                _,
            ) => {
                let zero = self.program.types.number(0);
                return self.combined(BinaryOp::Subtract, Some(zero), operand);
            }
            (
                ExprKind::Binary {
                    op, left, right, ..
                },
                _,
            ) if !op.is_comparison() => {
                let left = self.bound_of(left);
                return self.combined(*op, left, right);
            }
            (ExprKind::Call(call), _) => {
                let op = match self.program.call(call.callee.id)?.callee {
                    Callee::Builtin(Builtin::Min) => BinaryOp::Min,
                    Callee::Builtin(Builtin::Max) => BinaryOp::Max,
                    _ => return None,
                };
                let (first, rest) = call.arguments.split_first()?;
                let first = self.bound_of(first)?;
                return rest
                    .iter()
                    .try_fold(first, |so_far, next| self.combined(op, Some(so_far), next));
            }
            _ => return None,
        };
        Some(self.program.types.intern_bound(kind))
    }

    fn combined(&mut self, op: BinaryOp, left: Option<Bound>, right: &Expr) -> Option<Bound> {
        let (left, right) = (left?, self.bound_of(right)?);
        Some(self.program.types.combine(op, left, right)).filter(|&bound| bound != Bound::UNKNOWN)
    }

    pub(super) fn equate_ranges(
        &mut self,
        expected: ArrayType,
        found: ArrayType,
        at: Span,
    ) -> Result<(), Mismatch> {
        let lower = self.equate_bounds(expected.lower, found.lower, at);
        match lower.max(self.equate_bounds(expected.upper, found.upper, at)) {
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
        let (expected, found) = (self.resolve_bound(expected), self.resolve_bound(found));
        if expected == found {
            return Agreement::Same;
        }
        let types = &mut self.program.types;
        let mut difference = Sum::default();
        if difference
            .add(types, expected, 1)
            .and_then(|()| difference.add(types, found, -1))
            .is_none()
        {
            return Agreement::Same;
        }
        let (open, closed) = difference
            .terms
            .iter()
            .copied()
            .partition(|(term, _)| types.bound_has_unknowns(*term));
        let (open, rest): (SmallVec<[(Bound, i64); 2]>, Sum) = (
            open,
            Sum {
                terms: closed,
                ..difference
            },
        );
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
