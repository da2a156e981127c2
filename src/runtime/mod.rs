//! Runs checked programs: a compiler to typed register code, and one machine for running and
//! debugging.
//!
//! Every value is a run of 64-bit words whose layout its [`shape`] gives. Tuples lie inline; an
//! array or a string is one word that names an entry in a collected table; a pointer names a cell
//! of the heap, which only the program frees. The machine keeps its own call stack, runs on fuel
//! and is deterministic, so a clone of it is a snapshot.

mod aliasing;
mod arithmetic;
mod arrays;
mod asides;
mod call_graph;
mod code;
mod compare;
mod compile;
mod containers;
mod copying;
mod counters;
mod datum;
mod ending;
mod execute;
mod expectation;
mod fault;
mod harness;
mod hashing;
mod heap;
mod inspect;
mod instruction;
mod leaks;
mod locate;
mod lookups;
mod machine;
mod memo;
mod memory;
mod meter;
mod naturals;
mod observe;
mod operations;
mod print;
mod probe;
mod report;
mod results;
mod shape;
mod shortcuts;
mod snapshot;
mod stack;
mod strings;
mod word;

pub use call_graph::{CallGraph, Choice, Shown, Subproblem};
pub use code::{Code, Loop, Options};
pub use compile::{compile, compile_with, is_recursive};
pub use counters::Counters;
pub use datum::{Datum, Held};
pub use ending::{Ending, Refusal, Returned};
pub use expectation::Expectation;
pub use harness::{Harness, Prepared};
pub use heap::Cell;
pub use inspect::{Frame, View};
pub use locate::Root;
pub use machine::{Limits, Machine, Mode, Status, Stops};
pub use memory::Value;
pub use observe::{Choosing, Event};
pub use probe::Probe;
