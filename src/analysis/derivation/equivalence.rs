//! The rules U, which prove that two types are the same: `χ ~ χ'`.

use super::step;
use crate::check::{Program, Ty, TypeKind};
use crate::diagnostic::derivation::Derivation;
use crate::text;
use crate::text::Span;

/// Proves `left ~ right`, if they are written differently because of a synonym.
pub(super) fn through_synonyms(
    program: &Program,
    left: Ty,
    right: Ty,
    span: Span,
) -> Option<Derivation> {
    if left == right {
        return None;
    }
    let mut prover = Prover {
        program,
        span,
        has_unfolded: false,
    };
    let proof = prover.prove(left, right)?;
    prover.has_unfolded.then_some(proof)
}

struct Prover<'p> {
    program: &'p Program,
    span: Span,
    has_unfolded: bool,
}

impl Prover<'_> {
    /// Fails where a value fits for another reason, as `null` fits any pointer.
    fn prove(&mut self, left: Ty, right: Ty) -> Option<Derivation> {
        use TypeKind::{Array, Int, Named, Nat, Pointer, Synonym};

        let types = &self.program.types;
        let mut note = None;
        let (rule, premises) = match (types.written_kind(left), types.written_kind(right)) {
            _ if left == right => ("U: Reflexividad", Vec::new()),
            (
                Named { def, arguments },
                Named {
                    def: other,
                    arguments: others,
                },
            )
            | (
                Synonym { def, arguments, .. },
                Synonym {
                    def: other,
                    arguments: others,
                    ..
                },
            ) if def == other => {
                let pairs = arguments.iter().zip(others);
                let proofs = pairs.map(|(&argument, &other)| self.prove(argument, other));
                ("U: Tipos Definidos", proofs.collect::<Option<_>>()?)
            }
            (Synonym { target, .. }, _) if *target == right => {
                self.has_unfolded = true;
                ("U: Sinónimos", Vec::new())
            }
            (_, Synonym { target, .. }) if *target == left => {
                ("U: Simetría", vec![self.prove(right, left)?])
            }
            (Synonym { target, .. }, _) => {
                let premises = vec![self.prove(left, *target)?, self.prove(*target, right)?];
                ("U: Transitividad", premises)
            }
            (_, Synonym { .. }) => ("U: Simetría", vec![self.prove(right, left)?]),
            (Pointer(target), Pointer(other)) => {
                ("U: Punteros", vec![self.prove(*target, *other)?])
            }
            (Array(array), Array(other)) => {
                let premises = vec![self.prove(array.element, other.element)?];
                if array.lower == other.lower && array.upper == other.upper {
                    ("U: Arreglos", premises)
                } else {
                    note = Some(text!(
                        "the bounds are compared by their values",
                        "los límites se comparan por sus valores"
                    ));
                    ("U+: Arreglos", premises)
                }
            }
            (Int, Nat) | (Nat, Int) => ("U+: Naturales", Vec::new()),
            _ => return None,
        };
        let judgement = format!(
            "{} ~ {}",
            self.program.display(left),
            self.program.display(right)
        );
        let mut proof = step(rule, judgement, self.span, premises);
        proof.notes.extend(note);
        Some(proof)
    }
}
