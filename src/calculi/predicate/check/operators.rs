//! Unary and binary operators (tables 6.1 and 6.2).

use super::concepts::Bound;
use super::{Checker, Value};
use crate::calculi::predicate::agreement::{arithmetic, join_numbers};
use crate::calculi::predicate::ast::{Aggregate, Expr, ExprKind, NumberKind, Operator, Unary};
use crate::calculi::predicate::universe::{Node, Number, Shape, Term, Type};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

/// The kinds of operand that the tables tell apart.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Integer,
    Real,
    Bool,
    Set,
    List,
    Array,
    /// Characters and enumerations, which section 6.10 orders.
    Ordinal,
    Generic,
    Unknown,
    Other,
}

impl Class {
    fn is_numeric(self) -> bool {
        matches!(self, Class::Integer | Class::Real)
    }
}

/// The rows of table 6.2 that take two operands of one class.
fn rows(operator: Operator) -> &'static [(Class, &'static str)] {
    use Class::{Array, Bool, Integer, List, Ordinal, Real, Set};
    match operator {
        Operator::Less | Operator::LessEqual | Operator::Greater | Operator::GreaterEqual => {
            &[(Real, "T6.2.1"), (Integer, "T6.2.1"), (Ordinal, "T6.2.1")]
        }
        Operator::Divide => &[(Real, "T6.2.4"), (Integer, "T6.2.3")],
        Operator::Remainder => &[(Integer, "T6.2.5")],
        Operator::Add => &[
            (Real, "T6.2.6"),
            (Integer, "T6.2.6"),
            (List, "T6.2.7"),
            (Set, "T6.2.9"),
            (Array, "T6.2.10"),
        ],
        Operator::Subtract => &[(Real, "T6.2.11"), (Integer, "T6.2.11"), (Set, "T6.2.12")],
        Operator::Multiply => &[(Real, "T6.2.13"), (Integer, "T6.2.13")],
        Operator::Implies => &[(Bool, "T6.2.14")],
        Operator::Iff => &[(Bool, "T6.2.15")],
        Operator::And => &[(Set, "T6.2.16"), (Integer, "T6.2.17"), (Bool, "T6.2.18")],
        Operator::Xor => &[(Set, "T6.2.19"), (Integer, "T6.2.20"), (Bool, "T6.2.21")],
        Operator::Or => &[(Set, "T6.2.22"), (Integer, "T6.2.23"), (Bool, "T6.2.24")],
        Operator::Power => &[(Real, "T6.2.25"), (Integer, "T6.2.25")],
        Operator::ShiftLeft | Operator::ShiftRight => &[(Integer, "T6.2.27")],
        Operator::Equal | Operator::NotEqual | Operator::In => &[],
    }
}

fn is_comparison(operator: Operator) -> bool {
    operator.precedence() == Operator::Less.precedence()
}

/// Whether an operand may be a part of a union or a concatenation, which goes where the whole does.
fn goes_with_the_whole(operator: Operator, operand: &Expr) -> bool {
    let is_collection = matches!(
        operand.kind,
        ExprKind::Aggregate(Aggregate::Set | Aggregate::List, _)
    );
    let is_operation = matches!(operand.kind, ExprKind::Binary(..));
    matches!(operator, Operator::Add | Operator::Or) && (is_collection || is_operation)
}

/// The class in which an operation takes place.
fn common_class(operator: Operator, left: Class, right: Class) -> Class {
    match (left, right) {
        (Class::Unknown, _) | (_, Class::Unknown) => Class::Unknown,
        (Class::Integer | Class::Real | Class::Generic, Class::Real)
            if operator == Operator::Power =>
        {
            Class::Other
        }
        (Class::Integer, Class::Real) | (Class::Real, Class::Integer) => Class::Real,
        (Class::Generic, class) | (class, Class::Generic) => class,
        _ if left == right => left,
        _ => Class::Other,
    }
}

/// Subtraction and negation leave the naturals.
fn signed(number: Number) -> Number {
    match number.kind {
        NumberKind::Nat if number.is_sized => {
            Number::sized(NumberKind::Int, (number.bits + 1).min(64))
        }
        NumberKind::Nat => Number::INT,
        _ => number,
    }
}

