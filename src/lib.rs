//! The internals of the `ddlang` binary, public only for its tests and benchmarks.
//!
//! A module may use only those declared above it; see `docs/architecture.md`.
#![doc(hidden)]

pub mod text;

pub mod diagnostic;

pub mod syntax;

pub mod library;

pub mod check;

pub mod ranges;

pub mod runtime;

pub mod inputs;

pub mod debugger;

pub mod calculi;

pub mod analysis;

pub mod judge;

pub mod classroom;

pub mod platform;

pub mod editor;

pub mod ide;

pub mod terminal;

pub mod lsp;

pub mod dap;

pub mod cli;
