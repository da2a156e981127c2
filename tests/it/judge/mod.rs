//! Tests, grading, cost and traces, through the real binary.

mod cost;
mod grading;
mod mutants;
mod testing;
mod trace;
