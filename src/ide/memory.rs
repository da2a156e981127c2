//! The cursor, breakpoints and calls of each file, remembered from one day to the next.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::tab::Tab;
use crate::editor::Breakpoint;
use crate::platform::Host;
use crate::text::Position;

const FORMAT_VERSION: u32 = 1;
const MAX_FILES: usize = 200;

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    /// The most recent file is first.
    files: Vec<StoredFile>,
}

#[derive(Serialize, Deserialize)]
struct StoredFile {
    path: PathBuf,
    line: u32,
    column: u32,
    breakpoints: Vec<StoredBreakpoint>,
    calls: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredBreakpoint {
    line: usize,
    /// The text of the line, by which it is found again if the file has changed.
    statement: String,
    condition: Option<String>,
}

/// The store is read afresh each time, since another IDE may have written it. It is only a
/// convenience, so a failure to read or write it is not worth a message.
pub struct Memory {
    host: Arc<dyn Host>,
    store: Option<PathBuf>,
}

impl Memory {
    pub fn new(host: &Arc<dyn Host>, folder: Option<&Path>) -> Memory {
        Memory {
            host: Arc::clone(host),
            store: folder.map(|folder| folder.join("files.json")),
        }
    }

    /// The files that were opened most recently and still exist.
    pub fn recent_files(&self) -> impl Iterator<Item = PathBuf> {
        let stored = self.load().unwrap_or_default();
        stored
            .into_iter()
            .map(|file| file.path)
            .filter(|path| self.host.files().is_file(path))
    }

    /// Puts back the cursor, the breakpoints and the calls of a file that has just been opened.
    pub fn recall(&self, tab: &mut Tab) {
        let Some(path) = self.key_of(tab) else { return };
        let stored = self.load().unwrap_or_default();
        let Some(file) = stored.into_iter().find(|file| file.path == path) else {
            return;
        };
        let text = tab.document.text().clone();
        tab.document.move_to(text.offset_of(Position {
            line: file.line,
            column: file.column,
        }));
        for stored in file.breakpoints {
            let alike = (0..text.line_count())
                .filter(|&line| text.line_text(line).trim() == stored.statement);
            if let Some(line) = alike.min_by_key(|line| line.abs_diff(stored.line)) {
                tab.document.set_breakpoint(Breakpoint {
                    line,
                    condition: stored.condition,
                });
            }
        }
        tab.calls = file.calls;
    }

    pub fn remember(&self, tab: &Tab) {
        if let Some(store) = &self.store
            && let Some(path) = self.key_of(tab)
            && let Some(mut files) = self.load()
        {
            files.retain(|file| file.path != path);
            files.insert(0, StoredFile::of(tab, path));
            files.truncate(MAX_FILES);
            if let Ok(json) = serde_json::to_vec_pretty(&Stored {
                version: FORMAT_VERSION,
                files,
            }) {
                let _ = self.host.files().save_state(store, &json);
            }
        }
    }

    fn key_of(&self, tab: &Tab) -> Option<PathBuf> {
        Some(self.host.files().resolve(tab.storage.path()?))
    }

    /// `None` if a later ddlang wrote the store, which then must not be overwritten.
    fn load(&self) -> Option<Vec<StoredFile>> {
        let json = self
            .host
            .files()
            .read(self.store.as_deref()?)
            .unwrap_or_default();
        if serde_json::from_slice(&json).is_ok_and(|header: Header| header.version > FORMAT_VERSION)
        {
            return None;
        }
        let stored = serde_json::from_slice::<Stored>(&json);
        Some(stored.map(|stored| stored.files).unwrap_or_default())
    }
}

impl StoredFile {
    fn of(tab: &Tab, path: PathBuf) -> StoredFile {
        let text = tab.document.text();
        let Position { line, column } = text.position(tab.document.cursor());
        let breakpoints =
            tab.document
                .breakpoints()
                .into_iter()
                .map(|breakpoint| StoredBreakpoint {
                    line: breakpoint.line,
                    statement: text.line_text(breakpoint.line).trim().to_owned(),
                    condition: breakpoint.condition,
                });
        StoredFile {
            path,
            line,
            column,
            breakpoints: breakpoints.collect(),
            calls: tab.calls.clone(),
        }
    }
}
