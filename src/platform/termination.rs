//! Notices that the process has been asked to end, or has lost its terminal.

use std::io;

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

/// Catches SIGTERM, SIGINT, SIGQUIT and SIGHUP. They no longer end the process: the caller must.
///
/// Windows itself ends a process whose console closes, and Ctrl+C arrives as a key.
pub struct Terminations {
    #[cfg(unix)]
    signals: signal_hook::iterator::Signals,
}

#[cfg(unix)]
impl Terminations {
    pub fn catch() -> io::Result<Terminations> {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

        Ok(Terminations {
            signals: signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?,
        })
    }

    /// Calls `notify`, from another thread, for each signal caught so far or later, and when the
    /// terminal on standard output closes without one. Waiting uses no CPU.
    pub fn forward(
        mut self,
        notify: impl Fn(Termination) + Clone + Send + 'static,
    ) -> io::Result<()> {
        use std::thread::Builder;

        let on_signal = notify.clone();
        Builder::new().name("signals".to_owned()).spawn(move || {
            for signal in self.signals.forever() {
                let is_hang_up = signal == signal_hook::consts::SIGHUP;
                on_signal(if is_hang_up {
                    Termination::TerminalClosed
                } else {
                    Termination::Signal(signal)
                });
            }
        })?;
        Builder::new().name("hang-up".to_owned()).spawn(move || {
            if wait_for_hang_up(io::stdout()) {
                notify(Termination::TerminalClosed);
            }
        })?;
        Ok(())
    }
}

#[cfg(not(unix))]
impl Terminations {
    pub fn catch() -> io::Result<Terminations> {
        Ok(Terminations {})
    }

    pub fn forward(self, _notify: impl Fn(Termination) + Clone + Send + 'static) -> io::Result<()> {
        Ok(())
    }
}

/// Blocks until `terminal` hangs up. False if this system cannot tell.
#[cfg(unix)]
fn wait_for_hang_up(terminal: impl std::os::fd::AsFd) -> bool {
    use rustix::event::{PollFd, PollFlags, poll};

    // A hang-up is reported even when no event is asked for.
    let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
    rustix::io::retry_on_intr(|| poll(&mut watched, None)).is_ok()
        && watched[0]
            .revents()
            .intersects(PollFlags::HUP | PollFlags::ERR)
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::net::UnixStream;

    #[test]
    fn a_hang_up_ends_the_wait() {
        let (ours, theirs) = UnixStream::pair().unwrap();
        let waiting = std::thread::spawn(move || super::wait_for_hang_up(ours));
        drop(theirs);
        assert!(waiting.join().unwrap());
    }
}
