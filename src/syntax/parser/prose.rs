//! Words that stand where statements should.

use super::Parser;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::StmtKind;
use crate::syntax::lexer::literal::{QuoteError, unquote};
use crate::syntax::token::TokenKind as T;
use crate::text;

/// A line that starts with this many names in a row is a sentence.
const PROSE_WORDS: usize = 3;

impl Parser<'_> {
    /// Whether this line reads as words rather than as code.
    pub(super) fn starts_prose(&self) -> bool {
        let Some(words) = self.rest_of_line().get(..PROSE_WORDS) else {
            return false;
        };
        self.token().starts_line
            && words.iter().all(|word| word.kind.can_be_name())
            && !self.line_has(T::Assign)
            && !self.line_has(T::Colon)
    }

    /// Whether a step of an algorithm, told in several words between quotes, starts here.
    pub(super) fn starts_quoted_step(&self) -> bool {
        let quoted = self.text(self.token());
        let is_closed = !matches!(unquote(quoted), Err(QuoteError::Unclosed));
        is_closed && quoted.split_whitespace().count() > 1
    }

    /// Reports the lines of words that start here, and skips them.
    pub(super) fn prose(&mut self) -> StmtKind {
        let first = self.token();
        self.skip_line();
        let first_line = self.span_from(first.start);
        while self.starts_prose() && !self.starts_declaration() && !self.starts_statement() {
            self.skip_line();
        }
        let message = text!(
            "this reads as words, not as a statement",
            "esto parece un texto, no una sentencia"
        );
        let help = text!(
            "put it in a comment, `{{- … -}}`, and write `...` where code is still missing",
            "ponelo en un comentario, `{{- … -}}`, y escribí `...` donde todavía falta código"
        );
        self.report(Diagnostic::error(Code::Syntax, first_line, message).with_help(help));
        StmtKind::Error
    }

    fn skip_line(&mut self) {
        self.bump();
        while !self.token().starts_line {
            self.bump();
        }
    }
}
