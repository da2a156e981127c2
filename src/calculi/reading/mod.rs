//! The lexer and the parsing helpers that the companion languages share.

mod colours;
mod cursor;
mod lexer;
mod messages;

pub use cursor::{Cursor, Findings, Name, Parsed};
pub use lexer::{Kind, Lexicon, Quotes, Token};
pub use messages::{abridge, argument_count, declared_here, duplicate, excerpt, suggest};
