//! Judges a checked program by running it: tests, grading, counts, cost, and tables of states
//! and of calls.
//!
//! Whatever runs a program can be cancelled, and then ends soon.

pub mod cost;
mod counts;
mod drive;
mod grading;
mod mutants;
pub mod table;
mod testing;
pub mod trace;
pub mod trial;
pub mod trying;

pub use counts::{LineCount, Metric, count_lines, line_counts};
pub use grading::{Submission, Suite, Tally};
pub use mutants::{Mutant, mutants};
pub use testing::{TEST_LIMITS, Test, TestResult, Verdict, find_tests, run_test, run_test_within};
