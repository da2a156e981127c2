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
    MissingCase,
    /// The innermost frame repeats the call of this one.
    Circular {
        frame: usize,
    },
    /// The latest warning ends the run.
    BrokenContract,
    StackOverflow,
    StepLimit,
    /// Holds the number of further bytes that were needed.
    MemoryLimit(u128),
    TooManyCells,
    TooDeep,
}

impl Fault {
    /// Whether the run might have gone on, with more time or memory.
    pub fn is_limit(self) -> bool {
        use Fault::{MemoryLimit, StackOverflow, StepLimit, TooManyCells};
        matches!(
            self,
            StackOverflow | StepLimit | MemoryLimit(_) | TooManyCells
        )
    }
}

pub type RunResult<T = ()> = Result<T, Fault>;
