//! Copies the cells that a value leads to, so that `old(l)` keeps what `l` held.

use rustc_hash::FxHashMap;

use super::code::Code;
use super::fault::RunResult;
use super::heap::{Cell, NO_AUTHOR};
use super::memory::{Memory, Value};
use super::shape::{Kind, ShapeId, Shapes};
use super::word::Word;

impl Memory {
    /// Points `value` at copies of its containers and, if `follows_pointers`, of all its cells.
    pub fn copy_cells(&mut self, code: &Code, value: Value, follows_pointers: bool) -> RunResult {
        let shapes = &code.shapes;
        let mut copies: FxHashMap<Word, Word> = FxHashMap::default();
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            let word = self.word(value.address)?;
            let target = self.heap.shape(Cell(word));
            match (&shapes[value.shape].kind, target) {
                _ if !shapes[value.shape].has_pointers => {}
                (Kind::Tuple { fields, .. }, _) => {
                    pending.extend(fields.iter().map(|&field| value.field(field)));
                }
                (Kind::Array { .. }, _) => pending.extend(self.elements(shapes, word)),
                (_, None) => {}
                (Kind::Pointer, Some(shape)) if !follows_pointers && !is_link(code, shape) => {}
                (_, Some(_)) if let Some(&copy) = copies.get(&word) => {
                    self.store(value.address, &[copy])?;
                }
                (_, Some(shape)) => {
                    let size = usize::from(shapes[shape].size);
                    let copy = Value::at(self.allocate(shape, size, NO_AUTHOR)?.0, 0, shape);
                    self.transfer(copy.address, Value::at(word, 0, shape).address, size)?;
                    self.duplicate(shapes, copy)?;
                    self.store(value.address, &[copy.address.owner])?;
                    self.add_work(size);
                    self.copies
                        .push((self.stack.base, Cell(copy.address.owner)));
                    copies.insert(word, copy.address.owner);
                    pending.push(copy);
                }
            }
        }
        Ok(())
    }

    /// Frees the copies of the innermost frame, which is about to end.
    pub fn free_copies(&mut self, shapes: &Shapes) {
        let frame = self.stack.base;
        while let Some((_, cell)) = self.copies.pop_if(|&mut (base, _)| base >= frame) {
            if let Some(shape) = self.heap.shape(cell) {
                self.heap.free(cell, shapes[shape].size.into(), NO_AUTHOR);
            }
        }
    }
}

/// Whether cells of this shape are those that a container is made of.
fn is_link(code: &Code, cell: ShapeId) -> bool {
    matches!(code.shapes[cell].kind, Kind::Tuple { def, .. }
        if code.program[def].span.file.is_library())
}
