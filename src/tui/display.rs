//! Remembers what the terminal shows, and sends it only what differs.

use std::io::{self, Write};
use std::ops::Range;

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::queue;
use crossterm::terminal::{Clear, ClearType};
use ratatui::buffer::{Buffer, Cell, CellWidth};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};

use super::echo::{Echo, Echoed, Forecast};
use super::input::Key;
use super::pen::Pen;
use super::shift::Shift;

/// Differs from every frame's cursor, so that the next frame places its own.
const UNKNOWN_PLACE: Option<Position> = Some(Position::MAX);

/// One picture of the IDE.
#[derive(Default)]
pub struct Frame {
    pub buffer: Buffer,
    pub cursor: Option<Position>,
    /// How many reads of the keyboard the IDE had received.
    pub reads: u64,
}

/// The rows that a key would leave, and the bytes that lead to them from those shown.
pub struct Preview {
    key: Key,
    codes: Vec<u8>,
    frame: Frame,
}

impl Preview {
    /// `paint` changes a copy of `shown`, and gives the cursor's place.
    pub fn new(
        key: Key,
        shown: Frame,
        paint: impl FnOnce(&mut Buffer) -> Option<Position>,
    ) -> Option<Preview> {
        let mut buffer = shown.buffer.clone();
        let mut frame = Frame {
            cursor: Some(paint(&mut buffer)?),
            buffer,
            reads: shown.reads + 1,
        };
        let mut display = Display {
            shown,
            ..Display::new(Vec::new())
        };
        display.show(&mut frame).ok()?;
        Some(Preview {
            key,
            codes: display.terminal,
            frame: display.shown,
        })
    }
}

pub struct Display<W: Write> {
    terminal: W,
    shown: Frame,
    echo: Option<Echo>,
    previews: Vec<Preview>,
}

impl<W: Write> Display<W> {
    pub fn new(terminal: W) -> Display<W> {
        Display {
            terminal,
            shown: Frame::default(),
            echo: None,
            previews: Vec::new(),
        }
    }

    /// For what is not drawn in cells.
    pub fn terminal(&mut self) -> &mut impl Write {
        &mut self.terminal
    }

    /// Makes the next frame start from a blank screen, and echoes nothing until then.
    pub fn invalidate(&mut self) {
        self.shown.buffer = Buffer::default();
        self.expect_nothing();
    }

    /// Shows `frame`, and leaves an older one in its place for its memory to be used again.
    pub fn show(&mut self, frame: &mut Frame) -> io::Result<()> {
        if frame.reads < self.shown.reads {
            // It would take back a key that has been echoed, whose own frame is on its way.
            return Ok(());
        }
        if self.shown.buffer.area != frame.buffer.area {
            queue!(self.terminal, Clear(ClearType::All))?;
            (self.shown.buffer, self.shown.cursor) = (Buffer::empty(frame.buffer.area), None);
        }
        let changed = changed_rows(&self.shown.buffer, &frame.buffer);
        self.previews.retain(|preview| {
            !changed
                .iter()
                .any(|row| row.intersects(preview.frame.buffer.area))
        });
        let has_moved = frame.cursor != self.shown.cursor;
        if has_moved || !changed.is_empty() {
            self.write_frame(frame, changed)?;
        }
        self.terminal.flush()?;
        // A key may come right after the checker's answer, which seldom touches the cursor.
        if has_moved || frame.reads != self.shown.reads {
            self.expect_nothing();
        }
        std::mem::swap(&mut self.shown, frame);
        Ok(())
    }

    fn write_frame(&mut self, frame: &Frame, mut changed: Vec<Rect>) -> io::Result<()> {
        queue!(self.terminal, Hide)?;
        if let Some(shift) = Shift::between(&self.shown.buffer, &frame.buffer, changed.len()) {
            shift.apply(&mut self.shown.buffer, &mut self.terminal)?;
            changed = changed_rows(&self.shown.buffer, &frame.buffer);
        }
        let mut pen = Pen::new(&mut self.terminal);
        for row in changed {
            write_changes(
                [&self.shown.buffer, &frame.buffer].map(|buffer| row_cells(buffer, row)),
                row,
                &mut pen,
            )?;
        }
        pen.lift()?;
        frame.cursor.map_or(Ok(()), |Position { x, y }| {
            queue!(self.terminal, MoveTo(x, y), Show)
        })
    }

    /// Gets ready to echo, if the screen shows the IDE as it is after `reads` reads of the keyboard.
    pub fn expect(&mut self, forecast: &Forecast, reads: u64) {
        let style = self
            .shown
            .style_at_cursor()
            .filter(|_| reads == self.shown.reads);
        self.echo = style.and_then(|style| Echo::new(forecast, style));
    }

    /// The rows of `area` for a preview of `key`, unless there is one already or the screen is ahead of `reads`.
    pub fn base_for_preview(&self, key: Key, area: Rect, reads: u64) -> Option<Frame> {
        let is_wanted =
            reads == self.shown.reads && self.previews.iter().all(|preview| preview.key != key);
        is_wanted.then(|| self.shown.rows(area))?
    }

