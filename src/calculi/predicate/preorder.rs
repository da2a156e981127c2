//! The preorder `<:` of section 5, rules 1 to 25.

use rustc_hash::FxHashSet;

use super::ast::{NumberKind, Operator};
use super::proof::{Fault, Outcome, Proof, number_rule};
use super::solver::{Answer, prove};
use super::universe::{
    Argument, Fields, Formal, Node, Number, Shape, Signature, Substitution, Symbol, Term, Type,
    Universe,
};

const MAX_STEPS: usize = 10_000;
const MAX_DEPTH: usize = 600;
/// How often two named types may meet with new arguments, one meeting inside another, before rule 25 takes over.
const MAX_MEETINGS: usize = 8;

/// The value whose type is on the left, when only that value has to fit.
#[derive(Clone, Copy)]
pub struct Subject {
    pub term: Term,
    /// It may be any value of its type, so a counterexample to the implication is a real one.
    pub is_arbitrary: bool,
}

struct Preorder<'u> {
    u: &'u mut Universe,
    facts: &'u [Term],
    /// Pairs that hold unless the whole comparison fails, which makes recursive types and shared parts cheap.
    assumed: FxHashSet<(Type, Type)>,
    meetings: Vec<(Symbol, Symbol)>,
    /// Pairs of named types being compared for all values of their value parameters.
    generalized: Vec<(Type, Type)>,
    steps: usize,
    depth: usize,
    is_nested: bool,
}

