//! The preorder `<:` of section 5, rules 1 to 25.

mod composite;
mod named;

use rustc_hash::FxHashSet;

use super::ast::{NumberKind, Operator};
use super::proof::{Fault, Proof, Verdict, number_rule};
use super::solver::{Answer, prove};
use super::universe::{Node, Number, Shape, Symbol, Term, Type, Universe};

const MAX_STEPS: usize = 10_000;
const MAX_DEPTH: usize = 600;

/// The value whose type is on the left, when only that value has to fit.
#[derive(Clone, Copy)]
pub struct Subject {
    pub term: Term,
    /// The subject may be any value of its type, so a counterexample to the implication is a real
    /// one.
    pub is_arbitrary: bool,
}

struct Preorder<'u> {
    universe: &'u mut Universe,
    facts: &'u [Term],
    /// Pairs that hold unless the whole comparison fails, which makes recursive types and shared
    /// parts cheap.
    assumed: FxHashSet<(Type, Type)>,
    /// The pairs of named types being compared, outermost first.
    meetings: Vec<(Symbol, Symbol)>,
    /// Pairs of named types being compared for all values of their value parameters.
    generalized: Vec<[Type; 2]>,
    /// In a search for a counterexample to rule 25, the pairs of named types left for later rounds.
    postponed: Option<Vec<[Type; 2]>>,
    steps: usize,
    depth: usize,
    /// The comparison is inside some composite type, where rule 23 applies in place of rule 22.
    is_nested: bool,
}

/// A use of a rule: a proof without its two types.
struct Step {
    rule: &'static str,
    verdict: Verdict,
    premises: Vec<Proof>,
}

fn by(rule: &'static str, premises: Vec<Proof>) -> Step {
    Step {
        rule,
        verdict: Verdict::Holds,
        premises,
    }
}

fn axiom(rule: &'static str, verdict: Verdict) -> Step {
    Step {
        rule,
        verdict,
        premises: Vec::new(),
    }
}

fn fails(rule: &'static str, fault: Fault) -> Step {
    axiom(rule, Verdict::Fails(fault))
}

/// Whether `left <: right`, given some facts about the variables in them.
pub fn relate(
    universe: &mut Universe,
    facts: &[Term],
    left: Type,
    right: Type,
    subject: Option<Subject>,
) -> Proof {
    Preorder::new(universe, facts).relate(left, right, subject)
}

