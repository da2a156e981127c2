//! Names that share a type, and `var`.

use super::Parser;
use super::faults::A_NAME;
use super::foreign::C_TYPES;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Expr, Group, Name, Stmt, StmtKind, TypeExprKind};
use crate::syntax::token::TokenKind as T;
use crate::text;
use crate::text::{Edit, Span};

/// `var ` is as wide as this, so further groups line up under the first.
const VAR_WIDTH: u16 = 4;

impl Parser<'_> {
    /// A name that is being declared.
    pub(super) fn declared_name(&mut self) -> Name {
        let token = self.token();
        let is_next_statement = token.starts_line && self.starts_assignment();
        if token.kind.can_be_name() && !is_next_statement && !self.lost {
            return self.name();
        }
        let word = self.quote(token);
        if word.starts_with(char::is_alphabetic) && !token.starts_line && !self.lost {
            let message = text!(
                "`{word}` is a reserved word; choose another name",
                "`{word}` es una palabra reservada; elegí otro nombre"
            );
            self.fail(Diagnostic::error(Code::Syntax, self.span(token), message));
            self.bump();
        } else {
            self.fail(self.expected(A_NAME));
        }
        self.missing_name()
    }

    /// `a, b: T`, with or without the type.
    pub(super) fn group(&mut self) -> Group {
        let mut names = vec![self.declared_name()];
        while !self.lost && self.is(T::Comma) && !self.is_mode_at(self.position + 1) {
            self.bump();
            names.push(self.declared_name());
        }
        if !self.lost
            && self.is(T::OpenBracket)
            && !self.token().starts_line
            && self.previous().kind.can_be_name()
        {
            return self.group_with_bounds_on_names(names);
        }
        let runs_on = !self.token().starts_line && !self.is(T::Where) && !self.starts_statement();
        if runs_on && self.starts_typed_names() {
            self.fail(self.expected_code(","));
        } else if (runs_on && self.starts_type())
            || (self.is(T::Array) && !self.token().starts_line)
        {
            self.fail(self.expected_code(":"));
        }
        let ty = if self.lost {
            Some(self.missing_type())
        } else {
            self.annotation()
        };
        Group { names, ty }
    }

    /// Reports `u[1..n], v[1..n] of int`, whose first `names` are taken, and declares the arrays.
    fn group_with_bounds_on_names(&mut self, mut names: Vec<Name>) -> Group {
        let bracket = self.token();
        let mut has_one_shape = names.len() == 1;
        let before = self.checkpoint();
        let ranges = self.ranges();
        let bounds = self.source.slice(self.span_from(bracket.start));
        while !self.lost && self.is(T::Comma) && self.ahead(2).kind == T::OpenBracket {
            self.bump();
            names.push(self.declared_name());
            let start = self.token().start;
            self.ranges();
            has_one_shape &= self.source.slice(self.span_from(start)) == bounds;
        }
        let has_element = !self.lost && self.eat_any(&[T::Of, T::Colon]);
        let mut written = self.span_from(names[0].span.start);
        if has_element {
            written.end = self.token().start;
        }
        let element = if has_element {
            self.written_type()
        } else {
            self.omitted_type()
        };
        let is_clear = has_one_shape
            && !ranges.is_empty()
            && !self.lost
            && !matches!(element.kind, TypeExprKind::Array { .. });

        let message = text!(
            "the bounds go in the type, as in `a: array[1..n] of int`",
            "los límites van en el tipo, como en `a: array[1..n] of int`"
        );
        let mut diagnostic = Diagnostic::error(Code::Syntax, self.span(bracket), message);
        let mut ty = self.missing_type();
        if is_clear {
            let words: Vec<&str> = names
                .iter()
                .map(|name| self.source.slice(name.span))
                .collect();
            let mended = format!(
                "{}: array{bounds}{}",
                words.join(", "),
                if has_element { " of " } else { "" }
            );
            diagnostic = diagnostic.with_safe_fix(
                write_instead(mended.trim_end()),
                [Edit::replace(written, mended.as_str())],
            );
            ty.span = self.span_from(bracket.start);
            ty.kind = TypeExprKind::Array {
                ranges,
                element: Box::new(element),
            };
        }
        // This message explains any fault inside the brackets too.
        self.output.diagnostics.truncate(before.diagnostics);
        self.lost = false;
        if is_clear {
            self.report(diagnostic);
        } else {
            self.fail(diagnostic);
        }
        Group {
            names,
            ty: Some(ty),
        }
    }

    /// A `var`, or a declaration that lacks the word. Each group becomes a statement.
    pub(super) fn variables(&mut self, statements: &mut Vec<Stmt>) {
        let mut first = self.token();
        if !self.eat(T::Var) {
            self.report_missing_var();
        }
        loop {
            let mut group = self.group();
            let mut value = self.initial_value();
            let has_value = value.is_some();
            let is_another_value =
                has_value && !self.ahead(1).kind.can_be_name() && self.ahead(1).kind != T::Var;
            let goes_on = !self.lost && !is_another_value && self.eat(T::Comma);
            // In `var s: Set nat := e`, `nat := e` is no statement.
            let is_type_next =
                !self.token().starts_line && C_TYPES.contains(&self.text(self.token()));
            if !goes_on && (is_type_next || !self.is_statement_over()) {
                self.fail_after_declaration(has_value);
            }
            if self.lost
                && !has_value
                && let Some(ty) = &mut group.ty
            {
                ty.kind = TypeExprKind::Error;
            }
            if self.lost && group.names.iter().any(|name| name.text.is_empty()) {
                // A routine around the declaration cuts this region back to its own end.
                let rest_of_file = Span {
                    start: first.start,
                    ..self.whole_file()
                };
                self.lose_name(Code::UndefinedName, rest_of_file);
            }
            if self.lost && !has_value && !self.token().starts_line {
                // The text about to be skipped may hold the initial value.
                value = Some(self.missing_expression());
            }
            let span = self.finish_statement(first, !has_value);
            let kind = StmtKind::Var {
                group: Box::new(group),
                value,
            };
            statements.push(Stmt {
                id: self.new_node(),
                span,
                kind,
            });
            self.skip_semicolons();
            if self.gave_up || !(goes_on || self.starts_further_group()) {
                break;
            }
            self.align(VAR_WIDTH);
            first = self.token();
            if self.is(T::Var) {
                self.report_stray(self.previous());
                break;
            }
        }
    }

    /// Whether names and their type follow. A variable may be called `pre`, but `PRE: n > 0` is
    /// none.
    fn starts_further_group(&mut self) -> bool {
        if !self.starts_remark() {
            return self.starts_typed_names();
        }
        let before = self.checkpoint();
        self.group();
        let is_group = !self.lost
            && (self.is_statement_over() || matches!(self.kind(), T::Assign | T::Equal | T::Comma));
        self.rewind(&before);
        is_group
    }

    fn report_missing_var(&mut self) {
        let message = text!(
            "a declaration starts with `var`",
            "una declaración empieza con `var`"
        );
        let edit = Edit::replace(self.current_span().at_start(), "var ");
        let diagnostic = Diagnostic::error(Code::Syntax, self.current_span(), message);
        self.report(diagnostic.with_safe_fix(write_instead("var"), [edit]));
    }

    /// The `:= e` of a declaration, if it has one.
    fn initial_value(&mut self) -> Option<Expr> {
        if self.lost || !self.eat_assign() {
            return None;
        }
        Some(self.expression())
    }

    fn fail_after_declaration(&mut self, has_value: bool) {
        if has_value {
            self.fail_after_expression();
        } else if self.starts_typed_names() {
            self.fail(self.expected_code(","));
        } else if self.starts_type() {
            self.fail(self.expected_code("of"));
        } else {
            self.fail(self.expected(text!(
                "the end of the declaration",
                "el final de la declaración"
            )));
        }
    }
}
