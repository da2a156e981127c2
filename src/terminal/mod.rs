//! Runs the IDE in a terminal. This is the only module that names crossterm.

mod decoder;
mod event_loop;
mod host;
mod input;
mod keyboard;
mod output;
mod releases;
mod screen;

use std::env;
use std::io::{self, IsTerminal};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use self::host::TerminalHost;
use crate::ide::theme::ColorDepth;
use crate::ide::{App, Environment, Options};
use crate::platform::{self, Host, catch_panic};
use crate::text;
use crate::text::Text;

const ANSWER_TIMEOUT: Duration = Duration::from_secs(3);

/// Runs the IDE until it is closed, and gives the exit status, or why it could not go on.
///
/// Call this from a thread of [`platform::spawn_worker`], which has room for deep recursion.
pub fn run(options: &Options) -> Result<u8, Text> {
    // Whoever catches a panic reports it. Printing it would write across the text.
    let usual_hook = std::panic::take_hook();
    platform::log_panics(|_| {});
    let result = catch_panic(|| start(options));
    std::panic::set_hook(usual_hook);
    result.map_err(|panic| panic.message())?
}

/// The width of the terminal, if it tells one.
pub fn columns() -> Option<usize> {
    let (columns, _) = crossterm::terminal::size().ok()?;
    (columns > 0).then_some(columns.into())
}

fn start(options: &Options) -> Result<u8, Text> {
    let (sender, receiver) = mpsc::channel();
    let host = Arc::new(TerminalHost::new(sender.clone()));
    let mut app = App::new(options, user_environment(host))?;
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return Err(text!(
            "the IDE needs a terminal, and its input or output is not one; \
             in a script, use `ddlang check` or `ddlang run`",
            "el IDE necesita una terminal, y su entrada o su salida no lo es; \
             en un script, usá `ddlang check` o `ddlang run`"
        ));
    }
    if env::var_os("TERM").is_some_and(|name| name == "dumb") {
        return Err(text!(
            "`TERM` is `dumb`, which means that this terminal cannot draw the IDE; \
             open another terminal, or use `ddlang check` or `ddlang run`",
            "`TERM` vale `dumb`, así que esta terminal no puede dibujar el IDE; \
             abrí otra terminal, o usá `ddlang check` o `ddlang run`"
        ));
    }
    event_loop::run(&mut app, sender, &receiver).map_err(|error| {
        text!(
            "cannot use the terminal: {error}",
            "no se puede usar la terminal: {error}"
        )
    })
}

fn user_environment(host: Arc<dyn Host>) -> Environment {
    Environment {
        folder: host
            .files()
            .resolve(&env::current_dir().unwrap_or_default()),
        home: env::home_dir(),
        config_dir: platform::config_dir(),
        state_dir: platform::state_dir(),
        locale: platform::locale_lang(),
        depth: ColorDepth::of_terminal(|name| env::var(name).ok()),
        no_color: env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()),
        is_inside_vs_code: env::var_os("TERM_PROGRAM").is_some_and(|name| name == "vscode"),
        answer_timeout: ANSWER_TIMEOUT,
        host,
    }
}
