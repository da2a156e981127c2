//! Files and positions, as the client names them.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use crate::text::{FileId, SourceFile, Sources, Span};

/// The client's way of counting lines and columns: from 0 or from 1.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Numbering {
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
}

impl Numbering {
    fn first_line(self) -> u32 {
        self.lines_start_at1.unwrap_or(true).into()
    }

    fn first_column(self) -> u32 {
        self.columns_start_at1.unwrap_or(true).into()
    }

    /// A line of the client's, counted from 0.
    pub fn line_index(self, line: u32) -> u32 {
        line.saturating_sub(self.first_line())
    }

    /// The client's line and column, the latter in UTF-16 units.
    fn position(self, file: &SourceFile, offset: u32) -> (u32, u32) {
        let position = file.position(offset);
        let before = file
            .line_text(position.line)
            .chars()
            .take(position.column as usize);
        let units = before.map(char::len_utf16).sum::<usize>() as u32;
        (
            position.line + self.first_line(),
            units + self.first_column(),
        )
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    path: Option<PathBuf>,
    source_reference: Option<usize>,
}

/// The texts of a run. A text that is not on disk, such as the library's, is sent on request.
pub struct Files {
    pub sources: Sources,
    pub numbering: Numbering,
    on_disk: Vec<(FileId, PathBuf)>,
    /// A reference is a position here, from 1.
    referred: Vec<FileId>,
}

impl Files {
    pub fn new(sources: Sources, on_disk: Vec<(FileId, PathBuf)>, numbering: Numbering) -> Files {
        Files {
            sources,
            numbering,
            on_disk,
            referred: Vec::new(),
        }
    }

    pub fn find(&self, source: &Source) -> Option<FileId> {
        if let Some(reference @ 1..) = source.source_reference {
            return self.referred_file(reference);
        }
        let resolved = |path: &Path| dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let wanted = resolved(source.path.as_ref()?);
        let (id, _) = self
            .on_disk
            .iter()
            .find(|(_, path)| resolved(path) == wanted)?;
        Some(*id)
    }

    fn referred_file(&self, reference: usize) -> Option<FileId> {
        self.referred.get(reference.checked_sub(1)?).copied()
    }

    pub fn referred_text(&self, reference: usize) -> Option<&str> {
        let file = self.sources.get(self.referred_file(reference)?)?;
        Some(&file.text)
    }

    /// The fields that place a frame or a breakpoint.
    pub fn place(&mut self, span: Span) -> Value {
        let Some(file) = self.sources.get(span.file).cloned() else {
            return json!({ "line": 0, "column": 0 });
        };
        let (line, column) = self.numbering.position(&file, span.start);
        let (end_line, end_column) = self.numbering.position(&file, span.end);
        json!({
            "source": self.describe(&file),
            "line": line,
            "column": column,
            "endLine": end_line,
            "endColumn": end_column,
        })
    }

    fn describe(&mut self, file: &SourceFile) -> Value {
        let name = Path::new(&file.name)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        match self.on_disk.iter().find(|(id, _)| *id == file.id) {
            Some((_, path)) => json!({ "name": name, "path": path.to_string_lossy() }),
            None => json!({ "name": name, "sourceReference": self.reference_to(file.id) }),
        }
    }

    fn reference_to(&mut self, file: FileId) -> usize {
        if let Some(position) = self.referred.iter().position(|&id| id == file) {
            return position + 1;
        }
        self.referred.push(file);
        self.referred.len()
    }
}
