//! Tests of `calculi`.
