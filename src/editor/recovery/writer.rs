//! The job that writes recovery files, so that typing never waits for a disk.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::slot::{FORMAT_VERSION, Record, Slot};
use crate::editor::storage::Fingerprint;
use crate::editor::{Document, DocumentId, Language, Storage, TextBuffer};
use crate::platform::{FileError, Host, Job, Worker};

/// The delay counts from the first unwritten change, so that steady typing cannot put it off.
const WRITE_DELAY: Duration = Duration::from_millis(500);

pub(super) enum Request {
    Write(DocumentId, Snapshot),
    Remove(DocumentId),
    Adopt(DocumentId, Slot),
    /// The sender is dropped when all is written.
    Flush(Sender<()>),
}

pub(super) struct Snapshot {
    path: Option<PathBuf>,
    language: Language,
    on_disk: Option<Fingerprint>,
    cursor: usize,
    text: TextBuffer,
}

impl Snapshot {
    pub fn of(document: &Document, storage: &Storage) -> Snapshot {
        Snapshot {
            path: storage.path.clone(),
            language: document.language(),
            on_disk: storage.on_disk,
            cursor: document.cursor(),
            text: document.text().clone(),
        }
    }

    fn into_record(self) -> Record {
        let path = self.path.and_then(|path| std::path::absolute(path).ok());
        Record {
            version: FORMAT_VERSION,
            // JSON cannot hold a name that is not Unicode, so such a text comes back unnamed.
            path: path.filter(|path| path.to_str().is_some()),
            language: format!("untitled.{}", self.language.extension()),
            on_disk: self.on_disk,
            cursor: self.cursor,
            text: self.text.to_string(),
        }
    }
}

/// The job reports the first error of each run of failures.
pub(super) fn spawn(host: &Arc<dyn Host>, folder: PathBuf) -> Job<FileError, Request> {
    Job::spawn("recovery", host, |worker| {
        let writer = Writer {
            worker,
            folder,
            slots: HashMap::new(),
            unwritten: HashMap::new(),
            due: None,
            is_failing: false,
        };
        writer.run();
    })
}

struct Writer<'w> {
    worker: &'w Worker<FileError, Request>,
    folder: PathBuf,
    slots: HashMap<DocumentId, Slot>,
    unwritten: HashMap<DocumentId, Snapshot>,
    due: Option<Instant>,
    is_failing: bool,
}

impl Writer<'_> {
    fn run(mut self) {
        loop {
            let now = self.worker.host().now();
            if self.due.is_some_and(|due| due <= now) {
                self.write_all();
            }
            match self.worker.receive(self.due.map(|due| due - now)) {
                Ok(request) => self.handle(request),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.write_all();
    }

    fn handle(&mut self, request: Request) {
        let host = self.worker.host();
        match request {
            Request::Write(document, snapshot) => {
                self.unwritten.insert(document, snapshot);
                self.due.get_or_insert(host.now() + WRITE_DELAY);
            }
            Request::Remove(document) => {
                self.unwritten.remove(&document);
                if let Some(slot) = self.slots.remove(&document) {
                    slot.remove(host.files());
                }
            }
            Request::Adopt(document, slot) => {
                self.slots.insert(document, slot);
            }
            Request::Flush(_done) => self.write_all(),
        }
    }

    fn write_all(&mut self) {
        self.due = None;
        for (document, snapshot) in std::mem::take(&mut self.unwritten) {
            match self.write(document, snapshot) {
                Ok(()) => self.is_failing = false,
                Err(_) if self.is_failing => {}
                Err(error) => {
                    self.is_failing = true;
                    self.worker.report(error);
                }
            }
        }
    }

    fn write(&mut self, document: DocumentId, snapshot: Snapshot) -> Result<(), FileError> {
        let files = self.worker.host().files();
        let slot = match self.slots.entry(document) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let created = Slot::create(files, &self.folder);
                entry.insert(created.map_err(|error| FileError::writing(&self.folder, error))?)
            }
        };
        slot.write(files, &snapshot.into_record())
    }
}
