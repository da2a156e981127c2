//! The checker: the equations of rules 5.4 to 5.9 and 5.13, solved in one table so that each failure has a culprit.
//!
//! `semantics` applies the same rules with a substitution for each subterm, which derivations need but costs more.

use super::term::{Specification, TermId, TermKind, Tree};
use super::types::{BRIEF, Failure, MAX_TYPE_SIZE, Namer, Shape, Type, Types, Unifier};
use crate::calculi::reading::excerpt;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{SourceFile, Span, Text};

/// The type of each term and each binder. Both are empty if a type is too large.
#[derive(Debug, Default)]
pub struct Typing {
    pub terms: Vec<Type>,
    pub binders: Vec<Type>,
}

/// Why a term must have a certain type.
#[derive(Clone, Copy)]
enum Demand {
    Operand,
    Condition,
    OtherBranch(TermId),
    ArgumentOf(TermId),
    Applied(TermId),
    Annotation(Option<Span>),
    Recursion(Span),
}

pub fn infer(source: &SourceFile, tree: &Tree, types: &mut Types) -> (Typing, Vec<Diagnostic>) {
    let mut inference = Inference {
        source,
        tree,
        types,
        unifier: Unifier::default(),
        found: Vec::new(),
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
        "los tipos de acá son demasiado grandes para calcularlos (el límite es de {MAX_TYPE_SIZE} partes)"
    )
}

/// Fails with the place where a type grew too large.
type Bounded<T> = Result<T, Span>;

struct Inference<'a> {
    source: &'a SourceFile,
    tree: &'a Tree,
    types: &'a mut Types,
    unifier: Unifier,
    found: Vec<Type>,
    errors: Vec<Diagnostic>,
}

impl Inference<'_> {
    fn run(&mut self) -> Bounded<Typing> {
        let tree = self.tree;
        for (id, term) in tree.terms.iter().enumerate() {
            let ty = self.conclude(&term.kind)?;
            self.found.push(ty);
            let Specification {
                ty: specified,
                written,
            } = term.specification;
            self.found[id] = self.require(id, specified, Demand::Annotation(written))?;
        }
        let mut solve = |ty, span| self.unifier.apply(self.types, ty).map_err(|_| span);
        let terms = tree
            .terms
            .iter()
            .zip(&self.found)
            .map(|(term, &ty)| solve(ty, term.span))
            .collect::<Bounded<_>>()?;
        let binders = tree
            .binders
            .iter()
            .map(|binder| solve(binder.specification.ty, binder.name.span));
        Ok(Typing {
            terms,
            binders: binders.collect::<Bounded<_>>()?,
        })
    }

    fn conclude(&mut self, kind: &TermKind) -> Bounded<Type> {
        let binders = &self.tree.binders;
        Ok(match *kind {
            TermKind::Integer(_) => Types::INT,
            TermKind::Variable(_, Some(binder)) => binders[binder].specification.ty,
            TermKind::Variable(_, None) | TermKind::Missing => self.types.fresh(),
            TermKind::Again(inner) => self.found[inner],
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
            TermKind::Lambda(binder, body) => self
                .types
                .arrow(binders[binder].specification.ty, self.found[body]),
            TermKind::Mu(binder, body) => self.require(
                body,
                binders[binder].specification.ty,
                Demand::Recursion(binders[binder].name.span),
            )?,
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

    /// The type to go on with: `wanted`, or after an error an unknown one, which causes no other.
    fn require(&mut self, term: TermId, wanted: Type, demand: Demand) -> Bounded<Type> {
        let span = self.tree.terms[term].span;
        let code = match self.unifier.unify(self.types, wanted, self.found[term]) {
            Ok(()) => return Ok(wanted),
            Err(Failure::TooLarge) => return Err(span),
            Err(Failure::Clash) => Code::TypeMismatch,
            Err(Failure::Occurs) => Code::InfiniteType,
        };
        let mut namer = Namer::default();
        let mut show = |ty| {
            self.unifier
                .apply(self.types, ty)
                .map(|ty| namer.show(self.types, ty, BRIEF))
                .map_err(|_| span)
        };
        let (found, wanted) = (show(self.found[term])?, show(wanted)?);
        self.errors
            .push(self.explain(code, term, &found, &wanted, demand));
        Ok(self.types.fresh())
    }

    fn explain(
        &self,
        code: Code,
        term: TermId,
        found: &str,
        wanted: &str,
        demand: Demand,
    ) -> Diagnostic {
        let span_of = |term: TermId| self.tree.terms[term].span;
        let this = excerpt(self.source, span_of(term));
        let message = match demand {
            _ if code == Code::InfiniteType => text!(
                "`{this}` would need an infinite type: `{found}` would have to equal `{wanted}`",
                "`{this}` necesitaría un tipo infinito: `{found}` tendría que ser igual a `{wanted}`"
            ),
            Demand::Operand => text!(
                "`+` adds integers, but `{this}` has type `{found}`",
                "`+` suma enteros, pero `{this}` tiene tipo `{found}`"
            ),
            Demand::Condition => text!(
                "`if` tests an integer, but `{this}` has type `{found}`",
                "`if` examina un entero, pero `{this}` tiene tipo `{found}`"
            ),
            Demand::OtherBranch(_) => text!(
                "this branch has type `{found}`, but the other has type `{wanted}`",
                "esta rama tiene tipo `{found}`, pero la otra tiene tipo `{wanted}`"
            ),
            Demand::ArgumentOf(_) => text!(
                "the function takes `{wanted}`, but `{this}` has type `{found}`",
                "la función recibe `{wanted}`, pero `{this}` tiene tipo `{found}`"
            ),
            Demand::Applied(_) => text!(
                "`{this}` has type `{found}`, so it cannot be applied to an argument",
                "`{this}` tiene tipo `{found}`, así que no se puede aplicar a un argumento"
            ),
            Demand::Annotation(_) => text!(
                "the annotation asks for `{wanted}`, but the term has type `{found}`",
                "la anotación pide `{wanted}`, pero el término tiene tipo `{found}`"
            ),
            Demand::Recursion(_) => text!(
                "this body has type `{found}`, but its recursive name needs `{wanted}`",
                "este cuerpo tiene tipo `{found}`, pero su nombre recursivo necesita `{wanted}`"
            ),
        };
        let error = Diagnostic::error(code, span_of(term), message);
        match demand {
            Demand::OtherBranch(other) => {
                error.with_related(span_of(other), text!("the other branch", "la otra rama"))
            }
            Demand::Annotation(Some(span)) => {
                error.with_related(span, text!("the annotation", "la anotación"))
            }
            Demand::Recursion(span) => {
                error.with_related(span, text!("the recursive name", "el nombre recursivo"))
            }
            Demand::ArgumentOf(function) => {
                let mut error =
                    error.with_related(span_of(function), text!("the function", "la función"));
                if let TermKind::Variable(name, _) = &self.tree.terms[function].kind {
                    let name = &name.text;
                    error.help.push(text!(
                        "types are monomorphic: every use of `{name}` must have the same type",
                        "los tipos son monomorfos: todos los usos de `{name}` tienen que tener el mismo tipo"
                    ));
                }
                error
            }
            Demand::Applied(argument)
                if matches!(self.tree.terms[argument].kind, TermKind::Integer(..0)) =>
            {
                error.with_help(text!(
                    "to subtract, write `n + -1`",
                    "para restar, escribí `n + -1`"
                ))
            }
            _ => error,
        }
    }
}
