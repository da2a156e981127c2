//! The types of expressions.

use smol_str::SmolStr;

use super::call::CallUse;
use super::checker::{Checker, Progress};
use super::coerce::Wanted;
use super::namespace::Space;
use super::report::NameUse;
use super::{Callee, Definition, Rule, Ty, TypeKind, VarKind};
use crate::syntax::ast::{Expr, ExprKind, RoutineKind};

impl Checker {
    pub fn infer(&mut self, expr: &Expr) -> Ty {
        self.check_expr(expr, None)
    }

    /// Checks `expr` and fits it to `expected`, which it returns.
    pub fn expect(&mut self, expr: &Expr, expected: Ty, wanted: Wanted) -> Ty {
        let found = self.check_expr(expr, Some(expected));
        self.coerce(expr, found, expected, wanted);
        expected
    }

    /// The type of `expr`. The hint only guides literals and overloads; the caller does the
    /// fitting.
    pub fn check_expr(&mut self, expr: &Expr, hint: Option<Ty>) -> Ty {
        let (ty, rule) = match &expr.kind {
            ExprKind::Int(_) => (Ty::INT, Some(Rule::Constant)),
            ExprKind::Real(_) => (Ty::REAL, Some(Rule::Constant)),
            ExprKind::Bool(_) => (Ty::BOOL, Some(Rule::Constant)),
            ExprKind::Char(_) => (Ty::CHAR, Some(Rule::Constant)),
            ExprKind::String(_) => (Ty::STRING, Some(Rule::Constant)),
            ExprKind::Infinity => (Ty::INT, Some(Rule::Infinity)),
            ExprKind::Null => {
                let target = self.fresh_type((expr.id, 0));
                let pointer = self.program.types.intern(TypeKind::Pointer(target));
                (pointer, Some(Rule::Null))
            }
            ExprKind::Name(name) => return self.check_name(expr, name, hint),
            ExprKind::Paren(inner) => {
                let hint = hint.map(|hint| self.hint_inside_parens(inner, hint));
                (self.check_expr(inner, hint), None)
            }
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
            ExprKind::Fold(fold) => (self.check_fold(expr, fold), Some(Rule::Fold)),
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

    pub fn lookup_value(&self, name: &str) -> Option<Definition> {
        match self.scope.variables.get(name) {
            Some(&variable) => Some(Definition::Variable(variable)),
            None => self
                .program
                .names
                .nearest(Space::Values, name, self.scope.home),
        }
    }

    pub fn check_name(&mut self, expr: &Expr, name: &SmolStr, hint: Option<Ty>) -> Ty {
        let definition = self.lookup_value(name);
        let (ty, rule) = match definition {
            Some(Definition::Variable(id)) => {
                let variable = &self.program[id];
                let rule = match (variable.kind, self.program[variable.routine].kind) {
                    (VarKind::Local | VarKind::Loop | VarKind::Bound, _) => Rule::DeclaredVariable,
                    (_, RoutineKind::Function) => Rule::FunctionVariable,
                    (_, RoutineKind::Procedure) => Rule::ProcedureVariable,
                };
                if self.scope.loose.contains(&id) {
                    (self.fresh_type((expr.id, 0)), Some(rule))
                } else {
                    (variable.ty, Some(rule))
                }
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
                (self.enumeration_type(def), Some(Rule::EnumConstant))
            }
            _ => {
                self.report_undefined_value(name, expr.span, NameUse::Read(hint));
                (Ty::ERROR, Some(Rule::DeclaredVariable))
            }
        };
        self.record(expr.id, expr.span, Some(ty), rule).definition = definition;
        ty
    }

    /// Checks `expr`, with `hint` as a guide only if the expression has no type of its own.
    pub fn check_guided(&mut self, expr: &Expr, hint: Ty) -> Ty {
        if self.takes_type_from_place(expr) {
            self.check_expr(expr, Some(hint))
        } else {
            self.infer(expr)
        }
    }

    /// Whether the type of `expr` comes from its place, as for `[1]` or `empty()`.
    pub fn takes_type_from_place(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Placeholder
            | ExprKind::Unfinished => true,
            ExprKind::Paren(inner) => self.takes_type_from_place(inner),
            ExprKind::Call(call) => {
                let callees = self.program.callees(&call.callee.text, self.scope.home);
                let is_neutral = |argument: &Expr| self.takes_type_from_place(argument);
                let is_null =
                    |argument: &Expr| matches!(argument.without_parens().kind, ExprKind::Null);
                let has_bounds = |callee: &Callee| {
                    callee
                        .routine()
                        .is_some_and(|id| !self.program[id].bound_variables.is_empty())
                };
                let place_chooses_callee =
                    callees.len() > 1 && call.arguments.iter().all(is_neutral);
                let place_gives_bounds =
                    callees.iter().any(has_bounds) && call.arguments.iter().any(is_null);
                place_chooses_callee || place_gives_bounds
            }
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Fold(_)
            | ExprKind::Error => false,
        }
    }
}
