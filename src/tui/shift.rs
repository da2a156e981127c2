//! Finds rows that have moved up or down, so that the terminal can move them instead of receiving them again.
//!
//! The search is rough. Whatever a shift leaves wrong is drawn again, so a bad one costs only output.

use std::hash::{Hash, Hasher};
use std::io::{self, Write};
use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use rustc_hash::FxHasher;

/// Line numbers stay behind when a line is inserted, so rows are told apart by what is to their right.
const GUTTER_COLUMNS: usize = 8;
const SAMPLE_EVERY: usize = 3;
const MAX_DISTANCE: isize = 8;
const LEAST_ROWS_SAVED: usize = 3;
/// Spares the search to most keys, which change a bar or two and the rows that the cursor leaves and reaches.
const LEAST_ROWS_CHANGED: usize = 6;

pub struct Shift {
    /// The rows that move, with those that they move over.
    rows: Range<usize>,
    /// Downwards.
    distance: isize,
}

impl Shift {
    /// The buffers have one area, as wide as the terminal.
    pub fn between(old: &Buffer, new: &Buffer, rows_changed: usize) -> Option<Shift> {
        if rows_changed < LEAST_ROWS_CHANGED {
            return None;
        }
        let (old, new) = (fingerprints(old), fingerprints(new));
        let changed: Vec<usize> = (0..new.len()).filter(|&row| old[row] != new[row]).collect();
        let comes_from = |row: usize, distance: isize| {
            row.checked_add_signed(-distance)
                .and_then(|source| old.get(source))
                == Some(&new[row])
        };
        let saving = |&distance: &isize| {
            changed
                .iter()
                .filter(|&&row| comes_from(row, distance))
                .count()
        };
        let distance = (-MAX_DISTANCE..=MAX_DISTANCE).max_by_key(saving)?;
        let moved: Vec<usize> = changed
            .into_iter()
            .filter(|&row| comes_from(row, distance))
            .collect();
        let (&first, &last) = (moved.first()?, moved.last()?);
        let source = |row: usize| row.saturating_add_signed(-distance);
        let rows = first.min(source(first))..last.max(source(last)) + 1;
        let spoilt = (first..last)
            .filter(|&row| new[row] == old[row] && !comes_from(row, distance))
            .count();
        (moved.len() >= spoilt + LEAST_ROWS_SAVED).then_some(Shift { rows, distance })
    }

    /// Moves the rows on the terminal, which is in its default style, and in `shown`. It loses the cursor's place.
    pub fn apply(&self, shown: &mut Buffer, terminal: &mut impl Write) -> io::Result<()> {
        let (width, count) = (usize::from(shown.area.width), self.distance.unsigned_abs());
        let cells = &mut shown.content[self.rows.start * width..self.rows.end * width];
        let (insert_or_delete, uncovered) = if self.distance > 0 {
            cells.rotate_right(count * width);
            ('L', 0)
        } else {
            cells.rotate_left(count * width);
            ('M', cells.len() - count * width)
        };
        cells[uncovered..][..count * width].fill(Cell::EMPTY);
        let above = usize::from(shown.area.y);
        let (top, bottom) = (above + self.rows.start + 1, above + self.rows.end);
        write!(
            terminal,
            "\x1b[{top};{bottom}r\x1b[{top}H\x1b[{count}{insert_or_delete}\x1b[r"
        )
    }
}

fn fingerprints(buffer: &Buffer) -> Vec<u64> {
    let fingerprint = |row: &[Cell]| {
        let mut hasher = FxHasher::default();
        let samples = row.iter().skip(GUTTER_COLUMNS).step_by(SAMPLE_EVERY);
        samples.for_each(|cell| cell.symbol().bytes().next().hash(&mut hasher));
        hasher.finish()
    };
    buffer
        .content
        .chunks(buffer.area.width.max(1).into())
        .map(fingerprint)
        .collect()
}
