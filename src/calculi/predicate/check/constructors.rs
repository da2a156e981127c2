//! What looks like a call and is not one: conversions, constructors and the predefined functions.

use super::calls::values_of;
use super::compatibility::Position;
use super::scope::{Binding, Entity};
use super::{Checker, Value, value_formal};
use crate::calculi::predicate::agreement::arithmetic;
use crate::calculi::predicate::ast::{Call, Expr, NumberKind, Operator};
use crate::calculi::predicate::universe::{
    Argument, Formal, Node, Number, Shape, Substitution, Symbol, Term, Type,
};
use crate::calculi::reading::{Name, argument_count};
use crate::text::Span;

impl<'a> Checker<'a> {
    /// `Point(1, 2)` builds a struct, and `int(x)` converts between numbers and characters.
    pub fn conversion(&mut self, call: &'a Call, span: Span) -> Value {
        let ty = self.ty(&call.callee);
        let is_scalar = |c: &mut Self, ty| {
            matches!(
                *c.u.structure(ty),
                Shape::Number(_) | Shape::Char | Shape::Unknown
            )
        };
        let formals = match (&*self.u.structure(ty), call.arguments.as_slice()) {
            (Shape::Struct(fields), _) => fields
                .iter()
                .map(|(name, ty)| value_formal(self.u.function(name), *ty))
                .collect(),
            (_, [argument]) if is_scalar(self, ty) && !self.denotes_type(argument) => {
                let value = self.operand(argument, None);
                if !is_scalar(self, value.ty) {
                    self.coerce(value, ty, Position::Place(call.callee.span));
                }
                return self.opaque(ty, span);
            }
            (Shape::Unknown, _) => return self.unknown(span),
            _ => vec![value_formal(Symbol::ELEMENT, ty)],
        };
        let name = Name {
            text: self.code(call.callee.span).into(),
            span: call.callee.span,
        };
        self.instantiate(
            &name,
            None,
            &formals,
            &call.arguments,
            Substitution::default(),
        );
        self.opaque(ty, span)
    }

    /// The value of an enumeration's constant.
    pub fn constant_of(&mut self, ty: Type, name: &str) -> Option<Term> {
        self.u.enumeration(ty)?;
        let position = self
            .u
            .constructors(ty)?
            .iter()
            .position(|(it, _)| it == name)?;
        Some(self.u.term(Node::Ordinal(position as i128, name.into())))
    }

    /// Applies a constructor: that of the type expected if it has one of this name, or else the nearest.
    pub fn construct_value(
        &mut self,
        name: &Name,
        meanings: &[Binding],
        arguments: &'a [Expr],
        expected: Option<Type>,
        span: Span,
    ) -> Option<Value> {
        let offered = expected.filter(|&ty| {
            self.u
                .constructors(ty)
                .is_some_and(|all| all.iter().any(|(it, _)| *it == name.text))
        });
        let declared = meanings.iter().find_map(|it| {
            if let Entity::Constructor(ty) = it.entity {
                Some((ty, &it.with))
            } else {
                None
            }
        });
        let ty = match (offered, declared, name.text.as_str(), arguments) {
            (Some(ty), ..) => {
                if self.u.layers(ty).1.is_empty() {
                    ty
                } else {
                    self.u.carrier(ty)
                }
            }
            (_, Some((ty, with)), ..) => self.unconstrained(ty, with),
            (_, _, "nil", _) => self.u.ty(Shape::List(Type::MIN)),
            (_, _, "cons", [head, tail]) => return Some(self.cons(head, tail, span)),
            (_, _, "cons", _) => self.u.ty(Shape::List(Type::UNKNOWN)),
            _ => return None,
        };
        let Some(fields) = self.constructor_fields(ty, name) else {
            return Some(self.unknown(span));
        };
        let formals: Vec<Formal> = fields
            .iter()
            .map(|(name, ty)| value_formal(self.u.symbol(name.clone(), *ty), *ty))
            .collect();
        let with = self.instantiate(name, None, &formals, arguments, Substitution::default());
        let parts = values_of(&formals, &with);
        let term = self
            .constant_of(ty, &name.text)
            .unwrap_or_else(|| self.u.apply(&name.text, parts, ty));
        Some(Value { ty, term, span })
    }

