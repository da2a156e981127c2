//! The IDE. [`App`] holds its state and knows no terminal; `event_loop` and `terminal` connect it to one.

mod app;
pub mod command;
mod config;
pub mod debug;
pub mod display;
pub mod echo;
mod event_loop;
pub mod input;
mod job;
mod memory;
pub mod paint;
mod pane;
mod panics;
mod pen;
mod settings;
mod shift;
mod terminal;
pub mod theme;
mod view;
mod waker;
mod widget;

use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

pub use self::app::{App, Environment};
use self::event_loop::EventLoop;
pub use self::paint::Look;
use self::theme::ColorDepth;
pub use self::waker::Waker;
use crate::platform::{self, Clipboard};
use crate::text;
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

/// Runs the IDE until it is closed, and gives the exit status, or why it could not start. Call it from a thread of
/// [`platform::spawn_worker`].
pub fn run(options: Options) -> Result<u8, Text> {
    panics::contain(|| start(options)).flatten()
}

fn start(options: Options) -> Result<u8, Text> {
    let events = EventLoop::new();
    let mut app = App::new(options, Environment::of_user(), events.waker())?;
    if !io::stdin().is_terminal()
        || !io::stdout().is_terminal()
        || env::var_os("TERM").is_some_and(|name| name == "dumb")
    {
        return Err(text!(
            "the IDE needs a terminal, and its input or output is not one; in a script, use `ddlang check` or `ddlang run`",
            "el IDE necesita una terminal, y su entrada o su salida no lo es; en un script, usá `ddlang check` o `ddlang run`"
        ));
    }
    events.run(&mut app).map_err(|error| {
        text!(
            "cannot use the terminal: {error}",
            "no se puede usar la terminal: {error}"
        )
    })
}

impl Environment {
    fn of_user() -> Environment {
        Environment {
            folder: platform::resolve_links(&env::current_dir().unwrap_or_default()),
            config_dir: platform::config_dir(),
            state_dir: platform::state_dir(),
            locale: platform::locale_lang(),
            depth: ColorDepth::of_terminal(|name| env::var(name).ok()),
            no_color: env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()),
            clipboard: Clipboard::of_user(),
            patience: Duration::from_secs(3),
        }
    }
}