impl<'a> Checker<'a> {
    fn class_of(&mut self, ty: Type) -> Class {
        match *self.universe.structure(ty) {
            Shape::Number(number) if number.kind == NumberKind::Real => Class::Real,
            Shape::Number(_) => Class::Integer,
            Shape::Bool => Class::Bool,
            Shape::Set(_) => Class::Set,
            Shape::List(_) => Class::List,
            Shape::Array { .. } => Class::Array,
            Shape::Generic(_) => Class::Generic,
            Shape::Unknown | Shape::Min => Class::Unknown,
            Shape::Char => Class::Ordinal,
            _ if self.universe.enumeration(ty).is_some() => Class::Ordinal,
            _ if self.list_element(ty).is_some() => Class::List,
            _ => Class::Other,
        }
    }

    /// Requires a generic type to be of one of some classes.
    fn restrict(&mut self, value: Value, classes: &[Class]) {
        let greatest = |class: &Class| match class {
            Class::Integer if classes.contains(&Class::Real) => None,
            Class::Integer => Some(Type::INT),
            Class::Real => Some(Type::REAL),
            Class::Bool => Some(Type::BOOL),
            Class::Set => Some(self.universe.ty(Shape::Set(Type::MAX))),
            Class::List => Some(self.universe.ty(Shape::List(Type::MAX))),
            Class::Ordinal => Some(Type::CHAR),
            Class::Array | Class::Generic | Class::Unknown | Class::Other => None,
        };
        let uppers = classes.iter().filter_map(greatest).collect();
        self.require(value.ty, Bound::Upper(uppers), value.span);
    }

    /// Checks an operand. A `var` is taken at the type of all that it has been given so far.
    pub fn operand(&mut self, expr: &'a Expr, expected: Option<Type>) -> Value {
        let value = self.infer(expr, expected);
        Value {
            ty: self.relied_on(value.ty),
            ..value
        }
    }

    pub fn operands(&mut self, exprs: &'a [Expr]) -> Vec<Value> {
        exprs.iter().map(|expr| self.operand(expr, None)).collect()
    }

    /// Passes on to a literal, or to an operation that may hold one, that a real is wanted.
    fn real_hint(&mut self, operand: &Expr, expected: Option<Type>) -> Option<Type> {
        let may_hold_literal = matches!(
            operand.kind,
            ExprKind::Integer(_)
                | ExprKind::Oversized(_)
                | ExprKind::Unary(..)
                | ExprKind::Binary(..)
        );
        (may_hold_literal && self.wants_real(expected)).then_some(Type::REAL)
    }

    /// Checks an operand of a binary operator. `beside` is the type of the other, if that is known.
    fn binary_operand(
        &mut self,
        operator: Operator,
        operand: &'a Expr,
        expected: Option<Type>,
        beside: Option<Type>,
    ) -> Value {
        let mut passed = self
            .real_hint(operand, expected)
            .or_else(|| self.real_hint(operand, beside));
        if passed.is_none() && goes_with_the_whole(operator, operand) {
            passed = expected;
        }
        self.operand(operand, passed)
    }

    pub fn unary(
        &mut self,
        operator: Unary,
        operand: &'a Expr,
        expected: Option<Type>,
        span: Span,
    ) -> Value {
        let real = self.real_hint(operand, expected);
        let value = self.operand(operand, real);
        let (sign, classes) = match operator {
            Unary::Plus => ("+", [Class::Real, Class::Integer]),
            Unary::Minus => ("-", [Class::Real, Class::Integer]),
            Unary::Not => ("!", [Class::Bool, Class::Set]),
            Unary::Complement => ("~", [Class::Integer, Class::Set]),
        };
        let class = self.class_of(value.ty);
        if class == Class::Generic {
            self.restrict(value, &classes);
        } else if class != Class::Unknown && !classes.contains(&class) {
            let code = self.code(value.span);
            let ty = self.show(value.ty);
            let message = text!(
                "`{sign}` does not apply to `{code}`, of type `{ty}`",
                "`{sign}` no se aplica a `{code}`, de tipo `{ty}`"
            );
            self.error(Code::TypeMismatch, span, message);
            return self.unknown(span);
        }
        let ty = match self.universe.number(value.ty) {
            Some(number) => self.universe.ty(Shape::Number(signed(number))),
            None => self.universe.carrier(value.ty),
        };
        let term = match (operator, &*self.universe.node(value.term)) {
            (Unary::Plus, _) => return value,
            (Unary::Minus, Node::Decimal(numerator, scale, text)) => {
                let negated = match text.strip_prefix('-') {
                    Some(digits) => digits.into(),
                    None => format!("-{text}").into(),
                };
                self.universe
                    .term(Node::Decimal(-numerator, *scale, negated))
            }
            (Unary::Minus, _) => {
                let zero = self.universe.integer(0);
                self.universe.binary(Operator::Subtract, zero, value.term)
            }
            _ if class == Class::Bool => self.universe.not(value.term),
            _ => self.universe.apply(sign, vec![value.term], ty),
        };
        if operator == Unary::Minus {
            self.require_operation(ty, Operator::Subtract);
        }
        if matches!(operand.kind, ExprKind::Integer(_)) && real.is_none() && self.is_oversized(term)
        {
            return self.overflow(span);
        }
        self.result(ty, term, span)
    }

