//! A document's tie to its file: opening, saving, and noticing that someone else has changed it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::document::line_ending_of;
use super::history::Revision;
use super::{Document, Language, editing};
use crate::platform::{self, FileError, FileProblem, Files};
use crate::text;
use crate::text::{Decoded, Encoding, Text, printable, printable_char};

/// Recognises a file's content. Times and sizes would miss a quick edit of the same length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    /// The hash is FNV-1a: recovery files outlive a build, and the standard hashers may change.
    fn of(bytes: &[u8]) -> Fingerprint {
        let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
        for &byte in bytes {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
        Fingerprint(hash)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiskState {
    /// The file is as the document last read or wrote it, or there is none yet.
    Unchanged,
    Changed,
    Deleted,
}

/// Whether the user has agreed to lose a text on disk that the document has not seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overwrite {
    Ask,
    Confirmed,
}

/// The reason why nothing was saved. The document stays modified.
#[derive(Debug)]
pub enum SaveError {
    /// Ask for a name, and use [`Storage::save_as`].
    Unnamed,
    /// Ask, then save with [`Overwrite::Confirmed`], or [`Storage::reload`].
    ChangedOutside(PathBuf),
    /// Ask, then save with [`Overwrite::Confirmed`].
    Exists(PathBuf),
    /// Ask, then [`Storage::switch_to_utf8`] and save again.
    Unencodable {
        character: char,
        line: usize,
        encoding: &'static str,
    },
    File(FileError),
}

impl SaveError {
    pub fn message(&self) -> Text {
        match self {
            SaveError::Unnamed => text!(
                "this file has no name yet",
                "este archivo todavía no tiene nombre"
            ),
            SaveError::ChangedOutside(path) => {
                let name = file_name(path);
                text!(
                    "`{name}` was changed by another program",
                    "otro programa modificó `{name}`"
                )
            }
            SaveError::Exists(path) => {
                let name = file_name(path);
                text!("`{name}` already exists", "`{name}` ya existe")
            }
            SaveError::Unencodable {
                character,
                line,
                encoding,
            } => {
                let character = printable_char(*character);
                let line = line + 1;
                text!(
                    "`{character}` (line {line}) does not exist in {encoding}, \
                     this file's encoding",
                    "`{character}` (línea {line}) no existe en {encoding}, \
                     la codificación de este archivo"
                )
            }
            SaveError::File(error) => error.message(),
        }
    }
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    printable(&name).into_owned()
}

/// The file of one document. The default is that of a new text, which has none.
pub struct Storage {
    pub(super) path: Option<PathBuf>,
    encoding: Encoding,
    /// The file's content when it was last read or written, if it existed.
    pub(super) on_disk: Option<Fingerprint>,
    /// The revision that needs no saving, if there is one.
    saved: Option<Revision>,
}

impl Default for Storage {
    fn default() -> Storage {
        Storage {
            path: None,
            encoding: Encoding::default(),
            on_disk: None,
            saved: Some(Revision::default()),
        }
    }
}

impl Storage {
    /// Reads a file. One that does not exist opens empty, and is made by the first save.
    pub fn open(files: &dyn Files, path: &Path) -> Result<(Document, Storage), FileError> {
        let mut storage = Storage {
            path: Some(path.to_owned()),
            ..Storage::default()
        };
        let text = match storage.read(files, path) {
            Ok(text) => text,
            Err(error) if error.is_not_found() => String::new(),
            Err(error) => return Err(error),
        };
        Ok((Document::new(&text, language_of(path)), storage))
    }

    /// The path as it was given.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether `path` leads to this file, by whatever links.
    pub fn is_at(&self, files: &dyn Files, path: &Path) -> bool {
        self.path()
            .is_some_and(|own_path| files.resolve(own_path) == files.resolve(path))
    }

    pub fn is_modified(&self, document: &Document) -> bool {
        self.saved != Some(document.revision())
    }

    pub fn switch_to_utf8(&mut self) {
        self.encoding = Encoding::default();
        self.saved = None;
    }

    /// Reads the file again to compare it.
    pub fn disk_state(&self, files: &dyn Files) -> DiskState {
        let Some(path) = self.path() else {
            return DiskState::Unchanged;
        };
        match files.read(path) {
            Ok(bytes) if self.on_disk == Some(Fingerprint::of(&bytes)) => DiskState::Unchanged,
            Ok(_)
            | Err(FileError {
                problem: FileProblem::Content(_),
                ..
            }) => DiskState::Changed,
            Err(_) if self.on_disk.is_none() => DiskState::Unchanged,
            Err(error) if error.is_not_found() => DiskState::Deleted,
            Err(_) => DiskState::Changed,
        }
    }

    /// Takes the file's present text, as a step that can be undone.
    pub fn reload(&mut self, files: &dyn Files, document: &mut Document) -> Result<(), FileError> {
        if let Some(path) = self.path.clone()
            && !document.read_only
        {
            let text = self.read(files, &path)?;
            editing::set_text(document, &text);
            document.line_ending = line_ending_of(&text);
            self.mark_saved(document);
        }
        Ok(())
    }

    pub fn save(
        &mut self,
        files: &dyn Files,
        document: &mut Document,
        overwrite: Overwrite,
    ) -> Result<(), SaveError> {
        let path = self.path.clone().ok_or(SaveError::Unnamed)?;
        if overwrite == Overwrite::Ask && self.disk_state(files) == DiskState::Changed {
            return Err(SaveError::ChangedOutside(path));
        }
        self.write(files, document, &path)
    }

    /// Saves under another name, which the document keeps, with the language of its extension.
    pub fn save_as(
        &mut self,
        files: &dyn Files,
        document: &mut Document,
        path: &Path,
        overwrite: Overwrite,
    ) -> Result<(), SaveError> {
        if self.is_at(files, path) {
            return self.save(files, document, overwrite);
        }
        if overwrite == Overwrite::Ask && files.is_file(path) {
            return Err(SaveError::Exists(path.to_owned()));
        }
        self.write(files, document, path)?;
        self.path = Some(path.to_owned());
        document.set_language(language_of(path));
        Ok(())
    }

    /// Gives the file's text, and notes its encoding and its fingerprint.
    fn read(&mut self, files: &dyn Files, path: &Path) -> Result<String, FileError> {
        let bytes = files.read(path)?;
        let Decoded { text, encoding } = platform::decode_named(&bytes, path)?;
        self.encoding = encoding;
        self.on_disk = Some(Fingerprint::of(&bytes));
        Ok(text)
    }

    fn write(
        &mut self,
        files: &dyn Files,
        document: &mut Document,
        path: &Path,
    ) -> Result<(), SaveError> {
        let text = document.text().to_string();
        let bytes = self.encoding.encode(&text).map_err(|character| {
            let offset = text.find(character).unwrap_or_default();
            SaveError::Unencodable {
                character,
                line: document.text().line_of(offset),
                encoding: self.encoding.name(),
            }
        })?;
        files.save(path, &bytes).map_err(SaveError::File)?;
        self.on_disk = Some(Fingerprint::of(&bytes));
        self.mark_saved(document);
        Ok(())
    }

    fn mark_saved(&mut self, document: &mut Document) {
        document.end_step();
        self.saved = Some(document.revision());
    }
}

fn language_of(path: &Path) -> Language {
    Language::of_file(&path.to_string_lossy())
}
