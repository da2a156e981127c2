//! Copies of unsaved text, which outlive a kill or a closed terminal and are offered back at the next start.
//!
//! Each modified document has a *slot* in the recovery folder: a JSON file with its text, and a lock that its IDE
//! holds. The system drops the lock when a process dies, which is how an abandoned copy is told from one in use.

mod slot;
mod writer;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::SystemTime;

use self::slot::{Record, Slot};
use self::writer::{Handle, Request, Snapshot};
use super::file::language_of;
use super::{Document, DocumentId, Version};
use crate::platform::{self, FileError};

/// Keeps the copies of one IDE, from a thread of its own. Dropping it writes what is due and leaves the copies.
pub struct Recovery {
    folder: PathBuf,
    /// The writer starts with the first change, so that the first screen does not wait for it.
    writer: Option<Handle>,
    error_sender: Sender<FileError>,
    errors: Receiver<FileError>,
    /// The version last sent, for each document that has a copy.
    tracked: HashMap<DocumentId, Version>,
}

/// Unsaved text of an IDE that is no longer running. While this value lives no other IDE is offered it; dropping
/// it leaves it for a later start.
pub struct Abandoned {
    slot: Slot,
    record: Record,
}

impl Recovery {
    /// `folder` is made when it is first needed. The IDE's is `recovery` in [`platform::state_dir`].
    pub fn new(folder: PathBuf) -> Recovery {
        let (error_sender, errors) = mpsc::channel();
        Recovery {
            folder,
            writer: None,
            error_sender,
            errors,
            tracked: HashMap::new(),
        }
    }

    /// Call after anything that may have edited or saved `document`; it costs nothing when nothing did. The copy is
    /// written within half a second, and removed once the document is no longer modified.
    pub fn track(&mut self, document: &Document) {
        if !document.is_modified() {
            self.forget(document.id());
        } else if self.tracked.insert(document.id(), document.version()) != Some(document.version())
        {
            self.send(Request::Write(document.id(), Snapshot::of(document)));
        }
    }

    /// Removes the copy of a document that the user has chosen to close without saving.
    pub fn forget(&mut self, document: DocumentId) {
        if self.tracked.remove(&document).is_some() {
            self.send(Request::Remove(document));
        }
    }

    /// Waits until all that was tracked is on disk. Call it before ending the process without dropping this.
    pub fn flush(&self) {
        self.wait_for(Request::Flush);
    }

    /// Why copies are not being kept, once for each run of failures: the user should know.
    pub fn take_error(&self) -> Option<FileError> {
        self.errors.try_recv().ok()
    }

    /// Claims the copies that no running IDE holds, newest first.
    pub fn abandoned(&self) -> Vec<Abandoned> {
        let mut found = Vec::new();
        for (slot, record) in Slot::claim_abandoned(&self.folder) {
            let on_disk = record
                .path
                .as_deref()
                .and_then(|path| platform::read_source(path).ok());
            if on_disk.map(|file| file.text).unwrap_or_default() == record.text {
                slot.remove();
            } else {
                found.push(Abandoned { slot, record });
            }
        }
        found.sort_by_key(|abandoned| std::cmp::Reverse(abandoned.written()));
        found
    }

    /// A modified document with the recovered text; undo gives the file's. The file is not touched until a save,
    /// which asks first if the file has changed since the copy was made.
    pub fn restore(&mut self, Abandoned { slot, record }: Abandoned) -> Document {
        let opened = record
            .path
            .as_deref()
            .and_then(|path| Document::open(path).ok());
        let mut document =
            opened.unwrap_or_else(|| Document::new("", language_of(Path::new(&record.language))));
        document.set_text(&record.text);
        document.move_to(record.cursor, false);
        document.line_ending = super::document::commonest_line_ending(&record.text);
        document.storage.path = record.path;
        document.storage.on_disk = record.on_disk;
        self.tracked.insert(document.id(), document.version());
        self.send(Request::Adopt(document.id(), slot));
        document
    }

    fn wait_for(&self, request: fn(Sender<()>) -> Request) {
        let (done, wait) = mpsc::channel();
        if let Some(writer) = &self.writer {
            writer.send(request(done));
            // The writer hangs up when it has finished.
            let _ = wait.recv();
        }
    }

    fn send(&mut self, request: Request) {
        match self.writer.take().map_or_else(
            || Handle::spawn(self.folder.clone(), self.error_sender.clone()),
            Ok,
        ) {
            Ok(writer) => self.writer.insert(writer).send(request),
            Err(error) => drop(
                self.error_sender
                    .send(FileError::writing(&self.folder, error)),
            ),
        }
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        self.wait_for(Request::Release);
    }
}

impl Abandoned {
    /// The absolute path of its file, if it had one. Compare with [`Document::is_at`].
    pub fn path(&self) -> Option<&Path> {
        self.record.path.as_deref()
    }

    pub fn text(&self) -> &str {
        &self.record.text
    }

    pub fn written(&self) -> Option<SystemTime> {
        self.slot.written()
    }

    /// Deletes the copy for good.
    pub fn discard(self) {
        self.slot.remove();
    }
}
