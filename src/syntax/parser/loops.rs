//! `while`, `do` and `for`.

use super::Parser;
use super::blocks::OpenBlock;
use super::fixes::{safe, safe_if};
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Block, Branch, Expr, ExprKind, Name, StmtKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Text;

/// The values that a `for` runs over.
enum LoopDomain {
    Range {
        from: Expr,
        to: Expr,
        downward: bool,
    },
    Collection(Expr),
}

impl Parser<'_> {
    pub(super) fn while_loop(&mut self) -> StmtKind {
        let opener = self.opener(T::While, "while");
        self.open_blocks.push(OpenBlock::new(opener, T::Od));
        let condition = self.condition(T::Do);
        self.end_header(opener, T::Do);
        StmtKind::While(Branch {
            condition,
            body: self.loop_body(),
        })
    }

    pub(super) fn guarded_loop(&mut self) -> StmtKind {
        let opener = self.bump();
        self.open_blocks.push(OpenBlock::new(opener, T::Od));
        let is_while = self.is(T::While) && !self.token().starts_line;
        if is_while {
            self.bump();
            self.report(self.misspelt(Code::Syntax, self.span_from(opener.start), "while"));
        }
        self.position += self.box_length();
        let condition = self.loop_guard();
        if self.is(T::CloseParen) {
            self.fail_after_expression();
        }
        if self.lost {
            while !self.token().starts_line && !self.is(T::Od) && !self.starts_assignment() {
                self.bump();
            }
            self.output.garbled.push(self.span_from(opener.start));
        } else if is_while {
            self.eat_any(&[T::Do, T::Arrow]);
        } else {
            self.end_loop_guard(&condition);
        }
        self.lost = false;
        StmtKind::While(Branch {
            condition,
            body: self.loop_body(),
        })
    }

    /// Takes the arrow or the `then` after a guard. One in parentheses needs neither.
    fn end_loop_guard(&mut self, guard: &Expr) {
        if self.eat(T::Then) {
            self.start_body();
        } else if self.eat(T::Arrow) {
            self.open_brace(None);
        } else if !self.open_brace(Some("->")) {
            let has_other_mark =
                matches!(self.kind(), T::Do | T::Colon) && !self.token().starts_line;
            if has_other_mark || !matches!(guard.kind, ExprKind::Paren(_)) {
                self.report_missing_keyword("->", T::Then);
            }
        }
    }

    fn loop_guard(&mut self) -> Expr {
        if (self.starts_assignment() && !self.is_at_guard()) || self.is(T::OpenBrace) {
            let help = text!(
                "the condition comes first: `while b do … od`",
                "la condición va primero: `while b do … od`"
            );
            let diagnostic = self.expected(text!("a condition", "una condición"));
            self.fail(diagnostic.with_help(help));
            return self.missing_expression();
        }
        if self.orphan_keyword() == Some(T::Then) {
            return self.condition(T::Then);
        }
        let before = self.checkpoint();
        let guard = self.guard_expression();
        // In `do (b) *p := 1`, the star is no product.
        if self.token_at(before.position).kind == T::OpenParen
            && self.is(T::Assign)
            && !self.gave_up
        {
            self.rewind(&before);
            return self.primary();
        }
        guard
    }

    fn loop_body(&mut self) -> Block {
        let body = self.indented_block();
        self.close();
        body
    }

    pub(super) fn for_loop(&mut self) -> StmtKind {
        let opener = self.opener(T::For, "for");
        self.open_blocks.push(OpenBlock::new(opener, T::Od));
        let (variable, mut domain) = if self.starts_header_in_parentheses() {
            self.header_in_parentheses()
        } else if self.is(T::OpenParen) {
            self.c_for_header(opener)
        } else {
            self.for_header()
        };
        if self.lost || !self.can_start_body(T::Do) {
            domain = LoopDomain::Collection(self.missing_expression());
            self.excuse_further_variables();
        }
        self.end_header(opener, T::Do);
        let body = self.loop_body();
        if variable.text.is_empty() {
            self.lose_name(Code::UndefinedName, body.span);
        }
        match domain {
            LoopDomain::Range { from, to, downward } => StmtKind::For {
                variable,
                from: Box::new(from),
                to: Box::new(to),
                downward,
                body,
            },
            LoopDomain::Collection(collection) => StmtKind::ForIn {
                variable,
                collection: Box::new(collection),
                body,
            },
        }
    }

    /// Notes the `j` of `for i := 1 to n, j := 1 to m`, which the skipped header would have
    /// declared.
    fn excuse_further_variables(&mut self) {
        for index in self.position..self.line_around(self.position).end {
            let token = self.tokens[index];
            if token.kind == T::Do || token.starts_line {
                break;
            }
            let next = self.token_at(index + 1).kind;
            if token.kind == T::Name && matches!(next, T::Assign | T::Equal | T::In) {
                self.excuse_name(token);
            }
        }
    }

    /// Whether `(i := 1 to n)` or `(x in s)` starts here, rather than a header as in C.
    fn starts_header_in_parentheses(&self) -> bool {
        if !self.is(T::OpenParen) {
            return false;
        }
        let mut kinds = self.rest_of_line().iter().map(|token| token.kind);
        let mark = kinds.find(|kind| {
            matches!(
                kind,
                T::Semicolon | T::To | T::Downto | T::In | T::Member | T::Do
            )
        });
        matches!(mark, Some(T::To | T::Downto | T::In | T::Member))
    }

    fn header_in_parentheses(&mut self) -> (Name, LoopDomain) {
        let opening = self.bump();
        let header = self.for_header();
        let closing = self.current_span();
        self.close_bracket(opening);
        let message = text!(
            "the header of a `for` takes no parentheses",
            "el encabezado de un `for` no lleva paréntesis"
        );
        let title = text!("remove the parentheses", "quitar los paréntesis");
        let edits = [self.removal(self.span(opening)), self.removal(closing)];
        let diagnostic = Diagnostic::error(Code::ForeignConstruct, self.span(opening), message);
        self.report(diagnostic.with_safe_fix(title, edits));
        header
    }

    fn for_header(&mut self) -> (Name, LoopDomain) {
        if self.is_word("each") && matches!(self.ahead(2).kind, T::In | T::Member) {
            let written = self.span_over(self.previous(), self.token());
            self.report(safe(self.misspelt(Code::ForeignConstruct, written, "for")));
            self.bump();
        }
        let variable = if self.kind().can_be_name() {
            self.name()
        } else {
            self.declared_name()
        };
        if !self.lost && matches!(self.kind(), T::In | T::Member) {
            return (variable, self.for_collection());
        }
        if self.text(self.token()).eq_ignore_ascii_case("from") {
            self.bump();
        } else if self.lost || !self.eat_assign() {
            self.fail(self.expected_code(":="));
        }
        let from = self.expression();
        (variable, self.for_range(from, None))
    }

    /// The `in c` of a `for`. A range there is reported, and read as meant.
    fn for_collection(&mut self) -> LoopDomain {
        let keyword = self.bump();
        let collection = self.condition(T::Do);
        if matches!(self.kind(), T::DotDot | T::Ellipsis | T::To | T::Downto)
            && !self.token().starts_line
        {
            self.for_range(collection, Some(keyword))
        } else {
            LoopDomain::Collection(collection)
        }
    }

    /// The `to b` of a `for`. `wrong_in` is the `in` that stood for its `:=`, if one did.
    fn for_range(&mut self, from: Expr, wrong_in: Option<Token>) -> LoopDomain {
        let token = self.token();
        let mut downward = token.kind == T::Downto;
        let has_dots = matches!(token.kind, T::DotDot | T::Ellipsis);
        if self.is_word("down") && self.ahead(1).kind == T::To {
            self.bump();
            let written = self.span_over(token, self.token());
            self.report(safe(self.misspelt(Code::Syntax, written, "downto")));
            downward = true;
        } else if has_dots || wrong_in.is_some() {
            let mut edits = Vec::new();
            edits.extend(wrong_in.map(|word| self.replace_with_word(self.span(word), ":=")));
            if has_dots {
                edits.push(self.replace_with_word(self.span(token), "to"));
            }
            // `n..1` may be meant to count down.
            let counts_up = !has_dots || matches!(from.kind, ExprKind::Int(0 | 1));
            let diagnostic = self.foreign_for(token).with_fix(write_instead("to"), edits);
            self.report(safe_if(counts_up, diagnostic));
        } else if !matches!(token.kind, T::To | T::Downto) {
            self.fail(self.expected(Text::fixed("`to` or `downto`", "`to` o `downto`")));
        }
        if !self.lost {
            self.bump();
        }
        let to = self.condition(T::Do);
        if self.is_word("step") || self.is_word("by") {
            let message = text!(
                "a `for` goes one by one; for other steps use a `while`",
                "un `for` avanza de a uno; para otros saltos usá un `while`"
            );
            self.fail(Diagnostic::error(
                Code::ForeignConstruct,
                self.current_span(),
                message,
            ));
        }
        LoopDomain::Range { from, to, downward }
    }

    /// Reports a header as in C, `for (i = 0; i < n; i++)`, and finds its variable.
    fn c_for_header(&mut self, opener: Token) -> (Name, LoopDomain) {
        self.fail(self.foreign_for(opener));
        let line = self.rest_of_line();
        let named = line.windows(2).position(|pair| {
            pair[0].kind == T::Name && matches!(pair[1].kind, T::Equal | T::Assign | T::In)
        });
        let variable = match named {
            Some(distance) => {
                self.position += distance;
                self.name()
            }
            None => self.missing_name(),
        };
        (variable, LoopDomain::Collection(self.missing_expression()))
    }

    fn foreign_for(&self, token: Token) -> Diagnostic {
        let message = text!(
            "this loop is written `for i := a to b do`",
            "este ciclo se escribe `for i := a to b do`"
        );
        Diagnostic::error(Code::ForeignConstruct, self.span(token), message)
    }
}
