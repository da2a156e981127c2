//! The parts of saving that are particular to Linux and macOS.

use std::fs::{DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Once};

use rustix::io::Errno;
use xattr::FileExt;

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

/// Waits until the text is on the disk.
pub fn sync(file: &File) -> io::Result<()> {
    // On macOS this is a full sync, which network and exFAT disks do not have.
    match file.sync_all() {
        Err(error) if Errno::from_io_error(&error) == Some(Errno::NOTSUP) => {}
        result => return result,
    }
    match rustix::fs::fsync(file) {
        Err(Errno::NOTSUP) => Ok(()),
        result => Ok(result?),
    }
}

/// Gives `copy` the owner and attributes of the file at `path`. False if it cannot replace it.
pub fn take_identity(copy: &File, path: &Path, old: &Metadata) -> bool {
    let has_same_owner = copy
        .metadata()
        .is_ok_and(|new| new.uid() == old.uid() && new.gid() == old.gid());
    old.nlink() == 1
        && (has_same_owner || fchown(copy, Some(old.uid()), Some(old.gid())).is_ok())
        && copy_attributes(copy, path).is_ok()
}

fn copy_attributes(copy: &File, path: &Path) -> io::Result<()> {
    // A disk that cannot list attributes has none to lose.
    for name in xattr::list(path).into_iter().flatten() {
        if let Some(value) = xattr::get(path, &name)? {
            copy.set_xattr(&name, &value)?;
        }
    }
    Ok(())
}
