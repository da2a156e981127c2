//! Tells whether a value shares arrays with a place that may change, and so must be copied.

use smallvec::SmallVec;

use super::arrays::is_handle;
use super::memory::{Address, Memory, Value};
use super::shape::Shapes;
use super::word::Word;

impl Memory {
    /// Whether writing to `written` may change an array of `given`.
    pub fn overlaps(&self, shapes: &Shapes, given: Value, written: Value) -> bool {
        let given_arrays = self.outermost_arrays(shapes, given);
        let written_arrays = self.outermost_arrays(shapes, written);
        let is_within =
            |part: Word, wholes: &[Word]| self.owners(part).any(|owner| wholes.contains(&owner));
        is_within(written.address.owner, &given_arrays)
            || written_arrays
                .iter()
                .any(|&part| is_within(part, &given_arrays))
            || given_arrays
                .iter()
                .any(|&part| is_within(part, &written_arrays))
    }

    /// Whether an array of `value` is part of a cell.
    pub fn shares_with_heap(&self, shapes: &Shapes, value: Value) -> bool {
        let arrays = self.outermost_arrays(shapes, value);
        arrays
            .iter()
            .any(|&array| self.owners(array).last() != Some(Address::STACK))
    }

    fn outermost_arrays(&self, shapes: &Shapes, value: Value) -> SmallVec<[Word; 4]> {
        let fields = shapes[value.shape].arrays.iter();
        fields
            .filter_map(|&field| self.word(value.field(field).address).ok())
            .filter(|&word| is_handle(word))
            .collect()
    }

    /// `owner`, each array that it is part of, and at last the cell or the stack that holds them.
    fn owners(&self, owner: Word) -> impl Iterator<Item = Word> {
        std::iter::successors(Some(owner), |&owner| {
            Some(self.arrays.get(owner)?.home.owner)
        })
    }
}
