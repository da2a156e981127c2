//! Concepts (section 7): the bounds that uses put on a generic type. `var` (section 8) is typed with them too.

use rustc_hash::FxHashSet;

use super::Checker;
use crate::calculi::predicate::agreement::{arithmetic, is_below, join};
use crate::calculi::predicate::ast::Operator;
use crate::calculi::predicate::preorder::{Subject, relate};
use crate::calculi::predicate::proof::{Fault, Outcome, Proof};
use crate::calculi::predicate::universe::{Argument, Shape, Symbol, Type, Universe};
use crate::calculi::reading::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

const MAX_WORK: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub struct Concept {
    pub bounds: Vec<(Bound, Span)>,
    /// The arithmetic whose result is taken to be of this type.
    pub operations: Vec<Operator>,
    is_implicit: bool,
    /// For a `var`, the least type above its lower bounds.
    given: Option<Type>,
    pub is_contradictory: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    Lower(Type),
    /// One of these is enough.
    Upper(Vec<Type>),
}

impl Bound {
    /// In the paper's notation: `(/nat)`, `(\real) ∨ (\set(MAX))`.
    fn show(&self, u: &Universe) -> String {
        match self {
            Bound::Lower(ty) => format!("(/{})", u.show(*ty)),
            Bound::Upper(types) => {
                types.iter().map(|&ty| format!("(\\{})", u.show(ty))).collect::<Vec<_>>().join(" ∨ ")
            }
        }
    }

    pub fn describe(&self, u: &Universe, name: &str) -> String {
        match self {
            Bound::Lower(ty) => format!("`{} <: {name}`", u.show(u.singleton_base(*ty).unwrap_or(*ty))),
            Bound::Upper(types) => format!(
                "`{}`",
                types.iter().map(|&ty| format!("{name} <: {}", u.show(ty))).collect::<Vec<_>>().join(" ∨ ")
            ),
        }
    }
}

impl Concept {
    pub fn show(&self, u: &Universe) -> String {
        let grouped = |(bound, _): &(Bound, Span)| match bound {
            Bound::Upper(types) if types.len() > 1 && self.bounds.len() > 1 => format!("({})", bound.show(u)),
            _ => bound.show(u),
        };
        let parts: Vec<String> = self.bounds.iter().map(grouped).collect();
        if parts.is_empty() { "{(\\MAX) ∧ (/MIN)}".to_owned() } else { format!("{{{}}}", parts.join(" ∧ ")) }
    }
}

