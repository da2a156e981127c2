//! Concepts (section 7): the bounds that uses put on a generic type.

use super::Checker;
use super::implicit::Implicit;
use crate::calculi::predicate::agreement::join;
use crate::calculi::predicate::ast::Operator;
use crate::calculi::predicate::preorder::{Subject, relate};
use crate::calculi::predicate::proof::{Fault, Proof, Verdict};
use crate::calculi::predicate::universe::{Shape, Symbol, Type, Universe};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

const MAX_WORK: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub struct Concept {
    pub bounds: Vec<(Bound, Span)>,
    /// The arithmetic whose result is taken to be of this type.
    pub operations: Vec<Operator>,
    pub implicit: Option<Implicit>,
    pub is_contradictory: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    Lower(Type),
    /// Alternative upper bounds, of which one is enough.
    Upper(Vec<Type>),
}

impl Bound {
    /// The bound in the paper's notation: `(/nat)`, `(\real) ∨ (\set(MAX))`.
    fn show(&self, universe: &Universe) -> String {
        match self {
            Bound::Lower(ty) => format!("(/{})", universe.show(*ty)),
            Bound::Upper(types) => alternatives(types, |ty| format!("(\\{})", universe.show(ty))),
        }
    }

    /// The bound as a relation on the type called `name`, for a message.
    pub fn describe(&self, universe: &Universe, name: &str) -> String {
        let relation = match self {
            &Bound::Lower(ty) => {
                let lower = universe.singleton_base(ty).unwrap_or(ty);
                format!("{} <: {name}", universe.show(lower))
            }
            Bound::Upper(types) => {
                alternatives(types, |ty| format!("{name} <: {}", universe.show(ty)))
            }
        };
        format!("`{relation}`")
    }
}

fn alternatives(types: &[Type], show: impl Fn(Type) -> String) -> String {
    let shown: Vec<String> = types.iter().copied().map(show).collect();
    shown.join(" ∨ ")
}

impl Concept {
    pub fn show(&self, universe: &Universe) -> String {
        let grouped = |(bound, _): &(Bound, Span)| match bound {
            Bound::Upper(types) if types.len() > 1 && self.bounds.len() > 1 => {
                format!("({})", bound.show(universe))
            }
            _ => bound.show(universe),
        };
        let parts: Vec<String> = self.bounds.iter().map(grouped).collect();
        if parts.is_empty() {
            "{(\\MAX) ∧ (/MIN)}".to_owned()
        } else {
            format!("{{{}}}", parts.join(" ∧ "))
        }
    }
}

