//! Fitting a checked expression where a type is wanted.

use super::checker::Checker;
use super::unify::Mismatch;
use super::{Adjustment, Builtin, Constraint, Ty, VarId};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::text::Span;

/// The reason why a place wants its type, which words the message if the value does not fit.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wanted {
    /// The value is stored in the place or name written there.
    Stored(Span),
    Argument(VarId),
    BuiltinArgument(Builtin),
    Condition,
    /// The guard of a definition's case.
    Guard,
    /// The value is a definition's case, as is the one written there.
    Case(Span),
    /// The variant of a loop.
    Variant,
    /// The value indexes the array written there.
    Index(Span),
    Size,
    /// The value is an operand of the operator written there.
    Operand(Span),
    /// The value is compared or ranged with the expression written there.
    SameAs(Span),
    /// The value is a part of a literal.
    Element,
}

impl Checker {
    /// Fits a checked expression where a value of type `expected` goes, and tells whether it did.
    pub fn coerce(&mut self, expr: &Expr, found: Ty, expected: Ty, wanted: Wanted) -> bool {
        match self.try_coerce(found, expected, expr.span) {
            Ok(Adjustment::ToReal) => self.use_as_real(expr),
            Ok(_) if self.is_integer(expected) && !self.is_widenable(expected) => {
                self.pin_integers(expr)
            }
            Ok(_) => {}
            Err(mismatch) => {
                if mismatch == Mismatch::Types
                    && let Some(reread) = self.reread(expr, found, expected)
                {
                    return self.coerce(expr, reread, expected, wanted);
                }
                self.refuse(expr, found, expected, wanted, mismatch);
                return false;
            }
        }
        self.record_required(expr, expected);
        true
    }

    pub fn record_required(&mut self, expr: &Expr, required: Ty) {
        self.row(expr.id).required = Some(required);
        if self.program.types.has_unknowns(required) {
            self.unsettled_nodes.push(expr.id);
        }
    }

    pub fn refuse(
        &mut self,
        expr: &Expr,
        found: Ty,
        expected: Ty,
        wanted: Wanted,
        mismatch: Mismatch,
    ) {
        self.report_mismatch(expr, found, expected, wanted, mismatch);
        self.row(expr.id).expected = Some(expected);
        self.unsettled_nodes.push(expr.id);
        self.abandon(found);
        self.abandon(expected);
    }

    /// Unification, but for the one conversion that the language has: an integer value to a real.
    pub fn try_coerce(
        &mut self,
        found: Ty,
        expected: Ty,
        at: Span,
    ) -> Result<Adjustment, Mismatch> {
        let is_index = self
            .slot_of(found)
            .is_some_and(|(unknown, _)| self.needs(unknown, Constraint::Enum));
        if self.head(expected) == Ty::REAL && (is_index || self.is_integer(found)) {
            self.unify(Ty::INT, found, at)?;
            return Ok(Adjustment::ToReal);
        }
        if self.is_unknown(expected) && self.is_integer(found) {
            // `int` even for a `nat`: nobody declared that this place refuses negative values.
            self.unify(expected, Ty::INT, at)?;
            self.set_widenable(expected, true);
        } else if self.is_integer(expected) && self.head(found) == Ty::REAL {
            // Only the place may widen: the value's own variable being `real` is the very mistake.
            self.unify(expected, Ty::REAL, at)?;
        } else {
            self.unify(expected, found, at)?;
        }
        Ok(Adjustment::None)
    }

    pub fn use_as_real(&mut self, expr: &Expr) {
        self.row(expr.id).adjustment = Adjustment::ToReal;
        self.warn_of_integer_division(expr);
    }

    fn warn_of_integer_division(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Binary {
                op: BinaryOp::Divide,
                left,
                ..
            } => self.report_integer_division(expr, left),
            ExprKind::Binary {
                op: BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply,
                ..
            }
            | ExprKind::Unary { .. }
            | ExprKind::Paren(_) => {
                for operand in expr.children() {
                    self.warn_of_integer_division(operand);
                }
            }
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Binary { .. }
            | ExprKind::Call(_)
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => {}
        }
    }

    /// Marks the inferred variables in `expr` as integers for good, so that a real stored in one
    /// later is the mistake.
    pub fn pin_integers(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Binary { .. }
            | ExprKind::Unary {
                op: UnaryOp::Negate,
                ..
            }
            | ExprKind::Paren(_) => {
                for operand in expr.children() {
                    self.pin_integers(operand);
                }
            }
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Call(_)
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => self.set_widenable(self.program.type_of(expr), false),
        }
    }
}
