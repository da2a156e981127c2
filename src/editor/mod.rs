//! Text buffers: edits, undo, highlighting, saving and recovery. Nothing here knows about a screen.
//!
//! Offsets count UTF-8 bytes, as [`Span`](crate::text::Span)s do. Lines start at zero. A *column* is a terminal
//! cell, so a tab or a wide character covers several. Methods clamp positions that are out of range.

mod blocks;
mod breakpoints;
mod change;
mod classes;
mod closers;
mod columns;
mod diagnostics;
mod document;
mod editing;
mod file;
mod highlight;
mod history;
mod indent;
mod lines;
mod motion;
mod outline;
mod recovery;
mod rope;
mod scan;
mod search;
mod selection;
mod template;
mod typing;

pub use crate::analysis::Language;
pub use crate::text::TokenClass;
pub use breakpoints::Breakpoint;
pub use change::{Bias, Change};
pub use classes::{Highlight, classify};
pub use columns::{Glyph, LineView, glyphs};
pub use document::{Document, DocumentId, EditOptions, Version};
pub use file::{DiskState, Overwrite, SaveError};
pub use highlight::grammar;
pub use motion::Motion;
pub use recovery::{Abandoned, Recovery};
pub use search::{Direction, Search};
pub use selection::Selection;
pub use typing::PlainKeys;
