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
        match *self.u.structure(ty) {
            Shape::Number(Number {
                kind: NumberKind::Real,
                ..
            }) => Class::Real,
            Shape::Number(_) => Class::Integer,
            Shape::Bool => Class::Bool,
            Shape::Set(_) => Class::Set,
            Shape::List(_) => Class::List,
            Shape::Array { .. } => Class::Array,
            Shape::Generic(_) => Class::Generic,
            Shape::Unknown | Shape::Min => Class::Unknown,
            Shape::Char => Class::Ordinal,
            _ if self.u.enumeration(ty).is_some() => Class::Ordinal,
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
            Class::Set => Some(self.u.ty(Shape::Set(Type::MAX))),
            Class::List => Some(self.u.ty(Shape::List(Type::MAX))),
            Class::Ordinal => Some(Type::CHAR),
            _ => None,
        };
        let uppers = classes.iter().filter_map(greatest).collect();
        self.require(value.ty, Bound::Upper(uppers), value.span);
    }

    /// An operand, with what is known of its type if it is a `var`.
    pub fn operand(&mut self, expr: &'a Expr, expected: Option<Type>) -> Value {
        let value = self.infer(expr, expected);
        Value {
            ty: self.relied_on(value.ty),
            ..value
        }
    }

    pub fn unary(&mut self, operator: Unary, operand: &'a Expr, span: Span) -> Value {
        let value = self.operand(operand, None);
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
            let (code, ty) = (self.code(value.span), self.show(value.ty));
            self.error(
                Code::TypeMismatch,
                span,
                text!(
                    "`{sign}` does not apply to `{code}`, of type `{ty}`",
                    "`{sign}` no se aplica a `{code}`, de tipo `{ty}`"
                ),
            );
            return self.unknown(span);
        }
        let ty = match self.u.number(value.ty) {
            Some(number) => self.u.ty(Shape::Number(signed(number))),
            None => self.u.carrier(value.ty),
        };
        let term = match (operator, &*self.u.node(value.term)) {
            (Unary::Plus, _) => return value,
            (Unary::Minus, Node::Decimal(value, scale, text)) => self.u.term(Node::Decimal(
                -value,
                *scale,
                text.strip_prefix('-')
                    .map_or_else(|| format!("-{text}").into(), Into::into),
            )),
            (Unary::Minus, _) => {
                let zero = self.u.integer(0);
                self.u.binary(Operator::Subtract, zero, value.term)
            }
            _ if class == Class::Bool => self.u.not(value.term),
            _ => self.u.apply(sign, vec![value.term], ty),
        };
        if operator == Unary::Minus {
            self.require_operation(ty, Operator::Subtract);
        }
        Value {
            ty: if self.is_literal(term) {
                self.u.singleton(term)
            } else {
                ty
            },
            term,
            span,
        }
    }

    fn is_literal(&self, term: Term) -> bool {
        matches!(*self.u.node(term), Node::Integer(_) | Node::Decimal(..))
    }

    pub fn binary(
        &mut self,
        operator: Operator,
        left: &'a Expr,
        right: &'a Expr,
        expected: Option<Type>,
        span: Span,
    ) -> (&'static str, Value) {
        // The parts of a union or a concatenation go where the whole does.
        let joins = matches!(operator, Operator::Add | Operator::Or);
        let passed = |expr: &Expr| {
            expected.filter(|_| {
                joins
                    && matches!(
                        expr.kind,
                        ExprKind::Aggregate(Aggregate::Set | Aggregate::List, _)
                            | ExprKind::Binary(..)
                    )
            })
        };
        let a = self.operand(left, passed(left));
        let is_bool = self.class_of(a.ty) == Class::Bool;
        let b = match operator {
            Operator::In => return ("T6.2.26", self.membership(a, right, span)),
            Operator::Equal | Operator::NotEqual => {
                return ("T6.2.2", self.equality(operator, a, right, span));
            }
            Operator::And | Operator::Implies | Operator::Or if is_bool => {
                let fact = if operator == Operator::Or {
                    self.u.not(a.term)
                } else {
                    a.term
                };
                self.assuming(fact, |c| c.operand(right, None))
            }
            _ => self.operand(right, passed(right)),
        };
        self.operate(operator, a, b, expected, span)
    }

    fn equality(&mut self, operator: Operator, a: Value, right: &'a Expr, span: Span) -> Value {
        let takes_a_type = match &right.kind {
            ExprKind::Aggregate(kind, _) => *kind == Aggregate::Struct || *kind == Aggregate::Array,
            kind => matches!(
                kind,
                ExprKind::Name(_) | ExprKind::Call(_) | ExprKind::Comprehension(..)
            ),
        };
        let b = self.operand(right, takes_a_type.then_some(a.ty));
        self.agree(a, b, span);
        Value {
            ty: Type::BOOL,
            term: self.u.binary(operator, a.term, b.term),
            span,
        }
    }

    fn membership(&mut self, element: Value, collection: &'a Expr, span: Span) -> Value {
        if self.denotes_type(collection) {
            let ty = self.ty(collection);
            self.agree(
                element,
                Value {
                    ty,
                    span: collection.span,
                    ..element
                },
                span,
            );
            return Value {
                ty: Type::BOOL,
                term: self.u.membership(ty, element.term),
                span,
            };
        }
        let set = self.operand(collection, None);
        match *self.u.structure(set.ty) {
            Shape::Set(ty) | Shape::List(ty) | Shape::Map { key: ty, .. } => {
                _ = self.agree(element, Value { ty, ..set }, span)
            }
            Shape::Generic(_) => self.restrict(set, &[Class::Set]),
            Shape::Unknown => {}
            _ => self.inapplicable(Operator::In, element, set, span),
        }
        Value {
            ty: Type::BOOL,
            term: self.u.apply("in", vec![element.term, set.term], Type::BOOL),
            span,
        }
    }

    fn inapplicable(&mut self, operator: Operator, a: Value, b: Value, span: Span) {
        let (sign, left, right) = (operator.sign(), self.show(a.ty), self.show(b.ty));
        self.error(
            Code::TypeMismatch,
            span,
            text!(
                "`{sign}` does not apply to `{left}` and `{right}`",
                "`{sign}` no se aplica a `{left}` y `{right}`"
            ),
        );
    }

    fn operate(
        &mut self,
        operator: Operator,
        a: Value,
        b: Value,
        expected: Option<Type>,
        span: Span,
    ) -> (&'static str, Value) {
        let classes = (self.class_of(a.ty), self.class_of(b.ty));
        if operator == Operator::Add
            && let Some((rule, ty)) = self.concatenation(a, b, expected)
        {
            return (
                rule,
                Value {
                    ty,
                    term: self.u.apply("+", vec![a.term, b.term], ty),
                    span,
                },
            );
        }
        let class = match classes {
            (Class::Unknown, _) | (_, Class::Unknown) => Class::Unknown,
            (Class::Integer | Class::Real | Class::Generic, Class::Real)
                if operator == Operator::Power =>
            {
                Class::Other
            }
            (Class::Integer, Class::Real) | (Class::Real, Class::Integer) => Class::Real,
            (Class::Generic, class) | (class, Class::Generic) => class,
            (left, right) => {
                if left == right {
                    left
                } else {
                    Class::Other
                }
            }
        };
        let row = rows(operator).iter().find(|(it, _)| *it == class);
        let ty = match row {
            _ if class == Class::Unknown => Type::UNKNOWN,
            None if class != Class::Generic => {
                self.inapplicable(operator, a, b, span);
                Type::UNKNOWN
            }
            _ if classes.0 == Class::Generic || classes.1 == Class::Generic => {
                self.generic_operation(operator, class, a, b)
            }
            _ => self.common_type(operator, class, a, b, span),
        };
        let ty = if is_comparison(operator) {
            Type::BOOL
        } else {
            ty
        };
        let is_interpreted = match operator {
            Operator::Add | Operator::Subtract | Operator::Multiply => {
                matches!(class, Class::Integer | Class::Real)
            }
            Operator::Divide | Operator::Remainder => {
                class == Class::Integer && self.generic(ty).is_none()
            }
            _ => class == Class::Bool || (is_comparison(operator) && row.is_some()),
        };
        let term = match is_interpreted && ty != Type::UNKNOWN {
            true => self.u.binary(operator, a.term, b.term),
            false => self.u.apply(operator.sign(), vec![a.term, b.term], ty),
        };
        (
            row.map_or("T6.2", |row| row.1),
            Value {
                ty: if self.is_literal(term) {
                    self.u.singleton(term)
                } else {
                    ty
                },
                term,
                span,
            },
        )
    }

    /// `class` is that of the other operand, if only one is generic.
    fn generic_operation(&mut self, operator: Operator, class: Class, a: Value, b: Value) -> Type {
        let is_numeric = |it: Class| matches!(it, Class::Integer | Class::Real);
        let fits = |it: &Class| {
            class == Class::Generic || *it == class || (is_numeric(*it) && is_numeric(class))
        };
        let classes: Vec<Class> = rows(operator)
            .iter()
            .map(|(it, _)| *it)
            .filter(fits)
            .collect();
        self.restrict(a, &classes);
        self.restrict(
            b,
            if operator == Operator::Power {
                &[Class::Integer]
            } else {
                &classes
            },
        );
        match class {
            Class::Real => Type::REAL,
            Class::Bool => Type::BOOL,
            _ => {
                let generic = if self.class_of(a.ty) == Class::Generic {
                    a.ty
                } else {
                    b.ty
                };
                if !is_comparison(operator) && operator != Operator::Power {
                    if class == Class::Generic {
                        self.agree(a, b, b.span);
                    }
                    if matches!(
                        operator,
                        Operator::Add | Operator::Subtract | Operator::Multiply
                    ) {
                        self.require_operation(generic, operator);
                    }
                }
                self.u.carrier(generic)
            }
        }
    }

    fn common_type(
        &mut self,
        operator: Operator,
        class: Class,
        a: Value,
        b: Value,
        span: Span,
    ) -> Type {
        if let (Some(left), Some(right)) =
            (arithmetic(&mut self.u, a.ty), arithmetic(&mut self.u, b.ty))
        {
            let number = match operator {
                Operator::Power => left,
                _ if self.adapts(b, left) => left,
                _ if self.adapts(a, right) => right,
                _ => join_numbers(left, right),
            };
            return self.u.ty(Shape::Number(if operator == Operator::Subtract {
                signed(number)
            } else {
                number
            }));
        }
        if class == Class::Array {
            return self.array_union(a, b, span);
        }
        let common = self.agree(a, b, span);
        let is_part_of_left =
            matches!(operator, Operator::Subtract | Operator::And) && common != Type::UNKNOWN;
        self.u.carrier(if is_part_of_left { a.ty } else { common })
    }

    /// A literal takes the size of the other operand, if it fits it.
    fn adapts(&mut self, value: Value, other: Number) -> bool {
        match *self.u.node(value.term) {
            Node::Integer(literal) => other.is_sized && other.holds_integer(literal),
            Node::Decimal(..) => other.kind == NumberKind::Real,
            _ => false,
        }
    }
}
