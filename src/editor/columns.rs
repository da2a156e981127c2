//! Where text falls on a terminal's grid, in both directions.

use std::borrow::Cow;
use std::ops::Range;

use smol_str::{SmolStr, format_smolstr};
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{Row, TextBuffer};
use crate::text::printable_char;

/// A glyph is what a user sees as one character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glyph {
    pub bytes: Range<usize>,
    pub column: usize,
    /// The width is never zero, so that the cursor always shows where it is.
    pub width: usize,
    /// The text to draw: exactly `width` columns, with no control character. A tab is spaces.
    pub text: SmolStr,
    /// Whether `text` stands for something invisible, and should look different from real text.
    pub is_stand_in: bool,
}

impl Glyph {
    pub fn end_column(&self) -> usize {
        self.column + self.width
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.starts_with(' ')
    }
}

/// The glyphs of one line of text.
pub fn glyphs(line: &str, tab_width: usize) -> impl Iterator<Item = Glyph> {
    let tab_width = tab_width.max(1);
    let mut column = 0;
    line.grapheme_indices(true).map(move |(offset, grapheme)| {
        let stand_in = stand_in(grapheme);
        let is_stand_in = stand_in.is_some();
        let text = match grapheme {
            "\t" => " ".repeat(tab_width - column % tab_width).into(),
            _ => stand_in.unwrap_or_else(|| grapheme.into()),
        };
        let glyph = Glyph {
            bytes: offset..offset + grapheme.len(),
            column,
            width: text.width(),
            text,
            is_stand_in,
        };
        column = glyph.end_column();
        glyph
    })
}

/// A name that any font can draw, such as `^[` or `<9b>`, for a character that a terminal obeys.
pub fn control_name(character: char) -> Option<SmolStr> {
    const CONTROL_BIT: u8 = 0x40;
    if character.is_ascii_control() {
        let key = char::from(character as u8 ^ CONTROL_BIT);
        return Some(format_smolstr!("^{key}"));
    }
    let is_obeyed = printable_char(character) != character;
    is_obeyed.then(|| format_smolstr!("<{:x}>", u32::from(character)))
}

/// Something visible for a grapheme that a terminal would obey or draw as nothing.
fn stand_in(grapheme: &str) -> Option<SmolStr> {
    if matches!(grapheme.as_bytes(), [b' '..=b'~' | b'\t']) {
        return None;
    }
    if let Some(name) = grapheme.chars().find_map(control_name) {
        return Some(name);
    }
    match grapheme.width() {
        0 if grapheme.starts_with(is_combining_mark) => Some(format_smolstr!("○{grapheme}")),
        0 => Some(SmolStr::new_static("·")),
        _ => None,
    }
}

/// One line of a text, or one row of a wrapped line, as it is laid out on the screen.
pub struct LineView<'t> {
    /// The bytes, without the line end.
    pub bytes: Range<usize>,
    text: Cow<'t, str>,
    tab_width: usize,
    indent: usize,
    ends_line: bool,
}

impl<'t> LineView<'t> {
    pub(super) fn new(text: &'t TextBuffer, line: usize, tab_width: usize) -> LineView<'t> {
        let bytes = text.line_range(line);
        LineView {
            text: text.slice(bytes.clone()),
            bytes,
            tab_width,
            indent: 0,
            ends_line: true,
        }
    }

    pub(super) fn of_row(text: &'t TextBuffer, row: &Row, tab_width: usize) -> LineView<'t> {
        LineView {
            bytes: row.bytes.clone(),
            text: text.slice(row.bytes.clone()),
            tab_width,
            indent: row.indent,
            ends_line: row.ends_line,
        }
    }

    /// The line's glyphs, with their offsets in the whole text.
    pub fn glyphs(&self) -> impl Iterator<Item = Glyph> {
        let start = self.bytes.start;
        glyphs(&self.text, self.tab_width).map(move |glyph| Glyph {
            bytes: start + glyph.bytes.start..start + glyph.bytes.end,
            column: self.indent + glyph.column,
            ..glyph
        })
    }

    /// The column where the glyph that holds `offset` starts, or the line's width at its end.
    pub fn column_of(&self, offset: usize) -> usize {
        let before = self.glyphs().take_while(|glyph| glyph.bytes.end <= offset);
        before
            .last()
            .map_or(self.indent, |glyph| glyph.end_column())
    }

    /// The offset of the glyph drawn at `column`, or the last offset on the row for one beyond it.
    pub fn offset_at(&self, column: usize) -> usize {
        let drawn_there = self.glyphs().find(|glyph| glyph.end_column() > column);
        let nearest = match drawn_there {
            None if !self.ends_line => self.glyphs().last(),
            found => found,
        };
        nearest.map_or(self.bytes.end, |glyph| glyph.bytes.start)
    }
}
