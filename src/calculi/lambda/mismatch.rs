//! The wording of a term whose type is not the one that its place needs.

use super::term::{BinderKind, TermId, TermKind, Tree};
use crate::calculi::reading::excerpt;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{SourceFile, Span, Text};

/// The reason why a term must have a certain type.
#[derive(Clone, Copy)]
pub enum Demand {
    Operand,
    Condition,
    OtherBranch(TermId),
    ArgumentOf(TermId),
    Applied(TermId),
    Annotation(Option<Span>),
    Recursion(Span),
}

pub struct Mismatch {
    pub code: Code,
    pub term: TermId,
    pub found: String,
    pub wanted: String,
    pub demand: Demand,
}

impl Mismatch {
    pub fn diagnostic(&self, source: &SourceFile, tree: &Tree) -> Diagnostic {
        let span = tree.terms[self.term].span;
        let error = Diagnostic::error(self.code, span, self.message(&excerpt(source, span)));
        match self.demand {
            Demand::Operand | Demand::Condition | Demand::Annotation(None) => error,
            Demand::OtherBranch(other) => error.with_related(
                tree.terms[other].span,
                text!("the other branch", "la otra rama"),
            ),
            Demand::Annotation(Some(span)) => {
                error.with_related(span, text!("the annotation", "la anotación"))
            }
            Demand::Recursion(span) => {
                error.with_related(span, text!("the recursive name", "el nombre recursivo"))
            }
            Demand::ArgumentOf(function) => {
                let function = &tree.terms[function];
                let mut error =
                    error.with_related(function.span, text!("the function", "la función"));
                if let TermKind::Variable(binder) = function.kind
                    && !matches!(tree.binders[binder].kind, BinderKind::Defined(_))
                {
                    let name = &tree.binders[binder].name.text;
                    error.help.push(text!(
                        "every use of `{name}` must have the same type: only `let` makes a name \
                         polymorphic",
                        "todos los usos de `{name}` tienen que tener el mismo tipo: sólo `let` \
                         hace polimorfo a un nombre"
                    ));
                }
                error
            }
            Demand::Applied(argument) => {
                if matches!(tree.terms[argument].kind, TermKind::Integer(..0)) {
                    error.with_help(text!(
                        "to subtract, write `n + -1`",
                        "para restar, escribí `n + -1`"
                    ))
                } else {
                    error
                }
            }
        }
    }

    fn message(&self, this: &str) -> Text {
        let Mismatch { found, wanted, .. } = self;
        if self.code == Code::InfiniteType {
            return text!(
                "`{this}` would need an infinite type: `{found}` would have to equal `{wanted}`",
                "`{this}` necesitaría un tipo infinito: `{found}` tendría que ser igual a \
                 `{wanted}`"
            );
        }
        match self.demand {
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
        }
    }
}
