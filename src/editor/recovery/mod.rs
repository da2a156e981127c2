//! Copies of unsaved text, which outlive a kill or a closed terminal and are offered back later.
//!
//! Each modified document has a *slot* in the recovery folder: a JSON file with its text, and a
//! lock that its IDE holds. The system drops the lock when a process dies, which is how an
//! abandoned copy is told from one in use.

mod slot;
mod writer;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use self::slot::{Record, Slot};
use self::writer::{Request, Snapshot};
use super::document::line_ending_of;
use super::{Document, DocumentId, Language, Storage, Version, editing};
use crate::platform::{FileError, Files, Host, Job};
use crate::text::Text;

/// Keeps the copies of one IDE. Dropping it writes what is due, and leaves the copies.
pub struct Recovery {
    host: Arc<dyn Host>,
    folder: PathBuf,
    /// The writer is `None` only while it is being dropped.
    writer: Option<Job<FileError, Request>>,
    /// The version last sent, for each document that has a copy.
    tracked: HashMap<DocumentId, Version>,
}

/// Unsaved text of an IDE that is no longer running.
///
/// No other IDE is offered the text while this value lives. Dropping it leaves the text for later.
pub struct Abandoned {
    slot: Slot,
    record: Record,
}

impl Recovery {
    /// `folder` is made when it is first needed.
    pub fn new(host: &Arc<dyn Host>, folder: PathBuf) -> Recovery {
        Recovery {
            host: Arc::clone(host),
            writer: Some(writer::spawn(host, folder.clone())),
            folder,
            tracked: HashMap::new(),
        }
    }

    /// Call this after anything that may have edited or saved `document`. The copy is written
    /// within half a second, and removed once the document is no longer modified.
    pub fn track(&mut self, document: &Document, storage: &Storage) {
        if !storage.is_modified(document) {
            self.forget(document.id());
            return;
        }
        let last_sent = self.tracked.insert(document.id(), document.version());
        if last_sent != Some(document.version()) {
            self.send(Request::Write(
                document.id(),
                Snapshot::of(document, storage),
            ));
        }
    }

    /// Removes the copy of a document that the user has chosen to close without saving.
    pub fn forget(&mut self, document: DocumentId) {
        if self.tracked.remove(&document).is_some() {
            self.send(Request::Remove(document));
        }
    }

    /// Waits until all that was tracked is on disk.
    pub fn flush(&self) {
        let (done, wait) = mpsc::channel();
        self.send(Request::Flush(done));
        // The writer hangs up when it has finished.
        let _ = wait.recv();
    }

    /// The reason why copies are not being kept, given once for each run of failures.
    pub fn take_error(&mut self) -> Option<Text> {
        let latest = self.writer.as_mut()?.poll().pop()?;
        Some(match latest {
            Ok(error) => error.reason(),
            Err(failure) => failure,
        })
    }

    /// Claims the copies that no running IDE holds, newest first.
    pub fn abandoned(&self) -> Vec<Abandoned> {
        let files = self.host.files();
        let mut found = Vec::new();
        for (slot, record) in Slot::claim_abandoned(files, &self.folder) {
            let file = record
                .path
                .as_deref()
                .and_then(|path| files.read_text(path).ok());
            let saved_text = file.map(|file| file.text).unwrap_or_default();
            if saved_text == record.text {
                slot.remove(files);
            } else {
                found.push(Abandoned { slot, record });
            }
        }
        found.sort_by_key(|abandoned| Reverse(abandoned.slot.written(files)));
        found
    }

    /// A modified document with the recovered text; undo gives the file's. The file is untouched
    /// until a save, which asks first if the file has changed since the copy was made.
    pub fn restore(&mut self, abandoned: Abandoned) -> (Document, Storage) {
        let Abandoned { slot, record } = abandoned;
        let opened = record
            .path
            .as_deref()
            .and_then(|path| Storage::open(self.host.files(), path).ok());
        let (mut document, mut storage) = opened.unwrap_or_else(|| {
            let language = Language::of_file(&record.language);
            (Document::new("", language), Storage::default())
        });
        editing::set_text(&mut document, &record.text);
        document.move_to(record.cursor);
        document.line_ending = line_ending_of(&record.text);
        storage.path = record.path;
        storage.on_disk = record.on_disk;
        self.tracked.insert(document.id(), document.version());
        self.send(Request::Adopt(document.id(), slot));
        (document, storage)
    }

    fn send(&self, request: Request) {
        if let Some(writer) = &self.writer {
            writer.send(request);
        }
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        if let Some(writer) = self.writer.take() {
            writer.join();
        }
    }
}

impl Abandoned {
    /// The absolute path of the text's file, if it had one.
    pub fn path(&self) -> Option<&Path> {
        self.record.path.as_deref()
    }

    pub fn text(&self) -> &str {
        &self.record.text
    }

    /// Deletes the copy for good.
    pub fn discard(self, files: &dyn Files) {
        self.slot.remove(files);
    }
}
