//! Notices that the process has been asked to end, or has lost its terminal.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "windows.rs")]
mod system;

pub use system::Terminations;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    /// The window was closed or the connection dropped. Reading keys may now spin for ever: do not
    /// wait for it.
    TerminalClosed,
    Signal(i32),
}

impl Termination {
    /// The status that a shell reports for a process that ended this way.
    pub fn exit_status(self) -> u8 {
        const HANG_UP: i32 = 1;
        let signal = match self {
            Termination::TerminalClosed => HANG_UP,
            Termination::Signal(signal) => signal,
        };
        128 + signal as u8
    }
}
