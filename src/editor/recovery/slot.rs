//! One recovery file and its lock.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::editor::file::Fingerprint;
use crate::platform::{self, FileError};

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
    /// A file of its own, because each write replaces the record's file, and a lock would go with it.
    lock: File,
}

impl Slot {
    /// The lock is taken before the record exists, so no other IDE can see the record unlocked.
    pub fn create(folder: &Path) -> io::Result<Slot> {
        platform::create_private_dir(folder)?;
        let (lock, lock_path) = tempfile::Builder::new()
            .prefix("")
            .rand_bytes(12)
            .suffix(".lock")
            .tempfile_in(folder)?
            .keep()?;
        // Where files cannot be locked, a copy that may be offered too early is better than no copy.
        let _ = lock.try_lock();
        Ok(Slot {
            record_path: lock_path.with_extension("json"),
            lock,
        })
    }

    /// A record that cannot be read, or that a later version wrote, is left where it is.
    pub fn claim_abandoned(folder: &Path) -> impl Iterator<Item = (Slot, Record)> {
        let paths = fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        paths
            .filter(|path| path.extension().is_some_and(|it| it == "json") && path.is_file())
            .filter_map(Slot::claim)
    }

    fn claim(record_path: PathBuf) -> Option<(Slot, Record)> {
        let lock = File::options()
            .append(true)
            .read(true)
            .create(true)
            .open(record_path.with_extension("lock"))
            .ok()?;
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            return None;
        }
        let slot = Slot { record_path, lock };
        let record: Record = serde_json::from_slice(&fs::read(&slot.record_path).ok()?).ok()?;
        (record.version == FORMAT_VERSION).then_some((slot, record))
    }

    pub fn write(&self, record: &Record) -> Result<(), FileError> {
        let json = serde_json::to_vec(record)
            .map_err(|error| FileError::writing(&self.record_path, io::Error::from(error)))?;
        platform::save_state(&self.record_path, &json)
    }

    pub fn written(&self) -> Option<SystemTime> {
        fs::metadata(&self.record_path)
            .and_then(|metadata| metadata.modified())
            .ok()
    }

    /// A copy that cannot be removed is only offered once more.
    pub fn remove(self) {
        let _ = fs::remove_file(&self.record_path);
        let _ = fs::remove_file(self.record_path.with_extension("lock"));
    }
}

impl Drop for Slot {
    /// Closing is not enough: a child process that is just starting shares the open file, and so the lock.
    fn drop(&mut self) {
        let _ = self.lock.unlock();
    }
}
