//! The checker's steps and the preorder's proofs, as derivations that cite the paper.

use super::Program;
use super::check::{Analysis, Claim, Step};
use super::proof::{Proof, Verdict};
use super::universe::Universe;
use crate::calculi::reading::excerpt;
use crate::diagnostic::derivation::Derivation;
use crate::text;
use crate::text::{Span, Text};

impl Analysis {
    /// The smallest construct at the cursor and, of its steps, the last: the one that fits it in
    /// its position.
    pub fn step_at(&self, offset: u32) -> Option<&Step> {
        let mut touched: Vec<&Step> = self
            .steps
            .iter()
            .filter(|step| step.span.touches(offset))
            .collect();
        let mut next = 0;
        while let Some(&step) = touched.get(next) {
            touched.extend(
                step.premises
                    .iter()
                    .filter(|premise| premise.span.touches(offset)),
            );
            next += 1;
        }
        touched
            .into_iter()
            .min_by_key(|step| (step.span.end == offset, step.span.len()))
    }

    /// The outermost step at the cursor: a whole routine, type, lemma, import or initialisation.
    pub fn declaration_at(&self, offset: u32) -> Option<&Step> {
        let touched = self.steps.iter().filter(|step| step.span.touches(offset));
        touched.max_by_key(|step| step.span.start)
    }
}

pub fn of_step(program: &Program, step: &Step) -> Derivation {
    let universe = &program.analysis.universe;
    let code = excerpt(&program.source, step.span);
    let mut premises: Vec<Derivation> = step
        .premises
        .iter()
        .map(|premise| of_step(program, premise))
        .collect();
    let judgement = match &step.claim {
        Claim::HasType(ty) => format!("Γ ⊢ {code} : {}", universe.show(*ty)),
        Claim::IsType(_) => format!("Γ ⊢ {code} : type"),
        Claim::IsCorrect => format!("Γ ⊢ {code}"),
        Claim::Fits(wanted, proofs) => {
            premises.extend(
                proofs
                    .iter()
                    .map(|proof| of_proof(universe, proof, step.span)),
            );
            format!("Γ ⊢ {code} : {}", universe.show(*wanted))
        }
    };
    let is_explained =
        matches!(step.claim, Claim::Fits(..)) && !premises.iter().all(Derivation::holds);
    let mut derivation = Derivation::new(citation(step.rule), judgement, step.span, premises);
    if !is_explained {
        derivation.failure = step.failure.clone();
    }
    derivation
}

fn of_proof(universe: &Universe, proof: &Proof, span: Span) -> Derivation {
    let premises = proof
        .premises
        .iter()
        .map(|premise| of_proof(universe, premise, span))
        .collect();
    let left = universe.show(proof.left);
    let right = universe.show(proof.right);
    // A fact shown of one value is not claimed of its whole type.
    let is_of_one_value = proof.steps().iter().any(|step| {
        matches!(step.verdict, Verdict::Proved(_) | Verdict::Open(_)) && step.subject.is_some()
    });
    let judgement = match proof.subject {
        Some(value) if is_of_one_value && universe.singleton_base(proof.left).is_none() => {
            format!("{{{} : {left}}} <: {right}", universe.show_term(value))
        }
        _ => format!("{left} <: {right}"),
    };
    let mut derivation = Derivation::new(citation(proof.rule), judgement, span, premises);
    match &proof.verdict {
        Verdict::Holds => {}
        Verdict::Proved(goal) => {
            let goal = universe.show_term(*goal);
            derivation
                .notes
                .push(text!("proved: {goal}", "demostrado: {goal}"));
        }
        Verdict::Open(implication) => {
            let goal = universe.show_term(implication.goal);
            derivation.notes.push(text!(
                "left to prove: {goal}",
                "queda por demostrar: {goal}"
            ));
        }
        Verdict::Bound => derivation
            .notes
            .push(text!("added to the concept", "se agrega al concepto")),
        Verdict::Fails(fault) => derivation.failure = Some(proof.explain(universe, fault)),
    }
    derivation
}

/// `13` is a rule of section 5, `T6.3` a table, `T6.2.7` a row of one, and `§6.6` a section.
fn citation(rule: &str) -> Text {
    match (rule.strip_prefix("T6.2."), rule.strip_prefix('T')) {
        (Some(row), _) => text!("table 6.2, row {row}", "tabla 6.2, fila {row}"),
        (_, Some(table)) => text!("table {table}", "tabla {table}"),
        _ if rule.contains(',') => text!("rules {rule}", "reglas {rule}"),
        _ if rule.starts_with(|first: char| first.is_ascii_digit()) => {
            text!("rule {rule}", "regla {rule}")
        }
        _ => Text::verbatim(rule),
    }
}
