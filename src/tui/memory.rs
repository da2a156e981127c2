//! What the IDE remembers of each file from one day to the next: cursor, breakpoints and calls.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::editor::{Breakpoint, Document};
use crate::platform;
use crate::text::Position;

const FORMAT_VERSION: u32 = 1;
const MAX_FILES: usize = 200;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    /// The most recent first.
    files: Vec<Remembered>,
}

#[derive(Serialize, Deserialize)]
struct Remembered {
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

/// It is read afresh each time, since another IDE may have written it. All of it is a convenience, so a failure to
/// read or write it is not worth a message.
pub struct Memory {
    file: Option<PathBuf>,
}

impl Memory {
    pub fn in_folder(folder: Option<&Path>) -> Memory {
        Memory {
            file: folder.map(|folder| folder.join("files.json")),
        }
    }

    /// The files that were opened most recently and still exist.
    pub fn recent_files(&self) -> impl Iterator<Item = PathBuf> + use<> {
        self.load()
            .unwrap_or_default()
            .into_iter()
            .map(|file| file.path)
            .filter(|path| path.is_file())
    }

    /// Puts back the cursor and the breakpoints of a file that has just been opened, and gives its calls.
    pub fn recall(&self, document: &mut Document) -> Vec<String> {
        let path = document.path().map(platform::resolve_links);
        let files = self.load().unwrap_or_default();
        let Some(file) = files
            .into_iter()
            .find(|file| Some(&file.path) == path.as_ref())
        else {
            return Vec::new();
        };
        document.move_to(
            document.offset_of(Position {
                line: file.line,
                column: file.column,
            }),
            false,
        );
        for StoredBreakpoint {
            line: was,
            statement,
            condition,
        } in file.breakpoints
        {
            let alike = (0..document.line_count())
                .filter(|&line| document.line_text(line).trim() == statement);
            if let Some(line) = alike.min_by_key(|line| line.abs_diff(was)) {
                document.set_breakpoint(Breakpoint { line, condition });
            }
        }
        file.calls
    }

    pub fn remember(&self, document: &Document, calls: &[String]) {
        let (Some(file), Some(path), Some(mut files)) = (&self.file, document.path(), self.load())
        else {
            return;
        };
        let (path, Position { line, column }) = (
            platform::resolve_links(path),
            document.position(document.cursor()),
        );
        let store = |Breakpoint { line, condition }| StoredBreakpoint {
            line,
            statement: document.line_text(line).trim().to_owned(),
            condition,
        };
        let breakpoints = document.breakpoints().into_iter().map(store).collect();
        files.retain(|file| file.path != path);
        files.insert(
            0,
            Remembered {
                path,
                line,
                column,
                breakpoints,
                calls: calls.to_vec(),
            },
        );
        files.truncate(MAX_FILES);
        if let Ok(json) = serde_json::to_vec_pretty(&Stored {
            version: FORMAT_VERSION,
            files,
        }) {
            let _ = platform::save_state(file, &json);
        }
    }

    /// Nothing if a later ddlang wrote it: then it must not be overwritten.
    fn load(&self) -> Option<Vec<Remembered>> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let bytes = platform::read_bytes(self.file.as_deref()?).unwrap_or_default();
        match serde_json::from_slice::<Header>(&bytes) {
            Ok(header) if header.version > FORMAT_VERSION => None,
            _ => Some(
                serde_json::from_slice::<Stored>(&bytes)
                    .map(|stored| stored.files)
                    .unwrap_or_default(),
            ),
        }
    }
}
