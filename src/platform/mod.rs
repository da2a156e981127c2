//! Everything that differs between operating systems.

mod clipboard;
mod environment;
mod error;
mod read;
mod save;
mod termination;
mod worker;

pub use clipboard::Clipboard;
pub use environment::{config_dir, expand_home, locale_lang, state_dir};
pub use error::{FileError, FileProblem, describe_io_error};
pub use read::{decode_named, read_bytes, read_source, read_stream};
pub use save::{create_private_dir, resolve_links, save_file, save_state};
pub use termination::{Termination, Terminations};
pub use worker::{WORKER_STACK_BYTES, spawn_worker};

/// The line end of a new file.
pub const NATIVE_LINE_ENDING: &str = if cfg!(windows) { "\r\n" } else { "\n" };
