//! The parts of the screen around and over the text.

pub mod bars;
pub mod completion;
pub mod find;
pub mod help;
pub mod report;
pub mod source;
pub mod tour;
pub mod viewport;
pub mod welcome;
