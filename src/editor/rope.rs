//! Byte-based questions about a rope, which itself counts characters.

use std::borrow::Cow;
use std::ops::Range;

use ropey::Rope;

pub(super) trait RopeExt {
    /// The nearest character boundary at or before `offset`.
    fn floor_boundary(&self, offset: usize) -> usize;
    fn text_in(&self, range: Range<usize>) -> Cow<'_, str>;
    fn line_of(&self, offset: usize) -> usize;
    /// The end of the text for a line past the last.
    fn line_start(&self, line: usize) -> usize;
    /// The bytes of a line, without its line end.
    fn line_range(&self, line: usize) -> Range<usize>;
    fn line_text(&self, line: usize) -> Cow<'_, str>;
    /// The bytes of the spaces and tabs that begin a line.
    fn indentation(&self, line: usize) -> Range<usize>;
    fn is_blank_line(&self, line: usize) -> bool;
    fn char_before(&self, offset: usize) -> Option<char>;
    fn char_after(&self, offset: usize) -> Option<char>;
}

impl RopeExt for Rope {
    fn floor_boundary(&self, offset: usize) -> usize {
        let offset = offset.min(self.len_bytes());
        let (chunk, start, ..) = self.chunk_at_byte(offset);
        start + chunk.floor_char_boundary(offset - start)
    }

    fn text_in(&self, range: Range<usize>) -> Cow<'_, str> {
        let start = self.floor_boundary(range.start);
        self.byte_slice(start..self.floor_boundary(range.end).max(start))
            .into()
    }

    fn line_of(&self, offset: usize) -> usize {
        self.byte_to_line(offset.min(self.len_bytes()))
    }

    fn line_start(&self, line: usize) -> usize {
        self.line_to_byte(line.min(self.len_lines()))
    }

    fn line_range(&self, line: usize) -> Range<usize> {
        let (start, mut end) = (
            self.line_start(line),
            self.line_start(line.saturating_add(1)),
        );
        for ending in [b'\n', b'\r'] {
            if end == start || self.byte(end - 1) != ending {
                break;
            }
            end -= 1;
        }
        start..end
    }

    fn line_text(&self, line: usize) -> Cow<'_, str> {
        self.byte_slice(self.line_range(line)).into()
    }

    fn indentation(&self, line: usize) -> Range<usize> {
        let start = self.line_start(line);
        start
            ..start
                + self
                    .bytes_at(start)
                    .take_while(|byte| matches!(byte, b' ' | b'\t'))
                    .count()
    }

    fn is_blank_line(&self, line: usize) -> bool {
        self.indentation(line).end == self.line_range(line).end
    }

    fn char_before(&self, offset: usize) -> Option<char> {
        self.get_char(self.try_byte_to_char(offset).ok()?.checked_sub(1)?)
    }

    fn char_after(&self, offset: usize) -> Option<char> {
        self.get_char(self.try_byte_to_char(offset).ok()?)
    }
}