    /// Whether `frame` answers no key, and yet changes the rows that the previews start from.
    pub fn would_lose_previews(&self, frame: &Frame) -> bool {
        let (old, new) = (&self.shown.buffer, &frame.buffer);
        let is_lost = |preview: &Preview| {
            preview
                .frame
                .buffer
                .area
                .rows()
                .any(|row| row_differs(old, new, row))
        };
        frame.reads == self.shown.reads
            && old.area == new.area
            && self.previews.first().is_some_and(is_lost)
    }

    /// Its base must be rows of the latest frame shown. A key may have been echoed, which makes it useless.
    pub fn keep(&mut self, preview: Preview) {
        if preview.frame.reads == self.shown.reads + 1 {
            self.previews.push(preview);
        }
    }

    /// Echoes a key that follows `reads` reads of the keyboard, if the screen has caught up with them all, and says
    /// whether it did.
    pub fn echo(&mut self, key: Key, reads: u64) -> io::Result<bool> {
        if reads != self.shown.reads {
            return Ok(false);
        } else if let Some(preview) = self.previews.iter_mut().find(|preview| preview.key == key) {
            self.terminal.write_all(&preview.codes)?;
            self.terminal.flush()?;
            self.shown.take_rows(&mut preview.frame);
        } else {
            match self
                .echo
                .as_ref()
                .map_or(Ok(None), |echo| echo.write(key, &mut self.terminal))?
            {
                Some(Echoed::Row) => self.shown.forget_cursor_row(),
                Some(Echoed::Cursor) => {}
                None => return Ok(false),
            }
            (self.shown.cursor, self.shown.reads) = (UNKNOWN_PLACE, reads + 1);
        }
        self.expect_nothing();
        Ok(true)
    }

    fn expect_nothing(&mut self) {
        self.echo = None;
        self.previews.clear();
    }
}

impl Frame {
    /// A copy of the whole rows that `area` touches, if there are any.
    pub fn rows(&self, area: Rect) -> Option<Frame> {
        let area = Rect {
            x: 0,
            width: self.buffer.area.width,
            ..area
        }
        .intersection(self.buffer.area);
        let rows = || Buffer {
            area,
            content: row_cells(&self.buffer, area).to_vec(),
        };
        (!area.is_empty()).then(|| Frame {
            buffer: rows(),
            ..*self
        })
    }

    /// A character most often continues the word before it, so it takes that style.
    fn style_at_cursor(&self) -> Option<Style> {
        let Position { x, y } = self.cursor?;
        self.buffer.cell((x.saturating_sub(1), y)).map(Cell::style)
    }

    fn take_rows(&mut self, part: &mut Frame) {
        let cells = cells_of(&self.buffer, part.buffer.area);
        self.buffer.content[cells].swap_with_slice(&mut part.buffer.content);
        (self.cursor, self.reads) = (part.cursor, part.reads);
    }

    /// Gives the row a style that no theme has, so that every cell of it counts as changed.
    fn forget_cursor_row(&mut self) {
        if let Some(row) = self
            .cursor
            .and_then(|cursor| self.buffer.area.rows().nth(cursor.y.into()))
        {
            self.buffer.set_style(row, Modifier::all());
        }
    }
}

fn changed_rows(old: &Buffer, new: &Buffer) -> Vec<Rect> {
    new.area
        .rows()
        .filter(|&row| row_differs(old, new, row))
        .collect()
}

fn row_differs(old: &Buffer, new: &Buffer, row: Rect) -> bool {
    row_cells(old, row)
        .iter()
        .zip(row_cells(new, row))
        .any(differ)
}

fn row_cells(buffer: &Buffer, row: Rect) -> &[Cell] {
    &buffer.content[cells_of(buffer, row)]
}

/// `rows` is as wide as the buffer.
fn cells_of(buffer: &Buffer, rows: Rect) -> Range<usize> {
    let start = buffer.index_of(rows.x, rows.y);
    start..start + rows.area() as usize
}

fn write_changes([old, new]: [&[Cell]; 2], row: Rect, pen: &mut Pen<impl Write>) -> io::Result<()> {
    // A wide character covers its neighbour, which takes ratatui's slower diff.
    if old
        .iter()
        .chain(new)
        .any(|cell| cell.symbol().len() > 1 && cell.cell_width() != 1)
    {
        let [old, new] = [old, new].map(|cells| Buffer {
            area: row,
            content: cells.to_vec(),
        });
        return old.diff_iter(&new).try_for_each(|change| pen.write(change));
    }
    let mut changes = (row.x..row.right())
        .zip(old.iter().zip(new))
        .filter(|&(_, cells)| differ(cells));
    changes.try_for_each(|(x, (_, cell))| pen.write((x, row.y, cell)))
}

fn differ((old, new): (&Cell, &Cell)) -> bool {
    let style = |cell: &Cell| (cell.fg, cell.bg, cell.modifier);
    let (before, after) = (old.symbol(), new.symbol());
    // Blank cells share one symbol, and most cells are blank.
    style(old) != style(new) || !(std::ptr::eq(before, after) || before.bytes().eq(after.bytes()))
}
