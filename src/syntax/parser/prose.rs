//! Words that stand where statements should.

use super::Parser;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::StmtKind;
use crate::syntax::lexer::literal::{QuoteError, unquote};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Edit;

/// This many names in a row are a sentence.
const PROSE_WORDS: usize = 3;

const CONTRACT_HEADINGS: [&str; 9] = [
    "pre",
    "post",
    "inv",
    "precondition",
    "postcondition",
    "precondición",
    "postcondición",
    "precondicion",
    "postcondicion",
];

fn has_sentence(tokens: &[Token]) -> bool {
    let mut runs = tokens.windows(PROSE_WORDS);
    runs.any(|words| words.iter().all(|word| word.kind == T::Name))
}

impl Parser<'_> {
    /// Whether this line reads as words rather than as code.
    pub(super) fn starts_prose(&self) -> bool {
        if !self.token().starts_line || self.line_has(T::Assign) {
            return false;
        }
        if self.starts_heading() {
            return true;
        }
        let line = self.rest_of_line();
        let starts_with_words = line
            .get(..PROSE_WORDS)
            .is_some_and(|words| words.iter().all(|word| word.kind.can_be_name()));
        let has_block = self.line_has_closer()
            || [T::Then, T::Do, T::Else]
                .iter()
                .any(|&kind| self.line_has(kind));
        (starts_with_words && !self.line_has(T::Colon)) || (has_sentence(line) && !has_block)
    }

    /// Whether `Exercise 3`, `a)` or `2.` starts here, between declarations.
    pub(super) fn starts_heading(&self) -> bool {
        let is_capitalised = self.text(self.token()).starts_with(char::is_uppercase);
        let is_heading = match self.rest_of_line() {
            [first, second, ..] if self.token().starts_line => match (first.kind, second.kind) {
                (T::Int | T::Name, T::CloseParen) | (T::Int, T::Dot) => true,
                (T::Name, T::Int | T::Real) => is_capitalised,
                _ => false,
            },
            _ => false,
        };
        is_heading && self.open_blocks.is_empty()
    }

    /// Whether a remark with a heading starts here, such as `PRE: n > 0` or `Note: it is sorted`.
    pub(super) fn starts_remark(&self) -> bool {
        if self.ahead(1).kind != T::Colon || !self.token().starts_line {
            return false;
        }
        let heading = self.word(self.token()).to_lowercase();
        let is_contract =
            CONTRACT_HEADINGS.contains(&heading.as_str()) && !self.is_basic_type(self.ahead(2));
        is_contract || self.starts_prose()
    }

    /// Whether this line only goes on with the text above it, which was no code either.
    pub(super) fn continues_prose(&self) -> bool {
        let is_previous_prose = self.output.prose.last() == Some(&self.insertion_point().start);
        is_previous_prose && self.token().starts_line && !self.starts_statement()
    }

    /// Reports the words that go on where an expression should have ended, if they are a sentence.
    pub(super) fn sentence_as_value(&self) -> Option<Diagnostic> {
        let words = self
            .tokens
            .get(self.position.checked_sub(1)?..)?
            .get(..PROSE_WORDS)?;
        let is_sentence = words.iter().all(|word| word.kind.can_be_name());
        if !is_sentence || words[1..].iter().any(|word| word.starts_line) {
            return None;
        }
        let message = text!(
            "this reads as words, not as a value",
            "esto parece un texto, no un valor"
        );
        let help = text!(
            "to leave a step for later, put its words in double quotes, or write `...`",
            "para dejar un paso pendiente, poné el texto entre comillas dobles, o escribí `...`"
        );
        let span = self.span_over(words[0], words[PROSE_WORDS - 1]);
        Some(Diagnostic::error(Code::Syntax, span, message).with_help(help))
    }

    /// Whether a step of an algorithm, told in several words between quotes, starts here.
    pub(super) fn starts_quoted_step(&self) -> bool {
        let quoted = self.text(self.token());
        let is_closed = !matches!(unquote(quoted), Err(QuoteError::Unclosed));
        is_closed && quoted.split_whitespace().count() > 1
    }

    /// Reports the lines of words that start here, and skips them.
    pub(super) fn prose(&mut self) -> StmtKind {
        let is_reported = self.continues_prose();
        let first = self.token();
        self.skip_line();
        let first_line = self.span_from(first.start);
        let mut lines = vec![first_line];
        while self.starts_prose() && !self.starts_declaration() && !self.starts_statement() {
            let start = self.token().start;
            self.skip_line();
            lines.push(self.span_from(start));
        }
        self.output.prose.push(self.previous().end);
        if is_reported {
            return StmtKind::Error;
        }
        let message = text!(
            "this reads as words, not as a statement",
            "esto parece un texto, no una sentencia"
        );
        let help = text!(
            "put it in a comment, `{{- … -}}`, and write `...` where code is still missing",
            "ponelo en un comentario, `{{- … -}}`, y escribí `...` donde todavía falta código"
        );
        let edits: Vec<Edit> = lines
            .iter()
            .map(|line| Edit::replace(line.at_start(), "// "))
            .collect();
        let mut diagnostic = Diagnostic::error(Code::Syntax, first_line, message).with_help(help);
        // Among statements, the words are likely a step that is still missing, which a comment
        // would hide.
        if self.open_blocks.is_empty()
            || self.token_at(self.index_at(first.start) + 1).kind == T::Colon
        {
            diagnostic = diagnostic.with_fix(
                text!("make it a comment", "convertilo en comentario"),
                edits,
            );
        }
        self.report(diagnostic);
        StmtKind::Error
    }

    fn skip_line(&mut self) {
        self.bump();
        while !self.token().starts_line {
            self.bump();
        }
    }
}
