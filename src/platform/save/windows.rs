//! The parts of saving that are particular to Windows.

use std::fs::{DirBuilder, File, Metadata};
use std::io;
use std::path::Path;

pub fn survive_size_limit() {}

pub fn private_dir_builder() -> DirBuilder {
    DirBuilder::new()
}

pub fn new_file_builder() -> tempfile::Builder<'static, 'static> {
    tempfile::Builder::new()
}

/// The standard library can neither count links nor copy access lists here, so the file itself
/// must stay.
pub fn take_identity(_copy: &File, _path: &Path, _old: &Metadata) -> bool {
    false
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}
