//! Concepts (section 7): the bounds that uses put on a generic type. `var` (section 8) is typed with them too.

use super::Checker;
use crate::calculi::predicate::agreement::{arithmetic, is_below, join};
use crate::calculi::predicate::preorder::{Fault, Outcome, Proof, Subject, relate};
use crate::calculi::predicate::universe::{Argument, Shape, Substitution, Symbol, Type, Universe};
use crate::calculi::reading::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

const MAX_WORK: usize = 100_000;
const MAX_ROUNDS: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct Concept {
    pub bounds: Vec<(Bound, Span)>,
    is_implicit: bool,
    is_contradictory: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    Lower(Type),
    /// One of these is enough.
    Upper(Vec<Type>),
}

/// A use of something with type parameters, to be checked once their concepts are complete.
pub struct Instantiation {
    pub parameter: Symbol,
    pub with: Substitution,
    pub span: Span,
}

impl Bound {
    /// In the paper's notation: `(/nat)`, `(\real) ∨ (\set(MAX))`.
    fn show(&self, u: &Universe) -> String {
        match self {
            Bound::Lower(ty) => format!("(/{})", u.show(*ty)),
            Bound::Upper(types) => types.iter().map(|&ty| format!("(\\{})", u.show(ty))).collect::<Vec<_>>().join(" ∨ "),
        }
    }

