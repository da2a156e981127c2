//! A text that is cheap to change and to clone, addressed by byte and by line.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use ropey::Rope;
use unicode_segmentation::GraphemeCursor;

use crate::text::Position;

/// The text of a document, with its line ends as they are in the file.
#[derive(Clone, Debug, Default)]
pub struct TextBuffer {
    rope: Rope,
}

impl TextBuffer {
    pub fn new(text: &str) -> TextBuffer {
        TextBuffer {
            rope: Rope::from_str(text),
        }
    }

    /// The offset after the last byte.
    pub fn end(&self) -> usize {
        self.rope.len_bytes()
    }

    pub fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        let start = self.floor_boundary(range.start);
        let end = self.floor_boundary(range.end).max(start);
        self.rope.byte_slice(start..end).into()
    }

    /// At least one: a text that ends in a line end has an empty last line.
    pub fn line_count(&self) -> usize {
        self.rope.len_lines()
    }

    pub fn last_line(&self) -> usize {
        self.line_count() - 1
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.end()))
    }

    /// A line past the last starts at the end of the text.
    pub fn line_start(&self, line: usize) -> usize {
        self.rope.line_to_byte(line.min(self.line_count()))
    }

    /// The offset where a line's text ends, before its line end.
    pub fn line_end(&self, line: usize) -> usize {
        self.line_range(line).end
    }

    /// The bytes of a line, without its line end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.line_start(line);
        let mut end = self.line_start(line.saturating_add(1));
        for ending in [b'\n', b'\r'] {
            if end > start && self.rope.byte(end - 1) == ending {
                end -= 1;
            }
        }
        start..end
    }

    /// The bytes of `lines`, line ends included.
    pub fn whole_lines(&self, lines: Range<usize>) -> Range<usize> {
        self.line_start(lines.start)..self.line_start(lines.end)
    }

    pub fn line_text(&self, line: usize) -> Cow<'_, str> {
        self.rope.byte_slice(self.line_range(line)).into()
    }

    /// The bytes of the spaces and tabs that begin a line.
    pub fn indentation(&self, line: usize) -> Range<usize> {
        let start = self.line_start(line);
        let blanks = self
            .rope
            .bytes_at(start)
            .take_while(|byte| matches!(byte, b' ' | b'\t'));
        start..start + blanks.count()
    }

    pub fn indentation_text(&self, line: usize) -> String {
        self.slice(self.indentation(line)).into_owned()
    }

    pub fn is_blank_line(&self, line: usize) -> bool {
        self.indentation(line).end == self.line_end(line)
    }

    pub fn char_before(&self, offset: usize) -> Option<char> {
        let index = self.rope.try_byte_to_char(offset).ok()?;
        self.rope.get_char(index.checked_sub(1)?)
    }

    pub fn char_after(&self, offset: usize) -> Option<char> {
        let index = self.rope.try_byte_to_char(offset).ok()?;
        self.rope.get_char(index)
    }

    /// The line and character of an offset, as diagnostics count them.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        let column = self.slice(self.line_start(line)..offset).chars().count();
        Position {
            line: line as u32,
            column: column as u32,
        }
    }

    pub fn offset_of(&self, position: Position) -> usize {
        let line = self.last_line().min(position.line as usize);
        let text = self.line_text(line);
        let before = text.chars().take(position.column as usize);
        self.line_start(line) + before.map(char::len_utf8).sum::<usize>()
    }

    /// The nearest character boundary at or before `offset`.
    pub(super) fn floor_boundary(&self, offset: usize) -> usize {
        let offset = offset.min(self.end());
        let (chunk, chunk_start, ..) = self.rope.chunk_at_byte(offset);
        chunk_start + chunk.floor_char_boundary(offset - chunk_start)
    }

    /// The first place from `offset` on where a cursor can stand: between graphemes, and never
    /// inside a line end.
    pub(super) fn cursor_boundary(&self, offset: usize) -> usize {
        let line = self.line_range(self.line_of(offset));
        let offset = self.floor_boundary(offset.min(line.end));
        if self.char_after(offset).is_none_or(|next| next.is_ascii()) {
            return offset;
        }
        let text = self.slice(line.clone());
        let mut graphemes = GraphemeCursor::new(offset - line.start, text.len(), true);
        if graphemes.is_boundary(&text, 0) != Ok(false) {
            return offset;
        }
        match graphemes.next_boundary(&text, 0) {
            Ok(Some(next)) => line.start + next,
            _ => line.end,
        }
    }

    pub(super) fn replace(&mut self, range: Range<usize>, text: &str) {
        let start = self.rope.byte_to_char(range.start);
        let end = self.rope.byte_to_char(range.end);
        self.rope.remove(start..end);
        self.rope.insert(start, text);
    }
}

impl fmt::Display for TextBuffer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.rope.fmt(formatter)
    }
}

impl PartialEq<str> for TextBuffer {
    fn eq(&self, other: &str) -> bool {
        self.rope == other
    }
}