    /// A constructor's type when nothing says what its type parameters are.
    fn unconstrained(&mut self, ty: Type, with: &Substitution) -> Type {
        let mut with = with.clone();
        if let Shape::Named(name, _) = *self.u.shape(ty) {
            let own = self.u[name]
                .parameters
                .iter()
                .skip(self.u[name].captured)
                .filter(|it| it.ty.is_none());
            with.extend(own.map(|it| (it.symbol, Argument::Type(Type::UNKNOWN))));
        }
        self.u.substitute(ty, &with)
    }

    fn cons(&mut self, head: &'a Expr, tail: &'a Expr, span: Span) -> Value {
        let (head, tail) = (self.operand(head, None), self.operand(tail, None));
        let rest = self.list_operand("cons", tail);
        let element = self.agree(head, Value { ty: rest, ..tail }, span);
        let ty = self.u.ty(Shape::List(element));
        Value {
            ty,
            term: self.u.apply("cons", vec![head.term, tail.term], ty),
            span,
        }
    }

    /// The element type of a value that must be a list.
    fn list_operand(&mut self, function: &'static str, value: Value) -> Type {
        self.list_element(value.ty).unwrap_or_else(|| {
            let any_list = self.u.ty(Shape::List(Type::MAX));
            self.coerce(value, any_list, Position::Operand(function));
            Type::UNKNOWN
        })
    }

    pub fn predefined(&mut self, name: &Name, arguments: &'a [Expr], span: Span) -> Option<Value> {
        const FUNCTIONS: [(&str, usize); 9] = [
            ("len", 1),
            ("car", 1),
            ("cdr", 1),
            ("last", 1),
            ("prec", 1),
            ("abs", 1),
            ("min", 2),
            ("max", 2),
            ("print", 0),
        ];
        let (function, count) = FUNCTIONS.into_iter().find(|(it, _)| name.text == *it)?;
        let values: Vec<Value> = arguments
            .iter()
            .map(|argument| self.operand(argument, None))
            .collect();
        let ty = match (function, values.as_slice()) {
            ("print", _) => Type::BOOL,
            ("len", &[value]) => {
                if !matches!(
                    *self.u.structure(value.ty),
                    Shape::Set(_) | Shape::Array { .. } | Shape::Map { .. }
                ) {
                    self.list_operand(function, value);
                }
                Type::NAT
            }
            ("car" | "last", &[list]) => self.list_operand(function, list),
            ("cdr" | "prec", &[list]) => {
                let element = self.list_operand(function, list);
                self.u.ty(Shape::List(element))
            }
            ("abs", &[value]) => match arithmetic(&mut self.u, value.ty) {
                Some(number) if number.kind == NumberKind::Int && number.fits_in(Number::INT) => {
                    Type::NAT
                }
                _ => self.numeric_operand(function, value),
            },
            ("min" | "max", &[a, b]) => {
                let ty = self.agree(a, b, span);
                self.numeric_operand(function, Value { ty, ..a })
            }
            _ => {
                self.report(argument_count(name.span, function, count, values.len()));
                Type::UNKNOWN
            }
        };
        if self.u.number(ty).is_some() {
            self.define_by_cases(function);
        }
        Some(Value {
            ty,
            term: self.u.apply(
                function,
                values.iter().map(|value| value.term).collect(),
                ty,
            ),
            span,
        })
    }

    /// Tells the solver what `abs`, `min` and `max` mean.
    fn define_by_cases(&mut self, function: &str) {
        let formals =
            ["a", "b"].map(|name| value_formal(self.u.symbol(name, Type::REAL), Type::REAL));
        let [a, b] = formals.map(|it| self.u.term(Node::Variable(it.symbol)));
        let zero = self.u.integer(0);
        let (comparison, rival) = match function {
            "abs" => (
                Operator::GreaterEqual,
                self.u.binary(Operator::Subtract, zero, a),
            ),
            "min" => (Operator::LessEqual, b),
            "max" => (Operator::GreaterEqual, b),
            _ => return,
        };
        let (test, symbol) = (
            self.u.binary(comparison, a, rival),
            self.u.function(function),
        );
        self.u[symbol].definition = Some(self.u.term(Node::Choice(test, a, rival)));
        self.u[symbol].parameters = formals.into();
    }

    fn numeric_operand(&mut self, function: &'static str, value: Value) -> Type {
        if self.u.number(value.ty).is_none() {
            self.coerce(value, Type::REAL, Position::Operand(function));
        }
        arithmetic(&mut self.u, value.ty)
            .map_or(value.ty, |number| self.u.ty(Shape::Number(number)))
    }
}
