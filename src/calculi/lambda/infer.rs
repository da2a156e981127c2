//! The checker: the equations of rules 5.4 to 5.9, 5.13 and 3.9, solved in one table so that each
//! failure has a culprit.
//!
//! `semantics` applies the same rules with a substitution for each subterm, which derivations need
//! but costs more.

use rustc_hash::FxHashMap;

use super::mismatch::{Demand, Mismatch};
use super::scheme::Scheme;
use super::term::{BinderId, BinderKind, Term, TermId, TermKind, Tree};
use super::types::{BRIEF, Failure, MAX_TYPE_SIZE, Namer, Shape, Type, Types};
use super::unifier::Unifier;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{SourceFile, Span, Text};

/// The type of each term and the scheme of each binder. Both are empty if a type is too large.
#[derive(Debug, Default)]
pub struct Typing {
    pub terms: Vec<Type>,
    pub binders: Vec<Scheme>,
}

pub fn infer(source: &SourceFile, tree: &Tree, types: &mut Types) -> (Typing, Vec<Diagnostic>) {
    let mut inference = Inference {
        source,
        tree,
        types,
        unifier: Unifier::default(),
        found: Vec::new(),
        schemes: FxHashMap::default(),
        errors: Vec::new(),
    };
    let typing = inference.run().unwrap_or_else(|span| {
        inference
            .errors
            .push(Diagnostic::error(Code::TooComplex, span, too_large()));
        Typing::default()
    });
    (typing, inference.errors)
}

pub fn too_large() -> Text {
    text!(
        "the types here are too large to work out (the limit is {MAX_TYPE_SIZE} parts)",
        "los tipos de acá son demasiado grandes para calcularlos (el máximo es de \
         {MAX_TYPE_SIZE} partes)"
    )
}

/// A result that fails with the place where a type grew too large.
type Bounded<T> = Result<T, Span>;

struct Inference<'a> {
    source: &'a SourceFile,
    tree: &'a Tree,
    types: &'a mut Types,
    unifier: Unifier,
    /// The type of each term so far, with its variables unsolved.
    found: Vec<Type>,
    /// The scheme of each `let` whose definition has been typed.
    schemes: FxHashMap<BinderId, Scheme>,
    errors: Vec<Diagnostic>,
}

impl Inference<'_> {
    fn run(&mut self) -> Bounded<Typing> {
        let tree = self.tree;
        let mut defined_by = FxHashMap::default();
        for (id, binder) in tree.binders.iter().enumerate() {
            if let BinderKind::Defined(definition) = binder.kind {
                defined_by.insert(definition, id);
            }
        }
        for (id, term) in tree.terms.iter().enumerate() {
            let ty = self.conclude(term)?;
            self.found.push(ty);
            let demand = Demand::Annotation(term.specification.written);
            self.found[id] = self.require(id, term.specification.ty, demand)?;
            if let Some(&binder) = defined_by.get(&id) {
                self.define(binder, id)?;
            }
        }
        let mut typing = Typing::default();
        for (id, term) in tree.terms.iter().enumerate() {
            typing.terms.push(self.solved(self.found[id], term.span)?);
        }
        for (id, binder) in tree.binders.iter().enumerate() {
            let ty = self.solved(binder.specification.ty, binder.name.span)?;
            let scheme = self.schemes.remove(&id);
            let quantified = scheme.map(|scheme| scheme.quantified).unwrap_or_default();
            typing.binders.push(Scheme { quantified, ty });
        }
        Ok(typing)
    }

    /// Gives the name of a `let` its scheme, as soon as its definition has a type.
    fn define(&mut self, binder: BinderId, definition: TermId) -> Bounded<()> {
        let specification = self.tree.binders[binder].specification;
        let demand = Demand::Annotation(specification.written);
        self.require(definition, specification.ty, demand)?;
        let environment = self.tree.environment_of(binder);
        let scheme = Scheme::generalize(
            self.types,
            &mut self.unifier,
            specification.ty,
            &environment,
        );
        let span = self.tree.terms[definition].span;
        self.schemes.insert(binder, scheme.map_err(|_| span)?);
        Ok(())
    }

    fn solved(&mut self, ty: Type, span: Span) -> Bounded<Type> {
        self.unifier.apply(self.types, ty).map_err(|_| span)
    }

    fn conclude(&mut self, term: &Term) -> Bounded<Type> {
        let binders = &self.tree.binders;
        Ok(match term.kind {
            TermKind::Integer(_) => Types::INT,
            TermKind::Variable(binder) => match self.schemes.get(&binder) {
                Some(scheme) => scheme.instantiate(self.types).map_err(|_| term.span)?,
                None => binders[binder].specification.ty,
            },
            TermKind::Missing => self.types.fresh(),
            TermKind::Let(.., body) => self.found[body],
            TermKind::Reannotated(inner) => self.found[inner],
            TermKind::Sum(left, right) => {
                self.require(left, Types::INT, Demand::Operand)?;
                self.require(right, Types::INT, Demand::Operand)?;
                Types::INT
            }
            TermKind::If(condition, first, second) => {
                self.require(condition, Types::INT, Demand::Condition)?;
                self.require(second, self.found[first], Demand::OtherBranch(first))?
            }
            TermKind::Apply(function, argument) => self.application(function, argument)?,
            TermKind::Lambda(binder, body) => {
                let parameter = binders[binder].specification.ty;
                self.types.arrow(parameter, self.found[body])
            }
            TermKind::Mu(binder, body) => {
                let demand = Demand::Recursion(binders[binder].name.span);
                self.require(body, binders[binder].specification.ty, demand)?
            }
        })
    }

    fn application(&mut self, function: TermId, argument: TermId) -> Bounded<Type> {
        let head = self.unifier.head(self.found[function]);
        if let Shape::Arrow(parameter, result) = *self.types.shape(head) {
            let fits =
                self.require(argument, parameter, Demand::ArgumentOf(function))? == parameter;
            return Ok(if fits { result } else { self.types.fresh() });
        }
        let result = self.types.fresh();
        let wanted = self.types.arrow(self.found[argument], result);
        self.require(function, wanted, Demand::Applied(argument))?;
        Ok(result)
    }

    /// Gives the type to go on with: `wanted`, or after an error a fresh one, which causes no
    /// other.
    fn require(&mut self, term: TermId, wanted: Type, demand: Demand) -> Bounded<Type> {
        let span = self.tree.terms[term].span;
        let code = match self.unifier.unify(self.types, wanted, self.found[term]) {
            Ok(()) => return Ok(wanted),
            Err(Failure::TooLarge) => return Err(span),
            Err(Failure::Clash) => Code::TypeMismatch,
            Err(Failure::Occurs) => Code::InfiniteType,
        };
        let mut namer = Namer::default();
        let found = self.solved(self.found[term], span)?;
        let wanted = self.solved(wanted, span)?;
        let mismatch = Mismatch {
            code,
            term,
            found: namer.show(self.types, found, BRIEF),
            wanted: namer.show(self.types, wanted, BRIEF),
            demand,
        };
        self.errors
            .push(mismatch.diagnostic(self.source, self.tree));
        Ok(self.types.fresh())
    }
}
