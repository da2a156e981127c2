//! The real machine, as the IDE's host.

use std::sync::mpsc::Sender;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::event_loop::Message;
use crate::platform::{Clipboard, Disk, Files, Host};

pub struct TerminalHost {
    event_loop: Sender<Message>,
    clipboard: Mutex<Clipboard>,
}

impl TerminalHost {
    pub fn new(event_loop: Sender<Message>) -> TerminalHost {
        TerminalHost {
            event_loop,
            clipboard: Mutex::new(Clipboard::of_user()),
        }
    }

    fn clipboard(&self) -> MutexGuard<'_, Clipboard> {
        self.clipboard
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, message: Message) {
        // A job may outlive the event loop.
        let _ = self.event_loop.send(message);
    }
}

impl Host for TerminalHost {
    fn files(&self) -> &dyn Files {
        &Disk
    }

    fn now(&self) -> Instant {
        Instant::now()
    }

    /// Over SSH or without a desktop, the terminal is asked to copy.
    fn copy(&self, text: &str) {
        if !self.clipboard().copy(text) {
            self.send(Message::Copy(text.to_owned()));
        }
    }

    fn paste(&self) -> String {
        self.clipboard().paste()
    }

    fn wake(&self) {
        self.send(Message::Wake);
    }
}
