//! Where text falls on a terminal's grid, in both directions.

use std::borrow::Cow;
use std::ops::Range;

use smol_str::{SmolStr, ToSmolStr, format_smolstr};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::Document;
use super::rope::RopeExt;
use crate::text::printable_char;

/// What a user sees as one character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glyph {
    pub bytes: Range<usize>,
    pub column: usize,
    /// Never zero, so that the cursor always shows where it is.
    pub width: usize,
    /// What to draw: exactly `width` columns, with no control character. A tab is spaces.
    pub text: SmolStr,
    /// Whether `text` stands for something invisible, and should look different from real text.
    pub is_stand_in: bool,
}

impl Glyph {
    pub fn end_column(&self) -> usize {
        self.column + self.width
    }
}

/// The glyphs of one line of text.
pub fn glyphs(line: &str, tab_width: usize) -> impl Iterator<Item = Glyph> {
    let (mut offset, mut column) = (0, 0);
    std::iter::from_fn(move || {
        let grapheme = first_grapheme(&line[offset..])?;
        let (text, width, is_stand_in) = appearance(grapheme, column, tab_width.max(1));
        let glyph = Glyph {
            bytes: offset..offset + grapheme.len(),
            column,
            width,
            text,
            is_stand_in,
        };
        (offset, column) = (glyph.bytes.end, glyph.end_column());
        Some(glyph)
    })
}

fn first_grapheme(text: &str) -> Option<&str> {
    match text.as_bytes() {
        [0..0x80] | [0..0x80, 0..0x80, ..] => Some(&text[..1]),
        _ => text.graphemes(true).next(),
    }
}

fn appearance(grapheme: &str, column: usize, tab_width: usize) -> (SmolStr, usize, bool) {
    match grapheme.as_bytes() {
        [b' '..=b'~'] => return (SmolStr::new_inline(grapheme), 1, false),
        b"\t" => {
            let width = tab_width - column % tab_width;
            return (std::iter::repeat_n(' ', width).collect(), width, false);
        }
        _ => {}
    }
    if let Some(control) = grapheme
        .chars()
        .find(|&character| printable_char(character) != character)
    {
        return (printable_char(control).to_smolstr(), 1, true);
    }
    match grapheme.width() {
        0 if grapheme.starts_with(unicode_normalization::char::is_combining_mark) => {
            let on_circle = format_smolstr!("◌{grapheme}");
            let width = on_circle.width();
            (on_circle, width, true)
        }
        0 => (SmolStr::new_static("·"), 1, true),
        width => (grapheme.into(), width, false),
    }
}

/// A line that has been looked up once, for everything that drawing it asks.
pub struct LineView<'d> {
    /// Without the line end.
    pub bytes: Range<usize>,
    text: Cow<'d, str>,
    tab_width: usize,
}

impl LineView<'_> {
    /// With their offsets in the document.
    pub fn glyphs(&self) -> impl Iterator<Item = Glyph> {
        let start = self.bytes.start;
        glyphs(&self.text, self.tab_width).map(move |glyph| Glyph {
            bytes: start + glyph.bytes.start..start + glyph.bytes.end,
            ..glyph
        })
    }

    /// The column where the glyph that holds `offset` starts; the line's width at its end.
    pub fn column_of(&self, offset: usize) -> usize {
        self.glyphs()
            .take_while(|glyph| glyph.bytes.end <= offset)
            .last()
            .map_or(0, |glyph| glyph.end_column())
    }
}

impl Document {
    pub fn line_view(&self, line: usize) -> LineView<'_> {
        let bytes = self.line_range(line);
        LineView {
            text: self.text.byte_slice(bytes.clone()).into(),
            bytes,
            tab_width: self.options.tab_width,
        }
    }

    /// The same for a run of lines, which is looked up only once.
    pub fn line_views(&self, lines: Range<usize>) -> impl Iterator<Item = LineView<'_>> {
        let mut start = self.text.line_start(lines.start);
        self.text
            .get_lines_at(lines.start)
            .into_iter()
            .flatten()
            .take(lines.len())
            .map(move |line| {
                let mut text = Cow::from(line);
                let length = text.strip_suffix('\n').map_or(text.len(), |text| {
                    text.strip_suffix('\r').unwrap_or(text).len()
                });
                let bytes = start..start + length;
                start += text.len();
                match &mut text {
                    Cow::Borrowed(text) => *text = &text[..length],
                    Cow::Owned(text) => text.truncate(length),
                }
                LineView {
                    bytes,
                    text,
                    tab_width: self.options.tab_width,
                }
            })
    }

    /// The glyphs of a line that reach into `columns`. The first and the last may stick out of them.
    pub fn glyphs(&self, line: usize, columns: Range<usize>) -> Vec<Glyph> {
        self.line_view(line)
            .glyphs()
            .skip_while(|glyph| glyph.end_column() <= columns.start)
            .take_while(|glyph| glyph.column < columns.end)
            .collect()
    }

    pub fn column_of(&self, offset: usize) -> usize {
        self.line_view(self.line_of(offset)).column_of(offset)
    }

    /// The offset of the glyph drawn at a cell; the end of the line, for a cell beyond it.
    pub fn offset_at(&self, line: usize, column: usize) -> usize {
        let glyphs = self.glyphs(line, column..column.saturating_add(1));
        glyphs
            .first()
            .map_or_else(|| self.line_range(line).end, |glyph| glyph.bytes.start)
    }
}
