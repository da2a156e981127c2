//! Notations of mathematics, which become ordinary calls and operators in the tree.

use unicode_normalization::UnicodeNormalization;

use super::Parser;
use super::expressions::Precedence;
use super::lookahead::MAX_LOOKAHEAD;
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, Name, Source, UnaryOp};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Span;

/// How much of mathematics an expression may use. Each level has all that those before it have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Notation {
    Code,
    /// Comparisons chain, and `=>` is implication.
    Contract,
    /// `in` is `∈`, and `dᵢ` and `d_{i}` index.
    Fold,
    /// `d_i` indexes too, as in a definition or under `\sum_{…}`.
    Mathematics,
}

/// A pair of brackets that does something to the value between them.
#[derive(Clone, Copy)]
pub(super) enum Enclosure {
    Floor,
    Ceiling,
    Absolute,
}

/// The last operand of `left`, if that is a comparison or a chain of them.
fn last_compared(left: &Expr) -> Option<&Expr> {
    match &left.kind {
        ExprKind::Binary { op, right, .. } if op.is_comparison() => Some(right),
        // A written `&&` binds too loosely to stand left of a comparison.
        ExprKind::Binary {
            op: BinaryOp::And,
            right,
            ..
        } => last_compared(right),
        _ => None,
    }
}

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

    pub(super) fn is_at_membership(&self) -> bool {
        let is_word =
            self.is(T::In) && self.notation >= Notation::Fold && !self.token().starts_line;
        !self.lost && (is_word || matches!(self.kind(), T::Member | T::NotMember))
    }

    /// The `∈ set` or the `∉ set` after `element`. In a fold or a definition it may be a range.
    pub(super) fn membership(&mut self, element: Expr) -> Expr {
        let start = element.span.start;
        let symbol = self.bump();
        let source = if self.notation >= Notation::Fold {
            self.source()
        } else {
            Source::Each(self.operand(Precedence::Comparison))
        };
        let test = match source {
            Source::Each(set) => self.implicit_call(symbol, "member", vec![element, set]),
            Source::Range {
                from,
                to,
                excludes_to,
                ..
            } => {
                let upper = if excludes_to {
                    BinaryOp::Less
                } else {
                    BinaryOp::LessEqual
                };
                let mut above = self.binary(from, BinaryOp::LessEqual, self.span(symbol), element);
                above.span.start = start;
                ExprKind::Paren(Box::new(self.chained(above, upper, self.span(symbol), to)))
            }
        };
        let test = self.make_expression(start, test);
        if symbol.kind == T::NotMember {
            self.unary(start, UnaryOp::Not, test)
        } else {
            test
        }
    }

    fn unary(&mut self, start: u32, op: UnaryOp, operand: Expr) -> Expr {
        let operand = Box::new(operand);
        self.make_expression(start, ExprKind::Unary { op, operand })
    }

    /// A comparison, where `a < b < c` is `a < b && b < c`.
    pub(super) fn chained(&mut self, left: Expr, op: BinaryOp, op_span: Span, right: Expr) -> Expr {
        let Some(middle) = last_compared(&left) else {
            return self.binary(left, op, op_span, right);
        };
        let middle = self.copy_of(middle);
        let link = self.binary(middle, op, op_span, right);
        self.binary(left, BinaryOp::And, op_span, link)
    }

    /// The operator that `=>` or `⇒` is here, and how many tokens spell it.
    pub(super) fn implication(&self) -> Option<(BinaryOp, usize)> {
        let length = match self.kind() {
            T::Implies => 1,
            T::Arrow if self.is_word("\\Rightarrow") => 1,
            _ if self.is_pair(T::Equal, T::Greater) => 2,
            _ => return None,
        };
        // Nothing implies a number, so in `n => 0` the two marks of `>=` are swapped.
        let later = self.tokens[self.position + length..]
            .iter()
            .take(MAX_LOOKAHEAD);
        let mut kinds = later.map(|token| token.kind);
        let is_number = kinds.next() == Some(T::Int)
            && kinds.next().is_some_and(|kind| {
                matches!(kind, T::And | T::Or) || !kind.awaits_value() && !kind.can_be_name()
            });
        let is_swapped = is_number
            && self.notation != Notation::Contract
            && self.text(self.token()).starts_with('=');
        let op = if is_swapped {
            BinaryOp::GreaterEqual
        } else {
            BinaryOp::Implies
        };
        Some((op, length))
    }

    /// `\frac{a}{b}`
    pub(super) fn fraction(&mut self) -> ExprKind {
        let command = self.bump();
        ExprKind::Binary {
            op: BinaryOp::Divide,
            op_span: self.span(command),
            left: Box::new(self.script()),
            right: Box::new(self.script()),
        }
    }

    /// The pair that `token` opens, unless it opens none or only groups.
    pub(super) fn enclosure(&self, token: Token) -> Option<Enclosure> {
        Some(match self.text(token) {
            _ if token.kind != T::OpenParen => return None,
            "⌊" | "\\lfloor" => Enclosure::Floor,
            "⌈" | "\\lceil" => Enclosure::Ceiling,
            "|" | "∣" | "\\|" | "\\lvert" => Enclosure::Absolute,
            _ => return None,
        })
    }

    pub(super) fn enclosed(&mut self, enclosure: Enclosure) -> ExprKind {
        let opener = self.bump();
        self.bracket_depth += 1;
        let inner = self.inner_expression();
        self.bracket_depth -= 1;
        self.close_bracket(opener);
        match enclosure {
            Enclosure::Absolute => self.implicit_call(opener, "abs", vec![inner]),
            Enclosure::Floor => self.floor(opener, inner, false),
            // The ceiling of `x` is `-⌊-x⌋`.
            Enclosure::Ceiling => {
                let floor = self.floor(opener, inner, true);
                ExprKind::Unary {
                    op: UnaryOp::Negate,
                    operand: Box::new(self.make_expression(opener.start, floor)),
                }
            }
        }
    }

    /// The floor of `inner`, or of its opposite. That of a quotient is `div`, which is exact.
    fn floor(&mut self, opener: Token, inner: Expr, is_negated: bool) -> ExprKind {
        let signed = |parser: &mut Self, value: Expr| {
            if is_negated {
                parser.unary(value.span.start, UnaryOp::Negate, value)
            } else {
                value
            }
        };
        if let ExprKind::Binary {
            op: BinaryOp::Divide,
            op_span,
            left,
            right,
        } = inner.kind
        {
            let left = Box::new(signed(self, *left));
            let op = BinaryOp::Quotient;
            return ExprKind::Binary {
                op,
                op_span,
                left,
                right,
            };
        }
        let argument = signed(self, inner);
        self.implicit_call(opener, "floor", vec![argument])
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
