//! Linux and macOS end a process with signals.

use std::io;
use std::os::fd::AsFd;
use std::thread::Builder;

use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use super::Termination;

/// Catches SIGTERM, SIGINT, SIGQUIT and SIGHUP. They no longer end the process: the caller must.
pub struct Terminations {
    signals: Signals,
}

impl Terminations {
    pub fn catch() -> io::Result<Terminations> {
        Ok(Terminations {
            signals: Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?,
        })
    }

    /// Calls `notify`, from another thread, for each signal caught so far or later, and when the
    /// terminal on standard output closes without one. Waiting uses no CPU.
    pub fn forward(
        mut self,
        notify: impl Fn(Termination) + Clone + Send + 'static,
    ) -> io::Result<()> {
        let on_signal = notify.clone();
        Builder::new().name("signals".to_owned()).spawn(move || {
            for signal in self.signals.forever() {
                let is_hang_up = signal == SIGHUP;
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

/// Blocks until `terminal` hangs up. False if this system cannot tell.
fn wait_for_hang_up(terminal: impl AsFd) -> bool {
    // A hang-up is reported even when no event is asked for.
    let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
    rustix::io::retry_on_intr(|| poll(&mut watched, None)).is_ok()
        && watched[0]
            .revents()
            .intersects(PollFlags::HUP | PollFlags::ERR)
}

#[cfg(test)]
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
