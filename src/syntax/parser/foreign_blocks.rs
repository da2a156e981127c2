//! Blocks that other languages have: loops tested at the end, and `switch`.

use super::Parser;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Block, Branch, Stmt, StmtKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;

/// How many tokens the body of a loop that is tested at its end may have.
const MAX_BODY: usize = 1000;

impl Parser<'_> {
    /// The index of the `while` of `do … while b`, or of the `until` of `repeat … until b`, if one
    /// starts here.
    pub(super) fn find_post_test(&self) -> Option<usize> {
        let first = self.token();
        let is_repeat = self.is_word("repeat") && !self.is_used_as_name();
        let is_bare_do = self.is(T::Do) && self.ahead(1).starts_line;
        if !is_repeat && !is_bare_do {
            return None;
        }
        let mut later = self
            .tokens
            .iter()
            .enumerate()
            .skip(self.position + 1)
            .take(MAX_BODY);
        let is_until = |token: Token| is_repeat && self.text(token) == "until";
        let (index, &last) = later.find(|&(_, &token)| {
            is_until(token) || (token.starts_line && token.indent <= first.indent)
        })?;
        let opens_loop = || {
            self.tokens[self.line_around(index)]
                .iter()
                .any(|token| token.kind == T::Do)
        };
        let is_test = if is_repeat {
            is_until(last)
        } else {
            last.kind == T::While && !opens_loop()
        };
        is_test.then_some(index)
    }

    /// The loop whose test starts at token `test`. Its body and its test are still checked, in that
    /// order.
    pub(super) fn post_test_loop(&mut self, test: usize) -> StmtKind {
        let opener = self.bump();
        let mut statements = Vec::new();
        let form = format!(
            "{} … {}",
            self.quote(opener),
            self.quote(self.token_at(test))
        );
        let message = text!(
            "there is no `{form}`: the condition comes first, as in `while b do … od`",
            "no existe `{form}`: la condición va primero, como en `while b do … od`"
        );
        self.report(Diagnostic::error(
            Code::ForeignConstruct,
            self.span(opener),
            message,
        ));
        let start = self.token().start;
        self.nested(|parser| {
            while parser.position < test && !parser.gave_up && !parser.ends_block() {
                parser.statement(&mut statements);
                parser.skip_semicolons();
            }
        });
        if self.position == test {
            let keyword = self.bump();
            let condition = self.expression();
            let body = Block {
                statements: Vec::new(),
                span: self.insertion_point(),
            };
            let span = self.finish_statement(keyword, false);
            statements.push(Stmt {
                id: self.new_node(),
                span,
                kind: StmtKind::While(Branch { condition, body }),
            });
        }
        let body = Block {
            statements,
            span: self.span_from(start),
        };
        StmtKind::If {
            branches: Vec::new(),
            otherwise: Some(body),
            guarded: false,
        }
    }

    /// Whether `switch x` or `case x of` starts here, with its alternatives on the lines below.
    pub(super) fn starts_switch(&self) -> bool {
        let line = self.rest_of_line();
        let next = self.ahead(line.len());
        match self.text(line[0]) {
            "switch" => self.text(next) == "case",
            "case" => line.last().is_some_and(|last| last.kind == T::Of),
            _ => false,
        }
    }

    /// Reports a `switch`, and skips it whole.
    pub(super) fn switch(&mut self) -> StmtKind {
        let opener = self.bump();
        let word = self.quote(opener);
        let message = text!(
            "there is no `{word}`: write an `if` with a guard for each case, `if x = 1 -> …`",
            "no existe `{word}`: escribí un `if` con una guarda para cada caso, `if x = 1 -> …`"
        );
        self.report(Diagnostic::error(
            Code::ForeignConstruct,
            self.span(opener),
            message,
        ));
        let is_inside = |parser: &Self| {
            let token = parser.token();
            let is_part = matches!(
                parser.text(token),
                "case" | "default" | "end" | "esac" | "}"
            );
            !token.starts_line
                || token.indent > opener.indent
                || (token.indent == opener.indent && is_part)
        };
        while !self.is(T::EndOfText) && is_inside(self) {
            self.bump();
        }
        self.output.garbled.push(self.span_from(opener.start));
        StmtKind::Error
    }
}
