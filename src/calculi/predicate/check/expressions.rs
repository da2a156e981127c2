//! Expressions other than operators, calls, aggregates and selections.

use super::compatibility::Position;
use super::scope::{Binding, Role, ScopeKind, Space};
use super::{Checker, Claim, Value};
use crate::calculi::predicate::ast::{Expr, ExprKind, NumberKind, Parameter, Quantifier};
use crate::calculi::predicate::universe::{Node, Number, Term, Type};
use crate::calculi::reading::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    /// Checks an expression. `expected` is the type that its position will ask for, which
    /// aggregates and constructors take as theirs.
    pub fn infer(&mut self, expr: &'a Expr, expected: Option<Type>) -> Value {
        let value = self.step(expr.span, |checker| {
            let (rule, value) = checker.expression(expr, expected);
            let span = expr.span;
            (rule, Claim::HasType(value.ty), Value { span, ..value })
        });
        value.unwrap_or_else(|| self.unknown(expr.span))
    }

    fn expression(&mut self, expr: &'a Expr, expected: Option<Type>) -> (&'static str, Value) {
        let span = expr.span;
        if let Some((name, meanings)) = self.path(expr, Space::Value) {
            return self.name(name, meanings, expected, span);
        }
        match &expr.kind {
            ExprKind::Integer(value) => {
                let term = self.universe.integer(*value);
                ("T6.3", self.number_literal(term, span))
            }
            ExprKind::Oversized(digits) if self.wants_real(expected) => {
                ("T6.3", self.real_literal(digits, span))
            }
            ExprKind::Oversized(_) => ("T6.3", self.overflow(span)),
            ExprKind::Real(digits) => ("T6.3", self.real_literal(digits, span)),
            ExprKind::Char(code) => {
                let written = self.source.slice(span).into();
                let term = self.universe.term(Node::Ordinal((*code).into(), written));
                ("T6.3", Value::new(Type::CHAR, term, span))
            }
            ExprKind::String => {
                let written = self.source.slice(span);
                (
                    "T6.3",
                    self.applied(written, Vec::new(), Type::STRING, span),
                )
            }
            ExprKind::Boolean(value) => {
                let term = if *value { Term::TRUE } else { Term::FALSE };
                ("T6.3", Value::new(Type::BOOL, term, span))
            }
            ExprKind::Unary(operator, operand) => {
                ("T6.1", self.unary(*operator, operand, expected, span))
            }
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
            ExprKind::Recognize(name, union) => ("§2", self.recognize(name, union, span)),
            ExprKind::Access(name, union) => ("§2", self.access(name, union, span)),
            ExprKind::Aggregate(kind, elements) => {
                ("T6.4", self.aggregate(*kind, elements, expected, span))
            }
            ExprKind::Typed(ty, aggregate) if self.denotes_type(ty) => {
                let ty = self.ty(ty);
                let value = self.check(aggregate, ty, Position::Place(span));
                ("T6.4", Value { ty, ..value })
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
        let message = text!(
            "a value is needed here, and `{code}` is not one",
            "acá hace falta un valor, y `{code}` no lo es"
        );
        self.error(Code::TypeMismatch, span, message);
        self.unknown(span)
    }

    /// A number, whose type holds only itself.
    pub fn number_literal(&mut self, term: Term, span: Span) -> Value {
        Value::new(self.universe.singleton(term), term, span)
    }

    /// Whether a position takes a real, which table 6.3 lets a program write with digits alone.
    pub fn wants_real(&mut self, expected: Option<Type>) -> bool {
        let number = expected.and_then(|ty| self.universe.number(ty));
        number.is_some_and(|number| number.kind == NumberKind::Real)
    }

    /// Whether a term is an integer constant that no integer type holds.
    pub fn is_oversized(&self, term: Term) -> bool {
        self.universe
            .constant(term)
            .is_some_and(|value| Number::of_integer(value).is_none())
    }

    pub fn overflow(&mut self, span: Span) -> Value {
        let code = self.code(span);
        let message = text!(
            "`{code}` does not fit in any integer type, since the widest have 64 bits",
            "`{code}` no entra en ningún tipo entero, porque los más anchos tienen 64 bits"
        );
        let help = text!(
            "if a real is meant, write it with a point or an exponent, as in `1e20`",
            "si buscás un real, escribilo con punto o con exponente, como `1e20`"
        );
        self.report(Diagnostic::error(Code::Overflow, span, message).with_help(help));
        self.unknown(span)
    }

    fn real_literal(&mut self, digits: &str, span: Span) -> Value {
        let Some((numerator, scale)) = decimal(digits) else {
            return self.opaque(Type::REAL, span);
        };
        let term = self
            .universe
            .term(Node::Decimal(numerator, scale, digits.into()));
        self.number_literal(term, span)
    }

    fn name(
        &mut self,
        name: &Name,
        meanings: Vec<Binding>,
        expected: Option<Type>,
        span: Span,
    ) -> (&'static str, Value) {
        let variable = meanings.iter().find(|meaning| meaning.variable().is_some());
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
        let Some((symbol, ty, role)) = self.value_of(*entity) else {
            return ("§9", self.not_a_value(span));
        };
        let ty = self.universe.substitute(ty, with);
        let term = self.universe.variable(symbol);
        self.mention(name.span, role, ty);
        let known = self.known(ty);
        if known != ty {
            // The solver needs a sort for a `var`, but must not count on the bounds of its values
            // so far.
            let is_integer = self
                .universe
                .number(known)
                .is_some_and(|number| number.kind != NumberKind::Real);
            self.universe[symbol].ty = if is_integer {
                Type::INT
            } else {
                self.universe.carrier(known)
            };
        }
        let term = self.universe.substitute_term(term, with);
        ("§9", Value { ty, term, span })
    }

    fn conditional(
        &mut self,
        [test, first, second]: &'a [Expr; 3],
        expected: Option<Type>,
        span: Span,
    ) -> Value {
        let test = self.condition(test);
        let expected = expected.filter(|&ty| self.implicit(ty).is_none() && ty != Type::UNKNOWN);
        let negation = self.universe.not(test);
        let [first, second] = [(test, first), (negation, second)].map(|(fact, branch)| {
            self.assuming(fact, |checker| match expected {
                Some(ty) => checker.check(branch, ty, Position::Branch),
                None => checker.infer(branch, None),
            })
        });
        let ty = expected.unwrap_or_else(|| self.agree(first, second, span));
        let term = self
            .universe
            .term(Node::Choice(test, first.term, second.term));
        Value { ty, term, span }
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        bound: &'a [Parameter],
        body: &'a Expr,
        span: Span,
    ) -> Value {
        self.scoped(ScopeKind::Header, |checker| {
            let bound = checker.formals(bound, Role::Variable);
            let mut term = checker.condition(body);
            checker.settle_implicit_types(checker.scope);
            for formal in bound.iter().rev() {
                term = checker
                    .universe
                    .term(Node::Quantified(quantifier, formal.symbol, term));
            }
            Value::new(Type::BOOL, term, span)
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
