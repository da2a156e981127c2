//! Literals, and the constants that fit in a word.

use std::sync::Arc;

use super::builder::Builder;
use super::emit::{Blame, Label};
use crate::check::Definition;
use crate::runtime::code::{Slot, StringLiteral};
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::runtime::word::{INFINITY, NULL, Word, from_real, integer_as_real};
use crate::syntax::ast::{Expr, ExprKind, UnaryOp};

/// Constants are numbered after their declarations; string literals, from here on.
const FIRST_STRING_CONSTANT: u32 = 1 << 31;

/// A value of one word that is known while compiling.
#[derive(Clone, Copy)]
enum Literal {
    Ordinal(Word),
    Real(f64),
}

impl Builder<'_> {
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
        Some(match &expr.kind {
            ExprKind::Int(value) => Literal::Ordinal(*value),
            ExprKind::Real(value) => Literal::Real(*value),
            ExprKind::Bool(value) => Literal::Ordinal(Word::from(*value)),
            ExprKind::Char(character) => Literal::Ordinal(u32::from(*character).into()),
            ExprKind::Infinity => Literal::Ordinal(INFINITY),
            ExprKind::Null => Literal::Ordinal(NULL),
            ExprKind::Name(_) => Literal::Ordinal(self.named_ordinal(expr)?),
            ExprKind::Paren(_) => self.literal(self.inside_parens(expr)?)?,
            ExprKind::Unary {
                op: UnaryOp::Negate,
                operand,
            } => match self.literal(operand)? {
                Literal::Ordinal(word) => Literal::Ordinal(-word),
                Literal::Real(value) => Literal::Real(-value),
            },
            ExprKind::String(_)
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Call(_)
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => return None,
        })
    }

    fn named_ordinal(&self, name: &Expr) -> Option<Word> {
        match self.program.node(name.id).definition? {
            Definition::Variant(_, position) => Some(position.into()),
            Definition::Constant(constant) => self.program[constant]
                .ordinal
                .filter(|value| (1 - INFINITY..INFINITY).contains(value)),
            _ => None,
        }
    }

    /// An integer constant that fits in an instruction.
    pub fn small_constant(&mut self, expr: &Expr) -> Option<i32> {
        let shape = self.shape_of(expr);
        let value = i32::try_from(self.constant_word(expr)?).ok()?;
        let is_small = value.unsigned_abs() < i32::MAX as u32;
        (is_small && !self.is_real(shape)).then_some(value)
    }

    pub fn string(&mut self, expr: &Expr, string: &Arc<str>, result: Slot) {
        let is_array = self.layout(result.shape).is_array();
        let text = self.unit.code.strings.len() as u32;
        let literal = StringLiteral {
            text: Arc::clone(string),
            shape: result.shape,
            lower: if is_array {
                self.lower_bound_of(expr)
            } else {
                0
            },
        };
        self.unit.code.strings.push(literal);
        let dst = result.register;
        self.once(FIRST_STRING_CONSTANT + text, result, |this| {
            this.emit_at(expr.span, Instruction::NewString { dst, text });
        });
    }

    /// A literal starts at the index that its place expects, or else at 1.
    fn lower_bound_of(&self, literal: &Expr) -> Word {
        let types = &self.program.types;
        let array = types.as_array(self.program.type_of(literal));
        array
            .and_then(|array| types.constant(array.lower))
            .unwrap_or(1)
    }

    /// Runs `work` the first time that a run needs the constant, and recalls its value afterwards.
    pub fn once(&mut self, constant: u32, result: Slot, work: impl FnOnce(&mut Self)) {
        let mut known = Label::default();
        let recall = Instruction::Recall {
            dst: result.register,
            constant,
            target: 0,
        };
        self.jump(recall, &mut known);
        work(self);
        self.emit(Instruction::Remember {
            src: result.register,
            size: self.layout(result.shape).size,
            constant,
        });
        self.place_label(&mut known);
    }

    /// `[a, b, c]`, as an array or a container.
    pub fn sequence(&mut self, expr: &Expr, items: &[Expr], result: Slot) {
        let is_container = matches!(self.layout(result.shape).kind, Kind::Container(_));
        let array = if is_container {
            self.take(1)
        } else {
            result.register
        };
        let element = self.unit.code.shapes.element(result.shape);
        self.blank_array(expr, items.len(), array, result.shape);
        let src = self.take_for(element);
        for (position, item) in (0..).zip(items) {
            self.item_into(item, element, src);
            if is_container {
                let blame = Blame {
                    subject: expr.span,
                    ..item.span.into()
                };
                self.check_naturals(self.layout(element).ty, item, src, blame);
            }
            self.emit(Instruction::Put {
                array,
                position,
                src,
            });
        }
        if is_container {
            let collect = Instruction::Collect {
                value: array,
                shape: result.shape,
            };
            self.emit_at(expr.span, collect);
            self.copy_registers(result.register, array, result.shape);
        }
    }

    /// Makes the array that the `len` elements of a literal are put into.
    fn blank_array(&mut self, literal: &Expr, len: usize, dst: Reg, shape: ShapeId) {
        let lower = self.lower_bound_of(literal);
        let size = self.layout(self.unit.code.shapes.element(shape)).size;
        let bounds = self.take(2);
        let element = self.take(size);
        self.load(bounds, lower);
        self.load(bounds + 1, lower.saturating_add(len as Word - 1));
        self.clear(element, size);
        self.emit_at(
            literal.span,
            Instruction::NewArray {
                dst,
                bounds,
                element,
                shape,
            },
        );
    }

    /// A part of a literal, converted if it is an integer in the place of a real.
    pub fn item_into(&mut self, item: &Expr, shape: ShapeId, dst: Reg) {
        self.owned_into(item, dst);
        let found = self.shape_of(item);
        if self.is_real(shape) && !self.is_real(found) {
            self.emit(Instruction::ToReal { dst, src: dst });
        }
    }

    pub fn tuple(&mut self, expr: &Expr, items: &[Expr], result: Slot) {
        let Kind::Tuple { def, fields } = self.layout(result.shape).kind.clone() else {
            self.unfinished(expr.span);
            return;
        };
        let declared = self.program[def].fields();
        let start = self.take_for(result.shape);
        for ((item, (offset, field_shape)), field) in items.iter().zip(fields).zip(declared) {
            self.item_into(item, field_shape, start + offset);
            let ty = self.layout(field_shape).ty;
            self.check_naturals(ty, item, start + offset, Blame::on_value(item, field.span));
        }
        self.copy_registers(result.register, start, result.shape);
    }
}
