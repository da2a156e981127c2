//! Makes, copies, assigns and frees the values that hold arrays, which are values and not
//! references.

use super::arrays::{Array, Role, is_handle};
use super::fault::{Fault, Range, RunResult};
use super::heap::Cell;
use super::memory::{Address, Memory, Value, Words, fits, grow};
use super::shape::{Kind, ShapeId, Shapes};
use super::word::{UNASSIGNED, WORD_BYTES, Word};

impl Memory {
    /// Puts at `home` a new array whose elements are copies of the value at `element`.
    pub fn new_array(
        &mut self,
        shapes: &Shapes,
        shape: ShapeId,
        (lower, upper): Range,
        element: Address,
        home: Address,
    ) -> RunResult {
        let len = (i128::from(upper) - i128::from(lower) + 1).max(0) as u128;
        let element = element.holding(shapes.element(shape));
        let layout = &shapes[element.shape];
        let pattern = Words::from_slice(self.words(element.address, layout.size.into())?);
        let element_bytes =
            (pattern.len() * WORD_BYTES) as u128 + self.owned_bytes(shapes, element);
        let bytes = len.saturating_mul(element_bytes).min(u128::MAX / 2);
        self.reserve(bytes + size_of::<Array>() as u128)?;

        let mut words = Vec::new();
        let total = len as usize * pattern.len();
        grow(&mut words, total)?;
        match pattern[..] {
            [only] => words.resize(total, only),
            _ => words.extend(pattern.iter().cycle().take(total)),
        }
        let handle = self.install(shapes, shape, lower, words, home)?;
        if len == 0 && layout.is_array() {
            self.array_mut(handle)?.role = Role::Empty {
                spare_row: pattern[0],
            };
        }
        self.copy_nested(shapes, handle)
    }

    /// The bytes of the arrays that are part of a value.
    fn owned_bytes(&self, shapes: &Shapes, value: Value) -> u128 {
        let mut bytes = 0;
        for &field in &shapes[value.shape].arrays {
            let handle = self.word(value.field(field).address).unwrap_or(UNASSIGNED);
            bytes += self.arrays.get(handle).map_or(0, Array::bytes) as u128;
            for element in self.elements_with_arrays(shapes, handle) {
                bytes += self.owned_bytes(shapes, element);
            }
        }
        bytes
    }

    /// The elements of an array if they hold arrays themselves, and otherwise none.
    fn elements_with_arrays(
        &self,
        shapes: &Shapes,
        handle: Word,
    ) -> impl Iterator<Item = Value> + use<> {
        let is_nested = |array: &Array| shapes[shapes.element(array.shape)].has_arrays();
        let nested = self.arrays.get(handle).filter(|array| is_nested(array));
        self.elements(shapes, handle)
            .take(nested.map_or(0, Array::len))
    }

    /// Replaces the arrays in a value with copies, so that it shares none.
    pub fn duplicate(&mut self, shapes: &Shapes, value: Value) -> RunResult {
        self.reserve(self.owned_bytes(shapes, value))?;
        self.copy_arrays(shapes, value)
    }

    fn copy_arrays(&mut self, shapes: &Shapes, value: Value) -> RunResult {
        for &field in &shapes[value.shape].arrays {
            let home = value.field(field).address;
            let Some(original) = self.array_if_assigned(self.word(home)?)? else {
                continue;
            };
            let mut words = Vec::new();
            grow(&mut words, original.words.len())?;
            words.extend_from_slice(&original.words);
            self.add_work(words.len());
            let handle = self.arrays.insert(Array {
                words: words.into(),
                home,
                ..*original
            });
            self.store(home, &[handle])?;
            self.copy_nested(shapes, handle)?;
        }
        Ok(())
    }

    fn copy_nested(&mut self, shapes: &Shapes, handle: Word) -> RunResult {
        for element in self.elements_with_arrays(shapes, handle) {
            self.copy_arrays(shapes, element)?;
        }
        Ok(())
    }

    /// Tells the arrays in a value that has been moved where they are now.
    pub fn update_homes(&mut self, shapes: &Shapes, value: Value) -> RunResult {
        for &field in &shapes[value.shape].arrays {
            let home = value.field(field).address;
            let handle = self.word(home)?;
            if is_handle(handle) {
                self.array_mut(handle)?.home = home;
            }
        }
        Ok(())
    }

    /// Assigns a value. Arrays are filled where they are, since a reference may point into them.
    pub fn assign(&mut self, shapes: &Shapes, to: Value, from: Address, adopts: bool) -> RunResult {
        let shape = &shapes[to.shape];
        if !shape.has_arrays() {
            return self.transfer(to.address, from, shape.size.into());
        }
        let Kind::Tuple { fields, .. } = &shape.kind else {
            return self.assign_array(shapes, to, from, adopts);
        };
        for &field @ (offset, _) in fields {
            self.assign(shapes, to.field(field), from.plus(offset), adopts)?;
        }
        Ok(())
    }

