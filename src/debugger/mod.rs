//! Moving through a run in both directions, and its state as plain data.
//!
//! A language implements [`Execution`]. A [`Session`] moves over one in short slices, and describes
//! it as a [`scene::Scene`], which [`drawing`] turns into pictures.

pub mod drawing;
mod execution;
mod history;
mod machine;
mod names;
mod output;
pub mod scene;
mod session;
mod value;

pub use crate::runtime::Loop;
pub use execution::{
    Binding, Counter, Execution, Frame, Leaks, Status, Stops, Trace, Variable, VariableKind, Write,
    next_step,
};
pub use machine::{finished, start};
use names::locate;
pub use names::name_of;
pub use output::Output;
pub use scene::reachable_cells;
pub use session::{
    Breakpoint, Call, CallText, Direction, Extent, Move, Pause, Recursion, Session, Stage, Stride,
    Watchpoint,
};
pub use value::{
    ArrayShape, CellId, Collection, IndexKind, LONGEST_VALUE, Place, RecordShape, Root, Value,
    print, shorten,
};
