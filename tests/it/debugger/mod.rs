//! Tests of `debugger`.
