//! The condition of an `if` or a loop, and the `then` or `do` that ends it.

use super::Parser;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::Expr;
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Edit;

impl Parser<'_> {
    /// Takes the keyword that opens a construct, or reports that it is missing.
    pub(super) fn opener(&mut self, kind: T, word: &str) -> Token {
        let token = self.token();
        if !self.eat(kind) {
            let message = text!(
                "expected `{word}` at the start of this line",
                "falta `{word}` al principio de esta línea"
            );
            let edit = Edit::replace(self.span(token).at_start(), format!("{word} "));
            let diagnostic = Diagnostic::error(Code::Syntax, self.span(token), message);
            self.report(diagnostic.with_fix(write_instead(word), [edit]));
        }
        token
    }

    /// A condition that `keyword` ends, or else an arrow.
    pub(super) fn condition(&mut self, keyword: T) -> Expr {
        let before = self.checkpoint();
        let condition = self.expression();
        if self.gave_up || (self.is(keyword) && !self.lost) {
            return condition;
        }
        self.rewind(&before);
        // Past an assignment, the keyword belongs to a later guard.
        let has_keyword = self.find_in_header(keyword).is_some_and(|index| {
            let header = &self.tokens[self.position..index];
            header.iter().all(|token| token.kind != T::Assign)
        });
        if !has_keyword {
            let guard = self.guard_expression();
            if self.is(T::Arrow) && !self.lost {
                return guard;
            }
            self.rewind(&before);
        }
        self.expression()
    }

    /// Takes the `then` or `do` after the header that began with `first`, whatever went wrong in
    /// it.
    pub(super) fn end_header(&mut self, first: Token, keyword: T) {
        let word = if keyword == T::Then { "then" } else { "do" };
        let keyword_index = if self.is(keyword) {
            Some(self.position)
        } else {
            self.find_in_header(keyword)
        };
        let is_keyword_later = keyword_index.is_some_and(|index| index > self.position);
        let is_body = self.token().starts_line && self.starts_statement();
        if (is_keyword_later && !is_body) || !self.can_start_body(keyword) {
            if self.is(T::Assign) {
                self.fail(self.misspelt(Code::Syntax, self.current_span(), "="));
            }
            self.fail_after_expression();
        }
        if self.lost {
            match keyword_index {
                Some(index) => self.position = index,
                None => self.skip_header(),
            }
            self.output.garbled.push(self.span_from(first.start));
        }
        self.align(0);
        if self.eat(keyword) {
            self.start_body();
        } else if !self.open_brace(Some(word)) {
            self.report_missing_keyword(word, keyword);
        }
        self.lost = false;
    }

    /// Takes the marks that may follow `then`, `else` or `do`, and that add nothing.
    pub(super) fn start_body(&mut self) {
        self.eat(T::Colon);
        self.eat(T::Arrow);
        self.open_brace(None);
    }

    pub(super) fn can_start_body(&self, keyword: T) -> bool {
        self.is(keyword)
            || self.is_keyword_substitute(keyword)
            || self.is(T::OpenBrace)
            || self.is_statement_over()
    }

    fn is_keyword_substitute(&self, keyword: T) -> bool {
        match self.kind() {
            T::Then | T::Arrow | T::Colon => true,
            // A `do` that starts a line is a loop, unless an assignment stands where its guard
            // would.
            T::Do => {
                let mut kinds = self.rest_of_line().iter().map(|token| token.kind);
                let first_mark =
                    kinds.find(|kind| matches!(kind, T::Assign | T::Arrow | T::OpenParen));
                keyword == T::Then && (!self.token().starts_line || first_mark == Some(T::Assign))
            }
            _ => false,
        }
    }

    fn skip_header(&mut self) {
        while !self.token().starts_line
            && !self.kind().is_closer()
            && !matches!(self.kind(), T::OpenBrace | T::Else)
        {
            self.bump();
        }
    }

    pub(super) fn report_missing_keyword(&mut self, word: &str, keyword: T) {
        let (span, message, edit) = if self.is_keyword_substitute(keyword) {
            let token = self.bump();
            let found = self.quote(token);
            let message = text!(
                "expected `{word}` here, not `{found}`",
                "acá va `{word}`, no `{found}`"
            );
            (
                self.span(token),
                message,
                self.replace_with_word(self.span(token), word),
            )
        } else {
            let before = self.quote(self.previous());
            let message = text!(
                "`{word}` is missing after `{before}`",
                "falta `{word}` después de `{before}`"
            );
            let edit = Edit::replace(self.insertion_point(), format!(" {word}"));
            (self.span(self.previous()), message, edit)
        };
        let diagnostic = Diagnostic::error(Code::MissingKeyword, span, message);
        self.report(diagnostic.with_safe_fix(write_instead(word), [edit]));
    }
}
