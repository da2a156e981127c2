//! The errors of a run, as data. `report` puts it into words.

use super::arithmetic::{Operation, Problem};
use super::heap::Cell;
use super::shape::ShapeId;
use super::word::Word;

/// An array's bounds, both included.
pub type Range = (Word, Word);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Unassigned,
    UnassignedPart,
    Index {
        index: Word,
        range: Range,
        array: ShapeId,
    },
    Null,
    UseAfterFree(Cell),
    DoubleFree(Cell),
    Arithmetic {
        problem: Problem,
        operation: Operation,
        left: Word,
        right: Word,
    },
    NegativeNat(Word),
    Mismatch {
        expected: Range,
        found: Range,
        array: ShapeId,
    },
    Failure(u32),
    StackOverflow,
    StepLimit,
    /// Holds the number of further bytes that were needed.
    MemoryLimit(u128),
    TooManyCells,
    TooDeep,
}

pub type RunResult<T = ()> = Result<T, Fault>;
