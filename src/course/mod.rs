//! The course's work on a checked program: tests, grading, counts, cost and tables of states.
//!
//! Whatever runs a program takes a `cancel` flag, which another thread may set to end it soon.

pub mod cost;
mod lines;
mod testing;

pub use lines::{LineCount, line_counts};
pub use testing::{Test, TestResult, Verdict, find_tests, run_test};
