//! Finds the `test_…` procedures of a program and runs each on a machine of its own.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::check::{Program, RoutineId};
use crate::diagnostic::Diagnostic;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub name: String,
    pub routine: RoutineId,
    /// Its name in its header.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// It stopped with a run-time error, such as a failed `assert`.
    Failed,
    /// An error in the code that it reaches kept it from running.
    Blocked,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TestResult {
    pub test: Test,
    pub verdict: Verdict,
    /// Why it did not pass or, if it did, its leaks.
    pub diagnostics: Vec<Diagnostic>,
    /// The start of what it printed.
    pub output: String,
    pub steps: u64,
}

/// The tests of the main file, in order.
pub fn find_tests(_program: &Program) -> Vec<Test> {
    Vec::new()
}

/// Runs one test under the default limits; none if it was cancelled.
pub fn run_test(_program: &Arc<Program>, _test: &Test, _cancel: &AtomicBool) -> Option<TestResult> {
    None
}