type Step = (&'static str, Outcome, Vec<Proof>);

fn by(rule: &'static str, premises: Vec<Proof>) -> Step {
    (rule, Outcome::Holds, premises)
}

fn fails(rule: &'static str, fault: Fault) -> Step {
    (rule, Outcome::Fails(fault), Vec::new())
}

/// Whether `left <: right`, given some facts about the variables in them.
pub fn relate(
    u: &mut Universe,
    facts: &[Term],
    left: Type,
    right: Type,
    subject: Option<Subject>,
) -> Proof {
    let (assumed, meetings, generalized) = Default::default();
    Preorder {
        u,
        facts,
        assumed,
        meetings,
        generalized,
        steps: 0,
        depth: 0,
        is_nested: false,
    }
    .relate(left, right, subject)
}

impl Preorder<'_> {
    fn relate(&mut self, left: Type, right: Type, subject: Option<Subject>) -> Proof {
        self.steps += 1;
        self.depth += 1;
        let (rule, outcome, premises) = match self.steps > MAX_STEPS || self.depth > MAX_DEPTH {
            true => fails("25", Fault::TooComplex),
            false => self.step(left, right, subject),
        };
        self.depth -= 1;
        let outcome = if std::mem::take(&mut self.u.overflowed) {
            Outcome::Fails(Fault::TooComplex)
        } else {
            outcome
        };
        Proof {
            rule,
            left,
            right,
            subject: subject.map(|it| it.term),
            outcome,
            premises,
        }
    }

    /// Compares the types in corresponding positions, up to the first that fail.
    fn positions(&mut self, pairs: impl IntoIterator<Item = (Type, Type)>) -> Vec<Proof> {
        let outer = std::mem::replace(&mut self.is_nested, true);
        let mut proofs: Vec<Proof> = Vec::new();
        for (left, right) in pairs {
            if proofs.last().is_none_or(|last| last.fault().is_none()) {
                proofs.push(self.relate(left, right, None));
            }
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
        let (lower, upper) = (self.u.shape(left), self.u.shape(right));
        match (&*lower, &*upper) {
            (&Shape::Generic(var), _) if self.u[var].ty != Type::UNKNOWN => {
                by("§8", vec![self.relate(self.u[var].ty, right, subject)])
            }
            (_, &Shape::Generic(var)) if self.u[var].ty != Type::UNKNOWN => {
                by("§8", vec![self.relate(left, self.u[var].ty, subject)])
            }
            (Shape::Generic(_), _) if self.u.carrier(right) != left => {
                ("§7", Outcome::Bound, Vec::new())
            }
            (_, Shape::Generic(_)) if self.u.carrier(left) != right => {
                ("§7", Outcome::Bound, Vec::new())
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
                let is_parametric = self.u.mentions(predicate, &|symbol| symbol != bound);
                let outcome = match premise.fault() {
                    Some(_) => Outcome::Holds,
                    None => self.implication(left, subject, !is_parametric, |u, value| {
                        u.instance(bound, predicate, value)
                    }),
                };
                (
                    if predicate == Term::TRUE {
                        "15"
                    } else if is_parametric {
                        "16"
                    } else {
                        "13"
                    },
                    outcome,
                    vec![premise],
                )
            }
            (_, &Shape::Number(wanted))
                if self.u.number(left).is_some_and(|it| !it.fits_in(wanted)) =>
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

    /// That the subject, or else every value of `ty`, meets a condition.
    fn implication(
        &mut self,
        ty: Type,
        subject: Option<Subject>,
        is_closed: bool,
        condition: impl FnOnce(&mut Universe, Term) -> Term,
    ) -> Outcome {
        let value = subject.map_or_else(|| self.u.fresh("x", ty), |subject| subject.term);
        let goal = condition(self.u, value);
        let mut hypotheses = self.facts.to_vec();
        hypotheses.push(self.u.membership(ty, value));
        let is_decisive = match subject {
            Some(subject) => subject.is_arbitrary,
            None => is_closed && self.u.is_closed(ty),
        };
        match prove(self.u, &hypotheses, goal) {
            (Answer::Valid, _) => Outcome::Proved(goal),
            (Answer::Never, _) => Outcome::Fails(Fault::False(goal)),
            (Answer::NotAlways, _) if is_decisive => Outcome::Fails(Fault::NotAlways(goal)),
            (_, implication) => Outcome::Open(implication),
        }
    }

    /// A number whose carrier does not fit `wanted`, though its value may.
    fn narrowing(&mut self, left: Type, wanted: Number, subject: Option<Subject>) -> Step {
        let found = self.u.number(left).unwrap_or(wanted);
        if found.kind == NumberKind::Real {
            let is_literal =
                subject.is_some_and(|it| matches!(*self.u.node(it.term), Node::Decimal(..)));
            let fits = is_literal && wanted.kind == NumberKind::Real;
            return if fits {
                by("12", Vec::new())
            } else {
                fails(number_rule(found, wanted), Fault::Unrelated)
            };
        }
        let only_sign = wanted.holds_integer(found.bounds().1);
        let outcome = self.implication(left, subject, true, |u, value| match only_sign {
            true => {
                let zero = u.integer(0);
                u.binary(Operator::GreaterEqual, value, zero)
            }
            false => u.within(value, wanted.bounds()),
        });
        // Rule 5 would let `nat(32)` pass for `nat`; it is only as good as this obligation.
        let is_rule_5 = wanted == Number::NAT && found == Number::sized(NumberKind::Nat, 32);
        match outcome {
            Outcome::Proved(_) | Outcome::Fails(Fault::False(_)) => ("13", outcome, Vec::new()),
            _ if only_sign => ("13", outcome, Vec::new()),
            _ if is_rule_5 => ("5", outcome, Vec::new()),
            _ => fails(number_rule(found, wanted), Fault::Unrelated),
        }
    }

    fn unfolded(&mut self, ty: Type) -> (Option<Symbol>, Type) {
        match *self.u.shape(ty) {
            Shape::Named(name, ref arguments) => (Some(name), self.u.unfold(name, arguments)),
            _ => (None, ty),
        }
    }

    fn named(&mut self, left: Type, right: Type, subject: Option<Subject>) -> Step {
        // Only a number or a subtype can hold one value of a type and not another.
        let subject = subject
            .filter(|_| self.u.number(right).is_some() || !self.u.layers(right).1.is_empty());
        if subject.is_none() && !self.assumed.insert((left, right)) {
            return by("25", Vec::new());
        }
        let ((left_name, lower), (right_name, upper)) = (self.unfolded(left), self.unfolded(right));
        let rule = if self.is_nested { "23" } else { "22" };
        let Some(names) = left_name.zip(right_name) else {
            return by("24", vec![self.relate(lower, upper, subject)]);
        };
        let meetings = self.meetings.iter().filter(|it| **it == names).count();
        if meetings >= MAX_MEETINGS
            && let Some(step) = self.generalize(left, right)
        {
            return step;
        }
        self.meetings.push(names);
        let premise = self.relate(lower, upper, subject);
        self.meetings.pop();
        by(rule, vec![premise])
    }

    /// Rule 25 when the recursion changes a value parameter: compares the types for every value of it.
    fn generalize(&mut self, left: Type, right: Type) -> Option<Step> {
        let mut with_variables = |make: &mut dyn FnMut(&mut Universe, Formal, usize) -> Term| {
            let mut seen: Vec<(Term, Term)> = Vec::new();
            [left, right].map(|ty| {
                let Shape::Named(name, ref arguments) = *self.u.shape(ty) else {
                    return ty;
                };
                let mut general = arguments.clone();
                for (argument, formal) in general.iter_mut().zip(self.u[name].parameters.clone()) {
                    let Argument::Value(value) = argument else {
                        continue;
                    };
                    let known = seen
                        .iter()
                        .find(|(it, _)| it == value)
                        .map(|&(_, variable)| variable);
                    let variable = known.unwrap_or_else(|| make(self.u, formal, seen.len()));
                    seen.push((*value, variable));
                    *value = variable;
                }
                self.u.ty(Shape::Named(name, general))
            })
        };
        let pattern = with_variables(&mut |u, _, position| u.integer(position as i128)).into();
        let general = with_variables(&mut |u, formal, _| {
            u.fresh(
                u[formal.symbol].name.clone(),
                formal.ty.unwrap_or(Type::UNKNOWN),
            )
        });
        if self.generalized.contains(&pattern) {
            return Some(by("25", Vec::new()));
        }
        if general == [left, right] {
            return None;
        }
        self.generalized.push(pattern);
        let [(_, lower), (_, upper)] = general.map(|ty| self.unfolded(ty));
        Some(by("25", vec![self.relate(lower, upper, None)]))
    }

    fn composite(&mut self, left: Type, right: Type) -> Step {
        match (&*self.u.shape(left), &*self.u.shape(right)) {
            (Shape::Struct(found), Shape::Struct(wanted)) => {
                let is_in_order = found
                    .iter()
                    .map(|(name, _)| name)
                    .eq(wanted.iter().map(|(name, _)| name));
                self.fields(
                    if is_in_order {
                        "21"
                    } else if found.len() == wanted.len() {
                        "19"
                    } else {
                        "20"
                    },
                    found,
                    wanted,
                )
            }
            (&Shape::Set(a), &Shape::Set(b)) | (&Shape::List(a), &Shape::List(b)) => {
                by("21", self.positions([(a, b)]))
            }
            (
                &Shape::Array {
                    element: a,
                    index: i,
                },
                &Shape::Array {
                    element: b,
                    index: j,
                },
            )
            | (&Shape::Map { value: a, key: i }, &Shape::Map { value: b, key: j }) => {
                by("21", self.positions([(a, b), (i, j), (j, i)]))
            }
            (Shape::Union(_), Shape::Union(_) | Shape::List(_))
            | (Shape::List(_), Shape::Union(_)) => self.unions(left, right),
            (
                Shape::Class {
                    identity: a,
                    members: found,
                    ..
                },
                Shape::Class {
                    identity: b,
                    members: wanted,
                    ..
                },
            ) if a == b => self.fields("21", found, wanted),
            (
                &Shape::Class {
                    parent: Some(parent),
                    ..
                },
                Shape::Class { .. },
            ) => by("17", vec![self.relate(parent, right, None)]),
            (Shape::Class { .. }, Shape::Class { .. }) => fails("17", Fault::Unrelated),
            (Shape::Predicate(found), Shape::Predicate(wanted)) => self.predicates(found, wanted),
            _ => fails("<:", Fault::Unrelated),
        }
    }

    fn fields(&mut self, rule: &'static str, found: &Fields, wanted: &Fields) -> Step {
        let pairs = wanted.iter().map(|(name, ty)| {
            found
                .iter()
                .find(|(it, _)| it == name)
                .map(|(_, it)| (*it, *ty))
                .ok_or(name)
        });
        match pairs.collect::<Result<Vec<_>, _>>() {
            Ok(pairs) => by(rule, self.positions(pairs)),
            Err(name) => fails("20", Fault::Missing(name.clone())),
        }
    }

    fn unions(&mut self, left: Type, right: Type) -> Step {
        let [found, wanted] = [left, right].map(|ty| self.u.constructors(ty).unwrap_or_default());
        let mut pairs = Vec::new();
        for (name, _) in found.iter().chain(&wanted) {
            let [lower, upper] = [&found, &wanted].map(|all| {
                all.iter()
                    .find(|(it, _)| it == name)
                    .map(|(_, fields)| fields)
            });
            if lower
                .zip(upper)
                .is_none_or(|(lower, upper)| lower.len() != upper.len())
            {
                return fails("21", Fault::Missing(name.clone()));
            }
        }
        for (name, lower) in &found {
            let upper = wanted
                .iter()
                .filter(|(it, _)| it == name)
                .flat_map(|(_, fields)| fields);
            pairs.extend(lower.iter().zip(upper).map(|(a, b)| (a.1, b.1)));
        }
        by("21", self.positions(pairs))
    }

    /// Rule 18, with the arguments compared the other way round, which is the sound one.
    fn predicates(&mut self, found: &Signature, wanted: &Signature) -> Step {
        let outline = |it: &Signature| {
            let kinds: Vec<bool> = it
                .parameters
                .iter()
                .map(|formal| formal.ty.is_some())
                .collect();
            (
                kinds,
                it.exits
                    .iter()
                    .map(|exit| exit.results.len())
                    .collect::<Vec<_>>(),
            )
        };
        if outline(found) != outline(wanted) {
            return fails("18", Fault::Unrelated);
        }
        let mut renaming = Substitution::default();
        let mut pairs = Vec::new();
        for (position, (own, other)) in found.formals().zip(wanted.formals()).enumerate() {
            if let (Some(own), Some(other)) =
                (own.ty.map(|ty| self.u.substitute(ty, &renaming)), other.ty)
            {
                pairs.push((other, own));
                pairs.extend((position >= found.parameters.len()).then_some((own, other)));
            }
            renaming.insert(own.symbol, self.u.itself(other));
        }
        let premises = self.positions(pairs);
        let mut goal = self.u.substitute_term(found.pre, &renaming);
        for (own, other) in found
            .exits
            .iter()
            .zip(&wanted.exits)
            .filter(|(_, other)| other.post != Term::TRUE)
        {
            let promised = self.u.substitute_term(own.post, &renaming);
            let follows = self.u.binary(Operator::Implies, promised, other.post);
            goal = self.u.binary(Operator::And, goal, follows);
        }
        let hypotheses = [self.facts, &[wanted.pre]].concat();
        let outcome = match prove(self.u, &hypotheses, goal) {
            (Answer::Valid, _) if goal == Term::TRUE => Outcome::Holds,
            (Answer::Valid, _) => Outcome::Proved(goal),
            (Answer::Never, _) => Outcome::Fails(Fault::False(goal)),
            (_, implication) => Outcome::Open(implication),
        };
        ("18", outcome, premises)
    }
}
