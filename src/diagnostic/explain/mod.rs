//! The reason behind each code, with a wrong and a right example.

use super::Code;
use crate::text::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub code: Code,
    /// One line, for lists.
    pub summary: Text,
    /// One paragraph, not wrapped, with code in backticks.
    pub reason: Text,
    /// The file extension of the examples' language.
    pub extension: String,
    /// Whether the wrong example is wrong only under `--strict`.
    pub strict: bool,
    /// A whole program that gives this code when it is checked or run.
    pub wrong: String,
    /// The same program, mended.
    pub right: String,
}

pub fn explanation(_code: Code) -> Option<&'static Explanation> {
    None
}
