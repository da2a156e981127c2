//! Writes cells to the terminal with few escape codes.

use std::io::{self, Write};

use crossterm::cursor::MoveTo;
use crossterm::queue;
use crossterm::style::{
    Attribute, SetAttribute, SetAttributes, SetBackgroundColor, SetForegroundColor,
};
use ratatui::backend::IntoCrossterm;
use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier, Style};

/// The modifiers of a theme that show on a space.
const SEEN_ON_SPACE: Modifier = Modifier::REVERSED.union(Modifier::UNDERLINED);

/// The terminal's state. It starts in the default style, and [`Pen::lift`] leaves it so.
pub struct Pen<'t, W: Write> {
    terminal: &'t mut W,
    place: Option<(u16, u16)>,
    ink: Color,
    paper: Color,
    modifier: Modifier,
}

impl<'t, W: Write> Pen<'t, W> {
    pub fn new(terminal: &'t mut W) -> Pen<'t, W> {
        Pen {
            terminal,
            place: None,
            ink: Color::Reset,
            paper: Color::Reset,
            modifier: Modifier::empty(),
        }
    }

    pub fn write(&mut self, (x, y, cell): (u16, u16, &Cell)) -> io::Result<()> {
        if self.place.replace((x.saturating_add(1), y)) != Some((x, y)) {
            queue!(self.terminal, MoveTo(x, y))?;
        }
        // The spaces between words would otherwise change the colour twice each.
        let shows_ink =
            cell.symbol() != " " || (cell.modifier | self.modifier).intersects(SEEN_ON_SPACE);
        if shows_ink && self.modifier != cell.modifier {
            self.set_modifier(cell.modifier)?;
        }
        if shows_ink && std::mem::replace(&mut self.ink, cell.fg) != cell.fg {
            queue!(self.terminal, SetForegroundColor(cell.fg.into_crossterm()))?;
        }
        if std::mem::replace(&mut self.paper, cell.bg) != cell.bg {
            queue!(self.terminal, SetBackgroundColor(cell.bg.into_crossterm()))?;
        }
        self.terminal.write_all(cell.symbol().as_bytes())
    }

    pub fn lift(self) -> io::Result<()> {
        queue!(self.terminal, SetAttribute(Attribute::Reset))
    }

    /// Terminals differ in how one attribute is turned off, so all are, and the colours with them.
    fn set_modifier(&mut self, wanted: Modifier) -> io::Result<()> {
        if !wanted.contains(std::mem::replace(&mut self.modifier, wanted)) {
            queue!(self.terminal, SetAttribute(Attribute::Reset))?;
            (self.ink, self.paper) = (Color::Reset, Color::Reset);
        }
        queue!(
            self.terminal,
            SetAttributes(
                Style::new()
                    .add_modifier(wanted)
                    .into_crossterm()
                    .attributes
            )
        )
    }
}
