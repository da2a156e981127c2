//! Gives the terminal back if the process aborts, as it does when memory or the stack runs out.

use std::io;

/// From now on an abort restores the terminal's present modes, and writes the bytes that
/// `farewell` gives.
#[cfg(unix)]
#[expect(
    unsafe_code,
    reason = "an abort runs no destructor, so only a signal handler can act"
)]
pub fn restore_terminal_on_abort(farewell: impl FnOnce() -> io::Result<Vec<u8>>) -> io::Result<()> {
    use rustix::stdio::stdout;
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    use signal_hook::consts::SIGABRT;
    use signal_hook::low_level::{emulate_default_handler, register};

    let farewell = farewell()?;
    let modes = tcgetattr(stdout())?;
    let restore = move || {
        let _ = tcsetattr(stdout(), OptionalActions::Now, &modes);
        let _ = rustix::io::write(stdout(), &farewell);
        let _ = emulate_default_handler(SIGABRT);
    };
    // SAFETY: the handler makes only system calls that are safe in one. It neither allocates nor
    // takes a lock, and it cannot panic.
    unsafe { register(SIGABRT, restore) }?;
    Ok(())
}

/// Windows raises no signal for an abort, and its shells set the console's modes themselves.
#[cfg(not(unix))]
pub fn restore_terminal_on_abort(
    _farewell: impl FnOnce() -> io::Result<Vec<u8>>,
) -> io::Result<()> {
    Ok(())
}
