//! Expressions: finding their types, and fitting them where a type is wanted.

use smol_str::SmolStr;

use super::call::CallUse;
use super::checker::{Checker, Progress};
use super::namespace::Space;
use super::unify::{Mismatch, Slot};
use super::{Adjustment, Constraint, Definition, Rule, Ty, TypeKind, VarId, VarKind};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, RoutineKind, UnaryOp};
use crate::text::Span;

/// Why a place wants the type that it wants; it words the message if the type does not fit.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wanted {
    /// The value is stored in the place or name written there.
    Stored(Span),
    Argument(VarId),
    BuiltinArgument(super::Builtin),
    Condition,
    /// It indexes the array written there.
    Index(Span),
    Size,
    /// It is an operand of the operator written there.
    Operand(Span),
    /// It is compared or ranged with the expression written there.
    SameAs(Span),
    /// It is a part of a literal.
    Element,
}

impl Checker {
    pub(super) fn infer(&mut self, expr: &Expr) -> Ty {
        self.check_expr(expr, None)
    }

    /// Checks `expr` and fits it to `expected`, which it returns.
    pub(super) fn expect(&mut self, expr: &Expr, expected: Ty, wanted: Wanted) -> Ty {
        let found = self.check_expr(expr, Some(expected));
        self.coerce(expr, found, expected, wanted);
        expected
    }

    /// The type of `expr`. The hint only guides literals and overloads; the caller does the fitting.
    pub(super) fn check_expr(&mut self, expr: &Expr, hint: Option<Ty>) -> Ty {
        let (ty, rule) = match &expr.kind {
            ExprKind::Int(_) => (Ty::INT, Some(Rule::Constant)),
            ExprKind::Real(_) => (Ty::REAL, Some(Rule::Constant)),
            ExprKind::Bool(_) => (Ty::BOOL, Some(Rule::Constant)),
            ExprKind::Char(_) => (Ty::CHAR, Some(Rule::Constant)),
            ExprKind::String(_) => (Ty::STRING, Some(Rule::Constant)),
            ExprKind::Infinity => (Ty::INT, Some(Rule::Infinity)),
            ExprKind::Null => {
                let target = self.fresh_type((expr.id, 0));
                (
                    self.program.types.intern(TypeKind::Pointer(target)),
                    Some(Rule::Null),
                )
            }
            ExprKind::Name(name) => return self.check_name(expr, name),
            ExprKind::Paren(inner) => (self.check_expr(inner, hint), None),
            ExprKind::Array(items) => (
                self.check_array_literal(expr, items, hint),
                Some(Rule::Literal),
            ),
            ExprKind::Tuple(items) => (
                self.check_tuple_literal(expr, items, hint),
                Some(Rule::Literal),
            ),
            ExprKind::Unary { op, operand } => self.check_unary(expr, *op, operand),
            ExprKind::Binary {
                op,
                op_span,
                left,
                right,
            } => self.check_binary(*op, *op_span, left, right),
            ExprKind::Call(call) => {
                let result = self.check_call(call, expr.span, CallUse::Value(hint));
                (result.unwrap_or(Ty::ERROR), Some(Rule::FunctionCall))
            }
            ExprKind::Index { .. } | ExprKind::Field { .. } | ExprKind::Deref(_) => {
                return self.check_place(expr);
            }
            ExprKind::Placeholder => {
                self.report_stray_placeholder(expr.span);
                (Ty::ERROR, None)
            }
            ExprKind::Unfinished => {
                self.report_unfinished(expr.span);
                (hint.unwrap_or(Ty::ERROR), None)
            }
            ExprKind::Error => (Ty::ERROR, None),
        };
        self.typed(expr, ty, rule)
    }

    pub(super) fn lookup_value(&self, name: &str) -> Option<Definition> {
        let variable = self
            .scope
            .variables
            .get(name)
            .map(|&id| Definition::Variable(id));
        variable.or_else(|| {
            self.program
                .names
                .nearest(Space::Values, name, self.scope.home)
        })
    }

    fn check_name(&mut self, expr: &Expr, name: &SmolStr) -> Ty {
        let definition = self.lookup_value(name);
        let (ty, rule) = match definition {
            Some(Definition::Variable(id)) => {
                let variable = &self.program[id];
                let rule = match (variable.kind, self.program[variable.routine].kind) {
                    (VarKind::Local | VarKind::Loop | VarKind::Bound, _) => Rule::DeclaredVariable,
                    (_, RoutineKind::Function) => Rule::FunctionVariable,
                    (_, RoutineKind::Procedure) => Rule::ProcedureVariable,
                };
                (variable.ty, Some(rule))
            }
            Some(Definition::Constant(id)) => {
                self.mention(Definition::Constant(id), expr.span);
                if self.check_constant(id, expr.span) == Progress::Started {
                    self.report_constant_cycle(expr.span, id);
                }
                (self.program[id].ty, Some(Rule::NamedConstant))
            }
            Some(Definition::Variant(def, _)) => {
                self.mention(Definition::Type(def), expr.span);
                let arguments = vec![Ty::ANY; self.program[def].parameters.len()];
                (self.apply(def, &arguments), Some(Rule::EnumConstant))
            }
            _ => {
                self.report_undefined_value(name, expr.span, None);
                (Ty::ERROR, Some(Rule::DeclaredVariable))
            }
        };
        self.record(expr.id, expr.span, Some(ty), rule).definition = definition;
        ty
    }

    /// Fits a checked expression where a value of type `expected` goes, and tells whether it did.
    pub(super) fn coerce(&mut self, expr: &Expr, found: Ty, expected: Ty, wanted: Wanted) -> bool {
        let outcome = self.try_coerce(found, expected, expr.span);
        match outcome {
            Ok(Adjustment::ToReal) => self.use_as_real(expr),
            Ok(_) if self.is_integer(expected) && !self.is_widenable(expected) => {
                self.pin_integers(expr)
            }
            Ok(_) => {}
            Err(mismatch) => self.refuse(expr, found, expected, wanted, mismatch),
        }
        outcome.is_ok()
    }

    pub(super) fn refuse(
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
    pub(super) fn try_coerce(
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

    fn is_widenable(&mut self, ty: Ty) -> bool {
        matches!(
            self.slot_of(ty),
            Some((
                _,
                Slot::Type {
                    widenable: true,
                    ..
                }
            ))
        )
    }

    pub(super) fn use_as_real(&mut self, expr: &Expr) {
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
            | ExprKind::Paren(_) => expr
                .children()
                .for_each(|operand| self.warn_of_integer_division(operand)),
            _ => {}
        }
    }

    /// `expr` is needed as an integer, so a later real stored in its inferred variables is the mistake.
    pub(super) fn pin_integers(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Binary { .. }
            | ExprKind::Unary {
                op: UnaryOp::Negate,
                ..
            }
            | ExprKind::Paren(_) => {
                expr.children()
                    .for_each(|operand| self.pin_integers(operand));
            }
            _ => self.set_widenable(self.program.type_of(expr), false),
        }
    }

    /// Whether the type of `expr` comes from its place rather than from itself, as for `[1]` or `empty()`.
    pub(super) fn takes_type_from_place(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Placeholder
            | ExprKind::Unfinished => true,
            ExprKind::Paren(inner) => self.takes_type_from_place(inner),
            ExprKind::Call(call) => {
                let is_neutral = |argument: &Expr| self.takes_type_from_place(argument);
                call.arguments.iter().all(is_neutral)
                    && self
                        .program
                        .callees(&call.callee.text, self.scope.home)
                        .len()
                        > 1
            }
            _ => false,
        }
    }
}
