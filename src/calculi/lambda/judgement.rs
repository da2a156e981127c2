//! Judgements as the program of section 5.4 prints them.

use super::term::{BinderId, TermId, TermKind, Tree};
use super::types::{Type, Types};
use super::unifier::Substitution;

const SHOWN_TERM_BYTES: usize = 300;
const SHOWN_BINDINGS: usize = 40;

/// A term with all its specifications: `(λx:a0.x:a1):a2`.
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
            TermKind::Variable(ref name, _) => self.out += &name.text,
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
