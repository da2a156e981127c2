//! Tests, grading, cost and traces, through the real binary.

mod cost;
mod grading;
mod known_costs;
mod mutants;
mod table;
mod testing;
mod trace;
mod trial;
