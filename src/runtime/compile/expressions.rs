//! Expressions whose value is wanted.

use super::builder::Builder;
use super::conditions::Test;
use crate::check::{Adjustment, Definition, Rule, Ty};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{Failure, Note, Slot};
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::syntax::MAX_EXPRESSION_DEPTH;
use crate::syntax::ast::{Expr, ExprKind};
use crate::text;
use crate::text::Span;

impl Builder<'_> {
    /// The registers that hold the value of `expr`, which may be a variable's unadjusted.
    pub fn operand(&mut self, expr: &Expr) -> Reg {
        self.evaluate(expr, None)
    }

    /// Leaves the value of `expr` in `dst`, which is written only once all else has been read.
    pub fn value_into(&mut self, expr: &Expr, dst: Reg) {
        self.scoped(|this| this.evaluate(expr, Some(dst)));
    }

    /// As `value_into`, with arrays that nothing else shares.
    pub fn owned_into(&mut self, expr: &Expr, dst: Reg) {
        self.value_into(expr, dst);
        let shape = self.shape_of(expr);
        let is_new = matches!(
            expr.without_parens().kind,
            ExprKind::Array(_) | ExprKind::Tuple(_) | ExprKind::Call(_)
        );
        if !is_new && self.layout(shape).has_arrays() {
            self.emit_at(expr.span, Instruction::Duplicate { value: dst, shape });
        }
    }

    /// As `operand`, converting an integer if `shape` is that of reals.
    pub fn operand_as(&mut self, expr: &Expr, shape: ShapeId) -> Reg {
        let found = self.shape_of(expr);
        let src = self.operand(expr);
        if self.is_real(found) || !self.is_real(shape) {
            return src;
        }
        let dst = self.take(1);
        self.emit(Instruction::ToReal { dst, src });
        dst
    }

    fn evaluate(&mut self, expr: &Expr, dst: Option<Reg>) -> Reg {
        let facts = self.program.node(expr.id);
        let unadjusted = self.shape(facts.ty.unwrap_or(Ty::ANY));
        if let Some(value) = self.constant_word(expr) {
            let dst = dst.unwrap_or_else(|| self.take(1));
            self.load(dst, value);
            return dst;
        }
        match facts.adjustment {
            Adjustment::ToReal if !self.is_real(unadjusted) => {
                let dst = dst.unwrap_or_else(|| self.take(1));
                let src = self.scoped(|this| this.unadjusted_operand(expr));
                self.emit(Instruction::ToReal { dst, src });
                dst
            }
            Adjustment::Deref => {
                let located = self.locate(expr);
                self.read(expr, located, dst)
            }
            _ => self.evaluate_unadjusted(expr, dst),
        }
    }

    /// The expression inside parentheses that only group, and are not a tuple of one field.
    pub fn inside_parens<'e>(&self, expr: &'e Expr) -> Option<&'e Expr> {
        let ExprKind::Paren(inner) = &expr.kind else {
            return None;
        };
        (self.program.node(expr.id).rule != Some(Rule::Literal)).then_some(inner)
    }

    pub fn ungrouped<'e>(&self, mut expr: &'e Expr) -> &'e Expr {
        while let Some(inner) = self.inside_parens(expr) {
            expr = inner;
        }
        expr
    }

    pub fn unadjusted_operand(&mut self, expr: &Expr) -> Reg {
        self.evaluate_unadjusted(expr, None)
    }

    fn evaluate_unadjusted(&mut self, expr: &Expr, dst: Option<Reg>) -> Reg {
        let shape = self.shape(self.program.type_of(expr));
        self.depth += 1;
        if self.depth > 2 * MAX_EXPRESSION_DEPTH {
            self.exceed_limit(text!(
                "these constants depend on one another too deeply",
                "estas constantes dependen unas de otras a demasiada profundidad"
            ));
        }
        let register = if self.unit.error.is_some() {
            0
        } else if let Some(inner) = self.inside_parens(expr) {
            self.evaluate(inner, dst)
        } else if self.is_place(expr) {
            let located = self.locate_unadjusted(expr);
            self.read(expr, located, dst)
        } else {
            let register = dst.unwrap_or_else(|| self.take_for(shape));
            self.scoped(|this| this.compute(expr, Slot { register, shape }));
            register
        };
        self.depth -= 1;
        let is_literal = matches!(
            expr.kind,
            ExprKind::Paren(_) | ExprKind::String(_) | ExprKind::Array(_) | ExprKind::Tuple(_)
        );
        let is_named_array = self.is_place(expr) && self.layout(shape).is_array();
        if !is_literal && !is_named_array && Test::of(expr).is_none() {
            self.note(Note::Evaluated(expr.span, Slot { register, shape }));
        }
        register
    }

    /// Compiles an expression that is not a place.
    fn compute(&mut self, expr: &Expr, result: Slot) {
        let dst = result.register;
        let is_pointer = matches!(self.layout(result.shape).kind, Kind::Pointer);
        match &expr.kind {
            ExprKind::String(_) if self.program.is_unfinished(expr) => self.unfinished(expr.span),
            ExprKind::Unary { .. } | ExprKind::Binary { .. } if Test::of(expr).is_some() => {
                self.truth_into(expr, dst)
            }
            ExprKind::Unary { operand, .. } => self.negation(operand, expr.span, result),
            ExprKind::Binary {
                op, left, right, ..
            } => self.binary(*op, expr.span, [left, right], result),
            ExprKind::Call(call) => self.call(call, expr.span, Some(result)),
            ExprKind::String(text) => self.string(expr, text, result),
            ExprKind::Array(items) if is_pointer => self.linked_list(expr, items, result),
            ExprKind::Tuple(items) if is_pointer => self.linked_tuple(expr, items, result),
            ExprKind::Array(items) => self.sequence(expr, items, result),
            ExprKind::Tuple(items) => self.tuple(expr, items, result),
            ExprKind::Paren(only) => self.tuple(expr, std::slice::from_ref(only), result),
            ExprKind::Name(_)
                if let Some(Definition::Constant(constant)) =
                    self.program.node(expr.id).definition =>
            {
                self.named_constant(expr, constant, result);
            }
            ExprKind::Name(_)
            | ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::Infinity
            | ExprKind::Null => match self.constant_word(expr) {
                Some(value) => self.load(dst, value),
                None => self.unfinished(expr.span),
            },
            ExprKind::Fold(fold) => self.fold(fold, expr.span, result),
            ExprKind::Placeholder | ExprKind::Unfinished | ExprKind::Error => {
                self.unfinished(expr.span)
            }
            ExprKind::Index { .. } | ExprKind::Field { .. } | ExprKind::Deref(_) => {
                unreachable!("the caller reads places")
            }
        }
    }

    pub fn unfinished(&mut self, span: Span) {
        let message = text!(
            "the run has reached code that is not finished",
            "la ejecución llegó a código sin terminar"
        );
        let diagnostic = Diagnostic::error(Code::Unfinished, span, message);
        self.fail(span, Failure::new(diagnostic));
    }
}
