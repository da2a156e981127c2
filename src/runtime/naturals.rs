//! Looks inside a value for a negative integer where its new type says `nat`.

use rustc_hash::FxHashSet;

use super::fault::{Fault, RunResult};
use super::heap::Cell;
use super::memory::{Memory, Value};
use super::shape::{Kind, Shapes};
use super::word::{UNASSIGNED, Word};

impl Memory {
    /// Parts that are unassigned or freed are passed over: it is using them that fails.
    pub fn check_naturals(&self, shapes: &Shapes, value: Value) -> RunResult {
        let mut pending = vec![value];
        let mut visited = FxHashSet::default();
        while let Some(value) = pending.pop() {
            let shape = &shapes[value.shape];
            let word = self.word(value.address).unwrap_or(UNASSIGNED);
            self.add_work(1);
            match &shape.kind {
                _ if !shapes.has_naturals(shape.ty) => {}
                Kind::Int => check_natural(word)?,
                Kind::Tuple { fields, .. } => {
                    pending.extend(fields.iter().map(|&field| value.field(field)))
                }
                Kind::Array { element, .. } if matches!(shapes[*element].kind, Kind::Int) => {
                    let integers = self.arrays.get(word).map_or(&[][..], |array| &array.words);
                    self.add_work(integers.len());
                    for &integer in integers {
                        check_natural(integer)?;
                    }
                }
                Kind::Array { element, .. } => {
                    let elements = self.elements(shapes, word);
                    pending.extend(elements.map(|found| found.address.holding(*element)));
                }
                _ if self.heap.locate(Cell(word)).is_none() || !visited.insert(word) => {}
                Kind::Container(container) => {
                    pending.extend(self.items(*container, word, usize::MAX).unwrap_or_default());
                }
                _ => pending.extend(
                    shapes
                        .target(value.shape)
                        .map(|shape| Value::at(word, 0, shape)),
                ),
            }
        }
        Ok(())
    }
}

pub fn check_natural(word: Word) -> RunResult {
    if word < 0 && word != UNASSIGNED {
        return Err(Fault::NegativeNat(word));
    }
    Ok(())
}
