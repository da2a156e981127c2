//! The types of unary and binary operators.

use super::checker::Checker;
use super::expr::Wanted;
use super::{Constraint, Rule, Ty};
use crate::diagnostic::Code;
use crate::syntax::ast::{BinaryOp, Expr, UnaryOp};
use crate::text::Span;

impl Checker {
    pub(super) fn check_unary(
        &mut self,
        expr: &Expr,
        op: UnaryOp,
        operand: &Expr,
    ) -> (Ty, Option<Rule>) {
        let op_span = Span {
            end: operand.span.start.max(expr.span.start),
            ..expr.span
        };
        match op {
            UnaryOp::Not => {
                // In `x =! 1`, the comparison is not a second mistake.
                let found = self.check_expr(operand, Some(Ty::BOOL));
                let fits = self.coerce(operand, found, Ty::BOOL, Wanted::Operand(op_span));
                (
                    if fits { Ty::BOOL } else { Ty::ERROR },
                    Some(Rule::BooleanUnary),
                )
            }
            UnaryOp::Negate => {
                let ty = self.infer(operand);
                (
                    self.require_number(operand, ty, op_span),
                    Some(Rule::NumericUnary),
                )
            }
        }
    }

    pub(super) fn check_binary(
        &mut self,
        op: BinaryOp,
        at: Span,
        left: &Expr,
        right: &Expr,
    ) -> (Ty, Option<Rule>) {
        let (ty, rule) = match op {
            BinaryOp::And | BinaryOp::Or => (
                self.check_both(left, right, Ty::BOOL, at),
                Rule::BooleanBinary,
            ),
            BinaryOp::Quotient => (
                self.check_both(left, right, Ty::INT, at),
                Rule::NumericBinary,
            ),
            BinaryOp::Equal | BinaryOp::NotEqual => {
                let operands = self.check_operands(left, right);
                self.join(&operands);
                (Ty::BOOL, Rule::Equality)
            }
            BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual => {
                let operands = self.check_operands(left, right);
                self.join_ordered(&operands, at);
                (Ty::BOOL, Rule::Order)
            }
            BinaryOp::Min | BinaryOp::Max => {
                let operands = self.check_operands(left, right);
                (self.join_ordered(&operands, at), Rule::Extremum)
            }
            _ => {
                let operands = [(left, self.infer(left)), (right, self.infer(right))];
                if op == BinaryOp::Add
                    && operands.iter().any(|&(_, ty)| self.head(ty) == Ty::STRING)
                {
                    let fits = operands
                        .iter()
                        .all(|&(expr, ty)| self.coerce(expr, ty, Ty::STRING, Wanted::Operand(at)));
                    (
                        if fits { Ty::STRING } else { Ty::ERROR },
                        Rule::Concatenation,
                    )
                } else {
                    (self.check_arithmetic(operands, at), Rule::NumericBinary)
                }
            }
        };
        (ty, Some(rule))
    }

    fn check_both(&mut self, left: &Expr, right: &Expr, ty: Ty, at: Span) -> Ty {
        let operands = [(left, self.infer(left)), (right, self.infer(right))];
        let fits = operands
            .into_iter()
            .all(|(expr, found)| self.coerce(expr, found, ty, Wanted::Operand(at)));
        if fits { ty } else { Ty::ERROR }
    }

    fn check_arithmetic(&mut self, operands: [(&Expr, Ty); 2], at: Span) -> Ty {
        if operands
            .iter()
            .all(|&(expr, ty)| self.require_number(expr, ty, at) != Ty::ERROR)
        {
            return self.join(&operands);
        }
        operands.iter().for_each(|&(_, ty)| self.abandon(ty));
        Ty::ERROR
    }

    /// The type of a number computed from `expr`, which must be one.
    pub(super) fn require_number(&mut self, expr: &Expr, ty: Ty, at: Span) -> Ty {
        if !self.require(ty, Constraint::Num, at) {
            self.report_not_a_number(expr, ty, at);
            return Ty::ERROR;
        }
        match self.head(ty) {
            Ty::NAT => Ty::INT,
            head => head,
        }
    }

    /// Checks first the side that has a type of its own, so that it can guide the other.
    fn check_operands<'e>(&mut self, left: &'e Expr, right: &'e Expr) -> [(&'e Expr, Ty); 2] {
        let (first, second) = if self.takes_type_from_place(left) {
            (right, left)
        } else {
            (left, right)
        };
        let ty = self.infer(first);
        let hint = self.takes_type_from_place(second).then_some(ty);
        [(first, ty), (second, self.check_expr(second, hint))]
    }

    /// The one type that checked operands share, once integers among reals are converted.
    fn join(&mut self, operands: &[(&Expr, Ty)]) -> Ty {
        let rank = |&(expr, ty): &(&Expr, Ty)| match self.head(ty) {
            Ty::ERROR => (0, Ty::ERROR, expr.span),
            Ty::REAL => (1, Ty::REAL, expr.span),
            Ty::INT | Ty::NAT => (2, Ty::INT, expr.span),
            _ => (2 + u8::from(self.is_unknown(ty)), ty, expr.span),
        };
        let Some((_, common, source)) = operands.iter().map(rank).min_by_key(|&(rank, ..)| rank)
        else {
            return Ty::ERROR;
        };
        for &(expr, ty) in operands {
            let was_unknown = self.is_unknown(ty);
            match self.try_coerce(ty, common, expr.span) {
                Ok(super::Adjustment::ToReal) => self.use_as_real(expr),
                Ok(_) if was_unknown => self.set_widenable(ty, true),
                Ok(_) => {}
                Err(mismatch) => {
                    let other = operands
                        .iter()
                        .find(|(other, _)| other.span == source)
                        .map_or(common, |found| found.1);
                    self.refuse(expr, ty, other, Wanted::SameAs(source), mismatch);
                    self.suggest_element_for_index(operands);
                    return Ty::ERROR;
                }
            }
        }
        common
    }

    pub(super) fn join_ordered(&mut self, operands: &[(&Expr, Ty)], at: Span) -> Ty {
        let common = self.join(operands);
        if !self.require(common, Constraint::Ord, at) {
            let whole = operands
                .iter()
                .fold(at, |whole, (expr, _)| whole.to(expr.span));
            // `max(a, b)` is a call like any other, and its name comes first.
            let code = if whole.start == at.start {
                Code::MissingConstraint
            } else {
                Code::TypeMismatch
            };
            self.report_not_ordered(code, whole, at, common);
            return Ty::ERROR;
        }
        common
    }
}
