//! The file system as the editor and the IDE see it, and the real one.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::FileError;
use super::read::{decode_named, read_bytes};
use super::save::{create_private_dir, folder_of, resolve_links, save_file};
use crate::text::Decoded;

pub struct FileInfo {
    /// False for a folder or a device.
    pub is_regular: bool,
    pub modified: Option<SystemTime>,
}

pub struct FolderEntry {
    pub path: PathBuf,
    /// False for a link to a folder, so that a walk cannot go round in circles.
    pub is_folder: bool,
}

/// A file stays locked until this is dropped or the process dies.
pub type Lock = Box<dyn Send>;

pub trait Files: Send + Sync {
    /// The bytes of a regular file that is small enough to be a source file.
    fn read(&self, path: &Path) -> Result<Vec<u8>, FileError>;

    /// The bytes of one of our own files, which may be larger than any source file.
    fn read_state(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Writes a file so that a failure leaves the old or the new content whole.
    fn save(&self, path: &Path, bytes: &[u8]) -> Result<(), FileError>;

    /// Makes a folder, and its parents, that only this user can enter.
    fn create_folder(&self, path: &Path) -> io::Result<()>;

    fn remove(&self, path: &Path) -> io::Result<()>;

    /// A folder that cannot be read has no entries.
    fn list(&self, folder: &Path) -> Vec<FolderEntry>;

    /// `None` if nothing is at `path`.
    fn info(&self, path: &Path) -> Option<FileInfo>;

    /// The absolute path that `path` leads to through its links. The file need not exist.
    fn resolve(&self, path: &Path) -> PathBuf;

    /// Locks a file, creating it if need be. Fails if someone else holds the lock.
    fn lock(&self, path: &Path) -> io::Result<Lock>;

    /// The text of a file, in whichever encoding it was saved.
    fn read_text(&self, path: &Path) -> Result<Decoded, FileError> {
        decode_named(&self.read(path)?, path)
    }

    /// Saves one of our own files, such as the settings, making its folder if need be.
    fn save_state(&self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        self.create_folder(folder_of(path))
            .map_err(|error| FileError::writing(path, error))?;
        self.save(path, bytes)
    }

    fn exists(&self, path: &Path) -> bool {
        self.info(path).is_some()
    }

    fn is_file(&self, path: &Path) -> bool {
        self.info(path).is_some_and(|info| info.is_regular)
    }
}

/// The machine's own file system.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<Vec<u8>, FileError> {
        read_bytes(path)
    }

    fn read_state(&self, path: &Path) -> io::Result<Vec<u8>> {
        fs::read(path)
    }

    fn save(&self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        save_file(path, bytes)
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        create_private_dir(path)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn list(&self, folder: &Path) -> Vec<FolderEntry> {
        let Ok(entries) = fs::read_dir(folder) else {
            return Vec::new();
        };
        entries
            .flatten()
            .map(|entry| FolderEntry {
                path: entry.path(),
                is_folder: entry.file_type().is_ok_and(|kind| kind.is_dir()),
            })
            .collect()
    }

    fn info(&self, path: &Path) -> Option<FileInfo> {
        let metadata = fs::metadata(path).ok()?;
        Some(FileInfo {
            is_regular: metadata.is_file(),
            modified: metadata.modified().ok(),
        })
    }

    fn resolve(&self, path: &Path) -> PathBuf {
        resolve_links(path)
    }

    fn lock(&self, path: &Path) -> io::Result<Lock> {
        let file = File::options()
            .append(true)
            .read(true)
            .create(true)
            .open(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
            // Some disks cannot lock. Working without the lock there beats not working.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Box::new(LockedFile(file))),
        }
    }
}

struct LockedFile(File);

impl Drop for LockedFile {
    /// Closing is not enough: a child process that is just starting shares the file and its lock.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}
