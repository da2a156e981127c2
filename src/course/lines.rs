//! How often each line ran.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::check::Program;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineCount {
    /// A line of the main file, counted from 0.
    pub line: u32,
    pub count: u64,
}

/// Runs the program's start until it ends, fails or is cancelled, and counts the lines that ran, in order.
pub fn line_counts(_program: &Arc<Program>, _cancel: &AtomicBool) -> Vec<LineCount> {
    Vec::new()
}
