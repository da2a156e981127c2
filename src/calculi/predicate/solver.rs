//! Decides implications: a tableau over the connectives, and Fourier–Motzkin elimination over linear comparisons.
//!
//! It is complete for comparisons with constants and differences of two variables. Elsewhere it is only sound.

use std::collections::BTreeMap;

use super::ast::Operator;
use super::logic::{Implication, REAL_DIVISION, Sort};
use super::universe::{Node, Term, Universe};

const MAX_WORK: usize = 40_000;
/// Past this, whatever else a program needs is left as an obligation.
const MAX_TOTAL_WORK: usize = 100 * MAX_WORK;
const MAX_SPLITS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Valid,
    /// No value that meets the hypotheses meets the goal.
    Never,
    /// Some do and some do not.
    NotAlways,
    Undecided,
}

/// Tries to prove `goal` from `hypotheses` and the types of what they mention.
pub fn prove(u: &mut Universe, hypotheses: &[Term], goal: Term) -> (Answer, Implication) {
    if goal == Term::TRUE {
        return (
            Answer::Valid,
            Implication {
                hypotheses: Vec::new(),
                goal,
            },
        );
    }
    // Terms that outgrow the limits here only weaken the hypotheses.
    let overflowed = u.overflowed;
    let implication = u.implication(hypotheses, goal);
    let answer = decide(u, &implication);
    u.overflowed = overflowed;
    (answer, implication)
}

fn decide(universe: &mut Universe, implication: &Implication) -> Answer {
    let mut search = |goal_holds: bool| {
        let hypotheses = implication.hypotheses.iter().map(|&it| (it, true));
        let pending = hypotheses.chain([(implication.goal, goal_holds)]).collect();
        let mut search = Search {
            universe,
            work: 0,
            is_exact: true,
        };
        (
            search.may_hold(pending, Case::default(), 0),
            search.is_exact,
        )
    };
    match search(false) {
        (false, _) => Answer::Valid,
        _ if !search(true).0 => Answer::Never,
        (true, true) => Answer::NotAlways,
        (true, false) => Answer::Undecided,
    }
}

/// A term, and whether it is claimed to be true or false.
type Claim = (Term, bool);

/// `(Σ coefficient × term + constant) / scale`
#[derive(Clone, Debug)]
struct Linear {
    coefficients: BTreeMap<Term, i128>,
    constant: i128,
    scale: i128,
}

impl Linear {
    fn constant(constant: i128, scale: i128) -> Linear {
        Linear {
            coefficients: BTreeMap::new(),
            constant,
            scale,
        }
    }

    /// `a × self + b × other`, on the numerators.
    fn combine(&self, a: i128, other: &Linear, b: i128, scale: i128) -> Option<Linear> {
        let mut coefficients = BTreeMap::new();
        for (side, factor) in [(self, a), (other, b)] {
            for (&term, coefficient) in &side.coefficients {
                let sum: &mut i128 = coefficients.entry(term).or_default();
                *sum = sum.checked_add(coefficient.checked_mul(factor)?)?;
            }
        }
        coefficients.retain(|_, coefficient| *coefficient != 0);
        let constant = self
            .constant
            .checked_mul(a)?
            .checked_add(other.constant.checked_mul(b)?)?;
        Some(Linear {
            coefficients,
            constant,
            scale,
        })
    }

    fn integer(&self) -> Option<i128> {
        (self.coefficients.is_empty() && self.scale == 1).then_some(self.constant)
    }

    fn inverse(&self) -> Option<Linear> {
        let is_invertible = self.coefficients.is_empty() && self.constant != 0;
        is_invertible.then_some(Linear::constant(
            self.scale * self.constant.signum(),
            self.constant.checked_abs()?,
        ))
    }

    fn plus(&self, sign: i128, other: &Linear) -> Option<Linear> {
        self.combine(
            other.scale,
            other,
            sign * self.scale,
            self.scale.checked_mul(other.scale)?,
        )
    }

    fn times(&self, other: &Linear) -> Option<Linear> {
        let (factor, rest) = [(self, other), (other, self)]
            .into_iter()
            .find(|(factor, _)| factor.coefficients.is_empty())?;
        rest.combine(
            factor.constant,
            factor,
            0,
            self.scale.checked_mul(other.scale)?,
        )
    }
}

/// `sum ≤ 0`, or `sum < 0`.
#[derive(Clone, Debug)]
struct Constraint {
    sum: Linear,
    is_strict: bool,
}

