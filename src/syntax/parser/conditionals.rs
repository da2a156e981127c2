//! Conditions, and `if` in its two forms.

use super::blocks::Open;
use super::expressions::binary_operator;
use super::lookahead::HORIZON;
use super::readings::ElseIf;
use super::{INDENT, Parser};
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{BinaryOp, Block, Branch, Expr, StmtKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Edit;

/// `if ` is as wide as this, so further guards line up under the first.
const IF_WIDTH: u16 = 3;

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
            self.report(
                Diagnostic::error(Code::Syntax, self.span(token), message)
                    .with_fix(write_instead(word), [edit]),
            );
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
        if self.find_in_header(keyword).is_none() {
            let guard = self.guard_expression();
            if self.is(T::Arrow) && !self.lost {
                return guard;
            }
            self.rewind(&before);
        }
        self.expression()
    }

    /// Takes the `then` or `do` after the header that began with `first`, whatever went wrong in it.
    pub(super) fn end_header(&mut self, first: Token, keyword: T) {
        let word = if keyword == T::Then { "then" } else { "do" };
        let found = self
            .find_in_header(keyword)
            .or(self.is(keyword).then_some(self.at));
        let is_body = self.token().starts_line && self.starts_statement();
        if (found.is_some_and(|index| index > self.at) && !is_body) || !self.can_start_body(keyword)
        {
            if self.is(T::Assign) {
                self.fail(self.misspelt(Code::Syntax, self.span(self.token()), "="));
            }
            self.fail_after_expression();
        }
        if self.lost {
            match found {
                Some(index) => self.at = index,
                None => self.skip_header(),
            }
            self.out.garbled.push(self.span_from(first.start));
        }
        self.align(0);
        if self.eat(keyword) {
            self.eat(T::Arrow);
            self.open_brace("");
        } else if !self.open_brace(word) {
            self.report_missing_keyword(word, keyword);
        }
        self.lost = false;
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
            // A `do` that starts a line is a loop, unless an assignment stands where its guard would.
            T::Do => {
                let mut kinds = self.rest_of_line().iter().map(|token| token.kind);
                let assigns = kinds
                    .find(|kind| matches!(kind, T::Assign | T::Arrow | T::OpenParen))
                    == Some(T::Assign);
                keyword == T::Then && (!self.token().starts_line || assigns)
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
        let diagnostic = if self.is_keyword_substitute(keyword) {
            let token = self.bump();
            let (span, found) = (self.span(token), self.quote(token));
            let is_tight = self.source.text[..token.start as usize]
                .ends_with(|before: char| !before.is_whitespace());
            let edit = Edit::replace(
                span,
                if is_tight {
                    format!(" {word}")
                } else {
                    word.to_owned()
                },
            );
            let message = text!(
                "expected `{word}` here, not `{found}`",
                "acá va `{word}`, no `{found}`"
            );
            Diagnostic::error(Code::MissingKeyword, span, message)
                .with_safe_fix(write_instead(word), [edit])
        } else {
            let before = self.quote(self.previous());
            let message = text!(
                "`{word}` is missing after `{before}`",
                "falta `{word}` después de `{before}`"
            );
            Diagnostic::error(Code::MissingKeyword, self.span(self.previous()), message)
                .with_safe_fix(
                    write_instead(word),
                    [Edit::replace(self.gap(), format!(" {word}"))],
                )
        };
        self.report(diagnostic);
    }

    /// How many tokens spell the `[]` or `□` that is here.
    pub(super) fn box_length(&self) -> usize {
        match self.kind() {
            T::GuardBox => 1,
            T::OpenBracket if self.ahead(1).kind == T::CloseBracket => 2,
            _ => 0,
        }
    }

    /// Whether an expression and an arrow are next.
    pub(super) fn is_at_guard(&mut self) -> bool {
        let before = self.checkpoint();
        self.guard_expression();
        let is_guard = self.is(T::Arrow) && !self.lost;
        self.rewind(&before);
        is_guard
    }

    /// Whether another alternative of the innermost `if` starts here.
    pub(super) fn starts_guard(&mut self) -> bool {
        if !self
            .open
            .last()
            .is_some_and(|open| open.takes_else && open.is_guarded)
        {
            return false;
        }
        let is_otherwise =
            self.is(T::Otherwise) && (self.ahead(1).kind == T::Arrow || !self.is_used_as_name());
        self.box_length() > 0 || is_otherwise || (self.token().starts_line && self.is_at_guard())
    }

    /// How many tokens spell the `else` or `[]` that is here, if a condition and `then` follow it in an `if … then`.
    pub(super) fn misspelt_elif(&self) -> Option<usize> {
        let length = if self.is(T::Else) {
            1
        } else {
            self.box_length()
        };
        if length == 0
            || !self
                .open
                .last()
                .is_some_and(|open| open.takes_else && !open.is_guarded)
        {
            return None;
        }
        let rest = self.rest_of_line().get(length..)?;
        let keyword = rest
            .iter()
            .position(|token| matches!(token.kind, T::Then | T::If | T::Elif | T::Assign))?;
        (keyword > 0 && rest[keyword].kind == T::Then).then_some(length)
    }

    /// Whether a later line of this `if` is a guard, before any other block opens or closes.
    fn has_later_guard(&self) -> bool {
        let is_inside = |token: &&Token| {
            !token.kind.is_closer()
                && !matches!(
                    token.kind,
                    T::If | T::Do | T::Then | T::Else | T::Fun | T::Proc
                )
        };
        let later: Vec<&Token> = self.tokens[self.at..]
            .iter()
            .take(HORIZON)
            .take_while(is_inside)
            .collect();
        later
            .chunk_by(|_, next| !next.starts_line)
            .skip(1)
            .any(|line| {
                let head = line
                    .split(|token| token.kind == T::Assign)
                    .next()
                    .unwrap_or(line);
                let is_test = head
                    .iter()
                    .any(|token| binary_operator(token.kind).is_some_and(BinaryOp::is_comparison));
                is_test
                    && head
                        .windows(2)
                        .any(|pair| pair[1].kind == T::Arrow && pair[0].end < pair[1].start)
            })
    }

    /// Whether this minus sign starts a guard rather than going on with the line above.
    pub(super) fn starts_negative_guard(&self) -> bool {
        let is_among_guards = self.brackets == 0
            && !self.in_guard
            && self.open.last().is_some_and(|open| open.is_guarded);
        is_among_guards
            && self
                .rest_of_line()
                .windows(2)
                .any(|pair| pair[1].kind == T::Arrow && pair[0].end < pair[1].start)
    }

    pub(super) fn conditional(&mut self) -> StmtKind {
        let opener = self.opener(T::If, "if");
        self.open.push(Open::new(opener, T::Fi));
        self.at += self.box_length();
        let mut branches = vec![self.branch(opener)];
        let (mut otherwise, mut chained) = (None, 0);
        while otherwise.is_none() && !self.belongs_further_out() && !self.gave_up {
            let first = self.token();
            let is_chained =
                first.kind == T::Else && self.ahead(1).kind == T::If && !self.ahead(1).starts_line;
            if first.kind == T::Elif || (is_chained && self.reading.else_if != ElseIf::Nested) {
                self.align(0);
                self.at += 1 + usize::from(is_chained);
                chained += usize::from(is_chained);
                branches.push(self.branch(first));
            } else if let Some(length) = self.misspelt_elif() {
                self.at += length;
                self.report(self.misspelt(Code::Syntax, self.span_from(first.start), "elif"));
                branches.push(self.branch(first));
            } else if first.kind == T::Else || self.starts_guard() {
                let has_box = self.box_length() > 0;
                self.align(if has_box || first.kind == T::Else {
                    0
                } else {
                    IF_WIDTH
                });
                self.at += self.box_length();
                let is_last =
                    self.eat(T::Else) || self.eat(T::Otherwise) || (has_box && !self.is_at_guard());
                if is_last {
                    otherwise = Some(self.last_branch())
                } else {
                    branches.push(self.branch(first))
                }
            } else {
                break;
            }
        }
        let guarded = self.open.last().is_some_and(|open| open.is_guarded);
        self.close();
        if self.reading.else_if == ElseIf::AsIndented {
            while chained > 0
                && self.is(T::Fi)
                && (!self.token().starts_line || self.token().indent >= opener.indent)
            {
                self.align(0);
                self.bump();
                chained -= 1;
            }
        }
        StmtKind::If {
            branches,
            otherwise,
            guarded,
        }
    }

    fn branch(&mut self, first: Token) -> Branch {
        let condition = self.condition(T::Then);
        // The first branch decides the form of them all.
        let has_arrow = !self.lost && self.is(T::Arrow);
        let may_lack_arrow = !has_arrow && !self.is(T::Then) && self.has_later_guard();
        if let Some(open) = self.open.last_mut().filter(|open| open.opener == first) {
            open.is_guarded = has_arrow || may_lack_arrow;
        }
        let is_guarded = self.open.last().is_some_and(|open| open.is_guarded);
        if is_guarded && has_arrow {
            self.bump();
        } else if is_guarded && !self.lost && (self.is(T::Then) || self.starts_statement()) {
            self.report_missing_keyword("->", T::Then);
        } else {
            self.end_header(first, T::Then);
        }
        Branch {
            condition,
            body: self.branch_body(),
        }
    }

    fn last_branch(&mut self) -> Block {
        if self.is(T::Then) || self.is(T::Colon) {
            let token = self.bump();
            self.report(self.misspelt(
                Code::Syntax,
                self.span(self.token_at(self.at - 2)).to(self.span(token)),
                "else",
            ));
        }
        self.eat(T::Arrow);
        self.open_brace("");
        self.open
            .last_mut()
            .into_iter()
            .for_each(|open| open.takes_else = false);
        self.branch_body()
    }

    fn branch_body(&mut self) -> Block {
        let is_guarded = self.open.last().is_some_and(|open| open.is_guarded);
        self.block(if is_guarded {
            IF_WIDTH + INDENT
        } else {
            INDENT
        })
    }

    /// An `else` or `elif` that no `if` can take.
    pub(super) fn stray_else(&mut self) -> StmtKind {
        let token = self.token();
        let (word, is_in_if) = (
            self.quote(token),
            self.open.last().is_some_and(|open| open.closer == T::Fi),
        );
        let message = if is_in_if {
            text!(
                "`{word}` cannot follow the `else` of its `if`",
                "`{word}` no puede ir después del `else` de su `if`"
            )
        } else {
            text!(
                "this `{word}` belongs to no `if`",
                "este `{word}` no corresponde a ningún `if`"
            )
        };
        let mut diagnostic = Diagnostic::error(Code::Syntax, self.span(token), message);
        if self.previous().kind == T::Fi {
            let label = text!(
                "the `if` was already closed here",
                "el `if` ya se cerró acá"
            );
            diagnostic = diagnostic.with_related(self.span(self.previous()), label);
        }
        self.report(diagnostic);
        self.bump();
        if token.kind == T::Elif {
            self.expression();
            self.lost = true;
            self.end_header(token, T::Then);
        }
        if is_in_if {
            return StmtKind::Error;
        }
        self.open.push(Open::new(token, T::Fi));
        let otherwise = Some(self.indented_block());
        self.open.pop();
        self.eat(T::Fi);
        StmtKind::If {
            branches: Vec::new(),
            otherwise,
            guarded: false,
        }
    }
}
