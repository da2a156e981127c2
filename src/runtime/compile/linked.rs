//! The literals that an entry writes for lists and trees of cells.

use super::builder::Builder;
use super::emit::Blame;
use super::places::Located;
use crate::check::{Field, TypeDefId, TypeKind};
use crate::runtime::code::Slot;
use crate::runtime::instruction::{Author, Instruction, Place, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::runtime::word::NULL;
use crate::syntax::ast::{Expr, ExprKind};

/// A field of a cell, with its offset and its shape.
type Part<'p> = (&'p Field, (u16, ShapeId));

impl<'p> Builder<'p> {
    /// `(left, 1, right)`, as a new cell with those fields.
    pub fn linked_tuple(&mut self, literal: &Expr, items: &[Expr], result: Slot) {
        let Some((cell, _, parts)) = self.cell_behind(literal) else {
            return self.unfinished(literal.span);
        };
        let pointer = self.take(1);
        self.new_cell(literal, cell, pointer);
        self.fill_cell(pointer, &parts, items);
        self.copy_registers(result.register, pointer, result.shape);
    }

    /// `[7, 8, 9]`, as a chain of new cells.
    pub fn linked_list(&mut self, literal: &Expr, items: &[Expr], result: Slot) {
        let Some((cell, def, mut parts)) = self.cell_behind(literal) else {
            return self.unfinished(literal.span);
        };
        let is_link = |(field, _): &Part| {
            let types = &self.program.types;
            let target = types.pointee(field.ty).map(|target| types.kind(target));
            matches!(target, Some(TypeKind::Named { def: own, .. }) if *own == def)
        };
        let Some(link) = parts.iter().position(is_link) else {
            return self.unfinished(literal.span);
        };
        let (_, (offset, _)) = parts.remove(link);
        let [first, last, null, next] = [(); 4].map(|()| self.take(1));
        let link_to = |pointer, src| Instruction::SetField {
            pointer,
            offset,
            src,
        };
        self.load(null, NULL);
        self.load(first, NULL);
        for (position, item) in items.iter().enumerate() {
            self.new_cell(item, cell, next);
            self.emit(link_to(next, null));
            match &item.kind {
                ExprKind::Tuple(fields) if parts.len() > 1 => self.fill_cell(next, &parts, fields),
                _ => self.fill_cell(next, &parts, std::slice::from_ref(item)),
            }
            if position == 0 {
                self.copy_registers(first, next, result.shape);
            } else {
                self.emit(link_to(last, next));
            }
            self.copy_registers(last, next, result.shape);
        }
        self.copy_registers(result.register, first, result.shape);
    }

    /// The tuple that a literal points to.
    fn cell_behind(&mut self, literal: &Expr) -> Option<(ShapeId, TypeDefId, Vec<Part<'p>>)> {
        let target = self.program.types.pointee(self.program.type_of(literal))?;
        let cell = self.shape(target);
        let Kind::Tuple { def, fields } = &self.layout(cell).kind else {
            return None;
        };
        let parts = self.program[*def].fields().iter().zip(fields.clone());
        Some((cell, *def, parts.collect()))
    }

    fn new_cell(&mut self, literal: &Expr, shape: ShapeId, dst: Reg) {
        let alloc = Instruction::Alloc {
            dst,
            shape,
            size: self.layout(shape).size,
            author: Author::Literal,
        };
        self.emit_at(literal.span, alloc);
    }

    fn fill_cell(&mut self, pointer: Reg, parts: &[Part], items: &[Expr]) {
        for (&(field, (offset, shape)), item) in parts.iter().zip(items) {
            self.scoped(|this| {
                let src = this.take_for(shape);
                let blame = Blame::on_value(item, field.span);
                this.item_into(item, shape, src);
                this.check_naturals(this.layout(shape).ty, item, src, blame);
                let place = Place::Field { pointer, offset };
                this.store(
                    Located {
                        place,
                        shape,
                        blame,
                    },
                    src,
                    true,
                );
            });
        }
    }
}
