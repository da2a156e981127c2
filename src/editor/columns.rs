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
    glyphs_from(line, Place::default(), tab_width)
}

/// The start of a glyph, from the start of its line or row.
#[derive(Clone, Copy, Default)]
struct Place {
    offset: usize,
    column: usize,
}

fn glyphs_from(line: &str, start: Place, tab_width: usize) -> impl Iterator<Item = Glyph> {
    let tab_width = tab_width.max(1);
    let mut column = start.column;
    let graphemes = line[start.offset..].grapheme_indices(true);
    graphemes.map(move |(offset, grapheme)| {
        let offset = start.offset + offset;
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

    /// The glyphs from the one drawn at `column` on, with their offsets in the whole text.
    pub fn glyphs_from(&self, column: usize) -> impl Iterator<Item = Glyph> {
        let start = self.bytes.start;
        let first = self.seek_column(column);
        glyphs_from(&self.text, first, self.tab_width).map(move |glyph| Glyph {
            bytes: start + glyph.bytes.start..start + glyph.bytes.end,
            column: self.indent + glyph.column,
            ..glyph
        })
    }

    /// The column where the glyph that holds `offset` starts, or the line's width at its end.
    pub fn column_of(&self, offset: usize) -> usize {
        let place = self.seek(Place {
            offset: offset.saturating_sub(self.bytes.start),
            column: usize::MAX,
        });
        self.indent + place.column
    }

    /// The offset of the glyph drawn at `column`, or the last offset on the row for one beyond it.
    pub fn offset_at(&self, column: usize) -> usize {
        self.bytes.start + self.seek_column(column).offset
    }

    /// The end of a wrapped row belongs to the next row, so this stops short of it.
    fn seek_column(&self, column: usize) -> Place {
        self.seek(Place {
            offset: self.text.len() - usize::from(!self.ends_line),
            column: column.saturating_sub(self.indent),
        })
    }

    /// The last place that is beyond neither the offset nor the column of `limit`.
    fn seek(&self, limit: Place) -> Place {
        let mut place = Place::default();
        loop {
            place = self.skip_plain(place, limit);
            let Some(glyph) = glyphs_from(&self.text, place, self.tab_width).next() else {
                return place;
            };
            if glyph.bytes.end > limit.offset || glyph.end_column() > limit.column {
                return place;
            }
            place = Place {
                offset: glyph.bytes.end,
                column: glyph.end_column(),
            };
        }
    }

    /// Passes Latin text without making its glyphs, which keeps a very long line quick. It stops
    /// before the last such character, since an accent may follow.
    fn skip_plain(&self, start: Place, limit: Place) -> Place {
        let mut place = start;
        for (count, (offset, character)) in self.text[start.offset..].char_indices().enumerate() {
            let next = Place {
                offset: start.offset + offset,
                column: start.column + count,
            };
            let is_plain = matches!(character, ' '..='~' | '¿'..='ÿ');
            if !is_plain || next.offset > limit.offset || next.column > limit.column {
                break;
            }
            place = next;
        }
        place
    }
}
