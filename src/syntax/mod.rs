//! From text to a tree, whatever the text holds.

pub mod ast;
