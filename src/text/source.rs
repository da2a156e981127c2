//! Named texts, and the mapping between byte offsets and lines.

use std::ops::Range;
use std::sync::Arc;

use super::line_ends::line_ends;
use super::{FileId, Span};

/// A zero-based line, and a zero-based column counted in characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// The offset at which each line starts. LF, CR LF and CR alone each end a line.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let after_breaks = line_ends(text).map(|offset| offset as u32);
        LineIndex {
            starts: std::iter::once(0).chain(after_breaks).collect(),
        }
    }

    pub fn line_count(&self) -> u32 {
        self.starts.len() as u32
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    pub fn line_start(&self, line: u32) -> Option<u32> {
        self.starts.get(line as usize).copied()
    }
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub id: FileId,
    /// The path as the user gave it; its extension selects the language.
    pub name: String,
    pub text: String,
    pub lines: LineIndex,
}

impl SourceFile {
    pub fn new(id: FileId, name: impl Into<String>, text: impl Into<String>) -> Arc<SourceFile> {
        let text: String = text.into();
        Arc::new(SourceFile {
            id,
            name: name.into(),
            lines: LineIndex::new(&text),
            text,
        })
    }

    /// The text under `span`; empty if the span does not fit this file.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The bytes of a line, without its line end. Past the last line, the range is empty.
    pub fn line_range(&self, line: u32) -> Range<usize> {
        let start_of = |line: u32| match self.lines.line_start(line) {
            Some(start) => start as usize,
            None => self.text.len(),
        };
        let start = start_of(line);
        let end = start_of(line.saturating_add(1));
        let content = self.text[start..end].trim_end_matches(['\n', '\r']);
        start..start + content.len()
    }

    pub fn line_text(&self, line: u32) -> &str {
        &self.text[self.line_range(line)]
    }

    /// The blanks that begin the line holding `offset`.
    pub fn indentation_at(&self, offset: u32) -> &str {
        let line = self.line_text(self.lines.line_of(offset));
        &line[..line.len() - line.trim_start().len()]
    }

    /// The line end that this file uses, for text inserted into it.
    pub fn line_ending(&self) -> &'static str {
        match self.text.as_bytes()[self.line_range(0).end..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        }
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.lines.line_of(offset as u32);
        let before = &self.text[self.line_range(line).start..offset];
        let column = before.chars().count() as u32;
        Position { line, column }
    }

    /// The offset of a position, if its line exists. A column past the end means the end.
    pub fn offset(&self, position: Position) -> Option<u32> {
        let start = self.lines.line_start(position.line)?;
        let line = self.line_text(position.line);
        let within_line = match line.char_indices().nth(position.column as usize) {
            Some((offset, _)) => offset,
            None => line.len(),
        };
        Some(start + within_line as u32)
    }
}

/// Every text of one program.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
}

impl Sources {
    /// Adds a file, replacing any other with its id.
    pub fn insert(&mut self, file: Arc<SourceFile>) {
        self.files.retain(|other| other.id != file.id);
        self.files.push(file);
    }

    pub fn get(&self, id: FileId) -> Option<&Arc<SourceFile>> {
        self.files.iter().find(|file| file.id == id)
    }

    pub fn slice(&self, span: Span) -> &str {
        self.get(span.file).map_or("", |file| file.slice(span))
    }
}

impl FromIterator<Arc<SourceFile>> for Sources {
    fn from_iter<I: IntoIterator<Item = Arc<SourceFile>>>(files: I) -> Sources {
        Sources {
            files: files.into_iter().collect(),
        }
    }
}
