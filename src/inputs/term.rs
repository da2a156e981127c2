//! Arithmetic over the numbers of an input: the bounds of its arrays, and conditions on it.

use std::ops::RangeInclusive;

use crate::check::{Bound, BoundKind, TypeDefId, Types, VarId, fold};
use crate::syntax::ast::BinaryOp;

/// A number that the generator chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unknown {
    /// A scalar parameter or a bound variable.
    Number(VarId),
    Length(VarId),
    /// Each scalar that is an element of a parameter.
    Element(VarId),
    /// A field of a tuple, wherever the tuple is.
    Field(TypeDefId, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Constant(i64),
    Unknown(Unknown),
    Binary(BinaryOp, Box<Term>, Box<Term>),
}

/// A comparison of two terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub left: Term,
    pub op: BinaryOp,
    pub right: Term,
}

/// Gives the numbers that have been chosen so far.
pub type Lookup<'l> = &'l dyn Fn(Unknown) -> Option<i64>;

impl Term {
    pub fn number(variable: VarId) -> Term {
        Term::Unknown(Unknown::Number(variable))
    }

    /// None for a bound that only a run can work out.
    pub fn of_bound(types: &Types, bound: Bound) -> Option<Term> {
        match types.bound(bound) {
            BoundKind::Const(value) => Some(Term::Constant(value)),
            BoundKind::Var(variable) => Some(Term::number(variable)),
            BoundKind::Binary(op, left, right) => {
                let left = Term::of_bound(types, left)?;
                Some(left.with(op, Term::of_bound(types, right)?))
            }
            BoundKind::Unknown | BoundKind::Evaluated(_) | BoundKind::Infer(_) => None,
        }
    }

    pub fn with(self, op: BinaryOp, right: Term) -> Term {
        let term = Term::Binary(op, Box::new(self), Box::new(right));
        term.value(&|_| None).map_or(term, Term::Constant)
    }

    pub fn value(&self, known: Lookup) -> Option<i64> {
        match self {
            Term::Constant(value) => Some(*value),
            Term::Unknown(unknown) => known(*unknown),
            Term::Binary(op, left, right) => fold(*op, left.value(known)?, right.value(known)?),
        }
    }

    pub fn mentions(&self, sought: Unknown) -> bool {
        match self {
            Term::Constant(_) => false,
            Term::Unknown(unknown) => *unknown == sought,
            Term::Binary(_, left, right) => left.mentions(sought) || right.mentions(sought),
        }
    }

    /// The variables whose value the term needs, in order.
    pub fn variables(&self) -> Vec<VarId> {
        match self {
            Term::Unknown(Unknown::Number(variable)) => vec![*variable],
            Term::Constant(_) | Term::Unknown(_) => Vec::new(),
            Term::Binary(_, left, right) => [left.variables(), right.variables()].concat(),
        }
    }

    /// The term as source, with `name` for each unknown.
    pub fn write(&self, name: &dyn Fn(Unknown) -> String) -> String {
        let operand = |term: &Term| match term {
            Term::Binary(..) => format!("({})", term.write(name)),
            _ => term.write(name),
        };
        match self {
            Term::Constant(value) => value.to_string(),
            Term::Unknown(unknown) => name(*unknown),
            Term::Binary(op, left, right) => {
                format!("{} {} {}", operand(left), op.symbol(), operand(right))
            }
        }
    }
}

impl Condition {
    pub fn new(left: Term, op: BinaryOp, right: Term) -> Condition {
        Condition { left, op, right }
    }

    pub fn mentions(&self, unknown: Unknown) -> bool {
        self.left.mentions(unknown) || self.right.mentions(unknown)
    }

    /// The left side less the right one, if `unknown` were `value`.
    fn difference(&self, unknown: Unknown, value: i64, known: Lookup) -> Option<i64> {
        let supposed = |other| {
            if other == unknown {
                Some(value)
            } else {
                known(other)
            }
        };
        let left = self.left.value(&supposed)?;
        left.checked_sub(self.right.value(&supposed)?)
    }

    /// Whether `value` would break the condition. One that needs numbers yet to be chosen is left
    /// to the last of them.
    pub fn forbids(&self, unknown: Unknown, value: i64, known: Lookup) -> bool {
        let Some(difference) = self.difference(unknown, value, known) else {
            return false;
        };
        match self.op {
            BinaryOp::Equal => difference != 0,
            BinaryOp::NotEqual => difference == 0,
            BinaryOp::Less => difference >= 0,
            BinaryOp::LessEqual => difference > 0,
            BinaryOp::Greater => difference <= 0,
            _ => difference < 0,
        }
    }

    /// The values that the condition leaves to `unknown`, if it is linear in it. They are counted
    /// in units of 1/`scale`.
    pub fn solve(
        &self,
        unknown: Unknown,
        scale: i64,
        known: Lookup,
    ) -> Option<RangeInclusive<i64>> {
        let at = |value| self.difference(unknown, value, known);
        let start = at(0)?;
        let slope = at(1)?.checked_sub(start)?;
        let line = |value: i64| slope.checked_mul(value)?.checked_add(start);
        let is_on_line = |value| at(value) == line(value);
        if slope == 0 || ![2, 7, -101, 1009].into_iter().all(is_on_line) {
            return None;
        }
        let target = start.checked_mul(-scale * slope.signum())?;
        let floor = target.div_euclid(slope.abs());
        let ceiling = floor + i64::from(target % slope != 0);
        match (self.op, slope > 0) {
            (BinaryOp::Equal, _) => Some(ceiling..=floor),
            (BinaryOp::LessEqual, true) | (BinaryOp::GreaterEqual, false) => Some(i64::MIN..=floor),
            (BinaryOp::Less, true) | (BinaryOp::Greater, false) => Some(i64::MIN..=ceiling - 1),
            (BinaryOp::GreaterEqual, true) | (BinaryOp::LessEqual, false) => {
                Some(ceiling..=i64::MAX)
            }
            (BinaryOp::Greater, true) | (BinaryOp::Less, false) => Some(floor + 1..=i64::MAX),
            _ => None,
        }
    }

    /// The smaller side and the larger, if the condition orders them.
    pub fn ordered_sides(&self) -> Option<(&Term, &Term)> {
        match self.op {
            BinaryOp::Less | BinaryOp::LessEqual => Some((&self.left, &self.right)),
            BinaryOp::Greater | BinaryOp::GreaterEqual => Some((&self.right, &self.left)),
            _ => None,
        }
    }
}

/// Adds `a <= c` for each `a <= b` and `b <= c`, so that a choice of `a` leaves room for `b`.
pub fn add_consequences(conditions: &mut Vec<Condition>) {
    const MOST_CONDITIONS: usize = 64;
    let is_strict = |op| matches!(op, BinaryOp::Less | BinaryOp::Greater);
    let mut next = 0;
    while next < conditions.len().min(MOST_CONDITIONS) {
        for earlier in 0..next {
            for (first, second) in [(earlier, next), (next, earlier)] {
                let (first, second) = (&conditions[first], &conditions[second]);
                if let Some((low, middle @ Term::Unknown(_))) = first.ordered_sides()
                    && let Some((same, high)) = second.ordered_sides()
                    && middle == same
                {
                    let op = if is_strict(first.op) || is_strict(second.op) {
                        BinaryOp::Less
                    } else {
                        BinaryOp::LessEqual
                    };
                    let consequence = Condition::new(low.clone(), op, high.clone());
                    if !conditions.contains(&consequence) {
                        conditions.push(consequence);
                    }
                }
            }
        }
        next += 1;
    }
}
