//! The parts of saving that are particular to Windows.

use std::fs::{DirBuilder, File, Metadata};
use std::io;
use std::os::windows::fs::MetadataExt;
use std::path::Path;

pub fn survive_size_limit() {}

pub fn private_dir_builder() -> DirBuilder {
    DirBuilder::new()
}

pub fn new_file_builder() -> tempfile::Builder<'static, 'static> {
    tempfile::Builder::new()
}

/// Whether `copy` can replace the file at `path`. The copy has the access list of its folder.
pub fn take_identity(_copy: &File, path: &Path, old: &Metadata) -> bool {
    let is_hidden = winapi_util::file::is_hidden(old.file_attributes().into());
    let information = File::open(path).and_then(winapi_util::file::information);
    !is_hidden && information.is_ok_and(|file| file.number_of_links() == 1)
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}
