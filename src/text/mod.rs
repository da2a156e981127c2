//! Source text: positions in it, its encodings, and the two languages we speak.

mod encoding;
mod line_ends;
mod locale;
mod markdown;
mod mixed;
mod printable;
mod source;
mod span;
mod token_class;

pub use encoding::{DecodeError, Decoded, Encoding, MAX_FILE_BYTES, decode};
pub use line_ends::{commonest_line_ending, count_line_ends, with_line_feeds};
pub use locale::{Lang, Text};
pub use markdown::markdown_table;
pub use printable::{abridge, abridge_to, printable, printable_char};
pub use source::{LineIndex, Position, SourceFile, Sources};
pub use span::{Edit, FileId, Span, apply_edits};
pub use token_class::TokenClass;
