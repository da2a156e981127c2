//! Annotated terms (definition 5.1), in which every subterm and binder has a specification.

use std::collections::BTreeMap;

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
    Variable(BinderId),
    Sum(TermId, TermId),
    If(TermId, TermId, TermId),
    Apply(TermId, TermId),
    Lambda(BinderId, TermId),
    Mu(BinderId, TermId),
    /// `let x = definition in body`
    Let(BinderId, TermId, TermId),
    /// A term that is annotated once more: `(e : int) : 'a`.
    Reannotated(TermId),
    /// Text that did not parse.
    Missing,
}

impl TermKind {
    /// The name that this term binds, if it binds one.
    pub fn binder(&self) -> Option<BinderId> {
        match *self {
            TermKind::Lambda(binder, _) | TermKind::Mu(binder, _) | TermKind::Let(binder, ..) => {
                Some(binder)
            }
            TermKind::Integer(_)
            | TermKind::Variable(..)
            | TermKind::Sum(..)
            | TermKind::If(..)
            | TermKind::Apply(..)
            | TermKind::Reannotated(_)
            | TermKind::Missing => None,
        }
    }

    pub fn subterms(&self) -> Vec<TermId> {
        match *self {
            TermKind::Integer(_) | TermKind::Variable(_) | TermKind::Missing => Vec::new(),
            TermKind::Lambda(_, inner) | TermKind::Mu(_, inner) | TermKind::Reannotated(inner) => {
                vec![inner]
            }
            TermKind::Sum(first, second)
            | TermKind::Apply(first, second)
            | TermKind::Let(_, first, second) => vec![first, second],
            TermKind::If(test, first, second) => vec![test, first, second],
        }
    }
}

pub type BinderId = usize;

#[derive(Debug)]
pub struct Binder {
    pub name: Name,
    pub specification: Specification,
    pub kind: BinderKind,
    /// The innermost binder in whose scope this one stands.
    pub outer: Option<BinderId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinderKind {
    Parameter,
    Recursive,
    /// The name of a `let`, with its definition.
    Defined(TermId),
    /// A name that nothing binds, which the environment must give. Its first use stands for it.
    Free,
}

/// A whole program. A term comes after its subterms.
#[derive(Debug, Default)]
pub struct Tree {
    pub terms: Vec<Term>,
    pub binders: Vec<Binder>,
    pub root: TermId,
    /// The types that mean the same throughout the term: the variables written in annotations, and
    /// the specifications of the free names.
    pub shared_types: Vec<Type>,
    /// The places where `let` and `in` are keywords rather than names.
    pub keywords: Vec<Span>,
}

impl Tree {
    /// A term without its further annotations.
    pub fn bare(&self, mut term: TermId) -> TermId {
        while let TermKind::Reannotated(inner) = self.terms[term].kind {
            term = inner;
        }
        term
    }

    /// A binder and those around it, innermost first.
    pub fn scope(&self, innermost: Option<BinderId>) -> impl Iterator<Item = BinderId> {
        std::iter::successors(innermost, |&binder| self.binders[binder].outer)
    }

    /// The types of the environment of a `let`, whose variables its name cannot generalise. The
    /// enclosing `let`s are left out, since these types already hold all their free variables.
    pub fn environment_of(&self, binder: BinderId) -> Vec<Type> {
        let mut types = self.shared_types.clone();
        for outer in self.scope(self.binders[binder].outer) {
            let outer = &self.binders[outer];
            if !matches!(outer.kind, BinderKind::Defined(_)) {
                types.push(outer.specification.ty);
            }
        }
        types
    }

    /// The names that a term uses and does not bind itself, in the order of their binders.
    pub fn names_needed(&self, term: TermId) -> Vec<BinderId> {
        let span = self.terms[term].span;
        let mut needed = Vec::new();
        for inner in self.terms.iter().filter(|inner| span.contains(inner.span)) {
            if let TermKind::Variable(binder) = inner.kind
                && (self.is_free(binder) || !span.contains(self.binders[binder].name.span))
            {
                needed.push(binder);
            }
        }
        needed.sort_unstable();
        needed.dedup();
        needed
    }

    pub fn is_free(&self, binder: BinderId) -> bool {
        self.binders[binder].kind == BinderKind::Free
    }

    /// The `let`s around a term on which its type depends, with their definitions, outermost first.
    pub fn definitions_needed(&self, term: TermId) -> BTreeMap<BinderId, TermId> {
        let mut definitions = BTreeMap::new();
        let mut pending = self.names_needed(term);
        while let Some(binder) = pending.pop() {
            if let BinderKind::Defined(definition) = self.binders[binder].kind
                && definitions.insert(binder, definition).is_none()
            {
                pending.extend(self.names_needed(definition));
            }
        }
        definitions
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
