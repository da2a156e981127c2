//! A document's tie to its file: opening, saving, and noticing that someone else has changed it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Document;
use super::document::commonest_line_ending;
use super::history::Revision;
use crate::editor::Language;
use crate::platform::{self, FileError, FileProblem};
use crate::text;
use crate::text::{Decoded, Encoding, Text, printable, printable_char};

/// Recognises a file's content. Times and sizes would miss a quick edit of the same length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    /// FNV-1a, because recovery files outlive the build that wrote them and the standard hashers may change.
    fn of(bytes: &[u8]) -> Fingerprint {
        let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        Fingerprint(bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
    }
}

pub(super) struct Storage {
    pub path: Option<PathBuf>,
    pub encoding: Encoding,
    /// What the file held when it was last read or written, if it existed.
    pub on_disk: Option<Fingerprint>,
    /// The revision that needs no saving, if there is one.
    pub saved: Option<Revision>,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiskState {
    /// As this document last read or wrote it; also for a document with no file yet.
    Unchanged,
    Changed,
    Deleted,
}

/// Whether the user has agreed to lose a text on disk that this document has not seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overwrite {
    Ask,
    Confirmed,
}

/// Why nothing was saved. The document stays modified.
#[derive(Debug)]
pub enum SaveError {
    /// Ask for a name, and use [`Document::save_as`].
    Unnamed,
    /// Ask, then save with [`Overwrite::Confirmed`], or [`Document::reload`].
    ChangedOutside(PathBuf),
    /// Ask, then save with [`Overwrite::Confirmed`].
    Exists(PathBuf),
    /// Ask, then [`Document::set_encoding`] to UTF-8 and save again.
    Unencodable {
        character: char,
        line: usize,
        encoding: &'static str,
    },
    File(FileError),
}

impl SaveError {
    pub fn message(&self) -> Text {
        let name = |path: &Path| {
            printable(&path.file_name().unwrap_or_default().to_string_lossy()).into_owned()
        };
        match self {
            SaveError::Unnamed => Text::fixed(
                "this file has no name yet",
                "este archivo todavía no tiene nombre",
            ),
            SaveError::ChangedOutside(path) => {
                let name = name(path);
                text!(
                    "`{name}` was changed by another program",
                    "otro programa modificó `{name}`"
                )
            }
            SaveError::Exists(path) => {
                let name = name(path);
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
                    "`{character}` (line {line}) does not exist in {encoding}, this file's encoding",
                    "`{character}` (línea {line}) no existe en {encoding}, la codificación de este archivo"
                )
            }
            SaveError::File(error) => error.message(),
        }
    }
}

fn load(path: &Path) -> Result<(Decoded, Fingerprint), FileError> {
    let bytes = platform::read_bytes(path)?;
    Ok((
        platform::decode_named(&bytes, path)?,
        Fingerprint::of(&bytes),
    ))
}

pub(super) fn language_of(path: &Path) -> Language {
    Language::of_file(&path.to_string_lossy())
}

impl Document {
    /// Reads a file. One that does not exist opens empty, and is made by the first save.
    pub fn open(path: &Path) -> Result<Document, FileError> {
        let (Decoded { text, encoding }, on_disk) = match load(path) {
            Ok((decoded, fingerprint)) => (decoded, Some(fingerprint)),
            Err(error) if error.is_not_found() => (
                Decoded {
                    text: String::new(),
                    encoding: Encoding::default(),
                },
                None,
            ),
            Err(error) => return Err(error),
        };
        let mut document = Document::new(&text, language_of(path));
        document.storage = Storage {
            path: Some(path.to_owned()),
            encoding,
            on_disk,
            ..Storage::default()
        };
        Ok(document)
    }

    /// The path as it was given.
    pub fn path(&self) -> Option<&Path> {
        self.storage.path.as_deref()
    }

    /// Whether `path` leads to this document's file, by whatever links.
    pub fn is_at(&self, path: &Path) -> bool {
        self.path()
            .is_some_and(|own| platform::resolve_links(own) == platform::resolve_links(path))
    }

    pub fn is_modified(&self) -> bool {
        self.storage.saved != Some(self.history.revision())
    }

    pub fn encoding(&self) -> &Encoding {
        &self.storage.encoding
    }

    /// Chooses the encoding of the next save.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        if self.storage.encoding != encoding {
            self.storage.encoding = encoding;
            self.storage.saved = None;
        }
    }

    /// Reads the file again to compare it.
    pub fn disk_state(&self) -> DiskState {
        match self.path().map(platform::read_bytes) {
            Some(Ok(bytes)) if self.storage.on_disk != Some(Fingerprint::of(&bytes)) => {
                DiskState::Changed
            }
            Some(Err(error)) if self.storage.on_disk.is_some() && error.is_not_found() => {
                DiskState::Deleted
            }
            Some(Err(FileError {
                problem: FileProblem::Content(_),
                ..
            })) => DiskState::Changed,
            Some(Err(_)) if self.storage.on_disk.is_some() => DiskState::Changed,
            _ => DiskState::Unchanged,
        }
    }

    /// Takes the file's present text, as a step that can be undone. Does nothing while read-only.
    pub fn reload(&mut self) -> Result<(), FileError> {
        let Some(path) = self.path().filter(|_| !self.read_only) else {
            return Ok(());
        };
        let (Decoded { text, encoding }, fingerprint) = load(path)?;
        self.set_text(&text);
        self.line_ending = commonest_line_ending(&text);
        self.storage.encoding = encoding;
        self.mark_saved(fingerprint);
        Ok(())
    }

    pub fn save(&mut self, overwrite: Overwrite) -> Result<(), SaveError> {
        let path = self.storage.path.clone().ok_or(SaveError::Unnamed)?;
        if overwrite == Overwrite::Ask && self.disk_state() == DiskState::Changed {
            return Err(SaveError::ChangedOutside(path));
        }
        self.write(&path)
    }

    /// Saves under another name, which the document then keeps, with the language of its extension.
    pub fn save_as(&mut self, path: &Path, overwrite: Overwrite) -> Result<(), SaveError> {
        if self.is_at(path) {
            return self.save(overwrite);
        }
        if overwrite == Overwrite::Ask && path.is_file() {
            return Err(SaveError::Exists(path.to_owned()));
        }
        self.write(path)?;
        self.storage.path = Some(path.to_owned());
        self.language = language_of(path);
        self.outline.take();
        self.companion_colours.take();
        Ok(())
    }

    fn write(&mut self, path: &Path) -> Result<(), SaveError> {
        let text = self.text.to_string();
        let encoding = &self.storage.encoding;
        let bytes = encoding.encode(&text).map_err(|character| {
            let line = self.line_of(text.find(character).unwrap_or_default());
            SaveError::Unencodable {
                character,
                line,
                encoding: encoding.name(),
            }
        })?;
        platform::save_file(path, &bytes).map_err(SaveError::File)?;
        self.mark_saved(Fingerprint::of(&bytes));
        Ok(())
    }

    fn mark_saved(&mut self, fingerprint: Fingerprint) {
        self.end_step();
        self.storage.on_disk = Some(fingerprint);
        self.storage.saved = Some(self.history.revision());
    }
}
