//! The part of a file that a diagnostic shows: small, and safe to write to a terminal.

use std::ops::Range;

use crate::text::{SourceFile, Span, printable, with_line_feeds};

/// The bytes of a line that are kept on each side of a span. The renderer then trims to the screen.
const MARGIN_BYTES: usize = 200;

/// Spans further apart than this are shown separately, which bounds the work for each diagnostic.
const EXCERPT_BYTES: u32 = 4_000;

/// A longer span is marked on its first line alone.
const MARKED_LINES: u32 = 4;

pub(super) struct Excerpt<'f> {
    file: &'f SourceFile,
    bytes: Range<usize>,
}

impl<'f> Excerpt<'f> {
    /// The lines that `span` touches.
    pub(super) fn around(file: &'f SourceFile, span: Span) -> Excerpt<'f> {
        let line_at = |offset: u32| file.line_range(file.lines.line_of(offset));
        let earliest = (span.start as usize).saturating_sub(MARGIN_BYTES);
        let latest = span.end as usize + MARGIN_BYTES;
        let start = line_at(span.start).start.max(earliest);
        let end = line_at(span.end).end.min(latest).max(start);
        let bytes = file.text.floor_char_boundary(start)..file.text.floor_char_boundary(end);
        Excerpt { file, bytes }
    }

    /// The number of the first line, counted from 1.
    pub(super) fn first_line(&self) -> usize {
        self.file.lines.line_of(self.bytes.start as u32) as usize + 1
    }

    pub(super) fn text(&self) -> String {
        let last_line = self.file.lines.line_of(self.bytes.end as u32);
        let mut text = self.text_until(self.bytes.end);
        if self.bytes.end < self.file.line_range(last_line).end {
            text.push('…');
        }
        text
    }

    /// The bytes that `span` takes in [`Excerpt::text`].
    pub(super) fn range(&self, span: Span) -> Range<usize> {
        self.text_until(span.start as usize).len()..self.text_until(span.end as usize).len()
    }

    /// Whether the start of the first line is left out.
    pub(super) fn starts_late(&self) -> bool {
        self.file.line_range(self.first_line() as u32 - 1).start < self.bytes.start
    }

    fn text_until(&self, end: usize) -> String {
        let end = end.clamp(self.bytes.start, self.bytes.end);
        let end = self.file.text.floor_char_boundary(end);
        let text = shown(&self.file.text[self.bytes.start..end]);
        if self.starts_late() {
            format!("…{text}")
        } else {
            text
        }
    }
}

/// Source text as it is written out.
pub(super) fn shown(source: &str) -> String {
    printable(&with_line_feeds(source).replace("\r\n", "\n")).into_owned()
}

/// Whether one excerpt can hold all of `span`.
pub(super) fn fits(span: Span) -> bool {
    span.len() <= EXCERPT_BYTES
}

/// The part of `span` that is underlined.
pub(super) fn marked_part(file: &SourceFile, span: Span) -> Span {
    let start = file.text.floor_char_boundary(span.start as usize);
    let end = start + file.slice(span).trim_end_matches(['\n', '\r']).len();
    let first_line = file.lines.line_of(start as u32);
    let is_tall = file.lines.line_of(end as u32) - first_line >= MARKED_LINES;
    let end = if is_tall {
        file.line_range(first_line).end.max(start)
    } else {
        end
    };
    let end = end.min(start + 2 * MARGIN_BYTES);
    Span::of(span.file, start..file.text.floor_char_boundary(end))
}
