//! Tests of `cases`.
