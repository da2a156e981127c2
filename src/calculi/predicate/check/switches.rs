//! The `switch` statement (section 6.9): its cases and their patterns.

use super::compatibility::Position;
use super::scope::Space;
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Case, Expr, ExprKind, Operator, Statement};
use crate::calculi::predicate::universe::{Shape, Term, Type};
use crate::calculi::reading::{Name, argument_count};
use crate::diagnostic::Code;
use crate::text;

/// The solver is told which case holds only among the first few.
const MAX_TRACKED_CASES: usize = 16;

impl<'a> Checker<'a> {
    pub fn switch(&mut self, subject: &'a Expr, cases: &'a [Case<Statement>]) -> &'static str {
        let mut subject = self.operand(subject, None);
        let is_union = self.universe.constructors(subject.ty).is_some();
        if !is_union
            && !matches!(
                *self.universe.structure(subject.ty),
                Shape::Number(_) | Shape::Char | Shape::Generic(_) | Shape::Unknown
            )
        {
            let code = self.code(subject.span);
            let ty = self.show(subject.ty);
            let message = text!(
                "`switch` chooses by a number, a character or a union, but `{code}` has type \
                 `{ty}`",
                "`switch` elige según un número, un carácter o un `union`, pero `{code}` tiene \
                 tipo `{ty}`"
            );
            self.error(Code::TypeMismatch, subject.span, message);
            subject.ty = Type::UNKNOWN;
        }
        let mut none_so_far = Term::TRUE;
        for (index, case) in cases.iter().enumerate() {
            self.block(Term::TRUE, |checker| {
                let tests: Vec<Term> = case
                    .patterns
                    .iter()
                    .map(|pattern| checker.pattern(subject, pattern))
                    .collect();
                let fact = checker.case_fact(index, &tests, &mut none_so_far);
                checker.learn(fact);
                checker.statement(&case.body);
            });
        }
        "§6.9"
    }

    /// The fact that holds in a case with these tests. `default` has none, and knows that the cases
    /// before it failed.
    pub fn case_fact(&mut self, position: usize, tests: &[Term], none_so_far: &mut Term) -> Term {
        let Some((&first, others)) = tests.split_first() else {
            return *none_so_far;
        };
        if position.max(tests.len()) >= MAX_TRACKED_CASES {
            return self.forgotten();
        }
        let matched = others
            .iter()
            .fold(first, |a, &b| self.universe.binary(Operator::Or, a, b));
        let missed = self.universe.not(matched);
        *none_so_far = self.universe.binary(Operator::And, *none_so_far, missed);
        matched
    }

    /// Declares the variables of a pattern, and gives the test that it stands for.
    fn pattern(&mut self, subject: Value, pattern: &'a Expr) -> Term {
        let is_union =
            self.universe.constructors(subject.ty).is_some() || subject.ty == Type::UNKNOWN;
        let call = pattern.as_call();
        let callee = call.map_or(pattern, |call| &call.callee);
        if is_union && let Some((name, _)) = self.path(callee, Space::Value) {
            let binders = call.map(|call| call.arguments.as_slice());
            self.constructor_pattern(subject.ty, name, binders);
            return self.is_built_by(subject, &name.text);
        }
        self.label_test(subject, pattern)
    }

    /// The test that `subject` equals a value, or lies in a range.
    pub fn label_test(&mut self, subject: Value, pattern: &'a Expr) -> Term {
        let label = self.element(pattern, None);
        self.agree(subject, label, label.span);
        let term = self.universe.convert(subject.term, subject.ty, label.ty);
        if self.denotes_type(pattern) {
            self.universe.membership(label.ty, term)
        } else {
            self.universe.binary(Operator::Equal, term, label.term)
        }
    }

    fn constructor_pattern(&mut self, union: Type, name: &Name, binders: Option<&'a [Expr]>) {
        let mut fields = self.constructor_fields(union, name);
        let Some(binders) = binders else { return };
        if let Some(wrong) = fields.take_if(|fields| fields.len() != binders.len()) {
            self.report(argument_count(
                name.span,
                &name.text,
                wrong.len(),
                binders.len(),
            ));
        }
        for (position, binder) in binders.iter().enumerate() {
            let offered = fields
                .as_ref()
                .map_or(Type::UNKNOWN, |fields| fields[position].1);
            self.field_pattern(binder, offered);
        }
    }

    /// Declares the variable that receives one field of a constructor.
    fn field_pattern(&mut self, binder: &'a Expr, offered: Type) {
        if matches!(binder.kind, ExprKind::Hole) {
            return;
        }
        let variable = if let Some(name) = binder.as_name() {
            self.declare_from(None, name, offered, binder.span)
        } else if let ExprKind::Declare(written, name) = &binder.kind {
            self.declare_from(Some(written), name, offered, binder.span)
        } else {
            let message = text!(
                "a pattern names each field, as in `cons(h, t)`",
                "un patrón nombra cada campo, como en `cons(h, t)`"
            );
            self.error(Code::Syntax, binder.span, message);
            return;
        };
        let field = self.opaque(offered, binder.span);
        self.coerce(field, variable.ty, Position::Place(binder.span));
    }
}