    fn assign_array(
        &mut self,
        shapes: &Shapes,
        to: Value,
        from: Address,
        adopts: bool,
    ) -> RunResult {
        let target = self.word(to.address)?;
        let source = self.word(from)?;
        let expected = self.array_if_assigned(target)?.map(Array::range);
        let found = self.array_if_assigned(source)?.map(Array::range);
        match (expected, found) {
            _ if target == source => Ok(()),
            (Some(expected), Some(found)) if fits(expected, found) => {
                self.fill(shapes, target, source, adopts)
            }
            (Some(expected), Some(found)) if !adopts => Err(Fault::Mismatch {
                expected,
                found,
                array: to.shape,
            }),
            (Some(_), None) => self.unassign(shapes, to),
            _ => {
                self.store(to.address, &[source])?;
                self.duplicate(shapes, to)
            }
        }
    }

    /// Assigns the elements of `source` to those of `target`, which has the same bounds.
    fn fill(&mut self, shapes: &Shapes, target: Word, source: Word, adopts: bool) -> RunResult {
        let element = shapes.element(self.array(target)?.shape);
        if shapes[element].has_arrays() {
            for (to, from) in self
                .elements(shapes, target)
                .zip(self.elements(shapes, source))
            {
                self.assign(shapes, to, from.address, adopts)?;
            }
            return Ok(());
        }
        let mut words = std::mem::take(&mut self.array_mut(target)?.words);
        if let Ok(source) = self.words(Address::new(source, 0), words.len()) {
            words.copy_from_slice(source);
        }
        self.add_work(words.len());
        self.array_mut(target)?.words = words;
        Ok(())
    }

    /// Exchanges two values. As in an assignment, arrays stay where they are and their contents
    /// move.
    pub fn exchange(&mut self, shapes: &Shapes, first: Value, second: Value) -> RunResult {
        let shape = &shapes[first.shape];
        if let Kind::Tuple { fields, .. } = &shape.kind
            && shape.has_arrays()
        {
            for &field in fields {
                self.exchange(shapes, first.field(field), second.field(field))?;
            }
            return Ok(());
        }
        let saved = Words::from_slice(self.words(first.address, shape.size.into())?);
        let other = self.word(second.address)?;
        if shape.is_array()
            && let (Ok(one), Ok(another)) = (self.array(saved[0]), self.array(other))
            && fits(one.range(), another.range())
        {
            return self.exchange_elements(shapes, saved[0], other);
        }
        self.transfer(first.address, second.address, saved.len())?;
        self.store(second.address, &saved)?;
        self.update_homes(shapes, first)?;
        self.update_homes(shapes, second)
    }

    fn exchange_elements(&mut self, shapes: &Shapes, first: Word, second: Word) -> RunResult {
        let element = shapes.element(self.array(first)?.shape);
        if shapes[element].has_arrays() {
            self.add_work(self.array(first)?.len());
            for (one, other) in self
                .elements(shapes, first)
                .zip(self.elements(shapes, second))
            {
                self.exchange(shapes, one, other)?;
            }
        } else if first != second {
            let words = std::mem::take(&mut self.array_mut(first)?.words);
            let others = std::mem::replace(&mut self.array_mut(second)?.words, words);
            self.array_mut(first)?.words = others;
        }
        Ok(())
    }

    /// Frees the arrays in `value`, which is part of `cell`.
    pub fn free_arrays(&mut self, shapes: &Shapes, value: Value, cell: Cell) -> RunResult {
        for &field in &shapes[value.shape].arrays {
            let handle = self.word(value.field(field).address)?;
            if is_handle(handle) {
                for element in self.elements_with_arrays(shapes, handle) {
                    self.free_arrays(shapes, element, cell)?;
                }
                self.arrays.free(handle, cell);
            }
        }
        Ok(())
    }

    /// Leaves every part of a value unassigned; its arrays keep their bounds.
    fn unassign(&mut self, shapes: &Shapes, value: Value) -> RunResult {
        if let Kind::Tuple { fields, .. } = &shapes[value.shape].kind {
            for &field in fields {
                self.unassign(shapes, value.field(field))?;
            }
        } else if shapes[value.shape].is_array() {
            for element in self.elements(shapes, self.word(value.address)?) {
                self.unassign(shapes, element)?;
            }
        } else {
            self.store(value.address, &[UNASSIGNED])?;
        }
        Ok(())
    }
}