impl Checker<'_> {
    pub fn generic(&mut self, ty: Type) -> Option<Symbol> {
        if let Shape::Generic(symbol) = *self.u.structure(ty) { Some(symbol) } else { None }
    }

    pub fn implicit(&mut self, ty: Type) -> Option<Symbol> {
        self.generic(ty).filter(|symbol| self.concepts.get(symbol).is_some_and(|it| it.is_implicit))
    }

    pub fn implicit_type(&mut self, name: &Name) -> Type {
        let symbol = self.u.symbol("var", Type::UNKNOWN);
        self.concepts.insert(symbol, Concept { is_implicit: true, ..Concept::default() });
        self.scopes[self.scope].implicit.push((name.clone(), symbol));
        self.u.ty(Shape::Generic(symbol))
    }

    /// For a `var`, the least type of all that it has been given so far; any other type is itself.
    pub fn known(&mut self, ty: Type) -> Type {
        let Some(symbol) = self.implicit(ty) else { return ty };
        let Some(joined) = self.concepts[&symbol].given else { return ty };
        match self.u.singleton_base(joined).and_then(|_| arithmetic(&mut self.u, joined)) {
            Some(number) => self.u.ty(Shape::Number(number)),
            None => joined,
        }
    }

    /// Records `lower <: upper`, of which one at least is generic.
    pub fn bound(&mut self, lower: Type, upper: Type, span: Span) {
        self.require(lower, Bound::Upper(vec![upper]), span);
        self.require(upper, Bound::Lower(lower), span);
    }

    /// Adds a bound to the concept of `ty`, if that is generic.
    pub fn require(&mut self, ty: Type, bound: Bound, span: Span) {
        let Some(symbol) = self.generic(ty) else { return };
        let concept = self.concepts.entry(symbol).or_default();
        let is_trivial = [Bound::Lower(ty), Bound::Upper(vec![ty])].contains(&bound);
        if is_trivial || concept.is_contradictory || concept.bounds.iter().any(|(it, _)| *it == bound) {
            return;
        }
        self.concept_work += 1 + concept.bounds.len();
        if self.concept_work > MAX_WORK || self.depth >= super::MAX_DEPTH {
            return self.too_complex(span);
        }
        let earlier = concept.bounds.clone();
        concept.bounds.push((bound.clone(), span));
        if let (&Bound::Lower(lower), true, given) = (&bound, concept.is_implicit, concept.given) {
            let lower = self.known(lower);
            if self.implicit(lower).is_none() {
                let joined = given.map_or(Some(lower), |given| join(&mut self.u, given, lower));
                self.concepts.entry(symbol).or_default().given = joined.or(Some(Type::UNKNOWN));
            }
        }
        self.depth += 1;
        let conflict = earlier.into_iter().find(|(other, _)| !self.are_consistent(symbol, other, &bound, span));
        self.depth -= 1;
        if let Some((other, origin)) = conflict {
            self.concepts.entry(symbol).or_default().is_contradictory = true;
            let name = self.u[symbol].name.clone();
            let (new, old) = (bound.describe(&self.u, &name), other.describe(&self.u, &name));
            let message = text!(
                "no type can be `{name}`: this needs {new}, and an earlier use needs {old}",
                "ningún tipo puede ser `{name}`: esto pide {new}, y un uso anterior pide {old}"
            );
            let error = Diagnostic::error(Code::ContradictoryConcepts, span, message);
            self.report(error.with_related(origin, text!("this needs {old}", "esto pide {old}")));
        }
    }

    pub fn require_operation(&mut self, ty: Type, operator: Operator) {
        let Some(symbol) = self.generic(ty) else { return };
        let operations = &mut self.concepts.entry(symbol).or_default().operations;
        if !operations.contains(&operator) {
            operations.push(operator);
            self.concept_work += 1;
        }
    }

    fn are_consistent(&mut self, symbol: Symbol, a: &Bound, b: &Bound, span: Span) -> bool {
        match (a, b) {
            (&Bound::Lower(lower), Bound::Upper(uppers)) | (Bound::Upper(uppers), &Bound::Lower(lower)) => {
                self.is_below_one(lower, uppers, self.concepts[&symbol].is_implicit, span)
            }
            (&Bound::Lower(a), &Bound::Lower(b)) => self.may_meet(a, b),
            (Bound::Upper(first), Bound::Upper(second)) => first.iter().any(|&a| {
                second.iter().any(|&b| {
                    let both_structs = [a, b].iter().all(|&it| matches!(*self.u.structure(it), Shape::Struct(_)));
                    let are_disjoint =
                        matches!(relate(&mut self.u, &[], a, b, None).fault(), Some((_, Fault::False(_))));
                    both_structs || (self.may_meet(a, b) && !are_disjoint)
                })
            }),
        }
    }

    fn may_meet(&mut self, a: Type, b: Type) -> bool {
        let (a, b) = (self.u.carrier(a), self.u.carrier(b));
        a == b || self.generic(a).is_some() || self.generic(b).is_some() || join(&mut self.u, a, b).is_some()
    }

    /// Whether `lower` can be below one of `uppers`. What that needs of other generic types, they inherit.
    pub fn is_below_one(&mut self, lower: Type, uppers: &[Type], is_of_a_value: bool, span: Span) -> bool {
        if uppers.len() > 1 && self.generic(lower).is_some() {
            self.require(lower, Bound::Upper(uppers.to_vec()), span);
            return true;
        }
        let subject = is_of_a_value.then(|| Subject { term: self.opaque(lower, span).term, is_arbitrary: false });
        let proofs: Vec<Proof> = uppers.iter().map(|&upper| relate(&mut self.u, &[], lower, upper, subject)).collect();
        let is_proved =
            |proof: &&Proof| proof.steps().iter().all(|it| !matches!(it.outcome, Outcome::Open(_) | Outcome::Fails(_)));
        let best = proofs.iter().find(is_proved).or_else(|| proofs.iter().find(|it| it.fault().is_none()));
        best.is_some_and(|proof| self.commit(proof, span).is_none())
    }

    fn occurs(&self, var: Symbol, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match *self.u.shape(ty) {
                _ if !seen.insert(ty) => {}
                Shape::Generic(symbol) if symbol == var => return true,
                Shape::Generic(symbol) => pending.push(self.u[symbol].ty),
                ref shape => pending.extend(shape.parts().into_iter().filter_map(Argument::ty)),
            }
        }
        false
    }

    /// On leaving a block, each `var` takes its least upper bound or, with none, the type of what it was given.
    pub fn settle_implicit_types(&mut self, scope: usize) {
        for (name, symbol) in std::mem::take(&mut self.scopes[scope].implicit) {
            let (generic, concept) = (self.u.ty(Shape::Generic(symbol)), self.concepts[&symbol].clone());
            let mut uppers: Vec<Type> = concept
                .bounds
                .iter()
                .filter_map(|(it, _)| {
                    if let Bound::Upper(all) = it { all.first().copied().filter(|_| all.len() == 1) } else { None }
                })
                .collect();
            uppers.retain(|&it| self.implicit(it).is_none() && it != Type::UNKNOWN);
            let least = uppers.iter().copied().find(|&it| uppers.iter().all(|&other| is_below(&mut self.u, it, other)));
            let given = Some(self.known(generic)).filter(|&it| it != generic);
            match least.or(given) {
                _ if concept.is_contradictory => {}
                Some(ty) if self.occurs(symbol, ty) => {
                    let word = &name.text;
                    let message = text!(
                        "the type of `{word}` would have to contain itself",
                        "el tipo de `{word}` tendría que contenerse a sí mismo"
                    );
                    self.error(Code::InfiniteType, name.span, message);
                }
                Some(ty) => {
                    self.u[symbol].ty = match *self.u.shape(ty) {
                        Shape::Generic(other) if self.u[other].ty != Type::UNKNOWN => self.u[other].ty,
                        _ => ty,
                    };
                }
                None if self
                    .findings
                    .diagnostics
                    .iter()
                    .any(|it| it.is_error() && it.span.start >= name.span.start) => {}
                None => _ = self.missing_type(&name),
            }
        }
    }
}
