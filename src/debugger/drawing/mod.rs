//! Pictures of a [`Scene`](super::scene::Scene), as rows of characters. They know no terminal and
//! no theme, so the IDE and the shell show the same ones.

pub mod bounds;
pub mod call_tree;
mod canvas;
pub mod heap;
mod lines;
pub mod output;
pub mod stack;
pub mod variables;

pub use self::canvas::{Canvas, Run, Spot, Target, columns, grouped};

/// What a piece of a picture stands for. Whoever shows the picture gives each ink its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Text,
    Muted,
    Accent,
    Error,
    Warning,
    Success,
    Title,
    Code,
    Breakpoint,
    /// A value that the last step wrote.
    Changed,
    Pointer,
    Keyword,
    Function,
    Parameter,
    Field,
    Constant,
}
