//! Windows ends a process with console events: its window closes, or the user logs off.

use std::io;
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Builder};

use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

use super::Termination;

/// The number that Ctrl+C has as a signal.
const INTERRUPT: i32 = 2;

/// A handler takes no data of ours, so it finds its channel here.
static CAUGHT: OnceLock<Sender<Termination>> = OnceLock::new();

/// Catches the console's events. The caller must then end the process, within five seconds.
pub struct Terminations {
    caught: Receiver<Termination>,
}

impl Terminations {
    #[expect(
        unsafe_code,
        reason = "no crate holds off the end of a closing console"
    )]
    pub fn catch() -> io::Result<Terminations> {
        let (sender, caught) = mpsc::channel();
        CAUGHT
            .set(sender)
            .map_err(|_| io::ErrorKind::AlreadyExists)?;
        // SAFETY: the handler has the signature that Windows expects, and uses only a static.
        if unsafe { SetConsoleCtrlHandler(Some(on_console_event), true.into()) } == 0 {
            return Err(io::Error::last_os_error());
        }
        Ok(Terminations { caught })
    }

    /// Calls `notify`, from another thread, for each event caught so far or later.
    pub fn forward(self, notify: impl Fn(Termination) + Clone + Send + 'static) -> io::Result<()> {
        Builder::new().name("console".to_owned()).spawn(move || {
            for termination in self.caught {
                notify(termination);
            }
        })?;
        Ok(())
    }
}

extern "system" fn on_console_event(event: u32) -> BOOL {
    let termination = match event {
        CTRL_C_EVENT | CTRL_BREAK_EVENT => Termination::Signal(INTERRUPT),
        _ => Termination::TerminalClosed,
    };
    if let Some(sender) = CAUGHT.get() {
        let _ = sender.send(termination);
    }
    // Windows ends the process when this thread returns, and the unsaved text is not yet written.
    loop {
        thread::park();
    }
}
