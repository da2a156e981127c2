//! Everything that touches the operating system, and all that differs between systems.

mod abort;
mod clipboard;
mod environment;
mod error;
mod files;
mod host;
mod job;
mod job_control;
mod panics;
mod read;
mod save;
mod terminal_input;
mod termination;
mod thread;
mod wildcards;

pub use abort::restore_terminal_on_abort;
pub use clipboard::Clipboard;
pub use environment::{config_dir, locale_has_utf8, locale_lang, state_dir};
pub use error::{FileError, FileProblem, describe_io_error};
pub use files::{Disk, FileInfo, Files, FolderEntry, Lock};
pub use host::Host;
pub use job::{Job, Worker};
pub use job_control::{JobControl, forward_job_control, suspend};
pub use panics::{Panic, catch_panic, log_panics};
pub use read::{decode_named, read_bytes, read_source, read_stream};
pub use save::{GeneratedFolder, resolve_links, save_file};
pub use terminal_input::{KEYS_ARE_BYTES, forward_resizes, has_unread_bytes};
pub use termination::{Termination, Terminations};
pub use thread::{WORKER_STACK_BYTES, spawn_worker};
pub use wildcards::expand_wildcards;
