//! The pieces that take the keyboard for a while. None of them knows what its answer will be used for.

mod dialog;
mod field;
mod list;
mod pager;
mod picker;
mod prompt;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

pub use self::dialog::Dialog;
pub use self::field::Field;
pub use self::list::{Cursor, Scroll, WHEEL_ROWS, key_distance, wheel_direction};
pub use self::pager::{Pager, beside};
pub use self::picker::{Item, Picker, rank};
pub use self::prompt::Prompt;
use super::Look;
use super::input::Key;
use super::theme::Role;
use crate::text::Lang;

/// What a key or a click did to a widget.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Response {
    /// It means nothing here.
    Ignored,
    Handled,
    /// The item with this index is now the chosen one, though not yet accepted.
    Highlighted(usize),
    Chose(usize),
    Entered(String),
    Cancelled,
}

/// A key and what it does now, for the bottom line.
pub type Hint = (&'static str, &'static str);

/// A widget drawn over the text, which takes every key until it closes.
pub trait Modal {
    fn key(&mut self, key: Key) -> Response;

    fn mouse(&mut self, mouse: MouseEvent) -> Response;

    fn paste(&mut self, _text: &str) -> Response {
        Response::Handled
    }

    /// Draws itself somewhere in `area`, and gives the place of its text cursor, if it has one.
    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position>;

    /// The rows at the bottom of `area` that the text should leave to it.
    fn hidden_rows(&self, _area: Rect) -> u16 {
        0
    }

    fn hints(&self, lang: Lang) -> Vec<Hint>;
}

pub fn pointer(mouse: MouseEvent) -> Position {
    Position::new(mouse.column, mouse.row)
}

/// The `nth` row of `area`; empty past the last.
pub fn row(area: Rect, nth: usize) -> Rect {
    match u16::try_from(nth) {
        Ok(nth) if nth < area.height => Rect {
            y: area.y + nth,
            height: 1,
            ..area
        },
        _ => Rect { height: 0, ..area },
    }
}

/// What is left of `area` under its first `rows`.
pub fn below(area: Rect, rows: u16) -> Rect {
    let rows = rows.min(area.height);
    Rect {
        y: area.y + rows,
        height: area.height - rows,
        ..area
    }
}

/// What is left of `area` to the right of its first `columns`.
pub fn after(area: Rect, columns: u16) -> Rect {
    let columns = columns.min(area.width);
    Rect {
        x: area.x + columns,
        width: area.width - columns,
        ..area
    }
}

/// A count of cells, or the most that a screen can have.
pub fn cells(count: usize) -> u16 {
    u16::try_from(count).unwrap_or(u16::MAX)
}

/// Paints `area` blank, in the style of `role`.
pub fn clear(area: Rect, role: Role, buffer: &mut Buffer, look: Look) {
    let area = area.intersection(buffer.area);
    Clear.render(area, buffer);
    buffer.set_style(area, look.style(Role::Text).patch(look.style(role)));
    // A wide character just outside would spill over the edge.
    for y in (area.top()..area.bottom()).filter(|_| area.x > 0 && area.width > 0) {
        let neighbour = &mut buffer[(area.x - 1, y)];
        if unicode_width::UnicodeWidthStr::width(neighbour.symbol()) > 1 {
            neighbour.set_symbol(" ");
        }
    }
}

/// The columns that a popup's frame and padding take.
const FRAME_COLUMNS: u16 = 4;

/// Where a popup goes that has room for `width` by `height` cells inside: centred, and near the top.
fn place(area: Rect, width: u16, height: usize) -> Rect {
    let (width, height) = (
        width.saturating_add(FRAME_COLUMNS).min(area.width),
        cells(height + 2).min(area.height),
    );
    Rect::new(
        area.x + (area.width - width) / 2,
        area.y + (area.height - height).min(1),
        width,
        height,
    )
}

/// Draws a popup's frame, and gives the area inside its padding.
fn frame(title: &str, area: Rect, buffer: &mut Buffer, look: Look) -> Rect {
    clear(area, Role::Popup, buffer, look);
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(look.style(Role::BorderFocused));
    block
        .title(look.span(format!(" {title} "), Role::Title))
        .render(area, buffer);
    area.inner(Margin::new(FRAME_COLUMNS / 2, 1))
}
