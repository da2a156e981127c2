//! Decides implications: a tableau over the connectives, and Fourier–Motzkin elimination over
//! linear comparisons.
//!
//! The solver is complete for comparisons with constants and differences of two variables.
//! Elsewhere it is only sound.

use super::ast::Operator;
use super::linear::{Constraint, Linear};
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
    /// Some values meet the goal, and some do not.
    NotAlways,
    Undecided,
}

/// Tries to prove `goal` from `hypotheses` and the types of what they mention.
pub fn prove(universe: &mut Universe, hypotheses: &[Term], goal: Term) -> (Answer, Implication) {
    if goal == Term::TRUE {
        let hypotheses = Vec::new();
        return (Answer::Valid, Implication { hypotheses, goal });
    }
    // Terms that outgrow the limits here only weaken the hypotheses.
    let overflowed = universe.overflowed;
    let implication = universe.implication(hypotheses, goal);
    let answer = decide(universe, &implication);
    universe.overflowed = overflowed;
    (answer, implication)
}

fn decide(universe: &mut Universe, implication: &Implication) -> Answer {
    let counterexample = look_for_model(universe, implication, false);
    if counterexample == Model::None {
        return Answer::Valid;
    }
    if look_for_model(universe, implication, true) == Model::None {
        Answer::Never
    } else if counterexample == Model::Certain {
        Answer::NotAlways
    } else {
        Answer::Undecided
    }
}

/// The result of a search for values that meet some claims.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Model {
    None,
    Possible,
    Certain,
}

fn look_for_model(universe: &mut Universe, implication: &Implication, goal_holds: bool) -> Model {
    let hypotheses = implication.hypotheses.iter().map(|&term| (term, true));
    let claims = hypotheses.chain([(implication.goal, goal_holds)]).collect();
    let mut search = Search {
        universe,
        work: 0,
        is_exact: true,
    };
    if !search.may_hold(claims, Case::default(), 0) {
        Model::None
    } else if search.is_exact {
        Model::Certain
    } else {
        Model::Possible
    }
}

/// A term, and whether it is claimed to be true or false.
type Claim = (Term, bool);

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

    /// Adds a claim to the case, and gives false if the two plainly contradict each other.
    fn assume(&mut self, (term, holds): Claim, pending: &mut Vec<Claim>, case: &mut Case) -> bool {
        if case.atoms.contains(&(term, !holds)) {
            return false;
        }
        case.atoms.push((term, holds));
        let mut both = |is_conjunction: bool, a: Claim, b: Claim| {
            if is_conjunction {
                pending.extend([a, b]);
            } else {
                case.choices.push([vec![a], vec![b]]);
            }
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
            Node::Integer(_)
            | Node::Decimal(..)
            | Node::Ordinal(..)
            | Node::Apply(..)
            | Node::Quantified(..) => self.is_exact = false,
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
                let less = self.universe.binary(Operator::Less, a, b);
                let greater = self.universe.binary(Operator::Greater, a, b);
                case.choices
                    .push([vec![(less, true)], vec![(greater, true)]]);
                return;
            }
        };
        for &(low, high, is_strict) in bounds {
            match self.linear(low).minus(&self.linear(high)) {
                Some(sum) => {
                    let constraint = self.tighten(Constraint { sum, is_strict });
                    self.is_exact &= constraint.sum.is_difference();
                    case.constraints.push(constraint);
                }
                None => self.is_exact = false,
            }
        }
    }

    /// A term as a linear sum, in which each part that is not linear counts as a variable.
    fn linear(&mut self, term: Term) -> Linear {
        let node = self.universe.node(term);
        let known = match *node {
            Node::Integer(value) | Node::Ordinal(value, _) => Some(Linear::constant(value, 1)),
            Node::Decimal(value, scale, _) => Some(Linear::constant(value, scale)),
            _ if self.is_exhausted(1) => None,
            Node::Variable(_) => self
                .universe
                .evaluate(term)
                .map(|value| Linear::constant(value, 1)),
            Node::Binary(Operator::Add, a, b) => self.linear(a).plus(&self.linear(b)),
            Node::Binary(Operator::Subtract, a, b) => self.linear(a).minus(&self.linear(b)),
            Node::Binary(Operator::Multiply, a, b) => self.linear(a).times(&self.linear(b)),
            Node::Binary(Operator::Divide, a, b) => self.on_integers(a, b, i128::checked_div),
            Node::Binary(Operator::Remainder, a, b) => self.on_integers(a, b, i128::checked_rem),
            Node::Apply(function, ref operands, ty)
                if self.universe[function].name == REAL_DIVISION
                    && self.universe.sort_of_type(ty) == Sort::Real =>
            {
                self.linear(operands[1])
                    .inverse()
                    .and_then(|factor| self.linear(operands[0]).times(&factor))
            }
            Node::Truth(_)
            | Node::Not(_)
            | Node::Binary(..)
            | Node::Choice(..)
            | Node::Apply(..)
            | Node::Quantified(..) => None,
        };
        self.is_exact &= known.is_some() || matches!(*node, Node::Variable(_));
        known.unwrap_or_else(|| Linear::variable(term))
    }

    /// The result of an operation, if both operands are integer constants.
    fn on_integers(
        &mut self,
        a: Term,
        b: Term,
        operation: fn(i128, i128) -> Option<i128>,
    ) -> Option<Linear> {
        let a = self.linear(a);
        let b = self.linear(b);
        let value = operation(a.integer()?, b.integer()?)?;
        Some(Linear::constant(value, 1))
    }

    fn tighten(&mut self, mut constraint: Constraint) -> Constraint {
        let mut variables = constraint.sum.coefficients.keys();
        if variables.all(|&term| self.universe.sort(term) == Sort::Int) {
            constraint.round();
        }
        constraint
    }

    /// Eliminates one variable after another, until a constraint is false or none is left.
    fn is_feasible(&mut self, constraints: &[Constraint]) -> bool {
        let mut constraints = constraints.to_vec();
        loop {
            // Of the constraints on the same sum, only the strongest counts.
            constraints.sort_by(Constraint::by_strength);
            constraints.dedup_by(|later, first| later.sum.coefficients == first.sum.coefficients);
            if constraints.iter().any(Constraint::is_false) {
                return false;
            }
            let mut variables = constraints
                .iter()
                .flat_map(|constraint| constraint.sum.coefficients.keys());
            let Some(&variable) = variables.next() else {
                return true;
            };
            let mut uppers = Vec::new();
            let mut lowers = Vec::new();
            for constraint in std::mem::take(&mut constraints) {
                match constraint.coefficient(variable) {
                    0 => constraints.push(constraint),
                    1.. => uppers.push(constraint),
                    ..0 => lowers.push(constraint),
                }
            }
            if self.is_exhausted(constraints.len() / 8 + uppers.len() * lowers.len()) {
                return true;
            }
            for upper in &uppers {
                for lower in &lowers {
                    match upper.eliminate(variable, lower) {
                        Some(consequence) => constraints.push(self.tighten(consequence)),
                        None => self.is_exact = false,
                    }
                }
            }
        }
    }
}
