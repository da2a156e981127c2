//! Arithmetic, and the operators that strings share with numbers.

use super::builder::Builder;
use super::conditions::jump_on_constant;
use super::emit::Label;
use crate::runtime::arithmetic::Operation;
use crate::runtime::code::Slot;
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::syntax::ast::{BinaryOp, Expr};
use crate::text::Span;

impl Builder<'_> {
    pub fn negation(&mut self, operand: &Expr, span: Span, result: Slot) {
        let zero = self.take(1);
        let value = self.operand_as(operand, result.shape);
        self.load(zero, 0);
        self.arithmetic(BinaryOp::Subtract, span, result, zero, value);
    }

    pub fn binary(&mut self, op: BinaryOp, span: Span, operands: [&Expr; 2], result: Slot) {
        if matches!(op, BinaryOp::Min | BinaryOp::Max) {
            return self.extreme(op, &operands, span, result);
        }
        let [mut left, mut right] = operands;
        let is_integer = matches!(self.layout(result.shape).kind, Kind::Int);
        let commutes = matches!(op, BinaryOp::Add | BinaryOp::Multiply);
        if is_integer && commutes && self.small_constant(left).is_some() {
            std::mem::swap(&mut left, &mut right);
        }
        let first = self.operand_as(left, result.shape);
        if is_integer
            && let Some(constant) = self.small_constant(right)
            && let Some(instruction) = with_constant(op, result.register, first, constant)
        {
            self.emit_at(span, instruction);
        } else {
            let second = self.operand_as(right, result.shape);
            self.arithmetic(op, span, result, first, second);
        }
    }

    pub fn arithmetic(&mut self, op: BinaryOp, span: Span, result: Slot, left: Reg, right: Reg) {
        use BinaryOp::{Add, Divide, Max, Min, Modulo, Multiply, Quotient, Subtract};
        if matches!(op, Min | Max) {
            self.count(|tally| &mut tally.comparisons);
        }
        let dst = result.register;
        let instruction = match (&self.layout(result.shape).kind, op) {
            (Kind::String, Min | Max) => {
                self.extreme_string(op, dst, left, right);
                return;
            }
            (Kind::String, _) => Instruction::Concatenate { dst, left, right },
            (Kind::Real, Add) => Instruction::AddReal { dst, left, right },
            (Kind::Real, Subtract) => Instruction::SubtractReal { dst, left, right },
            (Kind::Real, Multiply) => Instruction::MultiplyReal { dst, left, right },
            (Kind::Real, Divide) => Instruction::DivideReal { dst, left, right },
            (Kind::Real, _) => Instruction::Calculate {
                operation: Operation::Real(op),
                dst,
                left,
                right,
            },
            (_, Add) => Instruction::Add { dst, left, right },
            (_, Subtract) => Instruction::Subtract { dst, left, right },
            (_, Multiply) => Instruction::Multiply { dst, left, right },
            (_, Divide | Quotient) => Instruction::Divide { dst, left, right },
            (_, Modulo) => Instruction::Modulo { dst, left, right },
            (_, Min) => Instruction::Min { dst, left, right },
            (_, Max) => Instruction::Max { dst, left, right },
            _ => Instruction::Calculate {
                operation: Operation::Integer(op),
                dst,
                left,
                right,
            },
        };
        self.emit_at(span, instruction);
    }

    /// Leaves the lesser or the greater of two strings in `dst`.
    fn extreme_string(&mut self, op: BinaryOp, dst: Reg, left: Reg, right: Reg) {
        let order = self.take(1);
        let chosen = self.take(1);
        let shape = ShapeId::STRING;
        self.emit(Instruction::Compare {
            dst: order,
            left,
            right,
            shape,
        });
        self.copy_registers(chosen, left, shape);
        let left_wins = if op == BinaryOp::Min { -1 } else { 1 };
        let mut done = Label::default();
        self.jump(
            jump_on_constant(BinaryOp::Equal, order, left_wins),
            &mut done,
        );
        self.copy_registers(chosen, right, shape);
        self.place_label(&mut done);
        self.copy_registers(dst, chosen, shape);
    }
}

/// The instruction for an integer operation whose right operand is a constant, if there is one.
fn with_constant(op: BinaryOp, dst: Reg, left: Reg, right: i32) -> Option<Instruction> {
    Some(match op {
        BinaryOp::Add => Instruction::AddConstant { dst, left, right },
        BinaryOp::Subtract => Instruction::AddConstant {
            dst,
            left,
            right: -right,
        },
        BinaryOp::Multiply => Instruction::MultiplyConstant { dst, left, right },
        BinaryOp::Divide | BinaryOp::Quotient if right > 0 => {
            Instruction::DivideConstant { dst, left, right }
        }
        BinaryOp::Modulo if right > 0 => Instruction::ModuloConstant { dst, left, right },
        _ => return None,
    })
}
