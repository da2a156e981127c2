//! Values with their stars, indices and fields.

use super::Parser;
use super::expressions::binary_operator;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::token::TokenKind as T;
use crate::text;

impl Parser<'_> {
    /// A value with its stars, indices and fields: all that can stand left of `:=`, and more.
    pub(super) fn place(&mut self) -> Expr {
        if let Some(braces) = self.literal_in_braces() {
            self.report_literal_in_braces(braces);
            return self.missing_expression();
        }
        let starts_statement = self.token().starts_line
            && self.is_after_operator()
            && (self.starts_assignment() || self.starts_declaration());
        if starts_statement || !self.starts_expression() {
            self.fail_on_missing_value();
            return self.missing_expression();
        }
        if !matches!(self.kind(), T::Star | T::Hash | T::Power) {
            let value = self.primary();
            return self.selections(value);
        }
        let star = self.bump();
        let mut pointer = self
            .nested(Self::place)
            .unwrap_or_else(|| self.missing_expression());
        // The lexer takes the two stars of `**p` for a power.
        if star.kind == T::Power {
            pointer = self.make_expression(star.start + 1, ExprKind::Deref(Box::new(pointer)));
        }
        self.make_expression(star.start, ExprKind::Deref(Box::new(pointer)))
    }

    /// Whether the last token asks for a value, so that this one does not begin a statement by
    /// right.
    pub(super) fn is_after_operator(&self) -> bool {
        if self.position == 0 {
            return false;
        }
        match self.previous().kind {
            T::Assign | T::Comma | T::OpenParen | T::OpenBracket | T::Not | T::If | T::While => {
                true
            }
            last => binary_operator(last).is_some() && !last.can_be_name(),
        }
    }

    /// The indices and fields that follow `base`.
    pub(super) fn selections(&mut self, mut base: Expr) -> Expr {
        while !self.lost {
            base = match self.kind() {
                T::OpenBracket if self.opens_index(&base) => self.indices(base),
                T::Dot => self.field(base),
                T::Arrow if self.is_field_arrow(self.position) => self.field(base),
                _ => break,
            };
        }
        base
    }

    /// Whether this `[` indexes `base`, rather than starting a statement or the box of a guard.
    fn opens_index(&self, base: &Expr) -> bool {
        let bracket = self.token();
        let starts_statement = bracket.starts_line && self.bracket_depth == 0;
        let is_box = self.box_length() > 0 && bracket.start != base.span.end;
        !starts_statement && !is_box
    }

    /// Whether the arrow at token `index` takes a field, rather than ending a guard.
    pub(super) fn is_field_arrow(&self, index: usize) -> bool {
        if !self.in_guard || self.bracket_depth > 0 {
            return true;
        }
        if !self.is_tight_arrow(index) {
            return false;
        }
        let before = self.token_at(index - 1).kind;
        if before == T::CloseParen {
            // Once one arrow after a parenthesis has taken a field, so do the later ones.
            self.misspaced_arrow.is_some_and(|first| first <= index)
        } else {
            (before.can_be_name() || before == T::CloseBracket)
                && self.misspaced_arrow != Some(index)
        }
    }

    /// Whether the arrow at token `index` touches the token before it, and a name after it.
    pub(super) fn is_tight_arrow(&self, index: usize) -> bool {
        let arrow = self.token_at(index);
        let after = self.token_at(index + 1);
        self.token_at(index - 1).touches(arrow) && arrow.touches(after) && after.kind.can_be_name()
    }

    fn field(&mut self, base: Expr) -> Expr {
        let operator = self.bump();
        let field = if self.kind().can_be_name() && !self.token().starts_line {
            self.name()
        } else {
            self.fail(self.expected(text!("the name of a field", "el nombre de un campo")));
            self.missing_name()
        };
        if self.is(T::OpenParen) && self.token().start == field.span.end {
            return self.method_call(base, &field);
        }
        let start = base.span.start;
        let kind = ExprKind::Field {
            base: Box::new(base),
            field: Box::new(field),
            arrow: operator.kind == T::Arrow,
            op_span: self.span(operator),
        };
        self.make_expression(start, kind)
    }

    fn indices(&mut self, mut base: Expr) -> Expr {
        let opener = self.bump();
        let start = base.span.start;
        self.bracket_depth += 1;
        loop {
            let index = Box::new(self.inner_expression());
            let is_last = self.lost || !self.is(T::Comma);
            if is_last {
                self.refuse_slice();
                self.close_bracket(opener);
            }
            let kind = ExprKind::Index {
                base: Box::new(base),
                index,
            };
            base = self.make_expression(start, kind);
            if is_last || !self.eat(T::Comma) {
                break;
            }
        }
        self.bracket_depth -= 1;
        base
    }
}
