//! Typing derivations as plain data, the same for every language.

use crate::text::{Span, Text};

/// A judgement, the rule that concludes it and the derivations of that rule's premises.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The rule's name or number in its paper.
    pub rule: Text,
    /// The conclusion, in Unicode: `π ⊢ a[i] : int`.
    pub judgement: String,
    /// Substitutions and side conditions: `T ↦ int, n ↦ 3`.
    pub notes: Vec<Text>,
    pub span: Span,
    /// The reason why this very step does not hold; its ancestors do not repeat it.
    pub failure: Option<Text>,
    pub premises: Vec<Derivation>,
}

impl Derivation {
    pub fn new(rule: Text, judgement: String, span: Span, premises: Vec<Derivation>) -> Derivation {
        Derivation {
            rule,
            judgement,
            notes: Vec::new(),
            span,
            failure: None,
            premises,
        }
    }

    pub fn holds(&self) -> bool {
        self.failure.is_none() && self.premises.iter().all(Derivation::holds)
    }

    /// The innermost step whose source text a cursor at `offset` touches.
    pub fn at(&self, offset: u32) -> Option<&Derivation> {
        match self.premises.iter().find_map(|premise| premise.at(offset)) {
            Some(inner) if inner.span != self.span => Some(inner),
            _ if self.span.touches(offset) => Some(self),
            _ => None,
        }
    }
}