    /// The value of an operation. One that folds to a constant has the type of a literal.
    fn result(&mut self, ty: Type, term: Term, span: Span) -> Value {
        if matches!(
            *self.universe.node(term),
            Node::Integer(_) | Node::Decimal(..)
        ) {
            self.number_literal(term, span)
        } else {
            Value { ty, term, span }
        }
    }

    pub fn binary(
        &mut self,
        operator: Operator,
        left: &'a Expr,
        right: &'a Expr,
        expected: Option<Type>,
        span: Span,
    ) -> (&'static str, Value) {
        let a = self.binary_operand(operator, left, expected, None);
        let is_bool = self.class_of(a.ty) == Class::Bool;
        let b = match operator {
            Operator::In => return ("T6.2.26", self.membership(a, right, span)),
            Operator::Equal | Operator::NotEqual => {
                return ("T6.2.2", self.equality(operator, a, right, span));
            }
            Operator::And | Operator::Implies | Operator::Or if is_bool => {
                let fact = if operator == Operator::Or {
                    self.universe.not(a.term)
                } else {
                    a.term
                };
                self.assuming(fact, |checker| checker.operand(right, None))
            }
            _ => self.binary_operand(operator, right, expected, Some(a.ty)),
        };
        let term = self.universe.convert(b.term, b.ty, a.ty);
        self.operate(operator, a, Value { term, ..b }, expected, span)
    }

    fn equality(&mut self, operator: Operator, a: Value, right: &'a Expr, span: Span) -> Value {
        // An aggregate or a constructor on the right takes its type from the left.
        let takes_a_type = matches!(
            right.kind,
            ExprKind::Aggregate(Aggregate::Struct | Aggregate::Array, _)
                | ExprKind::Name(_)
                | ExprKind::Call(_)
                | ExprKind::Comprehension(..)
        );
        let expected = if takes_a_type {
            Some(a.ty)
        } else {
            self.real_hint(right, Some(a.ty))
        };
        let mut b = self.operand(right, expected);
        self.agree(a, b, span);
        b.term = self.universe.convert(b.term, b.ty, a.ty);
        Value::new(
            Type::BOOL,
            self.universe.binary(operator, a.term, b.term),
            span,
        )
    }

    fn membership(&mut self, element: Value, collection: &'a Expr, span: Span) -> Value {
        if self.denotes_type(collection) {
            let ty = self.ty(collection);
            let member = Value::new(ty, element.term, collection.span);
            self.agree(element, member, span);
            let term = self.universe.convert(element.term, element.ty, ty);
            return Value::new(Type::BOOL, self.universe.membership(ty, term), span);
        }
        let set = self.operand(collection, None);
        match *self.universe.structure(set.ty) {
            Shape::Set(ty) | Shape::List(ty) | Shape::Map { key: ty, .. } => {
                self.agree(element, Value { ty, ..set }, span);
            }
            Shape::Generic(_) => self.restrict(set, &[Class::Set]),
            Shape::Unknown => {}
            _ => self.inapplicable(Operator::In, element, set, span),
        }
        self.applied("in", vec![element.term, set.term], Type::BOOL, span)
    }

    fn inapplicable(&mut self, operator: Operator, a: Value, b: Value, span: Span) {
        let sign = operator.sign();
        let left = self.show(a.ty);
        let right = self.show(b.ty);
        let message = text!(
            "`{sign}` does not apply to `{left}` and `{right}`",
            "`{sign}` no se aplica a `{left}` y `{right}`"
        );
        self.error(Code::TypeMismatch, span, message);
    }

