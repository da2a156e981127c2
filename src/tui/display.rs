//! Remembers what the terminal shows, and sends it only what differs.

use std::io::{self, Write};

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

pub struct Display<W: Write> {
    terminal: W,
    shown: Frame,
    echo: Option<Echo>,
}

impl<W: Write> Display<W> {
    pub fn new(terminal: W) -> Display<W> {
        Display { terminal, shown: Frame::default(), echo: None }
    }

    /// For what is not drawn in cells.
    pub fn terminal(&mut self) -> &mut impl Write {
        &mut self.terminal
    }

    /// Makes the next frame start from a blank screen, and echoes nothing until then.
    pub fn invalidate(&mut self) {
        (self.shown.buffer, self.echo) = (Buffer::default(), None);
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
        if let Some(shift) = Shift::between(&self.shown.buffer, &frame.buffer) {
            queue!(self.terminal, Hide)?;
            shift.apply(&mut self.shown.buffer, &mut self.terminal)?;
            self.shown.cursor = UNKNOWN_PLACE;
        }
        let (old, new) = (&self.shown.buffer, &frame.buffer);
        let has_changed = |&row: &Rect| row_cells(old, row).iter().zip(row_cells(new, row)).any(differ);
        let mut rows = new.area.rows().filter(has_changed).peekable();
        if rows.peek().is_some() || frame.cursor != self.shown.cursor {
            queue!(self.terminal, Hide)?;
            let mut pen = Pen::new(&mut self.terminal);
            rows.try_for_each(|row| write_changes([old, new].map(|buffer| row_cells(buffer, row)), row, &mut pen))?;
            pen.lift()?;
            if let Some(Position { x, y }) = frame.cursor {
                queue!(self.terminal, MoveTo(x, y), Show)?;
            }
        }
        std::mem::swap(&mut self.shown, frame);
        self.echo = None;
        self.terminal.flush()
    }

    /// Gets ready to echo, if the screen shows the IDE as it is after `reads` reads of the keyboard.
    pub fn expect(&mut self, forecast: Forecast, reads: u64) {
        let style = self.shown.style_at_cursor().filter(|_| reads == self.shown.reads);
        self.echo = style.and_then(|style| Echo::new(forecast, style));
    }

    /// Echoes a key that follows `reads` reads of the keyboard, if the screen has caught up with them all, and says
    /// whether it did.
    pub fn echo(&mut self, key: Key, reads: u64) -> io::Result<bool> {
        let Some(echo) = self.echo.as_ref().filter(|_| reads == self.shown.reads) else { return Ok(false) };
        match echo.write(key, &mut self.terminal)? {
            Some(Echoed::Row) => self.shown.forget_cursor_row(),
            Some(Echoed::Cursor) => {}
            None => return Ok(false),
        }
        (self.echo, self.shown.cursor) = (None, UNKNOWN_PLACE);
        self.shown.reads += 1;
        Ok(true)
    }
}

impl Frame {
    /// A character most often continues the word before it, so it takes that style.
    fn style_at_cursor(&self) -> Option<Style> {
        let Position { x, y } = self.cursor?;
        self.buffer.cell((x.saturating_sub(1), y)).map(Cell::style)
    }

    /// Gives the row a style that no theme has, so that every cell of it counts as changed.
    fn forget_cursor_row(&mut self) {
        if let Some(row) = self.cursor.and_then(|cursor| self.buffer.area.rows().nth(cursor.y.into())) {
            self.buffer.set_style(row, Modifier::all());
        }
    }
}

fn row_cells(buffer: &Buffer, row: Rect) -> &[Cell] {
    &buffer.content[buffer.index_of(row.x, row.y)..][..row.width.into()]
}

fn write_changes([old, new]: [&[Cell]; 2], row: Rect, pen: &mut Pen<impl Write>) -> io::Result<()> {
    // A wide character covers its neighbour, which takes ratatui's slower diff.
    if old.iter().chain(new).any(|cell| cell.symbol().len() > 1 && cell.cell_width() != 1) {
        let [old, new] = [old, new].map(|cells| Buffer { area: row, content: cells.to_vec() });
        return old.diff_iter(&new).try_for_each(|change| pen.write(change));
    }
    let mut changes = (row.x..row.right()).zip(old.iter().zip(new)).filter(|&(_, cells)| differ(cells));
    changes.try_for_each(|(x, (_, cell))| pen.write((x, row.y, cell)))
}

fn differ((old, new): (&Cell, &Cell)) -> bool {
    let style = |cell: &Cell| (cell.fg, cell.bg, cell.modifier);
    let (before, after) = (old.symbol(), new.symbol());
    // Blank cells share one symbol, and most cells are blank.
    style(old) != style(new) || !(std::ptr::eq(before, after) || before.bytes().eq(after.bytes()))
}
