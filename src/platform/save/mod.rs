//! Writes files so that a full disk or a kill leaves the old or the new text whole.
//!
//! The new text is first written whole to a temporary file, which is then renamed over the old one.
//! Where a rename would change what the file is (it has other hard links or another owner) or is
//! not allowed, the file is overwritten in place instead, and a backup of the new text is kept
//! until that has succeeded.

mod generated;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "windows.rs")]
mod system;

use std::collections::BTreeSet;
use std::fs::{self, DirEntry, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tempfile::{Builder, NamedTempFile};

pub use self::generated::GeneratedFolder;
use super::read::require_regular;
use super::{FileError, FileProblem};

/// Linux follows this many symbolic links.
const MAX_LINKS: usize = 40;
const PREFIX: &str = ".ddlang-";
/// This ends the name of a copy that is to be renamed over the file.
const REPLACEMENT_SUFFIX: &str = ".saving";
/// This ends the name of a copy that outlives a failed overwrite. Such a copy is never cleaned up.
const BACKUP_SUFFIX: &str = ".backup";
/// A younger replacement may belong to a save that another process is still making.
const LONGEST_SAVE: Duration = Duration::from_secs(60);

/// Saves a user's file, keeping its symbolic links, hard links, owner, permissions and attributes.
pub fn save_file(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    system::survive_size_limit();
    save_resolved(&resolve_links(path), bytes).map_err(|problem| FileError::writing(path, problem))
}

/// Makes a folder, and its parents, that only this user can enter.
pub fn create_private_dir(path: &Path) -> io::Result<()> {
    system::private_dir_builder().recursive(true).create(path)
}

/// The absolute path of the file that `path` leads to, which need not exist.
pub fn resolve_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path = folder_of(&path).join(target);
    }
    // On Windows the standard library's answer starts with `\\?\`, which users should not see.
    match (dunce::canonicalize(folder_of(&path)), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => std::path::absolute(&path).unwrap_or(path),
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn save_resolved(path: &Path, bytes: &[u8]) -> Result<(), FileProblem> {
    let folder = folder_of(path);
    if is_first_save_in(folder) {
        remove_leftovers(folder);
    }
    let old = match fs::metadata(path) {
        Ok(old) => old,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let copy = write_copy(
                folder,
                bytes,
                system::new_file_builder(),
                REPLACEMENT_SUFFIX,
            )?;
            return Ok(rename(copy, path)?);
        }
        Err(error) => return Err(error.into()),
    };
    require_regular(&old)?;
    // A rename would replace even a read-only file, so ask for the right to write first.
    drop(OpenOptions::new().write(true).open(path)?);
    let backup_folder = match write_copy(folder, bytes, Builder::new(), REPLACEMENT_SUFFIX) {
        Ok(copy) => {
            if can_stand_for(copy.as_file(), path, &old) && rename(copy, path).is_ok() {
                return Ok(());
            }
            folder.to_owned()
        }
        Err(error) if is_folder_closed(&error) => std::env::temp_dir(),
        Err(error) => return Err(error.into()),
    };
    let backup = write_copy(&backup_folder, bytes, Builder::new(), BACKUP_SUFFIX)?;
    Ok(overwrite(path, bytes, backup)?)
}

/// Listing a folder at every save would make rewriting all its files take quadratic time.
fn is_first_save_in(folder: &Path) -> bool {
    static SAVED_IN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    let mut folders = SAVED_IN.lock().unwrap_or_else(PoisonError::into_inner);
    folders.insert(folder.to_owned())
}

/// Removes the replacements that killed saves left behind. Their files were never touched.
fn remove_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_replacement = entry
            .file_name()
            .to_str()
            .is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(REPLACEMENT_SUFFIX));
        if is_replacement && age(&entry).is_some_and(|age| age > LONGEST_SAVE) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn age(entry: &DirEntry) -> Option<Duration> {
    entry.metadata().ok()?.modified().ok()?.elapsed().ok()
}

fn is_folder_closed(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem
    )
}

fn write_copy(
    folder: &Path,
    bytes: &[u8],
    mut builder: Builder<'_, 'static>,
    suffix: &'static str,
) -> io::Result<NamedTempFile> {
    let mut copy = builder.prefix(PREFIX).suffix(suffix).tempfile_in(folder)?;
    copy.as_file_mut().write_all(bytes)?;
    system::sync(copy.as_file())?;
    Ok(copy)
}

/// Makes `copy` like the old file in all but its text. False if a rename would lose something.
fn can_stand_for(copy: &File, path: &Path, old: &Metadata) -> bool {
    system::take_identity(copy, path, old) && copy.set_permissions(old.permissions()).is_ok()
}

fn rename(copy: NamedTempFile, path: &Path) -> io::Result<()> {
    copy.persist(path)?;
    // Synchronising the folder makes the rename durable. The text is in place even if that fails.
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn overwrite(path: &Path, bytes: &[u8], backup: NamedTempFile) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).write(true).open(path)?;
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let mut fill = |content: &[u8]| {
        file.rewind()?;
        file.write_all(content)?;
        file.set_len(content.len() as u64)?;
        system::sync(&file)
    };
    let written = fill(bytes);
    if written.is_err() && fill(&old).is_err() {
        // The backup is now the only whole text on the disk.
        let _ = backup.keep();
    }
    written
}