    /// Finds the row of table 6.2 for two checked operands, and gives it with the result.
    fn operate(
        &mut self,
        operator: Operator,
        a: Value,
        b: Value,
        expected: Option<Type>,
        span: Span,
    ) -> (&'static str, Value) {
        let left = self.class_of(a.ty);
        let right = self.class_of(b.ty);
        if operator == Operator::Add
            && let Some((row, ty)) = self.concatenation(a, b, expected)
        {
            return (row, self.applied("+", vec![a.term, b.term], ty, span));
        }
        let class = common_class(operator, left, right);
        let row = rows(operator).iter().find(|(taken, _)| *taken == class);
        let mut ty = if class == Class::Unknown {
            Type::UNKNOWN
        } else if row.is_none() && class != Class::Generic {
            self.inapplicable(operator, a, b, span);
            Type::UNKNOWN
        } else if left == Class::Generic || right == Class::Generic {
            self.generic_operation(operator, class, a, b)
        } else {
            self.common_type(operator, class, a, b, span)
        };
        if is_comparison(operator) {
            ty = Type::BOOL;
        }
        let is_known_to_solver = match operator {
            Operator::Add | Operator::Subtract | Operator::Multiply => class.is_numeric(),
            Operator::Divide | Operator::Remainder => {
                class == Class::Integer && self.generic(ty).is_none()
            }
            _ => class == Class::Bool || (is_comparison(operator) && row.is_some()),
        };
        let term = if is_known_to_solver && ty != Type::UNKNOWN {
            self.universe.binary(operator, a.term, b.term)
        } else {
            self.universe
                .apply(operator.sign(), vec![a.term, b.term], ty)
        };
        let rule = row.map_or("T6.2", |(_, rule)| rule);
        (rule, self.result(ty, term, span))
    }

    /// The type of an operation on a generic type. `class` is that of the other operand, if only
    /// one is generic.
    fn generic_operation(&mut self, operator: Operator, class: Class, a: Value, b: Value) -> Type {
        let fits = |taken: &Class| {
            class == Class::Generic || *taken == class || (taken.is_numeric() && class.is_numeric())
        };
        let taken = rows(operator).iter().map(|(taken, _)| *taken);
        let classes: Vec<Class> = taken.filter(fits).collect();
        self.restrict(a, &classes);
        if operator == Operator::Power {
            self.restrict(b, &[Class::Integer]);
        } else {
            self.restrict(b, &classes);
        }
        if class == Class::Real {
            return Type::REAL;
        }
        if class == Class::Bool {
            return Type::BOOL;
        }
        let is_left_generic = self.class_of(a.ty) == Class::Generic;
        let generic = if is_left_generic { a.ty } else { b.ty };
        if class == Class::Generic && !is_comparison(operator) && operator != Operator::Power {
            self.agree(a, b, b.span);
        }
        if matches!(
            operator,
            Operator::Add | Operator::Subtract | Operator::Multiply
        ) {
            self.require_operation(generic, operator);
        }
        self.universe.carrier(generic)
    }

    fn common_type(
        &mut self,
        operator: Operator,
        class: Class,
        a: Value,
        b: Value,
        span: Span,
    ) -> Type {
        if let (Some(left), Some(right)) = (
            arithmetic(&mut self.universe, a.ty),
            arithmetic(&mut self.universe, b.ty),
        ) {
            let mut number = match operator {
                Operator::Power => left,
                _ if self.adapts(b, left) => left,
                _ if self.adapts(a, right) => right,
                _ => join_numbers(left, right),
            };
            if operator == Operator::Subtract {
                number = signed(number);
            }
            return self.universe.ty(Shape::Number(number));
        }
        if class == Class::Array {
            return self.array_union(a, b, span);
        }
        let common = self.agree(a, b, span);
        let is_part_of_left =
            matches!(operator, Operator::Subtract | Operator::And) && common != Type::UNKNOWN;
        self.universe
            .carrier(if is_part_of_left { a.ty } else { common })
    }

    /// A literal takes the size of the other operand, if it fits it.
    fn adapts(&mut self, value: Value, other: Number) -> bool {
        let node = self.universe.node(value.term);
        if let Node::Integer(literal) = *node {
            return other.is_sized && other.holds_integer(literal);
        }
        matches!(*node, Node::Decimal(..)) && other.kind == NumberKind::Real
    }
}
