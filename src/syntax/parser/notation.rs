//! Notations of mathematics, which become ordinary calls and operators in the tree.

use unicode_normalization::UnicodeNormalization;

use super::Parser;
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, Name, UnaryOp};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Span;

impl Parser<'_> {
    /// The call of `routine` that `symbol` stands for.
    pub(super) fn implicit_call(
        &mut self,
        symbol: Token,
        routine: &str,
        arguments: Vec<Expr>,
    ) -> ExprKind {
        let callee = Name {
            id: self.new_node(),
            span: self.span(symbol),
            text: routine.into(),
        };
        ExprKind::Call(Box::new(Call { callee, arguments }))
    }

    /// `element ∈ set` or `element ∉ set`, where `symbol` is the operator.
    pub(super) fn membership(&mut self, element: Expr, symbol: Token, set: Expr) -> Expr {
        let start = element.span.start;
        let call = self.implicit_call(symbol, "member", vec![element, set]);
        let test = self.make_expression(start, call);
        if symbol.kind == T::Member {
            return test;
        }
        self.make_expression(
            start,
            ExprKind::Unary {
                op: UnaryOp::Not,
                operand: Box::new(test),
            },
        )
    }

    /// `base` raised to the superscript that follows it, if one does.
    pub(super) fn raised(&mut self, base: Expr) -> Expr {
        if self.lost || !self.is(T::Superscript) {
            return base;
        }
        let span = self.current_span();
        let Some(exponent) = self.exponent(span) else {
            self.fail(self.expected(text!(
                "a power, as in `2^(n-1)`",
                "una potencia, como en `2^(n-1)`"
            )));
            return base;
        };
        self.bump();
        self.binary(base, BinaryOp::Power, span, exponent)
    }

    /// The value of a superscript: a number or a letter, or a sum or a difference of two.
    fn exponent(&mut self, span: Span) -> Option<Expr> {
        let text = self.source.slice(span);
        let Some((offset, sign)) = text.match_indices(['⁺', '⁻']).next() else {
            return self.exponent_term(span);
        };
        let op_span = Span::of(
            span.file,
            span.range().start + offset..span.range().start + offset + sign.len(),
        );
        let right = Box::new(self.exponent_term(Span {
            start: op_span.end,
            ..span
        })?);
        let kind = if offset == 0 && sign == "⁻" {
            ExprKind::Unary {
                op: UnaryOp::Negate,
                operand: right,
            }
        } else {
            let left = Box::new(self.exponent_term(Span {
                end: op_span.start,
                ..span
            })?);
            let op = if sign == "⁺" {
                BinaryOp::Add
            } else {
                BinaryOp::Subtract
            };
            ExprKind::Binary {
                op,
                op_span,
                left,
                right,
            }
        };
        Some(Expr {
            id: self.new_node(),
            span,
            kind,
        })
    }

    fn exponent_term(&mut self, span: Span) -> Option<Expr> {
        let plain: String = self.source.slice(span).nfkc().collect();
        let kind = match plain.as_bytes() {
            [letter] if letter.is_ascii_alphabetic() => ExprKind::Name(plain.into()),
            _ => ExprKind::Int(plain.parse::<u32>().ok()?.into()),
        };
        Some(Expr {
            id: self.new_node(),
            span,
            kind,
        })
    }
}
