//! The thread that writes recovery files, so that typing never waits for a disk.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use ropey::Rope;

use super::slot::{FORMAT_VERSION, Record, Slot};
use crate::editor::Language;
use crate::editor::file::Fingerprint;
use crate::editor::{Document, DocumentId};
use crate::platform::FileError;

/// Counted from the first unwritten change rather than the last, so that steady typing cannot put it off.
const WRITE_DELAY: Duration = Duration::from_millis(500);

pub(super) enum Request {
    Write(DocumentId, Snapshot),
    Remove(DocumentId),
    Adopt(DocumentId, Slot),
    /// The sender is dropped when all is written.
    Flush(Sender<()>),
    /// Like `Flush`, and then lets go of the locks.
    Release(Sender<()>),
}

pub(super) struct Snapshot {
    path: Option<PathBuf>,
    language: Language,
    on_disk: Option<Fingerprint>,
    cursor: usize,
    text: Rope,
}

impl Snapshot {
    pub fn of(document: &Document) -> Snapshot {
        Snapshot {
            path: document.storage.path.clone(),
            language: document.language,
            on_disk: document.storage.on_disk,
            cursor: document.cursor(),
            text: document.text.clone(),
        }
    }

    fn into_record(self) -> Record {
        Record {
            version: FORMAT_VERSION,
            // JSON cannot hold a name that is not Unicode; such a text comes back unnamed.
            path: self
                .path
                .and_then(|path| std::path::absolute(path).ok())
                .filter(|path| path.to_str().is_some()),
            language: format!("untitled.{}", self.language.extension()),
            on_disk: self.on_disk,
            cursor: self.cursor,
            text: self.text.to_string(),
        }
    }
}

struct Writer {
    folder: PathBuf,
    slots: HashMap<DocumentId, Slot>,
    unwritten: HashMap<DocumentId, Snapshot>,
    due: Option<Instant>,
    errors: Sender<FileError>,
    failing: bool,
}

pub(super) struct Handle {
    requests: Sender<Request>,
    thread: Thread,
}

impl Handle {
    pub fn spawn(folder: PathBuf, errors: Sender<FileError>) -> io::Result<Handle> {
        let (requests, inbox) = mpsc::channel();
        let writer = Writer {
            folder,
            slots: HashMap::new(),
            unwritten: HashMap::new(),
            due: None,
            errors,
            failing: false,
        };
        let started = thread::Builder::new()
            .name("recovery".to_owned())
            .spawn(move || {
                writer.run(&inbox);
            })?;
        Ok(Handle {
            requests,
            thread: started.thread().clone(),
        })
    }

    /// A text does not wake a writer that is about to write anyway, since that would slow each key.
    pub fn send(&self, request: Request) {
        let is_urgent = !matches!(request, Request::Write(..));
        // The writer ends only when this sender is dropped.
        let _ = self.requests.send(request);
        if is_urgent {
            self.thread.unpark();
        }
    }
}

impl Writer {
    fn run(mut self, inbox: &Receiver<Request>) {
        while let Ok(request) = inbox.recv() {
            self.handle(request);
            while let Some(due) = self.due {
                inbox.try_iter().for_each(|request| self.handle(request));
                match due.checked_duration_since(Instant::now()) {
                    _ if self.due.is_none() => {}
                    Some(wait) => thread::park_timeout(wait),
                    None => self.write_all(),
                }
            }
        }
    }

    fn handle(&mut self, request: Request) {
        match request {
            Request::Write(document, snapshot) => {
                self.unwritten.insert(document, snapshot);
                self.due.get_or_insert_with(|| Instant::now() + WRITE_DELAY);
            }
            Request::Remove(document) => {
                self.unwritten.remove(&document);
                if let Some(slot) = self.slots.remove(&document) {
                    slot.remove();
                }
            }
            Request::Adopt(document, slot) => drop(self.slots.insert(document, slot)),
            Request::Flush(_done) => self.write_all(),
            Request::Release(_done) => {
                self.write_all();
                self.slots.clear();
            }
        }
    }

    fn write_all(&mut self) {
        self.due = None;
        for (document, snapshot) in std::mem::take(&mut self.unwritten) {
            let error = self.write(document, snapshot).err();
            let was_failing = std::mem::replace(&mut self.failing, error.is_some());
            if let Some(error) = error.filter(|_| !was_failing) {
                let _ = self.errors.send(error);
            }
        }
    }

    fn write(&mut self, document: DocumentId, snapshot: Snapshot) -> Result<(), FileError> {
        let slot = match self.slots.entry(document) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(
                Slot::create(&self.folder)
                    .map_err(|error| FileError::writing(&self.folder, error))?,
            ),
        };
        slot.write(&snapshot.into_record())
    }
}
