//! Remembers what the terminal shows, and sends it only what differs.

use std::io::{self, Write};

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::queue;
use ratatui::backend::{Backend, ClearType, CrosstermBackend};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::Modifier;

use super::echo::Echo;
use super::input::Key;
use crate::editor::PlainKeys;

/// One picture of the IDE.
#[derive(Default)]
pub struct Frame {
    pub buffer: Buffer,
    pub cursor: Option<Position>,
    /// What the next key may be expected to do at the cursor.
    pub plain_keys: Option<PlainKeys>,
    /// How many reads of the keyboard the IDE had received.
    pub reads: u64,
}

pub struct Display<W: Write> {
    backend: CrosstermBackend<W>,
    shown: Frame,
    echo: Option<Echo>,
}

impl<W: Write> Display<W> {
    pub fn new(terminal: W) -> Display<W> {
        Display { backend: CrosstermBackend::new(terminal), shown: Frame::default(), echo: None }
    }

    /// For what is not drawn in cells.
    pub fn terminal(&mut self) -> &mut impl Write {
        &mut self.backend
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
            self.backend.clear_region(ClearType::All)?;
            (self.shown.buffer, self.shown.cursor) = (Buffer::empty(frame.buffer.area), None);
        }
        let mut rows =
            frame.buffer.area.rows().filter(|&row| differs(&self.shown.buffer, &frame.buffer, row)).peekable();
        if rows.peek().is_some() || frame.cursor != self.shown.cursor {
            queue!(self.backend, Hide)?;
            for row in rows {
                let [old, new] =
                    [&self.shown, frame].map(|it| Buffer { area: row, content: row_cells(&it.buffer, row).to_vec() });
                self.backend.draw(old.diff_iter(&new))?;
            }
            if let Some(Position { x, y }) = frame.cursor {
                queue!(self.backend, MoveTo(x, y), Show)?;
            }
        }
        std::mem::swap(&mut self.shown, frame);
        self.echo = self.shown.echo();
        Write::flush(&mut self.backend)
    }

    /// Echoes a key that follows `reads` reads of the keyboard, if the screen has caught up with them all, and says
    /// whether it did.
    pub fn echo(&mut self, key: Key, reads: u64) -> io::Result<bool> {
        let Some(echo) = self.echo.as_ref().filter(|_| reads == self.shown.reads) else { return Ok(false) };
        let is_echoed = echo.write(key, &mut self.backend)?;
        if is_echoed {
            self.echo = None;
            self.shown.reads += 1;
            self.shown.forget_cursor_row();
        }
        Ok(is_echoed)
    }
}

impl Frame {
    /// A character most often continues the word before it, so it takes that style.
    fn echo(&self) -> Option<Echo> {
        let Position { x, y } = self.cursor?;
        Echo::new(self.plain_keys?, self.buffer.cell((x.saturating_sub(1), y))?.style())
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

/// Few rows change in a frame, and this tells which in a fraction of the time that a diff takes.
fn differs(old: &Buffer, new: &Buffer, row: Rect) -> bool {
    row_cells(old, row).iter().zip(row_cells(new, row)).any(|(old, new)| {
        let style = |cell: &Cell| (cell.fg, cell.bg, cell.underline_color, cell.modifier);
        style(old) != style(new) || !old.symbol().bytes().eq(new.symbol().bytes())
    })
}
