//! The reasons why one type is below another, or is not.

use smol_str::SmolStr;

use super::ast::NumberKind;
use super::logic::Implication;
use super::universe::{Number, Term, Type, Universe};
use crate::text;
use crate::text::Text;

#[derive(Clone, Debug)]
pub struct Proof {
    pub rule: &'static str,
    pub left: Type,
    pub right: Type,
    /// The one value of `left` that has to fit, if not all of them do.
    pub subject: Option<Term>,
    pub verdict: Verdict,
    pub premises: Vec<Proof>,
}

/// The answer to a step's own side condition.
#[derive(Clone, Debug)]
pub enum Verdict {
    Holds,
    Proved(Term),
    /// Left as a proof obligation.
    Open(Implication),
    /// The step holds if a generic type's concept admits it.
    Bound,
    Fails(Fault),
}

#[derive(Clone, Debug)]
pub enum Fault {
    Unrelated,
    False(Term),
    NotAlways(Term),
    /// A field that the upper type has and the lower lacks.
    Missing(SmolStr),
    /// A constructor that two unions do not both have, with as many fields.
    Constructor(SmolStr),
    TooComplex,
}

impl Proof {
    /// This step and all below it.
    pub fn steps(&self) -> Vec<&Proof> {
        let mut all = vec![self];
        let mut next = 0;
        while let Some(&step) = all.get(next) {
            all.extend(&step.premises);
            next += 1;
        }
        all
    }

    /// The outermost step that fails, and its fault.
    pub fn fault(&self) -> Option<(&Proof, &Fault)> {
        for step in self.steps() {
            if let Verdict::Fails(fault) = &step.verdict {
                return Some((step, fault));
            }
        }
        None
    }

    pub fn fails(&self) -> bool {
        self.fault().is_some()
    }

    /// The reason why this step fails.
    pub fn explain(&self, universe: &Universe, fault: &Fault) -> Text {
        let left = universe.show(self.left);
        let right = universe.show(self.right);
        match fault {
            Fault::Unrelated => {
                text!(
                    "`{left}` is not a subtype of `{right}`",
                    "`{left}` no es un subtipo de `{right}`"
                )
            }
            Fault::False(goal) => {
                let goal = universe.show_term(*goal);
                text!("`{goal}` is false", "`{goal}` es falso")
            }
            Fault::NotAlways(goal) => {
                let goal = universe.show_term(*goal);
                text!(
                    "`{goal}` does not hold of every value",
                    "`{goal}` no vale para todos los valores"
                )
            }
            Fault::Missing(name) => text!("they differ in `{name}`", "difieren en `{name}`"),
            Fault::Constructor(name) => text!(
                "two unions are related only if they have the same constructors, and these \
                 differ in `{name}`",
                "dos `union` sólo se relacionan si tienen los mismos constructores, y estos \
                 difieren en `{name}`"
            ),
            Fault::TooComplex => text!("the comparison does not end", "la comparación no termina"),
        }
    }

    /// Whether the proof holds with no obligation and no concept.
    pub fn is_unconditional(&self) -> bool {
        self.steps()
            .iter()
            .all(|step| matches!(step.verdict, Verdict::Holds | Verdict::Proved(_)))
    }
}

/// The rule that relates two kinds of number, or would if their sizes allowed it.
pub fn number_rule(found: Number, wanted: Number) -> &'static str {
    use NumberKind::{Int, Nat, Real};
    let is_plain = !found.is_sized && !wanted.is_sized;
    let is_default = found.is_sized != wanted.is_sized && found.bits == wanted.bits;
    match (found.kind, wanted.kind, wanted.bits) {
        (Int, Real, _) if is_plain => "1",
        (Nat, Int, _) if is_plain => "2",
        (Nat, Real, _) if is_plain => "2, 1",
        (Int, Int, _) if is_default => "3",
        (Real, Real, _) if is_default => "4",
        (Nat, Nat, 32) if !found.is_sized => "5",
        (Int, Int, _) => "6",
        (Nat, Int, _) => "7",
        (Int, Real, 32) => "8",
        (Int, Real, 64) => "9",
        (Int, Real, _) => "10",
        (Nat, Real, 32) => "7, 8",
        (Nat, Real, 64) => "7, 9",
        (Nat, Real, _) => "7, 10",
        (Nat, Nat, _) => "11",
        (Real, Real, _) => "12",
        _ => "<:",
    }
}
