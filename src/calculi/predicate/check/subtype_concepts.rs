//! The concepts of subtypes whose predicates mention value parameters (section 7).
//!
//! A use that holds only for some values of the parameters bounds the subtype, and the arguments
//! given to those parameters are checked against the bound.

use super::Checker;
use super::concepts::{Bound, Concept};
use crate::calculi::predicate::preorder::relate;
use crate::calculi::predicate::proof::{Fault, Proof, Verdict};
use crate::calculi::predicate::universe::{Substitution, Symbol, Term, Type, Universe};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

/// Each bound is checked at every instance. Past this many, a use is only an obligation.
const MAX_BOUNDS: usize = 256;

/// The kind of declaration that a value parameter belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    /// A module declared in the file, whose imports are all in sight.
    Module,
    /// A routine, a type or the file itself, which may be used from elsewhere.
    Other,
}

/// The bound `lower <: upper`, where one at least is a generic subtype.
#[derive(Clone, Debug)]
pub struct SubtypeBound {
    lower: Type,
    upper: Type,
    parameters: Vec<Symbol>,
    origin: Span,
    /// The imports answer for the bound, so its use is not an obligation.
    is_deferred: bool,
}

/// Arguments given to value parameters, to be checked once the concepts are complete.
pub struct ValueInstance {
    /// Each parameter, and the text of its argument.
    arguments: Vec<(Symbol, Span)>,
    with: Substitution,
    facts: Vec<Term>,
    is_unguarded: bool,
}

/// The concept of a type, if it is a generic subtype that some use has bounded.
pub fn subtype_concept(universe: &Universe, bounds: &[SubtypeBound], ty: Type) -> Option<Concept> {
    if bounds.is_empty() {
        return None;
    }
    let mut universe = universe.clone();
    let ty = universe.without_names(ty);
    if universe.has_constant_bounds(ty) {
        return None;
    }
    let mut concept = Concept::default();
    for bound in bounds {
        if bound.upper == ty {
            concept
                .bounds
                .push((Bound::Lower(bound.lower), bound.origin));
        } else if bound.lower == ty {
            concept
                .bounds
                .push((Bound::Upper(vec![bound.upper]), bound.origin));
        }
    }
    (!concept.bounds.is_empty()).then_some(concept)
}

/// A bound as messages write it: `5 in 1..n`, or `1..n <: 1..10`.
fn describe(universe: &Universe, lower: Type, upper: Type) -> String {
    let upper = universe.show(upper);
    match universe.singleton_value(lower) {
        Some(value) => format!("{} in {upper}", universe.show_term(value)),
        None => format!("{} <: {upper}", universe.show(lower)),
    }
}

