//! The one seam between the IDE and the machine that it runs on.

use std::time::Instant;

use super::Files;

/// The IDE reaches files, the clipboard and the clock only through a host, so a test can supply
/// its own and needs no terminal.
pub trait Host: Send + Sync {
    fn files(&self) -> &dyn Files;

    fn now(&self) -> Instant;

    fn copy(&self, text: &str);

    fn paste(&self) -> String;

    /// Makes the event loop, which sleeps between keys, look at its jobs again.
    fn wake(&self);
}
