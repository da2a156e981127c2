//! The types of unary and binary operators.

use super::checker::Checker;
use super::coerce::Wanted;
use super::reread::is_prose;
use super::unify::Mismatch;
use super::{Adjustment, Constraint, Rule, Ty, TypeKind};
use crate::diagnostic::Code;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::text::Span;

impl Checker {
    pub fn check_unary(&mut self, expr: &Expr, op: UnaryOp, operand: &Expr) -> (Ty, Option<Rule>) {
        let op_span = Span {
            end: operand.span.start.max(expr.span.start),
            ..expr.span
        };
        match op {
            UnaryOp::Not => {
                // In `x =! 1`, the comparison is not a second mistake.
                let found = self.check_expr(operand, Some(Ty::BOOL));
                let ty = self.require_operands(&[(operand, found)], Ty::BOOL, op_span);
                (ty, Some(Rule::BooleanUnary))
            }
            UnaryOp::Negate => {
                let found = self.infer(operand);
                let ty = self.require_number(operand, found, op_span);
                (ty, Some(Rule::NumericUnary))
            }
        }
    }

    pub fn check_binary(
        &mut self,
        op: BinaryOp,
        at: Span,
        left: &Expr,
        right: &Expr,
    ) -> (Ty, Option<Rule>) {
        let (ty, rule) = match op {
            BinaryOp::And | BinaryOp::Or | BinaryOp::Implies => {
                let operands = self.infer_both(left, right);
                let ty = self.require_operands(&operands, Ty::BOOL, at);
                (ty, Rule::BooleanBinary)
            }
            BinaryOp::Quotient => {
                let operands = self.infer_both(left, right);
                let ty = self.require_operands(&operands, Ty::INT, at);
                (ty, Rule::NumericBinary)
            }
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
            BinaryOp::Add
            | BinaryOp::Subtract
            | BinaryOp::Multiply
            | BinaryOp::Divide
            | BinaryOp::Modulo
            | BinaryOp::Power => {
                let operands = self.infer_both(left, right);
                let has_string = operands.iter().any(|&(_, ty)| self.head(ty) == Ty::STRING);
                if op == BinaryOp::Add && has_string {
                    let ty = self.require_operands(&operands, Ty::STRING, at);
                    (ty, Rule::Concatenation)
                } else {
                    (self.check_arithmetic(operands, at), Rule::NumericBinary)
                }
            }
        };
        (ty, Some(rule))
    }

    fn infer_both<'e>(&mut self, left: &'e Expr, right: &'e Expr) -> [(&'e Expr, Ty); 2] {
        [left, right].map(|operand| (operand, self.infer(operand)))
    }

    /// Fits each operand to `ty`, which is the answer unless one does not fit.
    fn require_operands(&mut self, operands: &[(&Expr, Ty)], ty: Ty, at: Span) -> Ty {
        for &(operand, found) in operands {
            if !self.coerce(operand, found, ty, Wanted::Operand(at)) {
                return Ty::ERROR;
            }
        }
        ty
    }

    fn check_arithmetic(&mut self, operands: [(&Expr, Ty); 2], at: Span) -> Ty {
        if operands
            .iter()
            .all(|&(expr, ty)| self.require_number(expr, ty, at) != Ty::ERROR)
        {
            let operands = operands.map(|(expr, _)| (expr, self.program.type_of(expr)));
            return self.join(&operands);
        }
        for (_, ty) in operands {
            self.abandon(ty);
        }
        Ty::ERROR
    }

    /// The type of a number computed from `expr`, which must be one.
    pub(super) fn require_number(&mut self, expr: &Expr, ty: Ty, at: Span) -> Ty {
        if self.read_as_unfinished(expr, Ty::INT) {
            return Ty::INT;
        }
        if !self.require(ty, Constraint::Num, at) {
            self.report_not_a_number(expr, ty, at);
            return Ty::ERROR;
        }
        if self.is_strict() && !self.check_strict_number(expr, ty) {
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
        // A name's type needs no guide, but the advice for an undefined one does.
        let other = if matches!(second.kind, ExprKind::Name(_)) {
            self.check_expr(second, Some(ty))
        } else {
            self.check_guided(second, ty)
        };
        [(first, ty), (second, other)]
    }

    /// The one type that checked operands share, once integers among reals are converted.
    fn join(&mut self, operands: &[(&Expr, Ty)]) -> Ty {
        let has_array = operands
            .iter()
            .any(|&(_, ty)| matches!(self.kind(ty), TypeKind::Array(_)));
        // The operand that decides is a broken one, else a real, else the first with a known type.
        // A literal that has other readings gives way to those.
        let leader = operands
            .iter()
            .min_by_key(|&&(expr, ty)| match self.kind(ty) {
                TypeKind::Error => 0,
                TypeKind::Real => 1,
                TypeKind::String
                    if matches!(expr.without_parens().kind, ExprKind::String(_))
                        && (has_array || is_prose(expr)) =>
                {
                    3
                }
                TypeKind::Infer(_) => 4,
                _ => 2,
            });
        let Some(&(leader, leader_type)) = leader else {
            return Ty::ERROR;
        };
        let common = match self.head(leader_type) {
            Ty::NAT => Ty::INT,
            basic @ (Ty::ERROR | Ty::REAL | Ty::INT) => basic,
            _ => leader_type,
        };
        for &(expr, ty) in operands {
            let was_unknown = self.is_unknown(ty);
            match self.try_coerce(ty, common, expr.span) {
                Ok(Adjustment::ToReal) => self.use_as_real(expr),
                Ok(_) if was_unknown => self.set_widenable(ty, true),
                Ok(_) => {}
                Err(Mismatch::Types) if let Some(reread) = self.reread(expr, ty, common) => {
                    if !self.coerce(expr, reread, common, Wanted::SameAs(leader.span)) {
                        return Ty::ERROR;
                    }
                }
                Err(mismatch) => {
                    self.refuse(expr, ty, leader_type, Wanted::SameAs(leader.span), mismatch);
                    self.suggest_element_for_index(operands);
                    return Ty::ERROR;
                }
            }
            self.record_required(expr, common);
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