#[derive(Clone, Default)]
struct Case {
    constraints: Vec<Constraint>,
    atoms: Vec<Claim>,
    /// Disjunctions still to split: each is two alternatives.
    choices: Vec<[Vec<Claim>; 2]>,
}

struct Search<'u> {
    universe: &'u mut Universe,
    work: usize,
    /// Whether a case that stays open really has a model.
    is_exact: bool,
}

impl Search<'_> {
    fn is_exhausted(&mut self, work: usize) -> bool {
        self.work += work;
        self.universe.solver_work += work;
        let is_exhausted = self.work > MAX_WORK || self.universe.solver_work > MAX_TOTAL_WORK;
        self.is_exact &= !is_exhausted;
        is_exhausted
    }

    fn may_hold(&mut self, mut pending: Vec<Claim>, mut case: Case, splits: usize) -> bool {
        while let Some(claim) = pending.pop() {
            if self.is_exhausted(1) {
                return true;
            }
            if !self.assume(claim, &mut pending, &mut case) {
                return false;
            }
        }
        if !self.is_feasible(&case.constraints) {
            return false;
        }
        self.is_exact &= splits < MAX_SPLITS;
        if case.choices.is_empty() || splits == MAX_SPLITS {
            return true;
        }
        // The goal was assumed first, so its alternatives are tried first.
        let alternatives = case.choices.remove(0);
        alternatives
            .into_iter()
            .any(|claims| self.may_hold(claims, case.clone(), splits + 1))
    }

    /// Adds a claim to the case. False if that plainly contradicts it.
    fn assume(&mut self, (term, holds): Claim, pending: &mut Vec<Claim>, case: &mut Case) -> bool {
        if case.atoms.contains(&(term, !holds)) {
            return false;
        }
        case.atoms.push((term, holds));
        let mut both = |is_conjunction: bool, a: Claim, b: Claim| match is_conjunction {
            true => pending.extend([a, b]),
            false => case.choices.push([vec![a], vec![b]]),
        };
        match *self.universe.node(term) {
            Node::Truth(value) => return value == holds,
            Node::Not(inner) => pending.push((inner, !holds)),
            Node::Binary(Operator::And, a, b) => both(holds, (a, holds), (b, holds)),
            Node::Binary(Operator::Or, a, b) => both(!holds, (a, holds), (b, holds)),
            Node::Binary(Operator::Implies, a, b) => both(!holds, (a, !holds), (b, holds)),
            Node::Choice(test, a, b) => case.choices.push([
                vec![(test, true), (a, holds)],
                vec![(test, false), (b, holds)],
            ]),
            Node::Binary(operator, a, b) if self.universe.sort(a) == Sort::Bool => {
                let agree = holds == matches!(operator, Operator::Iff | Operator::Equal);
                case.choices
                    .push([vec![(a, true), (b, agree)], vec![(a, false), (b, !agree)]]);
            }
            Node::Binary(operator, a, b) => self.compare(operator, holds, a, b, case),
            Node::Variable(_) => {}
            _ => self.is_exact = false,
        }
        true
    }

    fn compare(&mut self, operator: Operator, holds: bool, a: Term, b: Term, case: &mut Case) {
        let bounds: &[(Term, Term, bool)] = match (operator, holds) {
            (Operator::Less, true) | (Operator::GreaterEqual, false) => &[(a, b, true)],
            (Operator::LessEqual, true) | (Operator::Greater, false) => &[(a, b, false)],
            (Operator::Greater, true) | (Operator::LessEqual, false) => &[(b, a, true)],
            (Operator::GreaterEqual, true) | (Operator::Less, false) => &[(b, a, false)],
            (Operator::Equal, true) | (Operator::NotEqual, false) => {
                &[(a, b, false), (b, a, false)]
            }
            _ => {
                let sides = [Operator::Less, Operator::Greater]
                    .map(|it| vec![(self.universe.binary(it, a, b), true)]);
                return case.choices.push(sides);
            }
        };
        for &(low, high, is_strict) in bounds {
            match self.linear(low).plus(-1, &self.linear(high)) {
                Some(sum) => {
                    let constraint = self.tighten(Constraint { sum, is_strict });
                    let total = constraint
                        .sum
                        .coefficients
                        .values()
                        .try_fold(0_i128, |total, it| total.checked_add(*it));
                    let count = constraint.sum.coefficients.len();
                    self.is_exact &= count <= 1 || (count == 2 && total == Some(0));
                    case.constraints.push(constraint);
                }
                None => self.is_exact = false,
            }
        }
    }

    /// What is not linear counts as a variable.
    fn linear(&mut self, term: Term) -> Linear {
        let node = self.universe.node(term);
        let known = match *node {
            Node::Integer(value) | Node::Ordinal(value, _) => Some(Linear::constant(value, 1)),
            Node::Decimal(value, scale, _) => Some(Linear::constant(value, scale)),
            _ if self.is_exhausted(1) => None,
            Node::Binary(Operator::Add, a, b) => self.linear(a).plus(1, &self.linear(b)),
            Node::Binary(Operator::Subtract, a, b) => self.linear(a).plus(-1, &self.linear(b)),
            Node::Binary(Operator::Multiply, a, b) => self.linear(a).times(&self.linear(b)),
            Node::Binary(operator @ (Operator::Divide | Operator::Remainder), a, b) => {
                let fold = if operator == Operator::Divide {
                    i128::checked_div
                } else {
                    i128::checked_rem
                };
                let operands = self.linear(a).integer().zip(self.linear(b).integer());
                operands
                    .and_then(|(a, b)| fold(a, b))
                    .map(|value| Linear::constant(value, 1))
            }
            Node::Apply(function, ref operands, ty)
                if self.universe[function].name == REAL_DIVISION
                    && self.universe.sort_of_type(ty) == Sort::Real =>
            {
                self.linear(operands[1])
                    .inverse()
                    .and_then(|factor| self.linear(operands[0]).times(&factor))
            }
            _ => None,
        };
        self.is_exact &= known.is_some() || matches!(*node, Node::Variable(_));
        known.unwrap_or_else(|| Linear {
            coefficients: BTreeMap::from([(term, 1)]),
            constant: 0,
            scale: 1,
        })
    }

    /// Over the integers, `2x < 3` is `x ≤ 1`.
    fn tighten(&mut self, mut constraint: Constraint) -> Constraint {
        let sum = &mut constraint.sum;
        let divisor = sum
            .coefficients
            .values()
            .fold(0, |divisor, it| gcd(divisor, it.unsigned_abs()));
        let is_integral = sum
            .coefficients
            .keys()
            .all(|&term| self.universe.sort(term) == Sort::Int);
        if let (true, Ok(divisor @ 1..)) = (is_integral, i128::try_from(divisor)) {
            let constant = sum.constant.saturating_add(constraint.is_strict.into());
            sum.constant =
                constant.div_euclid(divisor) + i128::from(constant.rem_euclid(divisor) != 0);
            sum.coefficients
                .values_mut()
                .for_each(|coefficient| *coefficient /= divisor);
            constraint.is_strict = false;
        }
        constraint
    }

    fn is_feasible(&mut self, constraints: &[Constraint]) -> bool {
        let mut constraints = constraints.to_vec();
        loop {
            // Of the constraints on the same sum, only the strongest counts.
            constraints.sort_by(|a, b| {
                (&a.sum.coefficients, b.sum.constant, b.is_strict).cmp(&(
                    &b.sum.coefficients,
                    a.sum.constant,
                    a.is_strict,
                ))
            });
            constraints.dedup_by(|later, first| later.sum.coefficients == first.sum.coefficients);
            let is_false = |it: &Constraint| {
                it.sum.coefficients.is_empty() && (it.sum.constant, it.is_strict) > (0, false)
            };
            if constraints.iter().any(is_false) {
                return false;
            }
            let Some(&variable) = constraints
                .iter()
                .find_map(|it| it.sum.coefficients.keys().next())
            else {
                return true;
            };
            let coefficient =
                |it: &Constraint| it.sum.coefficients.get(&variable).copied().unwrap_or(0);
            let (mut rest, bounds): (Vec<_>, Vec<_>) =
                constraints.into_iter().partition(|it| coefficient(it) == 0);
            let (uppers, lowers): (Vec<_>, Vec<_>) =
                bounds.iter().partition(|it| coefficient(it) > 0);
            if self.is_exhausted(rest.len() / 8 + uppers.len() * lowers.len()) {
                return true;
            }
            for (upper, lower) in uppers
                .iter()
                .flat_map(|upper| lowers.iter().map(move |lower| (upper, lower)))
            {
                match coefficient(lower)
                    .checked_neg()
                    .and_then(|it| upper.sum.combine(it, &lower.sum, coefficient(upper), 1))
                {
                    Some(sum) => rest.push(self.tighten(Constraint {
                        sum,
                        is_strict: upper.is_strict || lower.is_strict,
                    })),
                    None => self.is_exact = false,
                }
            }
            constraints = rest;
        }
    }
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
