//! Tests of `calculi`.

mod bopl;
mod lambda;
mod predicate;
mod support;
