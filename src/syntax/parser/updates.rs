//! The assignments of other languages: `x++`, `x += 1` and `x, y := y, x`.

use super::Parser;
use super::expressions::binary_operator;
use super::fixes::join_adjacent;
use super::foreign::foreign;
use crate::diagnostic::write_instead;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, StmtKind};
use crate::syntax::token::TokenKind as T;
use crate::text;
use crate::text::{Edit, Span, abridge};

/// The `++` of `x++`, or the `+= amount` of `x += amount`, or their like.
struct Update {
    operator: Span,
    sign: T,
    amount: Option<Expr>,
}

impl Parser<'_> {
    /// Whether `++i` or `--i` starts here.
    pub(super) fn starts_step(&self) -> bool {
        self.is_pair(T::Plus, T::Plus) || self.is_pair(T::Minus, T::Minus)
    }

    pub(super) fn prefix_step(&mut self) -> StmtKind {
        let sign = self.bump();
        self.bump();
        let operator = self.span_from(sign.start);
        let first = self.position;
        let target = self.place();
        self.update(
            first,
            target,
            Update {
                operator,
                sign: sign.kind,
                amount: None,
            },
        )
    }

    /// Whether `++`, `+=` or more places follow the place just taken.
    pub(super) fn starts_foreign_assignment(&self) -> bool {
        let is_arithmetic = matches!(
            self.kind(),
            T::Plus | T::Minus | T::Star | T::Slash | T::ModSign
        );
        let is_multiple = self.is(T::Comma) && self.line_has(T::Assign);
        self.starts_step() || (is_arithmetic && self.is_pair(self.kind(), T::Equal)) || is_multiple
    }

    /// The statement whose `target` starts at token `first`.
    pub(super) fn foreign_assignment(&mut self, first: usize, target: Expr) -> StmtKind {
        let is_step = self.starts_step();
        let sign = self.bump();
        if sign.kind == T::Comma {
            let message = text!(
                "an assignment has one target: write one for each variable",
                "una asignación tiene un solo destino: escribí una para cada variable"
            );
            self.fail(foreign(self.span(sign), message));
            return StmtKind::Error;
        }
        self.bump();
        let operator = self.span_from(sign.start);
        let amount = if is_step {
            None
        } else {
            Some(self.expression())
        };
        self.update(
            first,
            target,
            Update {
                operator,
                sign: sign.kind,
                amount,
            },
        )
    }

    /// Reports an update of the `target` at token `first`, and gives the assignment that it stands
    /// for.
    fn update(&mut self, first: usize, target: Expr, update: Update) -> StmtKind {
        let start = target.span.start.min(update.operator.start);
        let span = self.span_from(start);
        let op = binary_operator(update.sign).unwrap_or(BinaryOp::Add);
        let (mended, edits) = self.spell_out(target.span, op, &update);
        let operator = self.source.slice(update.operator);
        let shown = abridge(&mended);
        let message = text!(
            "there is no `{operator}`: write `{shown}`",
            "no existe `{operator}`: escribí `{shown}`"
        );
        self.report(foreign(span, message).with_safe_fix(write_instead(&shown), edits));
        if self.lost {
            return StmtKind::Error;
        }
        // The target is parsed again, since no two nodes may share a number.
        let end = std::mem::replace(&mut self.position, first);
        let left = self.target();
        self.position = end;
        let amount = update
            .amount
            .unwrap_or_else(|| self.make_expression(span.end, ExprKind::Int(1)));
        let kind = ExprKind::Binary {
            op,
            op_span: span,
            left: Box::new(left),
            right: Box::new(amount),
        };
        let value = self.make_expression(start, kind);
        StmtKind::Assign { target, value }
    }

    /// An update written as an assignment, and the edits that do so and leave its comments in
    /// place.
    fn spell_out(&self, target: Span, op: BinaryOp, update: &Update) -> (String, Vec<Edit>) {
        let place = self.source.slice(target);
        let start = format!(":= {place} {}", op.symbol());
        let Some(amount) = &update.amount else {
            let rest = format!("{start} 1");
            let edits = if update.operator.start < target.start {
                vec![
                    Edit::replace(update.operator, ""),
                    Edit::replace(target.at_end(), format!(" {rest}")),
                ]
            } else {
                vec![self.replace_with_word(update.operator, &rest)]
            };
            return (format!("{place} {rest}"), edits);
        };
        let mut value = self.source.slice(amount.span).to_owned();
        if matches!(amount.kind, ExprKind::Binary { .. }) {
            value = format!("({value})");
        }
        let mended = format!("{place} {start} {value}");
        let edits = vec![
            self.replace_with_word(update.operator, &start),
            Edit::replace(amount.span, value),
        ];
        (mended, join_adjacent(edits))
    }

    pub(super) fn fail_on_double_plus(&mut self) {
        let message = text!(
            "there is no `++`: add with `i := i + 1`, join strings with `+` and lists with \
             `concat`",
            "no existe `++`: sumá con `i := i + 1`, uní strings con `+` y listas con `concat`"
        );
        self.fail(foreign(
            self.span_over(self.token(), self.ahead(1)),
            message,
        ));
    }
}
