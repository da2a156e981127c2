//! The words that introduce a guard in a definition by cases, and the remarks after one.

use super::words::is_word_character;
use super::{Lexer, skip_inline_blanks};
use crate::syntax::token::{Token, TokenKind as T};

const GUARD_WORDS: [&str; 7] = ["else if", "sino si", "elif", "if", "when", "si", "cuando"];

const OTHERWISE: [&str; 17] = [
    "otherwise",
    "else",
    "in other case",
    "en otro caso",
    "en otros casos",
    "en cualquier otro caso",
    "en todo otro caso",
    "en caso contrario",
    "en el caso contrario",
    "en los demás casos",
    "en el resto de los casos",
    "caso contrario",
    "de lo contrario",
    "de otro modo",
    "otro caso",
    "c.c.",
    "e.o.c.",
];

/// The ways to say `otherwise` that could also be a name, or the start of a guard.
const SHORT_OTHERWISE: [&str; 7] = ["si no", "sino", "c.c", "c/c", "cc", "e.o.c", "eoc"];

/// The text after `phrase`, if `text` starts with it in any letter case and with any spacing.
fn after_phrase<'a>(mut text: &'a str, phrase: &str) -> Option<&'a str> {
    for (index, word) in phrase.split(' ').enumerate() {
        if index > 0 {
            text = text.trim_start_matches([' ', '\t', '\u{a0}', '\\', ',', ';', '~']);
        }
        let (written, rest) = text.split_at_checked(word.len())?;
        if !written.eq_ignore_ascii_case(word) || rest.starts_with(is_word_character) {
            return None;
        }
        text = rest;
    }
    Some(text)
}

/// Whether `text` starts with two words that no expression has side by side.
fn starts_with_words(text: &str) -> bool {
    let is_word = |word: &str| {
        let is_keyword = T::of_word(word) != T::Name || GUARD_WORDS.contains(&word);
        word.chars().count() > 1 && word.chars().all(char::is_alphabetic) && !is_keyword
    };
    let mut words = text.split([' ', ')']).filter(|word| !word.is_empty());
    words.next().is_some_and(is_word) && words.next().is_some_and(is_word)
}

impl Lexer<'_> {
    /// Whether the rest of the line is a note on a case, as in `-- no coins` or `(base case)`.
    pub(super) fn starts_remark(&self) -> bool {
        let last = self.last_kind();
        let is_closed = self.definition.as_ref().is_some_and(|open| open.is_closed);
        let Some(first) = self.peek() else {
            return false;
        };
        if is_closed {
            return first == ',' || first.is_alphabetic() || self.rest().starts_with("\\forall");
        }
        if first == '%' {
            return self.is_latex() && (self.starts_line || last == Some(T::CaseMark));
        }
        if !"(-<=←→⇒".contains(first) {
            return false;
        }
        let line = self.near().trim_end();
        if line.starts_with("-- ") {
            return true;
        }
        let is_guard_word = |token: &Token| matches!(token.kind, T::When | T::Otherwise | T::Arrow);
        let words =
            skip_inline_blanks(line.trim_start_matches(['(', '-', '<', '=', '>', '←', '→', '⇒']));
        let is_remark_mark = matches!(first, '(' | '←' | '→' | '⇒')
            || ["<-", "->", "-->", "=>"]
                .iter()
                .any(|arrow| line.starts_with(arrow));
        is_remark_mark && starts_with_words(words) && self.line_so_far().iter().any(is_guard_word)
    }

    /// Eats `si`, `en otro caso` or their like, if one is here.
    pub(super) fn case_word(&mut self) -> Option<T> {
        let rest = self.rest();
        if !rest.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return None;
        }
        let after_any =
            |phrases: &[&str]| phrases.iter().find_map(|phrase| after_phrase(rest, phrase));
        let is_after_guard = self.follows_operand();
        let (kind, after) = if let Some(after) = after_any(&SHORT_OTHERWISE)
            && self.is_otherwise_before(after)
        {
            (T::Otherwise, after)
        } else if let Some(after) = after_any(&GUARD_WORDS)
            && self.is_guard_word_before(after)
        {
            (T::When, after)
        } else if let Some(after) = after_any(&OTHERWISE) {
            (T::Otherwise, after)
        } else if is_after_guard && let Some(after) = after_any(&["for", "para"]) {
            (T::When, after)
        } else if let Some(after) = after_any(&["then", "entonces"]) {
            (T::Arrow, after)
        } else {
            (
                T::CaseMark,
                rest.strip_prefix("fi")
                    .filter(|after| self.is_closer_before(after))?,
            )
        };
        self.move_to(after);
        Some(kind)
    }

    /// Whether the last token is an operator or a dot, so that a word here is a name.
    fn is_in_expression(&self) -> bool {
        let is_separator = |kind| matches!(kind, T::Comma | T::Arrow | T::Implies | T::When);
        let last = self.last_kind().filter(|_| !self.starts_line);
        last.is_some_and(|kind| {
            let is_operator = kind.awaits_value() && kind != T::OpenParen && !is_separator(kind);
            // A value may go on below its guard, so that an operator and a gap come before that.
            let is_after_gap = self.text[..self.offset].ends_with("  ");
            kind == T::Dot || (is_operator && !is_after_gap)
        })
    }

    fn is_otherwise_before(&self, after: &str) -> bool {
        let next = skip_inline_blanks(after);
        let is_spaced = next.len() < after.len();
        let ends_case = next.is_empty()
            || next.starts_with(['\n', '\\', '}', '{', '$', '#', '→', '⇒', '⟶'])
            || ["//", "->", "--", "=>"]
                .iter()
                .any(|mark| next.starts_with(mark))
            || (next.starts_with([')', ',', ';', '.']) && (is_spaced || self.follows_operand()))
            || (next.starts_with([')', ',', ':']) && self.rest().starts_with(['s', 'S']));
        ends_case && !self.is_in_expression()
    }

    /// `si` may also be `s` at index `i`.
    fn is_guard_word_before(&self, after: &str) -> bool {
        let next = skip_inline_blanks(after);
        let is_operand = next.starts_with([
            '+', '*', '/', '=', '<', '>', '≤', '≥', '≠', ')', ']', '∧', '∨',
        ]) || next.starts_with("- ")
            || (next.starts_with(',') && !self.follows_operand())
            || (after.starts_with("  ") && self.last_kind() == Some(T::When));
        let is_comment = next.starts_with("//") || next.starts_with("/*");
        (is_comment || !is_operand) && !self.is_in_expression()
    }

    /// `fi` closes `if … then … else`, unless it is `f` at index `i`. The lexer cannot see which.
    fn is_closer_before(&self, after: &str) -> bool {
        !after.starts_with(is_word_character) && (self.starts_line || self.follows_operand())
    }
}
