//! Telling statements apart, and the simple ones.

use super::Parser;
use super::cursor::Checkpoint;
use super::fixes::safe;

use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Call, Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::{Span, Text};

/// How many tokens back a name's declaration is looked for.
const MAX_LOOK_BACK: usize = 500;

impl Parser<'_> {
    /// Parses one statement onto `statements`; a `var` adds one for each of its groups.
    pub(super) fn statement(&mut self, statements: &mut Vec<Stmt>) {
        self.align(0);
        let first = self.token();
        let kind = match first.kind {
            T::Var => {
                self.variables(statements);
                return;
            }
            _ if self.starts_declaration() => {
                self.nested_declaration();
                return;
            }
            T::If => self.conditional(),
            T::While => self.while_loop(),
            _ if let Some(test) = self.find_post_test() => self.post_test_loop(test),
            _ if self.starts_switch() => self.switch(),
            T::Do => self.guarded_loop(),
            T::For => self.for_loop(),
            T::Else | T::Elif => self.stray_else(),
            _ if self.is_stray_closer() => self.stray_closer(),
            _ if self.starts_remark() => self.prose(),
            _ if self.starts_typed_names() && !self.assigns_with_colon() => {
                self.variables(statements);
                return;
            }
            _ => self.unmarked_statement(),
        };
        statements.push(Stmt {
            id: self.new_node(),
            span: self.span_from(first.start),
            kind,
        });
    }

    /// A statement that no keyword announces: a simple one, unless it has lost its keyword.
    fn unmarked_statement(&mut self) -> StmtKind {
        let first = self.token();
        let before = self.checkpoint();
        let looks_like_code =
            !first.starts_line || self.starts_statement() || self.line_has(T::Assign);
        let kind = self.simple_statement();
        if !self.is_statement_over() {
            self.fail_after_expression();
        }
        if let Some(other) = self.reread_statement(&before) {
            return other;
        }
        if self.position == before.position {
            self.bump();
        }
        let may_declare = self.lost && {
            let line = &self.tokens[self.line_around(before.position)];
            line.iter().any(|token| token.kind == T::Colon)
        };
        let was_lost = self.lost;
        self.finish_statement(first, may_declare);
        if was_lost && !looks_like_code {
            self.output.prose.push(self.previous().end);
        }
        kind
    }

    /// Reads a statement that ended badly again, if it is prose or a block that lost its keyword.
    fn reread_statement(&mut self, start: &Checkpoint) -> Option<StmtKind> {
        let runs_into_do = self.is(T::Do) && !self.token().starts_line;
        if self.gave_up || !(self.lost || runs_into_do) {
            return None;
        }
        let end = std::mem::replace(&mut self.position, start.position);
        let orphan = self
            .orphan_keyword()
            .filter(|&keyword| self.lost || keyword == T::To);
        let is_more_prose = self.lost
            && self.continues_prose()
            && !self.line_has(T::Assign)
            && !self.line_has_closer();
        if orphan.is_none() && !self.starts_prose() && !is_more_prose {
            self.position = end;
            return None;
        }
        self.rewind(start);
        Some(match orphan {
            _ if is_more_prose || self.starts_heading() => self.prose(),
            Some(T::Then) => self.conditional(),
            Some(T::To) => self.for_loop(),
            Some(_) if self.ahead(1).kind == T::In => self.for_loop(),
            Some(_) => self.while_loop(),
            None => self.prose(),
        })
    }

    /// Whether a statement may end here.
    pub(super) fn is_statement_over(&self) -> bool {
        let token = self.token();
        let continues_line = matches!(token.kind, T::CloseParen | T::CloseBracket | T::Comma);
        if self.lost || (token.starts_line && !continues_line) {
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
            self.output.garbled.push(self.span_from(first.start));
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
                while self.eat_any(&[T::Ellipsis, T::DotDot, T::Dot]) {}
                StmtKind::Unfinished
            }
            T::String if self.starts_quoted_step() => {
                self.bump();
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
        let is_alloc = self.is(T::Alloc);
        let callee = self.name();
        if self.token().starts_line {
            self.fail(self.expected(text!("a pointer", "un puntero")));
            return StmtKind::Error;
        }
        let mut pointer = self.place();
        // A routine of the program's own may have this name.
        if let ExprKind::Tuple(arguments) = pointer.kind {
            return StmtKind::Call(Box::new(Call { callee, arguments }));
        }
        if let ExprKind::Paren(inner) = pointer.kind {
            pointer = *inner;
        }
        if is_alloc {
            StmtKind::Alloc(pointer)
        } else {
            StmtKind::Free(pointer)
        }
    }

    fn assignment_or_call(&mut self) -> StmtKind {
        let first = self.position;
        if self.box_length() > 0 {
            let message = text!(
                "a guard stands directly inside an `if b -> …`; a `do` loop has only one",
                "una guarda va directamente dentro de un `if b -> …`; un ciclo `do` tiene una sola"
            );
            self.fail(Diagnostic::error(
                Code::Syntax,
                self.current_span(),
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
        let may_assign =
            on_same_line || (self.is(T::Assign) && !matches!(target.kind, ExprKind::Call(_)));
        if self.lost || (may_assign && self.eat_assign()) {
            return StmtKind::Assign {
                target,
                value: self.expression(),
            };
        }
        if on_same_line && self.starts_foreign_assignment() {
            return self.foreign_assignment(first, target);
        }
        if self.is(T::Colon) && self.position == first + 1 {
            self.report(self.misspelt(Code::Syntax, self.current_span(), ":="));
            self.bump();
        } else if let ExprKind::Call(call) = target.kind {
            return StmtKind::Call(call);
        } else {
            self.fail_on_lone_value(&target);
        }
        StmtKind::Assign {
            target,
            value: self.expression(),
        }
    }

    /// Takes `:=`, or reports and takes one of the symbols that are written for it.
    pub(super) fn eat_assign(&mut self) -> bool {
        let start = self.token().start;
        let (code, length) = match self.kind() {
            T::Assign => return self.eat(T::Assign),
            T::Equal if self.is_pair(T::Equal, T::Colon) => (Code::Syntax, 2),
            T::Equal => {
                self.assign_with_equals();
                return true;
            }
            T::Less if self.is_pair(T::Less, T::Minus) => (Code::ForeignConstruct, 2),
            _ if matches!(self.text(self.token()), "←" | "\\gets" | "\\leftarrow") => {
                (Code::ForeignConstruct, 1)
            }
            _ => return false,
        };
        self.position += length;
        self.report(safe(self.misspelt(code, self.span_from(start), ":=")));
        true
    }

    /// Whether the `x: …` that starts here gives a value to a name that its routine has declared.
    fn assigns_with_colon(&self) -> bool {
        let Some(routine) = self.open_blocks.first() else {
            return false;
        };
        if self.ahead(1).kind != T::Colon {
            return false;
        }
        let name = self.text(self.token());
        let value = self.ahead(2);
        let is_type = self.is_basic_type(value)
            || matches!(value.kind, T::Array | T::Pointer)
            || self.ahead(3).kind == T::Of;
        let earlier = self.tokens[..self.position]
            .windows(2)
            .rev()
            .take(MAX_LOOK_BACK);
        let mut in_routine = earlier.take_while(|pair| pair[0].start > routine.opener.start);
        let declares_name = |pair: &[Token]| {
            matches!(pair[1].kind, T::Colon | T::Comma) && self.text(pair[0]) == name
        };
        !is_type && in_routine.any(declares_name)
    }

    /// The place that a statement assigns. Unlike an operand, it may start a line after any token.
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
        Diagnostic::error(Code::Syntax, self.current_span(), message)
    }

    fn fail_on_lone_value(&mut self, value: &Expr) {
        let diagnostic = if self.token().starts_line || self.is_statement_over() {
            let message = text!(
                "a value alone is not a statement: \
                 assign it with `:=`, or call a procedure with `( )`",
                "un valor suelto no es una sentencia: \
                 asignalo con `:=`, o llamá a un procedimiento con `( )`"
            );
            Diagnostic::error(Code::Syntax, value.span, message)
        } else if self.is(T::Arrow) {
            self.expected(Text::verbatim("`:=`")).with_help(text!(
                "a guard stands directly inside an `if`; a `do` loop has only one",
                "una guarda va directamente dentro de un `if`; un ciclo `do` tiene una sola"
            ))
        } else if self.count_on_line(T::CloseParen) > self.count_on_line(T::OpenParen) {
            self.expected_code("(")
        } else if self.count_on_line(T::CloseBracket) > self.count_on_line(T::OpenBracket) {
            self.expected_code("[")
        } else if !self.line_has(T::Assign) && self.starts_expression() {
            self.expected_code(":=")
        } else {
            self.expected(Text::verbatim("`:=`"))
        };
        self.fail(diagnostic);
    }
}