    fn describe(&self, u: &Universe, name: &str) -> String {
        match self {
            Bound::Lower(ty) => format!("`{} <: {name}`", u.show(u.singleton_base(*ty).unwrap_or(*ty))),
            Bound::Upper(types) => format!("`{}`", types.iter().map(|&ty| format!("{name} <: {}", u.show(ty))).collect::<Vec<_>>().join(" ∨ ")),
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

    fn lowers(&self) -> Vec<Type> {
        self.bounds.iter().filter_map(|(bound, _)| if let Bound::Lower(ty) = bound { Some(*ty) } else { None }).collect()
    }
}

impl Checker<'_> {
    pub fn generic(&mut self, ty: Type) -> Option<Symbol> {
        if let Shape::Generic(symbol) = *self.u.structure(ty) { Some(symbol) } else { None }
    }

    fn implicit(&mut self, ty: Type) -> Option<Symbol> {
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
        let mut lowers = self.concepts[&symbol].lowers();
        lowers.retain(|&it| self.implicit(it).is_none());
        let Some(joined) = lowers.into_iter().reduce(|a, b| join(&mut self.u, a, b).unwrap_or(Type::UNKNOWN)) else { return ty };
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
        self.depth += 1;
        let conflict = earlier.into_iter().find(|(other, _)| !self.are_consistent(symbol, other, &bound, span));
        self.depth -= 1;
        if let Some((other, origin)) = conflict {
            self.concepts.entry(symbol).or_default().is_contradictory = true;
            let name = self.u[symbol].name.clone();
            let (new, old) = (bound.describe(&self.u, &name), other.describe(&self.u, &name));
            let message = text!("no type can be `{name}`: this needs {new}, and an earlier use needs {old}", "ningún tipo puede ser `{name}`: esto pide {new}, y un uso anterior pide {old}");
            let error = Diagnostic::error(Code::ContradictoryConcepts, span, message);
            self.report(error.with_related(origin, text!("this needs {old}", "esto pide {old}")));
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
                    let are_disjoint = matches!(relate(&mut self.u, &[], a, b, None).fault(), Some((_, Fault::False(_))));
                    both_structs || (self.may_meet(a, b) && !are_disjoint)
                })
            }),
        }
    }

    fn may_meet(&mut self, a: Type, b: Type) -> bool {
        self.generic(a).is_some() || self.generic(b).is_some() || join(&mut self.u, a, b).is_some()
    }

    /// Whether `lower` can be below one of `uppers`. What that needs of other generic types, they inherit.
    fn is_below_one(&mut self, lower: Type, uppers: &[Type], is_of_a_value: bool, span: Span) -> bool {
        if uppers.len() > 1 && self.generic(lower).is_some() {
            self.require(lower, Bound::Upper(uppers.to_vec()), span);
            return true;
        }
        let subject = is_of_a_value.then(|| Subject { term: self.opaque(lower, span).term, is_arbitrary: false });
        let proofs: Vec<Proof> = uppers.iter().map(|&upper| relate(&mut self.u, &[], lower, upper, subject)).collect();
        let is_proved = |proof: &&Proof| proof.steps().iter().all(|it| !matches!(it.outcome, Outcome::Open(_) | Outcome::Fails(_)));
        let best = proofs.iter().find(is_proved).or_else(|| proofs.iter().find(|it| it.fault().is_none()));
        best.is_some_and(|proof| self.commit(proof, span).is_none())
    }

    /// On leaving a block, each `var` takes its least upper bound or, with none, the type of what it was given.
    pub fn settle_implicit_types(&mut self, scope: usize) {
        for (name, symbol) in std::mem::take(&mut self.scopes[scope].implicit) {
            let (generic, concept) = (self.u.ty(Shape::Generic(symbol)), self.concepts[&symbol].clone());
            let mut uppers: Vec<Type> = concept.bounds.iter().filter_map(|(it, _)| if let Bound::Upper(all) = it { all.first().copied().filter(|_| all.len() == 1) } else { None }).collect();
            uppers.retain(|&it| self.implicit(it).is_none() && it != Type::UNKNOWN);
            let least = uppers.iter().copied().find(|&it| uppers.iter().all(|&other| is_below(&mut self.u, it, other)));
            let given = Some(self.known(generic)).filter(|&it| it != generic);
            match least.or(given) {
                _ if concept.is_contradictory => {}
                Some(ty) => {
                    self.u[symbol].ty = match *self.u.shape(ty) {
                        Shape::Generic(other) if self.u[other].ty != Type::UNKNOWN => self.u[other].ty,
                        _ => ty,
                    };
                }
                None if self.findings.diagnostics.iter().any(|it| it.is_error() && it.span.start >= name.span.start) => {}
                None => _ = self.missing_type(&name),
            }
        }
    }

    /// A generic argument inherits the concept of its parameter, so this goes round until no concept grows.
    pub fn check_instantiations(&mut self) {
        let mut pending: Vec<(Instantiation, usize)> = std::mem::take(&mut self.instantiations).into_iter().map(|it| (it, 0)).collect();
        for _ in 0..MAX_ROUNDS {
            let work = self.concept_work;
            pending.retain_mut(|(instantiation, checked)| {
                let concept = self.concepts.get(&instantiation.parameter).filter(|it| !it.is_contradictory);
                let bounds = concept.map_or_else(Vec::new, |it| it.bounds[*checked..].to_vec());
                *checked += bounds.len();
                bounds.into_iter().all(|(bound, origin)| self.satisfies(instantiation, &bound, origin))
            });
            if work == self.concept_work {
                return;
            }
        }
        if let Some((instantiation, _)) = pending.first() {
            self.too_complex(instantiation.span);
        }
    }

    fn satisfies(&mut self, Instantiation { parameter, with, span }: &Instantiation, bound: &Bound, origin: Span) -> bool {
        let Some(&Argument::Type(actual)) = with.get(parameter) else { return true };
        let (lower, uppers) = match bound {
            Bound::Lower(lower) => (self.u.substitute(*lower, with), vec![actual]),
            Bound::Upper(uppers) => (actual, uppers.iter().map(|&upper| self.u.substitute(upper, with)).collect()),
        };
        let concerns_a_var = [lower, uppers[0]].into_iter().any(|it| self.implicit(it).is_some());
        if concerns_a_var || self.is_below_one(lower, &uppers, false, *span) {
            return true;
        }
        let (name, actual) = (&self.u[*parameter].name, self.u.show(actual));
        let needs = bound.describe(&self.u, name);
        let message = text!("`{actual}` cannot be `{name}`, whose concept needs {needs}", "`{actual}` no puede ser `{name}`, cuyo concepto pide {needs}");
        let error = Diagnostic::error(Code::TypeMismatch, *span, message.clone());
        self.findings.diagnostics.push(error.with_related(origin, text!("this needs {needs}", "esto pide {needs}")));
        let mut steps = &mut self.finished_steps;
        while let Some(index) = steps.iter().position(|step| step.span.contains(*span)) {
            if steps[index].span == *span {
                steps[index].failure = Some(message);
                break;
            }
            steps = &mut steps[index].premises;
        }
        false
    }
}
