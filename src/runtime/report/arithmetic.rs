//! Operations that have no result.

use super::Reporter;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::arithmetic::{Operation, Problem};
use crate::runtime::print::{integer_text, real_text};
use crate::runtime::word::Word;
use crate::syntax::ast::BinaryOp;
use crate::text;

impl Reporter<'_> {
    pub(super) fn arithmetic(
        &self,
        problem: Problem,
        operation: Operation,
        left: Word,
        right: Word,
    ) -> Diagnostic {
        let infix = |text: fn(Word) -> String, op: BinaryOp| {
            format!("{} {} {}", text(left), op.symbol(), text(right))
        };
        let calculation = match operation {
            Operation::Integer(op) => infix(integer_text, op),
            Operation::Real(op) => infix(real_text, op),
            Operation::Sqrt => format!("sqrt({})", real_text(left)),
            Operation::Floor => format!("floor({})", real_text(left)),
            Operation::Chr => format!("chr({})", integer_text(left)),
            Operation::AbsInteger | Operation::AbsReal => self.quote(self.site.span),
        };
        let source = self.quote(self.blamed.span);
        match (problem, operation) {
            (Problem::DivisionByZero, _) => self.error(
                Code::DivisionByZero,
                text!(
                    "`{source}` divides by zero: it is {calculation}",
                    "`{source}` divide por cero: es {calculation}"
                ),
            ),
            (Problem::Overflow, Operation::Real(_)) => self.error(
                Code::Overflow,
                text!(
                    "{calculation} is too large for a real",
                    "{calculation} es demasiado grande para un real"
                ),
            ),
            (Problem::Overflow, _) => self
                .error(
                    Code::Overflow,
                    text!(
                        "{calculation} is too large for an integer",
                        "{calculation} es demasiado grande para un entero"
                    ),
                )
                .with_help(text!(
                    "integers reach about ±9.2·10^18",
                    "los enteros llegan hasta cerca de ±9,2·10^18"
                )),
            (Problem::Undefined, Operation::Integer(BinaryOp::Power)) => self
                .error(
                    Code::UndefinedArithmetic,
                    text!(
                        "{calculation} is not an integer",
                        "{calculation} no es un entero"
                    ),
                )
                .with_help(text!(
                    "make the base a real, as in `2.0 ^ n`",
                    "usá una base real, como en `2.0 ^ n`"
                )),
            (Problem::Undefined, _) => self.error(
                Code::UndefinedArithmetic,
                text!(
                    "{calculation} has no defined value",
                    "{calculation} no tiene un valor definido"
                ),
            ),
        }
    }
}
