//! How a worker tells the event loop to look again.

use std::sync::Arc;

/// The loop sleeps until a key arrives or this is called, so a worker with news must call it.
#[derive(Clone)]
pub struct Waker(Arc<dyn Fn() + Send + Sync>);

impl Waker {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Waker {
        Waker(Arc::new(wake))
    }

    pub fn wake(&self) {
        (self.0)();
    }
}
