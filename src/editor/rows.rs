//! The rows that a document takes on a screen: a wrapped line has several, and a folded one none.

use std::iter;
use std::ops::Range;

use super::{Document, glyphs};

/// A longer line is wrapped in pieces of about this size, so finding a row never reads all of it.
const PIECE_BYTES: usize = 4 << 10;
/// A piece grows by up to this much in order to end at a blank.
const SLACK_BYTES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub line: usize,
    pub bytes: Range<usize>,
    /// The blank columns before the text. The later rows of a line keep its indentation.
    pub indent: usize,
    pub starts_line: bool,
    pub ends_line: bool,
}

impl Row {
    /// The offsets of a cursor on this row. Where a line is wrapped, the cursor is on the next row.
    pub fn offsets(&self) -> Range<usize> {
        self.bytes.start..self.bytes.end + usize::from(self.ends_line)
    }
}

/// A part of a line that is wrapped by itself.
struct Piece {
    line: usize,
    line_bytes: Range<usize>,
    bytes: Range<usize>,
}

/// For all of these, an offset inside a fold stands for the end of the line that heads it.
impl Document {
    pub fn row_at(&self, offset: usize) -> Row {
        self.row_moved(offset, 0)
    }

    /// The row that is `distance` under that of `offset`, or else the first or the last.
    pub fn row_moved(&self, offset: usize, distance: isize) -> Row {
        let count = distance.unsigned_abs() + 1;
        let row = if distance < 0 {
            self.rows_back_from(offset).take(count).last()
        } else {
            self.rows_from(offset).take(count).last()
        };
        row.expect("every offset is on a row")
    }

    /// The row of `offset`, and those after it.
    pub fn rows_from(&self, offset: usize) -> impl Iterator<Item = Row> {
        let offset = self.shown_offset(offset);
        iter::successors(Some(self.piece_at(offset)), |piece| self.piece_after(piece))
            .flat_map(|piece| self.wrap(&piece))
            .skip_while(move |row| row.offsets().end <= offset)
    }

    fn rows_back_from(&self, offset: usize) -> impl Iterator<Item = Row> {
        let offset = self.shown_offset(offset);
        iter::successors(Some(self.piece_at(offset)), |piece| {
            self.piece_before(piece)
        })
        .flat_map(|piece| self.wrap(&piece).into_iter().rev())
        .skip_while(move |row| row.bytes.start > offset)
    }

    /// `offset` itself, unless it is folded away or inside a line end.
    fn shown_offset(&self, offset: usize) -> usize {
        let text = self.text();
        let offset = offset.min(text.line_end(text.line_of(offset)));
        self.folds.around(offset).map_or(offset, |fold| fold.start)
    }

    fn piece_at(&self, offset: usize) -> Piece {
        let line = self.text().line_of(offset);
        let line_bytes = self.text().line_range(line);
        let mut bytes = line_bytes.clone();
        if self.wrap_width.is_some() {
            let nearest = (offset - line_bytes.start) / PIECE_BYTES;
            let cut = |nth| self.cut(&line_bytes, nth);
            let mut earlier_cuts = (1..=nearest).rev().filter_map(cut);
            let mut later_cuts = (nearest.max(1)..).map_while(cut);
            bytes.start = earlier_cuts.find(|&at| at <= offset).unwrap_or(bytes.start);
            bytes.end = later_cuts.find(|&at| at > offset).unwrap_or(bytes.end);
        }
        Piece {
            line,
            line_bytes,
            bytes,
        }
    }

    /// The `nth` place where a line is cut into pieces, if it is that long.
    fn cut(&self, line: &Range<usize>, nth: usize) -> Option<usize> {
        let text = self.text();
        let earliest = line.start + nth * PIECE_BYTES;
        if earliest + SLACK_BYTES >= line.end {
            return None;
        }
        let start = text.floor_boundary(earliest);
        let blank = text.slice(start..start + SLACK_BYTES).find(' ');
        let cut = text.cursor_boundary(blank.map_or(start, |blank| start + blank + 1));
        (cut < line.end).then_some(cut)
    }

    fn piece_after(&self, piece: &Piece) -> Option<Piece> {
        if piece.bytes.end < piece.line_bytes.end {
            return Some(self.piece_at(piece.bytes.end));
        }
        let text = self.text();
        let last_passed = match self.folds.starting_at(piece.bytes.end) {
            Some(fold) => text.line_of(fold.end),
            None => piece.line,
        };
        (last_passed < text.last_line()).then(|| self.piece_at(text.line_start(last_passed + 1)))
    }

    fn piece_before(&self, piece: &Piece) -> Option<Piece> {
        let offset = piece.bytes.start.checked_sub(1)?;
        Some(self.piece_at(self.shown_offset(offset)))
    }

    fn wrap(&self, piece: &Piece) -> Vec<Row> {
        let row_of = |bytes: Range<usize>, indent| Row {
            line: piece.line,
            indent,
            starts_line: bytes.start == piece.line_bytes.start,
            ends_line: bytes.end == piece.line_bytes.end,
            bytes,
        };
        let Some(width) = self.wrap_width.filter(|_| !piece.bytes.is_empty()) else {
            return vec![row_of(piece.bytes.clone(), 0)];
        };
        let text = self.text().slice(piece.bytes.clone());
        let later_indent = self.indent_of(&piece.line_bytes, width / 2);
        let mut rows = Vec::new();
        let mut start = piece.bytes.start;
        while start < piece.bytes.end {
            let is_first = start == piece.line_bytes.start;
            let indent = if is_first { 0 } else { later_indent };
            let rest = &text[start - piece.bytes.start..];
            let end = start + row_length(rest, width - indent, self.options.tab_width);
            rows.push(row_of(start..end, indent));
            start = end;
        }
        rows
    }

    /// The columns of a line's indentation, up to `most`.
    fn indent_of(&self, line: &Range<usize>, most: usize) -> usize {
        let start = self
            .text()
            .slice(line.start..line.end.min(line.start + most));
        let blanks = glyphs(&start, self.options.tab_width).take_while(|glyph| glyph.is_blank());
        blanks.map(|glyph| glyph.width).sum::<usize>().min(most)
    }
}

/// The bytes of `text` that go on a row of `width` columns: whole words, or else what fits of one.
fn row_length(text: &str, width: usize, tab_width: usize) -> usize {
    let mut has_word = false;
    let mut next_word = None;
    for glyph in glyphs(text, tab_width) {
        // The last column is kept for the cursor, or for the blank where the line is wrapped.
        let may_end_row = glyph.is_blank() && glyph.bytes.end < text.len();
        let fits = glyph.end_column() + usize::from(!may_end_row) <= width;
        if !fits && glyph.bytes.start > 0 {
            return next_word.unwrap_or(glyph.bytes.start);
        }
        if !glyph.is_blank() {
            has_word = true;
        } else if has_word {
            next_word = Some(glyph.bytes.end);
        }
    }
    text.len()
}
