//! Annotated terms (definition 5.1), in which every subterm and binder has a specification.

use super::types::Type;
use crate::calculi::reading::Name;
use crate::text::Span;

pub type TermId = usize;

#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    /// The text of the term, with its parentheses and annotation.
    pub span: Span,
    pub specification: Specification,
}

/// The type written for a term, or a fresh variable if none is.
#[derive(Clone, Copy, Debug)]
pub struct Specification {
    pub ty: Type,
    pub written: Option<Span>,
}

#[derive(Debug)]
pub enum TermKind {
    Integer(i64),
    /// A name and its binder, unless the name is free.
    Variable(Name, Option<BinderId>),
    Sum(TermId, TermId),
    If(TermId, TermId, TermId),
    Apply(TermId, TermId),
    Lambda(BinderId, TermId),
    Mu(BinderId, TermId),
    /// A term that is annotated once more: `(e : int) : 'a`.
    Reannotated(TermId),
    /// Text that did not parse.
    Missing,
}

impl TermKind {
    /// The name that this term binds, if it binds one.
    pub fn binder(&self) -> Option<BinderId> {
        match *self {
            TermKind::Lambda(binder, _) | TermKind::Mu(binder, _) => Some(binder),
            TermKind::Integer(_)
            | TermKind::Variable(..)
            | TermKind::Sum(..)
            | TermKind::If(..)
            | TermKind::Apply(..)
            | TermKind::Reannotated(_)
            | TermKind::Missing => None,
        }
    }
}

pub type BinderId = usize;

#[derive(Debug)]
pub struct Binder {
    pub name: Name,
    pub specification: Specification,
    pub is_recursive: bool,
}

/// A whole program. A term comes after its subterms.
#[derive(Debug, Default)]
pub struct Tree {
    pub terms: Vec<Term>,
    pub binders: Vec<Binder>,
    pub root: TermId,
}

impl Tree {
    /// A term without its further annotations.
    pub fn bare(&self, mut term: TermId) -> TermId {
        while let TermKind::Reannotated(inner) = self.terms[term].kind {
            term = inner;
        }
        term
    }

    /// The innermost term under the cursor; one that only ends there comes second.
    pub fn term_at(&self, offset: u32) -> Option<TermId> {
        let inside = self
            .terms
            .iter()
            .position(|term| term.span.range().contains(&(offset as usize)));
        inside.or_else(|| self.terms.iter().position(|term| term.span.touches(offset)))
    }
}
