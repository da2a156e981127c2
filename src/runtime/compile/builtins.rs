//! The routines that the language cannot express itself.

use super::builder::Builder;
use crate::check::{Builtin, Ty};
use crate::runtime::arithmetic::Operation;
use crate::runtime::code::{Home, Note, Slot};
use crate::runtime::instruction::{Instruction, Place};
use crate::syntax::ast::{BinaryOp, Expr};
use crate::text::Span;

impl Builder<'_> {
    pub fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Expr],
        span: Span,
        result: Option<Slot>,
    ) {
        let all = || arguments.iter().collect::<Vec<_>>();
        match (builtin, arguments, result) {
            (Builtin::Print, ..) => self.print(arguments, span),
            (Builtin::Assert, [condition, why @ ..], _) => {
                self.assertion(condition, why.first(), span)
            }
            (Builtin::Error, [message], _) => self.error(message, span),
            (Builtin::ExpectError, [code], _) => {
                let code = self.operand(code);
                self.emit_at(span, Instruction::Expect { code });
            }
            (Builtin::Swap, [array, first, second], _) => self.swap(array, [first, second], span),
            (Builtin::Min, _, Some(result)) => self.extreme(BinaryOp::Min, &all(), span, result),
            (Builtin::Max, _, Some(result)) => self.extreme(BinaryOp::Max, &all(), span, result),
            (Builtin::Ord, [ordinal], Some(result)) => self.value_into(ordinal, result.register),
            (Builtin::Length, [string], Some(Slot { register: dst, .. })) => {
                let array = self.operand(string);
                self.emit(Instruction::Length { dst, array });
            }
            (
                Builtin::Abs | Builtin::Sqrt | Builtin::Floor | Builtin::Chr,
                [argument],
                Some(result),
            ) => self.unary_builtin(builtin, argument, span, result),
            _ => self.unfinished(span),
        }
    }

    fn unary_builtin(&mut self, builtin: Builtin, argument: &Expr, span: Span, result: Slot) {
        let operation = match builtin {
            Builtin::Abs if self.is_real(result.shape) => Operation::AbsReal,
            Builtin::Abs => Operation::AbsInteger,
            Builtin::Sqrt => Operation::Sqrt,
            Builtin::Floor => Operation::Floor,
            _ => Operation::Chr,
        };
        let shape = match operation {
            Operation::Floor => self.shape(Ty::REAL),
            _ => result.shape,
        };
        let operand = self.operand_as(argument, shape);
        let calculate = Instruction::Calculate {
            operation,
            dst: result.register,
            left: operand,
            right: operand,
        };
        self.emit_at(span, calculate);
    }

    fn print(&mut self, arguments: &[Expr], span: Span) {
        let mut slots = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            slots.push(Slot {
                register: self.operand_before(argument, &arguments[position + 1..]),
                shape: self.shape_of(argument),
            });
        }
        let line = self.unit.code.lines.len() as u32;
        self.unit.code.lines.push(slots);
        self.emit_at(span, Instruction::Print { line });
    }

    fn swap(&mut self, target: &Expr, indices: [&Expr; 2], span: Span) {
        let array = self.operand(target);
        let shape = self.shape_of(target);
        let [first, second] = indices.map(|index| self.operand(index));
        self.count(|tally| &mut tally.swaps);
        let swap = Instruction::Swap {
            array,
            first,
            second,
        };
        self.emit_at(self.blame(span, target), swap);
        let shape = self.unit.code.shapes.element(shape);
        for index in [first, second] {
            self.note(Note::Write(Home {
                place: Place::Element { array, index },
                shape,
            }));
        }
    }

    pub fn extreme(&mut self, op: BinaryOp, arguments: &[&Expr], span: Span, result: Slot) {
        let Some((first, rest)) = arguments.split_first() else {
            self.unfinished(span);
            return;
        };
        let so_far = self.take(1);
        self.note_choice(Note::Choosing(op));
        let mut left = self.operand_as(first, result.shape);
        self.offer(first, left, result.shape);
        for (position, argument) in rest.iter().enumerate() {
            let register = if position + 1 == rest.len() {
                result.register
            } else {
                so_far
            };
            self.scoped(|this| {
                let right = this.operand_as(argument, result.shape);
                this.offer(argument, right, result.shape);
                this.count_element_comparison([first, argument]);
                this.arithmetic(op, span, Slot { register, ..result }, left, right);
            });
            left = register;
        }
        self.note_choice(Note::Chosen);
    }
}
