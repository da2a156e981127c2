//! Moving through a run in both directions, and its state as plain data.

mod execution;
mod value;

pub use execution::{Binding, Counter, Execution, Frame, Status, Stops, Trace, Variable, VariableKind, Write};
pub use value::{ArrayShape, CellId, IndexKind, LONGEST_VALUE, Place, RecordShape, Root, Value, print};
