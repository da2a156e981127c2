//! Which statement starts here, and the simple ones.

use super::Parser;
use super::foreign::C_TYPES;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Call, Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::{Span, Text};

/// How many tokens back a name's declaration is looked for.
const MAX_LOOK_BACK: usize = 500;

impl Parser<'_> {
    pub(super) fn statement(&mut self, statements: &mut Vec<Stmt>) {
        self.align(0);
        let first = self.token();
        let kind = match first.kind {
            T::Var => return self.variables(statements),
            _ if self.starts_declaration() => return self.nested_declaration(),
            T::If => self.conditional(),
            T::While => self.while_loop(),
            _ if let Some(test) = self.late_test() => self.late_tested_loop(test),
            _ if self.starts_switch() => self.switch(),
            T::Do => self.guarded_loop(),
            T::For => self.for_loop(),
            T::Else | T::Elif => self.stray_else(),
            _ if self.is_stray_closer() => self.stray_closer(),
            _ if self.starts_typed_names() && !self.assigns_with_colon() => {
                return self.variables(statements);
            }
            _ => return self.unmarked_statement(statements),
        };
        statements.push(Stmt {
            id: self.node(),
            span: self.span_from(first.start),
            kind,
        });
    }

    /// A statement that no keyword announces: a simple one, unless it has lost its keyword.
    fn unmarked_statement(&mut self, statements: &mut Vec<Stmt>) {
        let (first, before) = (self.token(), self.checkpoint());
        let mut kind = self.simple_statement();
        if !self.is_statement_over() {
            self.fail_after_expression();
        }
        if !self.gave_up && (self.lost || self.is(T::Do) && !self.token().starts_line) {
            let (end, lost) = (self.at, self.lost);
            (self.at, self.lost) = (before.at, false);
            let orphan = self
                .orphan_keyword()
                .filter(|&keyword| lost || keyword == T::To);
            if orphan.is_some() || self.starts_prose() {
                self.rewind(&before);
                kind = match orphan {
                    Some(T::Then) => self.conditional(),
                    Some(T::To) => self.for_loop(),
                    Some(_) if self.ahead(1).kind == T::In => self.for_loop(),
                    Some(_) => self.while_loop(),
                    None => self.prose(),
                };
                return statements.push(Stmt {
                    id: self.node(),
                    span: self.span_from(first.start),
                    kind,
                });
            }
            (self.at, self.lost) = (end, lost);
        }
        if self.at == before.at {
            self.bump();
        }
        let may_declare = self.lost
            && self.tokens[self.line_around(before.at)]
                .iter()
                .any(|token| token.kind == T::Colon);
        let span = self.finish_statement(first, may_declare);
        statements.push(Stmt {
            id: self.node(),
            span,
            kind,
        });
    }

    /// Whether a statement may end here.
    pub(super) fn is_statement_over(&self) -> bool {
        let token = self.token();
        if self.lost
            || token.starts_line
                && !matches!(token.kind, T::CloseParen | T::CloseBracket | T::Comma)
        {
            return true;
        }
        let is_delimiter = matches!(
            token.kind,
            T::Semicolon | T::Else | T::Elif | T::End | T::Otherwise | T::CloseBrace
        );
        is_delimiter
            || token.kind.is_closer()
            || self.is_word("until")
            || self.box_length() > 0
            || self.starts_statement()
            || self.starts_declaration()
    }

    /// Gets over any fault in the statement that began with `first`, and gives its span.
    pub(super) fn finish_statement(&mut self, first: Token, may_declare: bool) -> Span {
        if self.lost {
            self.skip_rest(first, may_declare);
            self.out.garbled.push(self.span_from(first.start));
        }
        self.span_from(first.start)
    }

    fn simple_statement(&mut self) -> StmtKind {
        let next = self.ahead(1);
        match self.kind() {
            T::Skip => {
                self.bump();
                StmtKind::Skip
            }
            T::Ellipsis | T::DotDot => {
                while self.eat(T::Ellipsis) || self.eat(T::DotDot) || self.eat(T::Dot) {}
                StmtKind::Unfinished
            }
            T::Alloc | T::Free if next.kind == T::OpenParen || !self.is_used_as_name() => {
                self.memory_statement()
            }
            _ => self
                .foreign_statement()
                .unwrap_or_else(|| self.assignment_or_call()),
        }
    }

    fn memory_statement(&mut self) -> StmtKind {
        let (is_alloc, callee) = (self.is(T::Alloc), self.name());
        if self.token().starts_line {
            self.fail(self.expected(text!("a pointer", "un puntero")));
            return StmtKind::Error;
        }
        let pointer = self.place();
        let pointer = match pointer.kind {
            ExprKind::Paren(inner) => *inner,
            // A routine of the program's own may have this name.
            ExprKind::Tuple(arguments) => {
                return StmtKind::Call(Box::new(Call { callee, arguments }));
            }
            _ => pointer,
        };
        if is_alloc {
            StmtKind::Alloc(pointer)
        } else {
            StmtKind::Free(pointer)
        }
    }

    fn assignment_or_call(&mut self) -> StmtKind {
        let first = self.at;
        if self.box_length() > 0 {
            let message = text!(
                "a guard stands directly inside an `if b -> …`; a `do` loop has only one",
                "una guarda va directamente dentro de un `if b -> …`; un ciclo `do` tiene una sola"
            );
            self.fail(Diagnostic::error(
                Code::Syntax,
                self.span(self.token()),
                message,
            ));
            return StmtKind::Error;
        }
        if !self.starts_expression() || matches!(self.kind(), T::Not | T::Minus) {
            self.fail(self.not_a_statement());
            return StmtKind::Error;
        }
        let target = self.target();
        let on_same_line = !self.token().starts_line;
        match self.kind() {
            _ if self.lost => {}
            T::Assign if on_same_line || !matches!(target.kind, ExprKind::Call(_)) => {
                _ = self.bump()
            }
            T::Equal | T::Colon if let Some(length) = self.misspelt_assign(first) => {
                let start = self.token().start;
                self.at += length;
                self.report(self.misspelt(Code::Syntax, self.span_from(start), ":="));
            }
            T::Equal if on_same_line => self.assign_with_equals(),
            _ if on_same_line && self.starts_foreign_assignment() => {
                return self.foreign_assignment(first, target);
            }
            _ => match target.kind {
                ExprKind::Call(call) => return StmtKind::Call(call),
                _ => self.fail_on_lone_value(&target),
            },
        }
        StmtKind::Assign {
            target,
            value: self.expression(),
        }
    }

    /// How many tokens spell the `=:` or `:` that stands for `:=` after the target that starts at token `first`.
    fn misspelt_assign(&self, first: usize) -> Option<usize> {
        let is_lone_colon = self.is(T::Colon) && self.at == first + 1;
        if self.is_pair(T::Equal, T::Colon) {
            Some(2)
        } else {
            is_lone_colon.then_some(1)
        }
    }

    /// Whether the `x: …` that starts here gives a value to a name that its routine has declared.
    fn assigns_with_colon(&self) -> bool {
        let Some(routine) = self.open.first().filter(|_| self.ahead(1).kind == T::Colon) else {
            return false;
        };
        let (name, value) = (self.text(self.token()), self.ahead(2));
        let is_type = C_TYPES.contains(&self.text(value).to_lowercase().as_str())
            || matches!(value.kind, T::Array | T::Pointer)
            || self.ahead(3).kind == T::Of;
        let earlier = self.tokens[..self.at].windows(2).rev().take(MAX_LOOK_BACK);
        !is_type
            && earlier
                .take_while(|pair| pair[0].start > routine.opener.start)
                .any(|pair| {
                    matches!(pair[1].kind, T::Colon | T::Comma) && self.text(pair[0]) == name
                })
    }

    /// What a statement assigns. Unlike an operand, it may start a line after any token.
    pub(super) fn target(&mut self) -> Expr {
        if self.kind().can_be_name() || self.is(T::OpenParen) {
            let value = self.primary();
            self.selections(value)
        } else {
            self.place()
        }
    }

    fn not_a_statement(&self) -> Diagnostic {
        let found = self.quote(self.token());
        let message = text!(
            "a statement cannot start with `{found}`",
            "una sentencia no puede empezar con `{found}`"
        );
        Diagnostic::error(Code::Syntax, self.span(self.token()), message)
    }

    fn fail_on_lone_value(&mut self, value: &Expr) {
        let diagnostic = if self.token().starts_line || self.is_statement_over() {
            let message = text!(
                "a value alone is not a statement: assign it with `:=`, or call a procedure with `( )`",
                "un valor suelto no es una sentencia: asignalo con `:=`, o llamá a un procedimiento con `( )`"
            );
            Diagnostic::error(Code::Syntax, value.span, message)
        } else if self.is(T::Arrow) {
            self.expected(Text::verbatim("`:=`")).with_help(text!(
                "a guard stands directly inside an `if`; a `do` loop has only one",
                "una guarda va directamente dentro de un `if`; un ciclo `do` tiene una sola"
            ))
        } else {
            let count = |kind: T| {
                self.rest_of_line()
                    .iter()
                    .filter(|token| token.kind == kind)
                    .count()
            };
            let lacks = |opener: T, closer: T| count(closer) > count(opener);
            match () {
                () if lacks(T::OpenParen, T::CloseParen) => self.expected_code("("),
                () if lacks(T::OpenBracket, T::CloseBracket) => self.expected_code("["),
                () if count(T::Assign) == 0 && self.starts_expression() => self.expected_code(":="),
                () => self.expected(Text::verbatim("`:=`")),
            }
        };
        self.fail(diagnostic);
    }

    /// Whether this line reads as words rather than as code.
    fn starts_prose(&self) -> bool {
        let line = self.rest_of_line();
        let words = line
            .iter()
            .take(3)
            .filter(|token| token.kind.can_be_name())
            .count();
        self.token().starts_line
            && words == 3
            && !line
                .iter()
                .any(|token| matches!(token.kind, T::Assign | T::Colon))
    }

    /// Skips the lines of words that start here.
    fn prose(&mut self) -> StmtKind {
        let first = self.token();
        let first_line = self
            .span(first)
            .to(self.span(self.ahead(self.rest_of_line().len() - 1)));
        while self.starts_prose() && !self.starts_declaration() && !self.starts_statement()
            || self.token() == first
        {
            self.bump();
            while !self.token().starts_line {
                self.bump();
            }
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
}
