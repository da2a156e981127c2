//! Tests of `calculi`.

mod bopl;
mod lambda;
mod pages;
mod predicate;
mod support;
