//! The text of judgements, and of the reasons why they fail.

use super::infer::too_large;
use super::term::{BinderId, TermId, TermKind, Tree};
use super::types::{Failure, Type, Types};
use super::unifier::Substitution;
use crate::text;
use crate::text::Text;

const SHOWN_TERM_BYTES: usize = 300;
const SHOWN_BINDINGS: usize = 40;

/// A term with all its specifications, as section 5.4 prints it: `(λx:a0.x:a1):a2`.
pub fn show_term(tree: &Tree, types: &Types, term: TermId) -> String {
    let mut writer = Writer {
        tree,
        types,
        out: String::new(),
    };
    writer.term(term);
    let mut text = writer.out;
    if text.len() > SHOWN_TERM_BYTES {
        text.truncate(text.floor_char_boundary(SHOWN_TERM_BYTES));
        text.push('…');
    }
    text
}

/// A type and a substitution: `( a1 , a0=>a1 | end )`.
pub fn show_result(types: &Types, ty: Type, substitution: &Substitution) -> String {
    let mut bindings = String::new();
    for &(variable, replacement) in substitution.iter().take(SHOWN_BINDINGS) {
        let variable = types.show_raw(variable);
        bindings += &format!("{variable}=>{} | ", types.show_raw(replacement));
    }
    if substitution.len() > SHOWN_BINDINGS {
        bindings += "… | ";
    }
    format!("( {} , {bindings}end )", types.show_raw(ty))
}

/// The judgement that `claim` holds under some assumptions such as `x : int`.
pub fn entailment(assumptions: &[String], claim: &str) -> String {
    if assumptions.is_empty() {
        return format!("⊢ {claim}");
    }
    format!("{} ⊢ {claim}", list(assumptions))
}

/// Items with commas between them, cut short if they are many.
pub fn list(items: &[String]) -> String {
    match items.get(..SHOWN_BINDINGS) {
        Some(shown) if shown.len() < items.len() => format!("{}, …", shown.join(", ")),
        _ => items.join(", "),
    }
}

/// The reason why two types cannot be made equal.
pub fn explain(failure: Failure, left: &str, right: &str) -> Text {
    match failure {
        Failure::Clash => text!(
            "`{left}` and `{right}` do not unify",
            "`{left}` y `{right}` no unifican"
        ),
        Failure::Occurs => text!(
            "`{left}` = `{right}` has no finite solution",
            "`{left}` = `{right}` no tiene solución finita"
        ),
        Failure::TooLarge => too_large(),
    }
}

pub fn too_long() -> Text {
    text!(
        "the derivation is too long to show; choose a subterm",
        "la derivación es demasiado larga; elegí un subtérmino"
    )
}

pub fn not_a_term() -> Text {
    text!("a term is missing here", "acá falta un término")
}

pub fn untyped_definition(name: &str) -> Text {
    text!(
        "the definition of `{name}` has no type",
        "la definición de `{name}` no tiene tipo"
    )
}

struct Writer<'a> {
    tree: &'a Tree,
    types: &'a Types,
    out: String,
}

impl Writer<'_> {
    fn term(&mut self, id: TermId) {
        if self.out.len() > SHOWN_TERM_BYTES {
            return;
        }
        let term = &self.tree.terms[id];
        match term.kind {
            TermKind::Integer(value) => self.out += &value.to_string(),
            TermKind::Variable(binder) => self.out += &self.tree.binders[binder].name.text,
            TermKind::Missing => self.out += "?",
            TermKind::Sum(left, right) => self.parenthesized(&[("", left), (" + ", right)]),
            TermKind::If(test, first, second) => {
                self.parenthesized(&[("if ", test), (" then ", first), (" else ", second)]);
            }
            TermKind::Apply(function, argument) => {
                self.parenthesized(&[("(", function), (")(", argument)]);
                self.out += ")";
            }
            TermKind::Lambda(binder, body) => {
                self.parenthesized(&[(&format!("λ{}.", self.binder(binder)), body)]);
            }
            TermKind::Mu(binder, body) => {
                self.parenthesized(&[(&format!("μ{}.", self.binder(binder)), body)]);
            }
            TermKind::Let(binder, definition, body) => {
                let head = format!("let {} = ", self.binder(binder));
                self.parenthesized(&[(&head, definition), (" in ", body)]);
            }
            TermKind::Reannotated(inner) => self.parenthesized(&[("", inner)]),
        }
        self.out += ":";
        self.out += &self.types.show_raw(term.specification.ty);
    }

    /// Writes subterms, each after some text of its own.
    fn parenthesized(&mut self, parts: &[(&str, TermId)]) {
        self.out += "(";
        for &(before, part) in parts {
            self.out += before;
            self.term(part);
        }
        self.out += ")";
    }

    fn binder(&self, binder: BinderId) -> String {
        let binder = &self.tree.binders[binder];
        let ty = self.types.show_raw(binder.specification.ty);
        format!("{}:{ty}", binder.name.text)
    }
}