impl Checker<'_> {
    /// The value parameters that a subtype depends on; none if it depends on other variables too.
    fn parameters_of(&mut self, ty: Type) -> Option<Vec<Symbol>> {
        let variables = self.universe.variables_of(ty);
        let are_parameters = variables
            .iter()
            .all(|symbol| self.value_parameters.contains_key(symbol));
        are_parameters.then_some(variables)
    }

    /// Whether two types depend on different parameters, so that their arguments decide how the
    /// types compare.
    pub fn arguments_decide(&mut self, lower: Type, upper: Type) -> bool {
        match (self.parameters_of(lower), self.parameters_of(upper)) {
            (Some(first), Some(second)) => first != second,
            _ => false,
        }
    }

    /// Whether no test leads here, so that a use here happens whatever the arguments are.
    fn is_unguarded(&self) -> bool {
        self.context.facts.len() <= self.context.given
    }

    /// Adds the open conditions of a proof to the concepts of their subtypes. `covers_its_type`
    /// says that the proof's subject may be any value of its type.
    pub fn bound_subtypes(&mut self, proof: &mut Proof, covers_its_type: bool, span: Span) {
        if self.is_unguarded() && !proof.fails() {
            self.bound_steps(proof, covers_its_type, span);
        }
    }

    fn bound_steps(&mut self, proof: &mut Proof, covers_its_type: bool, span: Span) {
        if matches!(proof.verdict, Verdict::Open(_))
            && (proof.subject.is_none() || covers_its_type)
            && self.add_bound(proof.left, proof.right, span)
        {
            proof.verdict = Verdict::Bound;
        }
        for premise in &mut proof.premises {
            self.bound_steps(premise, covers_its_type, span);
        }
    }

    /// Records `lower <: upper` if it bounds a generic subtype, and says whether that defers it to
    /// the imports.
    fn add_bound(&mut self, lower: Type, upper: Type, origin: Span) -> bool {
        let is_this = |known: &&SubtypeBound| known.lower == lower && known.upper == upper;
        if let Some(known) = self.subtype_bounds.iter().find(is_this) {
            return known.is_deferred;
        }
        let (Some(first), Some(second)) = (self.parameters_of(lower), self.parameters_of(upper))
        else {
            return false;
        };
        let parameters = [first, second].concat();
        if parameters.is_empty() || self.subtype_bounds.len() >= MAX_BOUNDS {
            return false;
        }
        let is_deferred = parameters
            .iter()
            .all(|symbol| self.value_parameters[symbol] == Owner::Module);
        let bound = SubtypeBound {
            lower,
            upper,
            parameters,
            origin,
            is_deferred,
        };
        if let Some(error) = self.contradiction(&bound) {
            self.report(error);
            return true;
        }
        self.subtype_bounds.push(bound);
        is_deferred
    }

    /// The error for a bound that leaves no room between itself and an earlier one.
    fn contradiction(&mut self, new: &SubtypeBound) -> Option<Diagnostic> {
        let universe = &mut self.universe;
        for old in &self.subtype_bounds {
            let (below, above) = if old.upper == new.lower {
                (old, new)
            } else if new.upper == old.lower {
                (new, old)
            } else {
                continue;
            };
            if universe.has_constant_bounds(below.upper)
                || !relate(universe, &[], below.lower, above.upper, None).fails()
            {
                continue;
            }
            let name = universe.show(below.upper);
            let needed = describe(universe, new.lower, new.upper);
            let earlier = describe(universe, old.lower, old.upper);
            let message = text!(
                "no type can be `{name}`: this needs `{needed}`, and an earlier use needs \
                 `{earlier}`",
                "ningún tipo puede ser `{name}`: esto pide `{needed}`, y un uso anterior pide \
                 `{earlier}`"
            );
            let error = Diagnostic::error(Code::ContradictoryConcepts, new.origin, message);
            let label = text!("this needs `{earlier}`", "esto pide `{earlier}`");
            return Some(error.with_related(old.origin, label));
        }
        None
    }

    pub fn note_value_arguments(&mut self, arguments: Vec<(Symbol, Span)>, with: &Substitution) {
        if !arguments.is_empty() {
            self.value_instances.push(ValueInstance {
                arguments,
                with: with.clone(),
                facts: self.context.facts.clone(),
                is_unguarded: self.is_unguarded(),
            });
        }
    }

    /// An argument that is itself a parameter inherits the bound, so the list grows on the way.
    pub fn check_value_instances(&mut self) {
        let mut instances = std::mem::take(&mut self.value_instances);
        let mut next = 0;
        while let Some(bound) = self.subtype_bounds.get(next).cloned() {
            instances.retain(|instance| self.admits(&bound, instance));
            next += 1;
        }
    }

    /// Checks some arguments against a bound, and says whether they may meet it.
    fn admits(&mut self, bound: &SubtypeBound, instance: &ValueInstance) -> bool {
        let mut arguments = instance.arguments.iter();
        let Some(&(_, span)) = arguments.find(|(symbol, _)| bound.parameters.contains(symbol))
        else {
            return true;
        };
        let lower = self.universe.substitute(bound.lower, &instance.with);
        let upper = self.universe.substitute(bound.upper, &instance.with);
        let proof = relate(&mut self.universe, &instance.facts, lower, upper, None);
        if let Some((_, Fault::False(_) | Fault::NotAlways(_))) = proof.fault() {
            self.refuse(bound, lower, upper, span);
            return false;
        }
        if proof.is_unconditional() {
            return true;
        }
        let is_deferred_again = instance.is_unguarded && self.add_bound(lower, upper, span);
        if bound.is_deferred && !is_deferred_again {
            self.commit(&proof, span);
        }
        true
    }

    /// Reports an argument that turns a bound into the false `lower <: upper`.
    fn refuse(&mut self, bound: &SubtypeBound, lower: Type, upper: Type, span: Span) {
        let universe = &self.universe;
        let generic = if upper == bound.upper {
            bound.lower
        } else {
            bound.upper
        };
        let name = universe.show(generic);
        let needs = describe(universe, bound.lower, bound.upper);
        let actual = describe(universe, lower, upper);
        let message = text!(
            "the concept of `{name}` needs `{needs}`, but with this argument `{actual}` is false",
            "el concepto de `{name}` pide `{needs}`, pero con este argumento `{actual}` es falso"
        );
        let error = Diagnostic::error(Code::TypeMismatch, span, message);
        let label = text!("this needs `{needs}`", "esto pide `{needs}`");
        self.report_late(error.with_related(bound.origin, label));
    }
}
