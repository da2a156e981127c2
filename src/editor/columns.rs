//! Where text falls on a terminal's grid, in both directions.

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
        let glyph = Glyph { bytes: offset..offset + grapheme.len(), column, width, text, is_stand_in };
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
    if let Some(control) = grapheme.chars().find(|&character| printable_char(character) != character) {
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

impl Document {
    /// The glyphs of a line that reach into `columns`, with their offsets in the document. The first and the last
    /// may stick out of `columns`.
    pub fn glyphs(&self, line: usize, columns: Range<usize>) -> Vec<Glyph> {
        let start = self.text.line_start(line);
        glyphs(&self.line_text(line), self.options.tab_width)
            .skip_while(|glyph| glyph.end_column() <= columns.start)
            .take_while(|glyph| glyph.column < columns.end)
            .map(|glyph| Glyph { bytes: start + glyph.bytes.start..start + glyph.bytes.end, ..glyph })
            .collect()
    }

    /// The column where the glyph that holds `offset` starts; the line's width at its end.
    pub fn column_of(&self, offset: usize) -> usize {
        let line = self.line_of(offset);
        let within = offset - self.text.line_start(line);
        let text = self.line_text(line);
        let before = glyphs(&text, self.options.tab_width).take_while(|glyph| glyph.bytes.end <= within);
        before.last().map_or(0, |glyph| glyph.end_column())
    }

    /// The offset of the glyph drawn at a cell; the end of the line, for a cell beyond it.
    pub fn offset_at(&self, line: usize, column: usize) -> usize {
        let glyphs = self.glyphs(line, column..column.saturating_add(1));
        glyphs.first().map_or_else(|| self.line_range(line).end, |glyph| glyph.bytes.start)
    }
}
