//! Every test that goes through the public surface, in one binary so that it links once.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod analysis;
mod architecture;
mod calculi;
mod cases;
mod check;
mod classroom;
mod cli;
mod dap;
mod debugger;
mod editor;
mod examples;
mod fuzzed;
mod grammar;
mod host;
mod ide;
mod inputs;
mod judge;
mod lsp;
mod ranges;
mod runtime;
mod syntax;
#[cfg(unix)]
mod terminal;
mod text;
