//! Assignments, and the marking of a class or of one student who practises.
//!
//! An [`Assignment`] becomes a [`Marker`], which turns each [`Submission`] into [`Marks`], which
//! the [`reports`] word. `docs/teachers.md` describes the rules.

mod assignment;
pub mod course;
mod declarations;
mod mark;
mod marking;
mod points;
mod progress;
pub mod reports;
pub mod submissions;
mod work;

pub use assignment::{Assignment, Exercise, MANIFEST, Subject, example};
pub use mark::{Cause, Counterexample, Finding, Mark, Marks, Place, Weight};
pub use marking::{Change, Marker, Stop};
pub use points::Points;
pub use progress::{Progress, Record};
pub use submissions::{Document, Submission};
pub use work::holds_code;