impl<'u> Preorder<'u> {
    fn new(universe: &'u mut Universe, facts: &'u [Term]) -> Preorder<'u> {
        Preorder {
            universe,
            facts,
            assumed: FxHashSet::default(),
            meetings: Vec::new(),
            generalized: Vec::new(),
            postponed: None,
            steps: 0,
            depth: 0,
            is_nested: false,
        }
    }

    fn relate(&mut self, left: Type, right: Type, subject: Option<Subject>) -> Proof {
        self.steps += 1;
        self.depth += 1;
        let mut step = if self.steps > MAX_STEPS || self.depth > MAX_DEPTH {
            fails("25", Fault::TooComplex)
        } else {
            self.step(left, right, subject)
        };
        self.depth -= 1;
        if std::mem::take(&mut self.universe.overflowed) {
            step.verdict = Verdict::Fails(Fault::TooComplex);
        }
        Proof {
            rule: step.rule,
            left,
            right,
            subject: subject.map(|subject| subject.term),
            verdict: step.verdict,
            premises: step.premises,
        }
    }

    /// Compares the types in corresponding positions, up to the first that fail.
    fn positions(&mut self, pairs: impl IntoIterator<Item = (Type, Type)>) -> Vec<Proof> {
        let outer = std::mem::replace(&mut self.is_nested, true);
        let mut proofs: Vec<Proof> = Vec::new();
        for (left, right) in pairs {
            if proofs.last().is_some_and(Proof::fails) {
                break;
            }
            proofs.push(self.relate(left, right, None));
        }
        self.is_nested = outer;
        proofs
    }

    fn step(&mut self, left: Type, right: Type, subject: Option<Subject>) -> Step {
        if left == right
            || left == Type::MIN
            || right == Type::MAX
            || left == Type::UNKNOWN
            || right == Type::UNKNOWN
        {
            return by("refl", Vec::new());
        }
        match (&*self.universe.shape(left), &*self.universe.shape(right)) {
            (&Shape::Generic(var), _) if self.universe[var].ty != Type::UNKNOWN => by(
                "§8",
                vec![self.relate(self.universe[var].ty, right, subject)],
            ),
            (_, &Shape::Generic(var)) if self.universe[var].ty != Type::UNKNOWN => by(
                "§8",
                vec![self.relate(left, self.universe[var].ty, subject)],
            ),
            (Shape::Generic(_), _) if self.universe.carrier(right) != left => {
                axiom("§7", Verdict::Bound)
            }
            (_, Shape::Generic(_)) if self.universe.carrier(left) != right => {
                axiom("§7", Verdict::Bound)
            }
            (Shape::Named(..), _) | (_, Shape::Named(..)) => self.named(left, right, subject),
            (
                _,
                &Shape::Subtype {
                    base,
                    bound,
                    predicate,
                },
            ) => {
                let premise = self.relate(left, base, subject);
                let is_parametric = self.universe.mentions(predicate, &|symbol| symbol != bound);
                let rule = if predicate == Term::TRUE {
                    "15"
                } else if is_parametric {
                    "16"
                } else {
                    "13"
                };
                if premise.fails() {
                    return by(rule, vec![premise]);
                }
                let is_constant = !self.universe.mentions(predicate, &|symbol| {
                    symbol != bound && !self.universe.is_constant(symbol)
                });
                let verdict = self.implication(left, subject, is_constant, |universe, value| {
                    let value = universe.convert(value, left, base);
                    universe.instance(bound, predicate, value)
                });
                Step {
                    rule,
                    verdict,
                    premises: vec![premise],
                }
            }
            (_, &Shape::Number(wanted))
                if self
                    .universe
                    .number(left)
                    .is_some_and(|found| !found.fits_in(wanted)) =>
            {
                self.narrowing(left, wanted, subject)
            }
            (&Shape::Subtype { base, .. }, _) => by("14", vec![self.relate(base, right, subject)]),
            (&Shape::Number(found), &Shape::Number(wanted)) => {
                by(number_rule(found, wanted), Vec::new())
            }
            _ => self.composite(left, right),
        }
    }

    /// Decides whether the subject, or else every value of `ty`, meets a condition.
    fn implication(
        &mut self,
        ty: Type,
        subject: Option<Subject>,
        is_constant: bool,
        condition: impl FnOnce(&mut Universe, Term) -> Term,
    ) -> Verdict {
        let value = subject.map_or_else(|| self.universe.fresh("x", ty), |subject| subject.term);
        let goal = condition(self.universe, value);
        let mut hypotheses = self.facts.to_vec();
        hypotheses.push(self.universe.membership(ty, value));
        let is_decisive = match subject {
            Some(subject) => subject.is_arbitrary,
            None => is_constant && self.universe.has_constant_bounds(ty),
        };
        match prove(self.universe, &hypotheses, goal) {
            (Answer::Valid, _) => Verdict::Proved(goal),
            (Answer::Never, _) => Verdict::Fails(Fault::False(goal)),
            (Answer::NotAlways, _) if is_decisive => Verdict::Fails(Fault::NotAlways(goal)),
            (_, implication) => Verdict::Open(implication),
        }
    }

    /// Compares a number whose carrier does not fit `wanted`, though its value may.
    fn narrowing(&mut self, left: Type, wanted: Number, subject: Option<Subject>) -> Step {
        let found = self.universe.number(left).unwrap_or(wanted);
        if found.kind == NumberKind::Real {
            let is_literal = subject.is_some_and(|subject| {
                matches!(*self.universe.node(subject.term), Node::Decimal(..))
            });
            let fits = is_literal && wanted.kind == NumberKind::Real;
            return if fits {
                by("12", Vec::new())
            } else {
                fails(number_rule(found, wanted), Fault::Unrelated)
            };
        }
        let (_, greatest) = found.bounds();
        let only_sign = wanted.holds_integer(greatest);
        let verdict = self.implication(left, subject, true, |universe, value| {
            if only_sign {
                let zero = universe.integer(0);
                universe.binary(Operator::GreaterEqual, value, zero)
            } else {
                universe.within(value, wanted.bounds())
            }
        });
        // Rule 5 would let `nat(32)` pass for `nat`; it is only as good as this obligation.
        let is_rule_5 = wanted == Number::NAT && found == Number::sized(NumberKind::Nat, 32);
        match verdict {
            Verdict::Proved(_) | Verdict::Fails(Fault::False(_)) => axiom("13", verdict),
            _ if only_sign => axiom("13", verdict),
            _ if is_rule_5 => axiom("5", verdict),
            _ => fails(number_rule(found, wanted), Fault::Unrelated),
        }
    }
}
