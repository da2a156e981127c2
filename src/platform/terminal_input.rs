//! A Unix terminal sends keys as bytes, and resizes as a signal. A Windows console does neither.

use std::io;

/// Whether keys come as bytes on standard input. Otherwise the console reports them as events.
pub const KEYS_ARE_BYTES: bool = cfg!(unix);

/// Calls `notify`, from another thread, for each SIGWINCH.
#[cfg(unix)]
pub fn forward_resizes(notify: impl Fn() + Send + 'static) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGWINCH])?;
    let thread = std::thread::Builder::new().name("resizes".to_owned());
    thread.spawn(move || {
        for _ in signals.forever() {
            notify();
        }
    })?;
    Ok(())
}

/// Whether the terminal has sent bytes that have not been read.
#[cfg(unix)]
pub fn has_unread_bytes() -> bool {
    rustix::io::ioctl_fionread(io::stdin()).is_ok_and(|count| count > 0)
}

#[cfg(not(unix))]
pub fn forward_resizes(_notify: impl Fn() + Send + 'static) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
pub fn has_unread_bytes() -> bool {
    false
}
