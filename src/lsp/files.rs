//! The files of a program other than the open one: the `--with` files and the library's.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use tempfile::TempDir;
use url::Url;

use super::Server;
use crate::text::{FileId, SourceFile};
use crate::{library, platform};

fn path_of(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok()?.to_file_path().ok()
}

impl Server {
    /// The `--with` files as they are on disk now, up to the document if it is one of them.
    pub(super) fn files_before(&self, uri: &str) -> Vec<Arc<SourceFile>> {
        let document = path_of(uri).map(|path| platform::resolve_links(&path));
        let mut files = Vec::new();
        for path in &self.options.with {
            if Some(platform::resolve_links(path)) == document {
                break;
            }
            // A file that has gone since the server started shows as the names that it declared.
            if let Ok(decoded) = platform::read_source(path) {
                let id = FileId::with(files.len());
                files.push(SourceFile::new(id, path.to_string_lossy(), decoded.text));
            }
        }
        files
    }

    /// An editor may keep a copy open after the server that wrote it has ended.
    pub(super) fn is_library_copy(&self, uri: &str, text: &str) -> bool {
        let is_in_folder = match (&self.library_folder, path_of(uri)) {
            (Some(folder), Some(path)) => path.starts_with(folder),
            _ => false,
        };
        is_in_folder || library::files().iter().any(|file| file.source.text == text)
    }

    /// The URL where the editor can open a file. A library file is first written out.
    pub(super) fn url_of(&mut self, file: &SourceFile) -> io::Result<Url> {
        let path = if file.id.is_with() {
            std::path::absolute(&file.name)?
        } else {
            self.write_copy(file)?
        };
        Url::from_file_path(&path).map_err(|()| io::ErrorKind::InvalidFilename.into())
    }

    fn write_copy(&mut self, file: &SourceFile) -> io::Result<PathBuf> {
        let folder = match &self.library_folder {
            Some(folder) => folder,
            None => self
                .library_folder
                .insert(TempDir::with_prefix("ddlang-library-")?),
        };
        let path = folder
            .path()
            .join(Path::new(&file.name).file_name().unwrap_or_default());
        fs::write(&path, &file.text)?;
        Ok(path)
    }
}
