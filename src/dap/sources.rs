//! Files and positions, as the client names them.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use crate::text::{FileId, SourceFile, Sources, Span};

/// Whether the client counts from 0 or from 1.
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

    /// Counted from 0.
    pub fn own_line(self, line: u32) -> u32 {
        line.saturating_sub(self.first_line())
    }

    /// A line, and a column in UTF-16 units.
    pub fn position(self, file: &SourceFile, offset: u32) -> [u32; 2] {
        let at = file.position(offset);
        let before = file.line_text(at.line).chars().take(at.column as usize);
        let column = before.map(char::len_utf16).sum::<usize>() as u32;
        [
            at.line + self.first_line(),
            column + u32::from(self.columns_start_at1.unwrap_or(true)),
        ]
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    path: Option<PathBuf>,
    source_reference: Option<usize>,
}

/// The texts of a run. Those that are not on disk, such as the library's, are sent on request.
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
        if let Some(position) = source
            .source_reference
            .and_then(|reference| reference.checked_sub(1))
        {
            return self.referred.get(position).copied();
        }
        let real = |path: &Path| std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let wanted = real(source.path.as_ref()?);
        self.on_disk
            .iter()
            .find(|(_, path)| real(path) == wanted)
            .map(|&(id, _)| id)
    }

    pub fn referred_text(&self, reference: usize) -> Option<&str> {
        Some(
            &self
                .sources
                .get(*self.referred.get(reference.checked_sub(1)?)?)?
                .text,
        )
    }

    /// The fields that place a frame or a breakpoint.
    pub fn place(&mut self, span: Span) -> Value {
        let Some(file) = self.sources.get(span.file).cloned() else {
            return json!({ "line": 0, "column": 0 });
        };
        let [line, column] = self.numbering.position(&file, span.start);
        let [end_line, end_column] = self.numbering.position(&file, span.end);
        let source = self.describe(&file);
        json!({ "source": source, "line": line, "column": column, "endLine": end_line, "endColumn": end_column })
    }

    fn describe(&mut self, file: &SourceFile) -> Value {
        let name = Path::new(&file.name)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        if let Some((_, path)) = self.on_disk.iter().find(|(id, _)| *id == file.id) {
            return json!({ "name": name, "path": path.to_string_lossy() });
        }
        let position = self
            .referred
            .iter()
            .position(|&id| id == file.id)
            .unwrap_or_else(|| {
                self.referred.push(file.id);
                self.referred.len() - 1
            });
        json!({ "name": name, "sourceReference": position + 1 })
    }
}
