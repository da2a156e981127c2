//! The IDE.

pub mod command;
pub mod config;
pub mod paint;
pub mod theme;
mod waker;

use std::path::PathBuf;

pub use paint::Look;
pub use waker::Waker;

use crate::text::{Lang, Text};

/// What the command line asks of the IDE.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub files: Vec<PathBuf>,
    /// Overrides the settings and the locale.
    pub lang: Option<Lang>,
    pub strict: bool,
    /// Files whose declarations come before those of each open file.
    pub with: Vec<PathBuf>,
    /// Forces colour on or off, whatever `NO_COLOR` says.
    pub color: Option<bool>,
    /// Start paused before the first statement.
    pub debug: bool,
    /// The call to run instead of the main body.
    pub entry: Option<String>,
}

/// Runs the IDE until it is closed, and gives the exit status, or why it could not start.
pub fn run(_options: Options) -> Result<u8, Text> {
    Ok(0)
}
