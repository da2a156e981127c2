//! Texts being edited: changes, undo, colours, saving and recovery. Nothing here knows a screen.
//!
//! A [`Document`] holds a text and what must move with it. The commands that act on one are plain
//! functions, in [`motion`], [`editing`], [`lines`], [`typing`] and [`folding`].
//!
//! Offsets count UTF-8 bytes, as [`Span`](crate::text::Span)s do. Lines start at zero. A *column*
//! is a terminal cell, so a tab or a wide character covers several. Positions out of range are
//! clamped.

mod breakpoints;
mod change;
mod change_log;
mod columns;
mod diagnostics;
mod document;
pub mod editing;
pub mod folding;
mod history;
pub mod lines;
pub mod motion;
mod recovery;
mod rows;
mod search;
mod selection;
mod storage;
mod syntax;
mod text_buffer;
pub mod typing;

pub use self::breakpoints::Breakpoint;
pub use self::change::{Bias, Change};
pub use self::change_log::{ChangeLog, Version};
pub use self::columns::{Glyph, LineView, control_name, glyphs};
pub use self::diagnostics::Diagnostics;
pub use self::document::{Document, DocumentId, EditOptions};
pub use self::motion::{Direction, Motion};
pub use self::recovery::{Abandoned, Recovery};
pub use self::rows::Row;
pub use self::search::{Match, Search};
pub use self::selection::Selection;
pub use self::storage::{DiskState, Overwrite, SaveError, Storage};
pub use self::syntax::{Highlight, Syntax, grammar};
pub use self::text_buffer::TextBuffer;
pub use crate::analysis::Language;
pub use crate::text::TokenClass;
