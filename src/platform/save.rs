//! Writes files so that a full disk or a kill leaves the old or the new text whole.
//!
//! The new text is first written whole to a temporary file, which is then renamed over the old one.
//! Where a rename would change what the file is (it has other hard links or another owner) or is
//! not allowed, the file is overwritten in place instead, and the temporary copy is kept until that
//! has succeeded.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::read::require_regular;
use super::{FileError, FileProblem};

/// Linux follows this many symbolic links.
const MAX_LINKS: usize = 40;

/// Saves a user's file, keeping its symbolic links, hard links, owner and permissions.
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
    match (fs::canonicalize(folder_of(&path)), path.file_name()) {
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
    let old = match fs::metadata(path) {
        Ok(old) => old,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let copy = write_copy(folder, bytes, system::new_file_builder())?;
            rename(copy, path).map_err(|failed| failed.error)?;
            return Ok(());
        }
        Err(error) => return Err(error.into()),
    };
    require_regular(&old)?;
    // A rename would replace even a read-only file, so ask for the right to write first.
    drop(OpenOptions::new().write(true).open(path)?);
    let copy = match write_copy(folder, bytes, tempfile::Builder::new()) {
        Ok(copy) if can_stand_for(copy.as_file(), &old) => match rename(copy, path) {
            Ok(()) => return Ok(()),
            Err(failed) => failed.file,
        },
        Ok(copy) => copy,
        Err(error) if is_folder_closed(&error) => {
            write_copy(&std::env::temp_dir(), bytes, tempfile::Builder::new())?
        }
        Err(error) => return Err(error.into()),
    };
    Ok(overwrite(path, bytes, copy)?)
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
    mut builder: tempfile::Builder,
) -> io::Result<NamedTempFile> {
    let mut copy = builder
        .prefix(".ddlang-")
        .suffix(".saving")
        .tempfile_in(folder)?;
    copy.as_file_mut().write_all(bytes)?;
    copy.as_file().sync_all()?;
    Ok(copy)
}

/// Gives `copy` the old file's owner and permissions. False if a rename would still lose something.
fn can_stand_for(copy: &File, old: &Metadata) -> bool {
    system::take_identity(copy, old) && copy.set_permissions(old.permissions()).is_ok()
}

fn rename(copy: NamedTempFile, path: &Path) -> Result<(), tempfile::PersistError> {
    copy.persist(path)?;
    // Synchronising the folder makes the rename durable. The text is in place even if that fails.
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn overwrite(path: &Path, bytes: &[u8], copy: NamedTempFile) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).write(true).open(path)?;
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let mut fill = |content: &[u8]| {
        file.rewind()?;
        file.write_all(content)?;
        file.set_len(content.len() as u64)?;
        file.sync_all()
    };
    let written = fill(bytes);
    if written.is_err() && fill(&old).is_err() {
        // The copy is now the only whole text on the disk.
        let _ = copy.keep();
    }
    written
}

#[cfg(unix)]
mod system {
    use std::fs::{DirBuilder, File, Metadata, Permissions};
    use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
    use std::sync::atomic::AtomicBool;
    use std::sync::{Arc, Once};

    /// Passing `ulimit -f` kills a process unless it catches the signal; then the write fails like
    /// any other.
    pub fn survive_size_limit() {
        static CAUGHT: Once = Once::new();
        CAUGHT.call_once(|| {
            let _ = signal_hook::flag::register(
                signal_hook::consts::SIGXFSZ,
                Arc::new(AtomicBool::new(false)),
            );
        });
    }

    pub fn private_dir_builder() -> DirBuilder {
        let mut builder = DirBuilder::new();
        builder.mode(0o700);
        builder
    }

    /// Temporary files are private, but a new file should follow the umask.
    pub fn new_file_builder() -> tempfile::Builder<'static, 'static> {
        let mut builder = tempfile::Builder::new();
        builder.permissions(Permissions::from_mode(0o666));
        builder
    }

    pub fn take_identity(copy: &File, old: &Metadata) -> bool {
        let same_owner = copy
            .metadata()
            .is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
        old.nlink() == 1 && (same_owner || fchown(copy, Some(old.uid()), Some(old.gid())).is_ok())
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::{DirBuilder, File, Metadata};

    pub fn survive_size_limit() {}

    pub fn private_dir_builder() -> DirBuilder {
        DirBuilder::new()
    }

    pub fn new_file_builder() -> tempfile::Builder<'static, 'static> {
        tempfile::Builder::new()
    }

    /// The standard library can neither count links nor copy access lists here, so the file itself
    /// must stay.
    pub fn take_identity(_copy: &File, _old: &Metadata) -> bool {
        false
    }
}
