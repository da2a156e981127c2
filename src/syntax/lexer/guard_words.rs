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

/// The marks that show a guard to be over: a line's end, a comment, LaTeX or an arrow.
const GUARD_ENDS: [&str; 13] = [
    "\n", "//", "#", "{", "}", "\\", "$", "->", "--", "=>", "→", "⇒", "⟶",
];
/// The marks that may set a remark off from the case before it.
const REMARK_MARKS: [&str; 8] = ["(", "<-", "->", "-->", "=>", "←", "→", "⇒"];
/// How far before a `fi` its `then` is looked for.
const MAX_TOKENS_TO_THEN: usize = 200;

fn starts_with_any(text: &str, marks: &[&str]) -> bool {
    marks.iter().any(|mark| text.starts_with(mark))
}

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
        if !starts_with_any(self.rest(), &REMARK_MARKS) {
            return self.rest().starts_with("-- ");
        }
        let words = self
            .near()
            .trim_start_matches(|mark| "(<->=←→⇒ ".contains(mark));
        let is_guard_word = |token: &Token| matches!(token.kind, T::When | T::Otherwise | T::Arrow);
        starts_with_words(words.trim_end()) && self.line_so_far().iter().any(is_guard_word)
    }

    /// Eats `si`, `en otro caso` or their like, if one is here.
    pub(super) fn case_word(&mut self) -> Option<T> {
        let rest = self.rest();
        if !rest.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return None;
        }
        let after_any =
            |phrases: &[&str]| phrases.iter().find_map(|phrase| after_phrase(rest, phrase));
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
        } else if let Some(after) = after_any(&["for", "para"])
            && self.follows_operand()
        {
            (T::When, after)
        } else if let Some(after) = after_any(&["then", "entonces"]) {
            (T::Arrow, after)
        } else {
            let after = after_any(&["fi"])?;
            let kind = if self.is_at_closer() {
                T::CaseMark
            } else {
                T::Name
            };
            (kind, after)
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

    /// Whether the short phrase here, which `after` follows, is all of a guard.
    fn is_otherwise_before(&self, after: &str) -> bool {
        let next = skip_inline_blanks(after);
        // In `f(x, cc)`, the mark after the word ends only an argument.
        let is_argument = next.len() == after.len()
            && !self.follows_operand()
            && !self.rest().starts_with(['s', 'S']);
        let ends_guard = next.is_empty()
            || starts_with_any(next, &GUARD_ENDS)
            || (next.starts_with([')', ',', ';', ':', '.']) && !is_argument);
        ends_guard && !self.is_in_expression()
    }

    /// Whether the word here, which `after` follows, begins a guard. `si` may also be `s[i]`.
    fn is_guard_word_before(&self, after: &str) -> bool {
        let next = skip_inline_blanks(after);
        let is_comment = starts_with_any(next, &["//", "/*"]);
        let has_operator =
            next.starts_with(|mark| "+*/=<>≤≥≠∧∨)]".contains(mark)) || next.starts_with("- ");
        let is_argument = next.starts_with(',') && !self.follows_operand();
        let is_operand = (has_operator && !is_comment) || is_argument;
        !is_operand && !self.is_in_expression()
    }

    /// Whether the `fi` of `if … then … else` is here, rather than `fi` for `f[i]`.
    fn is_at_closer(&self) -> bool {
        let mut earlier = self.lexed.tokens.iter().rev().take(MAX_TOKENS_TO_THEN);
        self.near().trim_end() == "fi"
            && (self.starts_line || self.follows_operand())
            && earlier.any(|&token| self.token_text(token) == "then")
    }
}
