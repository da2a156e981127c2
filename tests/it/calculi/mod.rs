//! Tests of `calculi`.

mod bopl;
mod lambda;
mod outcome;
mod predicate;
