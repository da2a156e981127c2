//! Threads with room to walk a syntax tree.

use std::io;
use std::thread::{Builder, JoinHandle};

/// This stack holds the deepest tree that the parser accepts, in a debug build. A dozen such
/// stacks, each with the allocator's arena for its thread, still fit in 2 GiB of address space.
pub const WORKER_STACK_BYTES: usize = 32 << 20;

/// Starts a named thread that may parse, check and compile.
pub fn spawn_worker<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    Builder::new()
        .name(name.to_owned())
        .stack_size(WORKER_STACK_BYTES)
        .spawn(work)
}
