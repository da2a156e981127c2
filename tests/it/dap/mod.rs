//! Tests of `dap`.
