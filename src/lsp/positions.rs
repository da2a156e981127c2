//! Converts between our byte offsets and the protocol's UTF-16 positions.

use lsp_types::{Position, Range};

use crate::text::{SourceFile, Span};

pub(super) fn utf16_len(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

pub(super) fn position(file: &SourceFile, offset: u32) -> Position {
    let line = file.lines.line_of(offset);
    let line_start = file.line_range(line).start as u32;
    let before = file.slice(Span::new(file.id, line_start, offset));
    Position::new(line, utf16_len(before))
}

pub(super) fn range(file: &SourceFile, span: Span) -> Range {
    Range::new(position(file, span.start), position(file, span.end))
}

/// A position past the end of its line, or of the file, means that end.
pub(super) fn offset(file: &SourceFile, position: Position) -> u32 {
    let mut offset = file.line_range(position.line).start;
    let mut units = 0;
    for character in file.line_text(position.line).chars() {
        units += character.len_utf16() as u32;
        if units > position.character {
            break;
        }
        offset += character.len_utf8();
    }
    offset as u32
}

pub(super) fn span(file: &SourceFile, range: Range) -> Span {
    Span::new(file.id, offset(file, range.start), offset(file, range.end))
}
