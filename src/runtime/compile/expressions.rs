//! Expressions whose value is wanted.

use super::builder::Builder;
use super::emit::{Blame, Label};
use crate::check::{Adjustment, ConstantId, Definition, Ty, TypeDefKind, TypeKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::arithmetic::Operation;
use crate::runtime::code::{Note, Slot};
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::runtime::word::{INFINITY, NULL, UNASSIGNED, Word, from_real, integer_as_real};
use crate::syntax::MAX_EXPRESSION_DEPTH;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::text;
use crate::text::Span;

/// Constants are numbered after their declarations; string literals, from here on.
const FIRST_STRING_CONSTANT: u32 = 1 << 31;

impl Builder<'_> {
    /// The registers that hold the value of `expr`, which may be a variable's own.
    pub fn operand(&mut self, expr: &Expr) -> Reg {
        self.evaluate(expr, None)
    }

    /// Leaves the value of `expr` in `dst`, which is written only once all else has been read.
    pub fn value_into(&mut self, expr: &Expr, dst: Reg) {
        self.scoped(|this| this.evaluate(expr, Some(dst)));
    }

    /// As `value_into`, with arrays that nothing else shares.
    pub fn owned_into(&mut self, expr: &Expr, dst: Reg) {
        self.value_into(expr, dst);
        let shape = self.shape_of(expr);
        let is_new = matches!(
            expr.without_parens().kind,
            ExprKind::Array(_) | ExprKind::Tuple(_) | ExprKind::Call(_)
        );
        if !is_new && !self.layout(shape).arrays.is_empty() {
            self.emit_at(expr.span, Instruction::Duplicate { value: dst, shape });
        }
    }

    /// As `operand`, converting an integer if `shape` is that of reals.
    pub fn operand_as(&mut self, expr: &Expr, shape: ShapeId) -> Reg {
        let (own, src) = (self.shape_of(expr), self.operand(expr));
        if self.is_real(own) || !self.is_real(shape) {
            return src;
        }
        let dst = self.take(1);
        self.emit(Instruction::ToReal { dst, src });
        dst
    }

    fn evaluate(&mut self, expr: &Expr, dst: Option<Reg>) -> Reg {
        let facts = self.program.node(expr.id);
        let own = self.shape(facts.ty.unwrap_or(Ty::ANY));
        if let Some(value) = self.constant_word(expr) {
            let dst = dst.unwrap_or_else(|| self.take(1));
            self.emit(Instruction::Load { dst, value });
            return dst;
        }
        match facts.adjustment {
            Adjustment::ToReal if !self.is_real(own) => {
                let dst = dst.unwrap_or_else(|| self.take(1));
                let src = self.scoped(|this| this.unadjusted_operand(expr));
                self.emit(Instruction::ToReal { dst, src });
                dst
            }
            Adjustment::Deref => {
                let located = self.locate(expr);
                self.read(expr, located, dst)
            }
            _ => self.evaluate_unadjusted(expr, dst),
        }
    }

    pub fn unadjusted_operand(&mut self, expr: &Expr) -> Reg {
        self.evaluate_unadjusted(expr, None)
    }

    fn evaluate_unadjusted(&mut self, expr: &Expr, dst: Option<Reg>) -> Reg {
        let shape = self.shape(self.program.type_of(expr));
        self.depth += 1;
        if self.depth > 2 * MAX_EXPRESSION_DEPTH {
            self.refuse(text!(
                "these constants depend on one another too deeply",
                "estas constantes dependen unas de otras a demasiada profundidad"
            ));
        }
        let register = match &expr.kind {
            _ if self.unit.error.is_some() => 0,
            ExprKind::Paren(inner) => self.evaluate(inner, dst),
            _ if self.is_place(expr) => {
                let located = self.locate_unadjusted(expr);
                self.read(expr, located, dst)
            }
            _ => {
                let dst = dst.unwrap_or_else(|| self.take_for(shape));
                self.scoped(|this| this.work_out(expr, shape, dst));
                dst
            }
        };
        self.depth -= 1;
        let is_literal = matches!(
            expr.kind,
            ExprKind::Paren(_) | ExprKind::String(_) | ExprKind::Array(_) | ExprKind::Tuple(_)
        );
        let is_named_array =
            self.is_place(expr) && matches!(self.layout(shape).kind, Kind::Array { .. });
        if !is_literal && !is_named_array && !is_test(expr) {
            self.note(Note::Evaluated(expr.span, Slot { register, shape }));
        }
        register
    }

    /// The word that a literal or an ordinal constant stands for, after any conversion to real.
    pub fn constant_word(&mut self, expr: &Expr) -> Option<Word> {
        let shape = self.shape_of(expr);
        match (self.literal(expr)?, self.is_real(shape)) {
            (Literal::Ordinal(word), false) => Some(word),
            (Literal::Ordinal(word), true) => Some(from_real(integer_as_real(word))),
            (Literal::Real(value), _) => Some(from_real(value)),
        }
    }

    fn literal(&self, expr: &Expr) -> Option<Literal> {
        let ordinal = match (&expr.kind, self.program.node(expr.id).definition) {
            (ExprKind::Int(value), _) => *value,
            (ExprKind::Real(value), _) => return Some(Literal::Real(*value)),
            (ExprKind::Bool(value), _) => Word::from(*value),
            (ExprKind::Char(character), _) => u32::from(*character).into(),
            (ExprKind::Infinity, _) => INFINITY,
            (ExprKind::Null, _) => NULL,
            (ExprKind::Name(_), Some(Definition::Variant(_, position))) => position.into(),
            (ExprKind::Name(_), Some(Definition::Constant(constant))) => self.program[constant]
                .ordinal
                .filter(|value| (1 - INFINITY..INFINITY).contains(value))?,
            (ExprKind::Paren(inner), _) => return self.literal(inner),
            (
                ExprKind::Unary {
                    op: UnaryOp::Negate,
                    operand,
                },
                _,
            ) => match self.literal(operand)? {
                Literal::Ordinal(word) => -word,
                Literal::Real(value) => return Some(Literal::Real(-value)),
            },
            _ => return None,
        };
        Some(Literal::Ordinal(ordinal))
    }

    /// A constant that fits in an instruction.
    pub fn small_constant(&mut self, expr: &Expr) -> Option<i32> {
        let shape = self.shape_of(expr);
        i32::try_from(self.constant_word(expr)?)
            .ok()
            .filter(|value| value.unsigned_abs() < i32::MAX as u32 && !self.is_real(shape))
    }

    fn work_out(&mut self, expr: &Expr, shape: ShapeId, dst: Reg) {
        match (&expr.kind, self.program.node(expr.id).definition) {
            _ if is_test(expr) => self.truth_into(expr, dst),
            (ExprKind::Name(_), Some(Definition::Constant(constant))) => {
                self.named_constant(constant, shape, dst)
            }
            (ExprKind::String(string), _) => {
                let text = self.unit.code.strings.len() as u32;
                self.unit.code.strings.push(string.clone());
                self.once(FIRST_STRING_CONSTANT + text, shape, dst, |this| {
                    this.emit_at(expr.span, Instruction::NewString { dst, text })
                });
            }
            (ExprKind::Array(items), _) => self.sequence(expr, items, shape, dst),
            (ExprKind::Tuple(items), _) => self.tuple(expr, items, shape, dst),
            (ExprKind::Call(call), _) => self.call(
                call,
                expr.span,
                Some(Slot {
                    register: dst,
                    shape,
                }),
            ),
            (ExprKind::Unary { operand, .. }, _) => {
                let (left, right) = (self.take(1), self.operand_as(operand, shape));
                self.emit(Instruction::Load {
                    dst: left,
                    value: 0,
                });
                self.arithmetic(
                    BinaryOp::Subtract,
                    expr.span,
                    Slot {
                        register: dst,
                        shape,
                    },
                    left,
                    right,
                );
            }
            (
                ExprKind::Binary {
                    op, left, right, ..
                },
                _,
            ) => self.binary(
                *op,
                expr.span,
                [left, right],
                Slot {
                    register: dst,
                    shape,
                },
            ),
            _ => match self.constant_word(expr) {
                Some(value) => self.emit(Instruction::Load { dst, value }),
                None => self.unfinished(expr.span),
            },
        }
    }

    pub fn unfinished(&mut self, span: Span) {
        let message = text!(
            "the run has reached code that is not finished",
            "la ejecución llegó a código sin terminar"
        );
        self.fail(
            span,
            Diagnostic::error(Code::Unfinished, span, message),
            Vec::new(),
        );
    }

    fn named_constant(&mut self, constant: ConstantId, shape: ShapeId, dst: Reg) {
        let value = &self.program[constant].value;
        let own = self.shape_of(value);
        if self.constant_word(value).is_some() && self.is_real(own) == self.is_real(shape) {
            return self.value_into(value, dst);
        }
        self.once(constant.0, shape, dst, |this| {
            // Working it out is no part of the statement that happens to need it first.
            let in_contract = std::mem::replace(&mut this.in_contract, true);
            let src = this.operand_as(value, shape);
            this.copy_registers(dst, src, shape);
            this.in_contract = in_contract;
        });
    }

    /// Runs `work` the first time that a run needs the constant, and recalls its value afterwards.
    fn once(&mut self, constant: u32, shape: ShapeId, dst: Reg, work: impl FnOnce(&mut Self)) {
        let mut known = Label::default();
        self.jump(
            Instruction::Recall {
                dst,
                constant,
                target: 0,
            },
            &mut known,
        );
        work(self);
        self.emit(Instruction::Remember {
            src: dst,
            size: self.layout(shape).size,
            constant,
        });
        self.place_label(&mut known);
    }

    fn binary(&mut self, op: BinaryOp, span: Span, [left, right]: [&Expr; 2], result: Slot) {
        let is_integer = matches!(self.layout(result.shape).kind, Kind::Int);
        let commutes = matches!(op, BinaryOp::Add | BinaryOp::Multiply);
        let swaps = is_integer && commutes && self.small_constant(left).is_some();
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let (dst, first) = (result.register, self.operand_as(left, result.shape));
        let instruction = match (op, self.small_constant(right).filter(|_| is_integer)) {
            (BinaryOp::Add, Some(right)) => Instruction::AddConstant {
                dst,
                left: first,
                right,
            },
            (BinaryOp::Subtract, Some(right)) => Instruction::AddConstant {
                dst,
                left: first,
                right: -right,
            },
            (BinaryOp::Multiply, Some(right)) => Instruction::MultiplyConstant {
                dst,
                left: first,
                right,
            },
            (BinaryOp::Divide | BinaryOp::Quotient, Some(right @ 1..)) => {
                Instruction::DivideConstant {
                    dst,
                    left: first,
                    right,
                }
            }
            (BinaryOp::Modulo, Some(right @ 1..)) => Instruction::ModuloConstant {
                dst,
                left: first,
                right,
            },
            _ => {
                let second = self.operand_as(right, result.shape);
                return self.arithmetic(op, span, result, first, second);
            }
        };
        self.emit_at(span, instruction);
    }

    pub fn arithmetic(
        &mut self,
        op: BinaryOp,
        span: Span,
        Slot {
            register: dst,
            shape,
        }: Slot,
        left: Reg,
        right: Reg,
    ) {
        use BinaryOp::{Add, Divide, Max, Min, Modulo, Multiply, Quotient, Subtract};
        if matches!(op, Min | Max) {
            self.count(|tally| &mut tally.comparisons);
        }
        let instruction = match (&self.layout(shape).kind, op) {
            (Kind::String, Min | Max) => return self.extreme_string(op, dst, left, right),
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

    fn extreme_string(&mut self, op: BinaryOp, dst: Reg, left: Reg, right: Reg) {
        let (order, chosen, mut done) = (self.take(1), self.take(1), Label::default());
        self.emit(Instruction::Compare {
            dst: order,
            left,
            right,
            shape: ShapeId::STRING,
        });
        self.emit(Instruction::Move {
            dst: chosen,
            src: left,
        });
        let left_wins = if op == BinaryOp::Min { -1 } else { 1 };
        self.jump(
            Instruction::JumpEqualConstant {
                left: order,
                right: left_wins,
                target: 0,
            },
            &mut done,
        );
        self.emit(Instruction::Move {
            dst: chosen,
            src: right,
        });
        self.place_label(&mut done);
        self.emit(Instruction::Move { dst, src: chosen });
    }

    /// `[a, b, c]`, as an array or a container.
    fn sequence(&mut self, expr: &Expr, items: &[Expr], shape: ShapeId, dst: Reg) {
        let (types, ty) = (&self.program.types, self.program.type_of(expr));
        let lower = types
            .as_array(ty)
            .and_then(|array| types.constant(array.lower))
            .unwrap_or(1);
        let contained = self
            .program
            .container(ty)
            .and_then(|(_, arguments)| arguments.first().copied());
        let array = if contained.is_some() {
            self.take(1)
        } else {
            dst
        };
        let element = self.unit.code.shapes.element(shape);
        let (bounds, src) = (self.take(2), self.take_for(element));
        self.emit(Instruction::Load {
            dst: bounds,
            value: lower,
        });
        self.emit(Instruction::Load {
            dst: bounds + 1,
            value: lower.saturating_add(items.len() as Word - 1),
        });
        (src..src + self.layout(element).size).for_each(|dst| {
            self.emit(Instruction::Load {
                dst,
                value: UNASSIGNED,
            })
        });
        self.emit_at(
            expr.span,
            Instruction::NewArray {
                dst: array,
                bounds,
                element: src,
                shape,
            },
        );
        for (position, item) in (0..).zip(items) {
            self.item_into(item, element, src);
            self.check_naturals(
                contained.unwrap_or(Ty::ANY),
                item,
                src,
                Blame {
                    subject: expr.span,
                    ..item.span.into()
                },
            );
            self.emit(Instruction::Put {
                array,
                position,
                src,
            });
        }
        if contained.is_some() {
            self.emit_at(
                expr.span,
                Instruction::Collect {
                    value: array,
                    shape,
                },
            );
            self.emit(Instruction::Move { dst, src: array });
        }
    }

    /// A part of a literal, converted if it is an integer in the place of a real.
    pub fn item_into(&mut self, item: &Expr, shape: ShapeId, dst: Reg) {
        self.owned_into(item, dst);
        let own = self.shape_of(item);
        if self.is_real(shape) && !self.is_real(own) {
            self.emit(Instruction::ToReal { dst, src: dst });
        }
    }

    fn tuple(&mut self, expr: &Expr, items: &[Expr], shape: ShapeId, dst: Reg) {
        let Kind::Tuple { def, fields } = self.layout(shape).kind.clone() else {
            return self.unfinished(expr.span);
        };
        let TypeDefKind::Tuple(declared) = &self.program[def].kind else {
            return;
        };
        let arguments: &[Ty] = match self.program.types.kind(self.program.type_of(expr)) {
            TypeKind::Named { arguments, .. } => arguments,
            _ => &[],
        };
        let start = self.take_for(shape);
        for ((item, (offset, field_shape)), field) in items.iter().zip(fields).zip(declared) {
            self.item_into(item, field_shape, start + offset);
            let mut parameters = self.program[def].parameters.iter().zip(arguments);
            let argument = parameters
                .find(|(param, _)| *self.program.types.kind(field.ty) == TypeKind::Param(**param));
            let blame = Blame {
                subject: field.span,
                declaration: Some(field.span),
                ..item.span.into()
            };
            self.check_naturals(
                argument.map_or(field.ty, |(_, &ty)| ty),
                item,
                start + offset,
                blame,
            );
        }
        self.copy_registers(dst, start, shape);
    }
}

#[derive(Clone, Copy)]
enum Literal {
    Ordinal(Word),
    Real(f64),
}

/// Whether `expr` is compiled to jumps.
pub fn is_test(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Unary { op, .. } => op == UnaryOp::Not,
        ExprKind::Binary { op, .. } => {
            op.is_comparison() || matches!(op, BinaryOp::And | BinaryOp::Or)
        }
        _ => false,
    }
}
