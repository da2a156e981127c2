//! Expressions other than operators, calls, aggregates and selections.

use super::compatibility::Position;
use super::scope::{Binding, Entity, Role, Space};
use super::{Checker, Claim, Value};
use crate::calculi::predicate::ast::{Expr, ExprKind, NumberKind, Parameter, Quantifier};
use crate::calculi::predicate::universe::{Node, Term, Type};
use crate::calculi::reading::Name;
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    /// `expected` is the type that the position will ask for, which aggregates and constructors take as theirs.
    pub fn infer(&mut self, expr: &'a Expr, expected: Option<Type>) -> Value {
        let value = self.step(expr.span, |c| {
            let (rule, value) = c.expression(expr, expected);
            (
                rule,
                Claim::HasType(value.ty),
                Value {
                    span: expr.span,
                    ..value
                },
            )
        });
        value.unwrap_or_else(|| self.unknown(expr.span))
    }

    fn expression(&mut self, expr: &'a Expr, expected: Option<Type>) -> (&'static str, Value) {
        let span = expr.span;
        if let Some((name, meanings)) = self.path(expr, Space::Value) {
            return self.name(name, meanings, expected, span);
        }
        match &expr.kind {
            ExprKind::Integer(_)
            | ExprKind::Real(_)
            | ExprKind::Char(_)
            | ExprKind::String
            | ExprKind::Boolean(_) => ("T6.3", self.literal(expr)),
            ExprKind::Unary(operator, operand) => ("T6.1", self.unary(*operator, operand, span)),
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, left, right, expected, span)
            }
            ExprKind::Conditional(parts) => ("§6.4", self.conditional(parts, expected, span)),
            ExprKind::Quantified(quantifier, bound, body) => {
                ("§2", self.quantified(*quantifier, bound, body, span))
            }
            ExprKind::Call(call) => self.call(call, expected, span, false),
            ExprKind::Field(whole, name) => ("§2", self.field(whole, name, span)),
            ExprKind::Index(whole, indices) => self.index(whole, indices, span),
            ExprKind::Recognize(name, union) => ("§2", self.inspect(name, union, true, span)),
            ExprKind::Access(name, union) => ("§2", self.inspect(name, union, false, span)),
            ExprKind::Aggregate(kind, elements) => {
                ("T6.4", self.aggregate(*kind, elements, expected, span))
            }
            ExprKind::Typed(ty, aggregate) if self.denotes_type(ty) => {
                let ty = self.ty(ty);
                (
                    "T6.4",
                    Value {
                        ty,
                        ..self.check(aggregate, ty, Position::Place(span))
                    },
                )
            }
            ExprKind::Typed(whole, parts) | ExprKind::With(whole, parts) => {
                ("§6.16", self.replace(whole, parts, span))
            }
            ExprKind::Comprehension(indices, cases) => {
                ("§8", self.comprehension(indices, cases, expected, span))
            }
            ExprKind::Lambda(routine) => {
                let ty = self.predicate_type(routine);
                ("§2", self.opaque(ty, span))
            }
            ExprKind::Name(_)
            | ExprKind::Type(_)
            | ExprKind::Declare(..)
            | ExprKind::Hole
            | ExprKind::Rest => ("§2", self.not_a_value(span)),
        }
    }

    pub fn not_a_value(&mut self, span: Span) -> Value {
        let code = self.code(span);
        self.error(
            Code::TypeMismatch,
            span,
            text!(
                "a value is needed here, and `{code}` is not one",
                "acá hace falta un valor, y `{code}` no lo es"
            ),
        );
        self.unknown(span)
    }

    fn literal(&mut self, expr: &Expr) -> Value {
        let (span, written) = (expr.span, self.source.slice(expr.span));
        let (ty, term) = match expr.kind {
            ExprKind::Boolean(value) => (Type::BOOL, if value { Term::TRUE } else { Term::FALSE }),
            ExprKind::Char(code) => (
                Type::CHAR,
                self.u.term(Node::Ordinal(code.into(), written.into())),
            ),
            ExprKind::Integer(value) => {
                let term = self.u.integer(value);
                (self.u.singleton(term), term)
            }
            ExprKind::Real(ref digits) => match decimal(digits) {
                Some((numerator, scale)) => {
                    let term = self.u.term(Node::Decimal(numerator, scale, digits.clone()));
                    (self.u.singleton(term), term)
                }
                None => return self.opaque(Type::REAL, span),
            },
            _ => (
                Type::STRING,
                self.u.apply(written, Vec::new(), Type::STRING),
            ),
        };
        Value { ty, term, span }
    }

    fn name(
        &mut self,
        name: &Name,
        meanings: Vec<Binding>,
        expected: Option<Type>,
        span: Span,
    ) -> (&'static str, Value) {
        let variable = meanings
            .iter()
            .find(|it| matches!(it.entity, Entity::Variable(..)));
        if variable.is_none()
            && let Some(value) = self.construct_value(name, &meanings, &[], expected, span)
        {
            return (if name.text == "nil" { "T6.3" } else { "§2" }, value);
        }
        let Some(Binding { entity, with, .. }) = variable.or(meanings.first()) else {
            if matches!(name.text.as_str(), "inf" | "nan") {
                return ("T6.3", self.opaque(Type::REAL, span));
            }
            if !self.lookup(&name.text, Space::Type).is_empty() {
                return ("§9", self.not_a_value(span));
            }
            self.undefined(name, Space::Value);
            return ("§9", self.unknown(span));
        };
        let (symbol, ty, role) = match *entity {
            Entity::Variable(symbol, ty, role) => (symbol, ty, role),
            Entity::Routine(id) => (
                self.routines[id].symbol,
                self.routine_type(id),
                Role::Routine(self.routines[id].syntax.kind),
            ),
            _ => return ("§9", self.not_a_value(span)),
        };
        let (ty, term) = (
            self.u.substitute(ty, with),
            self.u.term(Node::Variable(symbol)),
        );
        self.mention(name.span, role, ty);
        let known = self.known(ty);
        if known != ty {
            // The solver needs a sort for a `var`, but must not count on the bounds of its values so far.
            let is_integer = self
                .u
                .number(known)
                .is_some_and(|it| it.kind != NumberKind::Real);
            self.u[symbol].ty = if is_integer {
                Type::INT
            } else {
                self.u.carrier(known)
            };
        }
        (
            "§9",
            Value {
                ty,
                term: self.u.substitute_term(term, with),
                span,
            },
        )
    }

    fn conditional(
        &mut self,
        [test, first, second]: &'a [Expr; 3],
        expected: Option<Type>,
        span: Span,
    ) -> Value {
        let test = self.condition(test);
        let expected = expected.filter(|&ty| self.implicit(ty).is_none() && ty != Type::UNKNOWN);
        let negation = self.u.not(test);
        let [first, second] = [(test, first), (negation, second)].map(|(fact, branch)| {
            self.assuming(fact, |c| match expected {
                Some(ty) => c.check(branch, ty, Position::Branch),
                None => c.infer(branch, None),
            })
        });
        let ty = expected.unwrap_or_else(|| self.agree(first, second, span));
        Value {
            ty,
            term: self.u.term(Node::Choice(test, first.term, second.term)),
            span,
        }
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        bound: &'a [Parameter],
        body: &'a Expr,
        span: Span,
    ) -> Value {
        self.scoped(true, |c| {
            let bound = c.formals(bound, Role::Variable);
            let body = c.condition(body);
            c.settle_implicit_types(c.scope);
            let term = bound.iter().rfold(body, |body, it| {
                c.u.term(Node::Quantified(quantifier, it.symbol, body))
            });
            Value {
                ty: Type::BOOL,
                term,
                span,
            }
        })
    }
}

/// A real literal as a fraction, unless it is too large or too fine.
fn decimal(literal: &str) -> Option<(i128, i128)> {
    let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
    let shift = exponent
        .parse::<i32>()
        .ok()?
        .checked_sub(fraction.len().try_into().ok()?)?;
    let power = 10_i128.checked_pow(shift.unsigned_abs())?;
    if shift < 0 {
        Some((digits, power))
    } else {
        Some((digits.checked_mul(power)?, 1))
    }
}
