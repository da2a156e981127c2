//! The predefined functions, on lists and on numbers.

use super::compatibility::Position;
use super::{Checker, Value, value_formal};
use crate::calculi::predicate::agreement::arithmetic;
use crate::calculi::predicate::ast::{Expr, NumberKind, Operator};
use crate::calculi::predicate::universe::{Node, Number, Shape, Type};
use crate::calculi::reading::{Name, argument_count};
use crate::text::Span;

/// Each function's name and number of arguments. `print` takes any number.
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

impl<'a> Checker<'a> {
    pub fn predefined(&mut self, name: &Name, arguments: &'a [Expr], span: Span) -> Option<Value> {
        let (function, count) = FUNCTIONS.into_iter().find(|(word, _)| name.text == *word)?;
        let values = self.operands(arguments);
        let ty = match (function, values.as_slice()) {
            ("print", _) => Type::BOOL,
            ("len", &[value]) => {
                if !matches!(
                    *self.universe.structure(value.ty),
                    Shape::Set(_) | Shape::Array { .. } | Shape::Map { .. }
                ) {
                    self.list_operand(function, value);
                }
                Type::NAT
            }
            ("car" | "last", &[list]) => self.list_operand(function, list),
            ("cdr" | "prec", &[list]) => {
                let element = self.list_operand(function, list);
                self.universe.ty(Shape::List(element))
            }
            ("abs", &[value]) => match arithmetic(&mut self.universe, value.ty) {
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
        if self.universe.number(ty).is_some() {
            self.define_by_cases(function);
        }
        let terms = values.iter().map(|value| value.term).collect();
        Some(self.applied(function, terms, ty, span))
    }

    /// The element type of a value that must be a list.
    pub fn list_operand(&mut self, function: &'static str, value: Value) -> Type {
        self.list_element(value.ty).unwrap_or_else(|| {
            let any_list = self.universe.ty(Shape::List(Type::MAX));
            self.coerce(value, any_list, Position::Operand(function));
            Type::UNKNOWN
        })
    }

    fn numeric_operand(&mut self, function: &'static str, value: Value) -> Type {
        if self.universe.number(value.ty).is_none() {
            self.coerce(value, Type::REAL, Position::Operand(function));
        }
        arithmetic(&mut self.universe, value.ty)
            .map_or(value.ty, |number| self.universe.ty(Shape::Number(number)))
    }

    /// Tells the solver what `abs`, `min` and `max` mean.
    fn define_by_cases(&mut self, function: &str) {
        let formals =
            ["a", "b"].map(|name| value_formal(self.universe.symbol(name, Type::REAL), Type::REAL));
        let [a, b] = formals.map(|formal| self.universe.variable(formal.symbol));
        let zero = self.universe.integer(0);
        let (comparison, rival) = match function {
            "abs" => (
                Operator::GreaterEqual,
                self.universe.binary(Operator::Subtract, zero, a),
            ),
            "min" => (Operator::LessEqual, b),
            "max" => (Operator::GreaterEqual, b),
            _ => return,
        };
        let test = self.universe.binary(comparison, a, rival);
        let symbol = self.universe.function(function);
        self.universe[symbol].definition = Some(self.universe.term(Node::Choice(test, a, rival)));
        self.universe[symbol].parameters = formals.into();
    }
}
