//! Every test that goes through the public surface, in one binary so that it links once.
mod analysis;
mod calculi;
mod cases;
mod check;
mod cli;
mod course;
mod dap;
mod debugger;
mod editor;
mod examples;
mod grammar;
mod lsp;
mod ranges;
mod runtime;
mod syntax;
mod text;
mod tui;
