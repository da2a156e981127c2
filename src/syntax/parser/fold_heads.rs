//! The head of a fold: its variables, with their sources, and its filters.

use super::Parser;
use super::lookahead::MAX_LOOKAHEAD;
use crate::syntax::ast::{Binder, Expr, Name};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;

#[derive(Default)]
pub(super) struct Head {
    pub binders: Vec<Binder>,
    pub filters: Vec<Expr>,
}

impl Parser<'_> {
    /// In `sum max in`, the word in the middle is an operator between two variables.
    pub(super) fn is_variable(&self, index: usize) -> bool {
        let kind = self.token_at(index).kind;
        kind.can_be_name() && !matches!(kind, T::Min | T::Max | T::Div | T::Mod | T::To | T::Downto)
    }

    /// The number of variables in the `i, j in` that starts at token `index`, if that does.
    pub(super) fn binder_at(&self, index: usize) -> Option<usize> {
        for (count, name) in (index..).step_by(2).take(MAX_LOOKAHEAD).enumerate() {
            match self.token_at(name + 1).kind {
                _ if !self.is_variable(name) => return None,
                T::In | T::Member => return Some(count + 1),
                T::Comma => {}
                _ => return None,
            }
        }
        None
    }

    /// `q ∈ s`, `i = 1` or `i ≤ k < j`, each perhaps with more after a comma.
    pub(super) fn head_in_brackets(&mut self) -> Head {
        let has_sign = self.is_variable(self.position) && self.ahead(1).kind == T::Equal;
        if has_sign || self.binder_at(self.position).is_some() {
            return self.binders_and_filters();
        }
        let variables = self.variables_of_range();
        if variables.is_empty() {
            self.fail(self.expected(text!(
                "a range such as `1 ≤ k ≤ n`",
                "un rango como `1 ≤ k ≤ n`"
            )));
        }
        let range = self.comma_separated(Self::inner_expression);
        self.head_from_range(variables, range)
    }

    /// Declares the names that the range here holds between two comparisons, or else its first.
    fn variables_of_range(&mut self) -> Vec<Name> {
        let mut enclosed = Vec::new();
        let mut depth = 0;
        for index in (self.position..self.tokens.len() - 1).take(MAX_LOOKAHEAD) {
            depth += self.tokens[index].kind.depth_change();
            if depth < 0 {
                break;
            }
            let is_compared = |other: usize| self.tokens[other].kind.is_comparison();
            if self.is_variable(index) && is_compared(index - 1) && is_compared(index + 1) {
                enclosed.push(self.tokens[index]);
            }
        }
        let is_new = |token: &Token| !self.variables.contains(&self.word(*token));
        if enclosed.iter().any(is_new) {
            enclosed.retain(is_new);
        } else if enclosed.is_empty() && self.is_variable(self.position) {
            enclosed.push(self.token());
        }
        let mut names: Vec<Name> = Vec::new();
        for token in enclosed {
            let name = self.name_of(token);
            if names.iter().all(|earlier| earlier.text != name.text) {
                self.variables.push(name.text.clone());
                names.push(name);
            }
        }
        names
    }

    pub(super) fn fold_variable(&mut self) -> Name {
        let name = self.declared_name();
        self.variables.push(name.text.clone());
        name
    }

    pub(super) fn binders_and_filters(&mut self) -> Head {
        let mut head = Head::default();
        self.binders(&mut head);
        while !self.lost && self.eat_any(&[T::Comma, T::And]) {
            let word = self.word(self.token());
            let is_bound = head
                .binders
                .iter()
                .any(|binder| binder.variable.text == word);
            let is_binder =
                self.binder_at(self.position).is_some() && self.previous().kind == T::Comma;
            if is_binder && !is_bound {
                self.binders(&mut head);
            } else {
                head.filters.push(self.inner_expression());
            }
        }
        head
    }

    /// `i in 1..n`, or `i, j in 1..n`, where each variable has that source.
    fn binders(&mut self, head: &mut Head) {
        let variables = self.comma_separated(Self::fold_variable);
        self.bump();
        let source = self.source();
        for variable in variables {
            let mut source = source.clone();
            for part in source.parts_mut() {
                *part = self.copy_of(part);
            }
            head.binders.push(Binder {
                variable,
                source,
                mentions: Vec::new(),
            });
        }
    }
}
