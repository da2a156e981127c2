//! The shell's way of stopping a process and continuing it. Windows has none.

use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobControl {
    /// The process should give the terminal back, and then call [`suspend`].
    Stop,
    /// The process was stopped, and the shell may have changed the terminal meanwhile.
    Continued,
}

/// Calls `notify`, from another thread, for each SIGTSTP and SIGCONT.
#[cfg(unix)]
pub fn forward_job_control(notify: impl Fn(JobControl) + Send + 'static) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGTSTP};

    let mut signals = signal_hook::iterator::Signals::new([SIGTSTP, SIGCONT])?;
    let thread = std::thread::Builder::new().name("job control".to_owned());
    thread.spawn(move || {
        for signal in signals.forever() {
            notify(match signal {
                SIGTSTP => JobControl::Stop,
                _ => JobControl::Continued,
            });
        }
    })?;
    Ok(())
}

/// Stops the process, and returns once it has been continued.
#[cfg(unix)]
pub fn suspend() -> io::Result<()> {
    signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)
}

#[cfg(not(unix))]
pub fn forward_job_control(_notify: impl Fn(JobControl) + Send + 'static) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
pub fn suspend() -> io::Result<()> {
    Ok(())
}
