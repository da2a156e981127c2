//! One recovery file and its lock.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::editor::storage::Fingerprint;
use crate::platform::{FileError, Files, Lock};

pub(super) const FORMAT_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub version: u32,
    pub path: Option<PathBuf>,
    /// A file name that selects the document's language.
    pub language: String,
    pub on_disk: Option<Fingerprint>,
    pub cursor: usize,
    pub text: String,
}

pub(super) struct Slot {
    record_path: PathBuf,
    /// The lock is on a file of its own, because each write replaces the record's file.
    _lock: Lock,
}

impl Slot {
    /// The lock is taken before the record exists, so no other IDE can see the record unlocked.
    pub fn create(files: &dyn Files, folder: &Path) -> io::Result<Slot> {
        files.create_folder(folder)?;
        let name = format!("{:016x}.json", fastrand::u64(..));
        Slot::lock(files, folder.join(name))
    }

    /// A record that cannot be read, or that a later version wrote, is left where it is.
    pub fn claim_abandoned(files: &dyn Files, folder: &Path) -> Vec<(Slot, Record)> {
        let mut claimed = Vec::new();
        for entry in files.list(folder) {
            if entry.path.extension() == Some("json".as_ref())
                && files.is_file(&entry.path)
                && let Ok(slot) = Slot::lock(files, entry.path)
                && let Some(record) = slot.read(files)
            {
                claimed.push((slot, record));
            }
        }
        claimed
    }

    fn lock(files: &dyn Files, record_path: PathBuf) -> io::Result<Slot> {
        Ok(Slot {
            _lock: files.lock(&record_path.with_extension("lock"))?,
            record_path,
        })
    }

    fn read(&self, files: &dyn Files) -> Option<Record> {
        let json = files.read_state(&self.record_path).ok()?;
        let record: Record = serde_json::from_slice(&json).ok()?;
        (record.version == FORMAT_VERSION).then_some(record)
    }

    pub fn write(&self, files: &dyn Files, record: &Record) -> Result<(), FileError> {
        let json = serde_json::to_vec(record)
            .map_err(|error| FileError::writing(&self.record_path, io::Error::from(error)))?;
        files.save_state(&self.record_path, &json)
    }

    pub fn written(&self, files: &dyn Files) -> Option<SystemTime> {
        files.info(&self.record_path)?.modified
    }

    /// Failures are ignored: a copy that cannot be removed is only offered once more.
    pub fn remove(self, files: &dyn Files) {
        let _ = files.remove(&self.record_path);
        let _ = files.remove(&self.record_path.with_extension("lock"));
    }
}