impl Checker<'_> {
    pub fn generic(&mut self, ty: Type) -> Option<Symbol> {
        if let Shape::Generic(symbol) = *self.universe.structure(ty) {
            Some(symbol)
        } else {
            None
        }
    }

    /// Records `lower <: upper`, of which one at least is generic.
    pub fn bound(&mut self, lower: Type, upper: Type, span: Span) {
        self.require(lower, Bound::Upper(vec![upper]), span);
        self.require(upper, Bound::Lower(lower), span);
    }

    /// Adds a bound to the concept of `ty`, if that is generic.
    pub fn require(&mut self, ty: Type, bound: Bound, span: Span) {
        let Some(symbol) = self.generic(ty) else {
            return;
        };
        let concept = self.concepts.entry(symbol).or_default();
        let is_trivial = [Bound::Lower(ty), Bound::Upper(vec![ty])].contains(&bound);
        if is_trivial
            || concept.is_contradictory
            || concept.bounds.iter().any(|(known, _)| *known == bound)
        {
            return;
        }
        self.concept_work += 1 + concept.bounds.len();
        if self.concept_work > MAX_WORK || self.depth >= super::MAX_DEPTH {
            self.too_complex(span);
            return;
        }
        let earlier = concept.bounds.clone();
        concept.bounds.push((bound.clone(), span));
        if let Bound::Lower(lower) = bound {
            self.give(ty, lower);
        }
        self.depth += 1;
        let conflict = earlier
            .into_iter()
            .find(|(other, _)| !self.are_consistent(symbol, other, &bound, span));
        self.depth -= 1;
        if let Some((other, origin)) = conflict {
            self.concepts.entry(symbol).or_default().is_contradictory = true;
            let name = self.universe[symbol].name.clone();
            let new = bound.describe(&self.universe, &name);
            let old = other.describe(&self.universe, &name);
            let message = text!(
                "no type can be `{name}`: this needs {new}, and an earlier use needs {old}",
                "ningún tipo puede ser `{name}`: esto pide {new}, y un uso anterior pide {old}"
            );
            let error = Diagnostic::error(Code::ContradictoryConcepts, span, message);
            self.report(error.with_related(origin, text!("this needs {old}", "esto pide {old}")));
        }
    }

    pub fn require_operation(&mut self, ty: Type, operator: Operator) {
        let Some(symbol) = self.generic(ty) else {
            return;
        };
        let operations = &mut self.concepts.entry(symbol).or_default().operations;
        if !operations.contains(&operator) {
            operations.push(operator);
            self.concept_work += 1;
        }
    }

    fn are_consistent(&mut self, symbol: Symbol, a: &Bound, b: &Bound, span: Span) -> bool {
        match (a, b) {
            (&Bound::Lower(lower), Bound::Upper(uppers))
            | (Bound::Upper(uppers), &Bound::Lower(lower)) => {
                let is_of_a_value = self.concepts[&symbol].implicit.is_some();
                self.is_below_one(lower, uppers, is_of_a_value, span)
            }
            (&Bound::Lower(a), &Bound::Lower(b)) => self.may_agree(a, b),
            (Bound::Upper(first), Bound::Upper(second)) => first
                .iter()
                .any(|&a| second.iter().any(|&b| self.may_share_a_subtype(a, b))),
        }
    }

    fn may_share_a_subtype(&mut self, a: Type, b: Type) -> bool {
        let mut is_struct = |ty| matches!(*self.universe.structure(ty), Shape::Struct(_));
        if is_struct(a) && is_struct(b) {
            return true;
        }
        let proof = relate(&mut self.universe, &[], a, b, None);
        let are_disjoint = matches!(proof.fault(), Some((_, Fault::False(_))));
        self.may_agree(a, b) && !are_disjoint
    }

    fn may_agree(&mut self, a: Type, b: Type) -> bool {
        let a = self.universe.carrier(a);
        let b = self.universe.carrier(b);
        a == b
            || self.generic(a).is_some()
            || self.generic(b).is_some()
            || join(&mut self.universe, a, b).is_some()
    }

    /// Whether `lower` can be below one of `uppers`. Other generic types inherit the bounds that
    /// this needs.
    pub fn is_below_one(
        &mut self,
        lower: Type,
        uppers: &[Type],
        is_of_a_value: bool,
        span: Span,
    ) -> bool {
        if uppers.len() > 1 && self.generic(lower).is_some() {
            self.require(lower, Bound::Upper(uppers.to_vec()), span);
            return true;
        }
        let mut subject = None;
        if is_of_a_value {
            let term = self.opaque(lower, span).term;
            subject = Some(Subject {
                term,
                is_arbitrary: false,
            });
        }
        let proofs: Vec<Proof> = uppers
            .iter()
            .map(|&upper| relate(&mut self.universe, &[], lower, upper, subject))
            .collect();
        let is_proved = |proof: &&Proof| {
            proof
                .steps()
                .iter()
                .all(|step| !matches!(step.verdict, Verdict::Open(_) | Verdict::Fails(_)))
        };
        let best = proofs
            .iter()
            .find(is_proved)
            .or_else(|| proofs.iter().find(|proof| !proof.fails()));
        best.is_some_and(|proof| self.commit(proof, span).is_none())
    }
}
