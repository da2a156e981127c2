//! The IDE. It takes its own [`Input`] and draws into a ratatui buffer, so it knows no terminal.
//!
//! - [`App`] sends each input down a stack of `components`, until one of them handles it.
//! - A command that no component handles is carried out by one of the `actions`.
//! - The `workspace` holds what they all share: the open files and the user's preferences.

mod actions;
mod analyzer;
mod app;
pub mod command;
mod component;
mod components;
mod frame;
pub mod input;
mod memory;
mod paint;
mod picture;
mod place;
mod preferences;
mod stack;
mod tab;
mod tabs;
pub mod theme;
mod trials;
mod workspace;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use self::actions::practice::PracticeChoice;
pub use self::app::App;
pub use self::input::Input;
use self::theme::ColorDepth;
use crate::platform::Host;
use crate::text::Lang;

/// The choices made on the command line.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The files to open. `FILE:LINE:COLUMN` and `+LINE FILE` also name a place.
    pub files: Vec<PathBuf>,
    /// This language overrides the settings and the locale.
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
    pub practice: Option<PracticeChoice>,
}

/// The system that the IDE runs on.
#[derive(Clone)]
pub struct Environment {
    pub host: Arc<dyn Host>,
    /// The folder that typed paths start from.
    pub folder: PathBuf,
    /// The folder that `~` stands for in a typed path.
    pub home: Option<PathBuf>,
    pub config_dir: Option<PathBuf>,
    pub state_dir: Option<PathBuf>,
    pub locale: Lang,
    pub depth: ColorDepth,
    /// Whether `NO_COLOR` is set.
    pub no_color: bool,
    /// VS Code's terminal keeps some keys for itself.
    pub is_inside_vs_code: bool,
    /// Keys wait this long for the answer to a command. Then they act, and the command is dropped.
    pub answer_timeout: Duration,
}
