//! The scrolling of rows, with and without a chosen one.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::Look;
use super::area::{after, cells};
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint;
use crate::ide::theme::Role;

/// The rows that one notch of the wheel scrolls.
pub const WHEEL_ROWS: isize = 3;

/// The rows that a key moves by, in a list that shows `page` of them.
pub fn key_distance(key: Key, page: u16) -> Option<isize> {
    let page = page.max(1) as isize;
    match key.code {
        KeyCode::Up => Some(-1),
        KeyCode::Down => Some(1),
        KeyCode::PageUp => Some(-page),
        KeyCode::PageDown => Some(page),
        KeyCode::Home => Some(isize::MIN),
        KeyCode::End => Some(isize::MAX),
        _ => None,
    }
}

/// The rows of a long text that are in view.
#[derive(Default)]
pub struct Scroll {
    top: usize,
    area: Rect,
    length: usize,
}

impl Scroll {
    /// False for a key that does not scroll.
    pub fn key(&mut self, key: Key) -> bool {
        let Some(rows) = key_distance(key, self.area.height) else {
            return false;
        };
        self.scroll(rows);
        true
    }

    pub fn mouse(&mut self, mouse: Mouse) {
        self.scroll(mouse.wheel() * WHEEL_ROWS);
    }

    pub fn overflows(&self) -> bool {
        self.last_top() > 0
    }

    pub fn draw(&mut self, lines: &[Line], area: Rect, buffer: &mut Buffer, look: Look) {
        paint::lines(&lines[self.fit(lines.len(), area)], area, buffer);
        self.draw_bar(buffer, look);
    }

    fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows).min(self.last_top());
    }

    fn last_top(&self) -> usize {
        self.length.saturating_sub(self.area.height.into())
    }

    /// Takes the size of the text and of its place, and gives the rows to draw.
    fn fit(&mut self, length: usize, area: Rect) -> Range<usize> {
        self.length = length;
        self.area = area;
        self.top = self.top.min(self.last_top());
        self.top..length.min(self.top + usize::from(area.height))
    }

    /// Marks, in the column to the right of the rows, which part of them is in view.
    fn draw_bar(&self, buffer: &mut Buffer, look: Look) {
        let height = usize::from(self.area.height);
        if !self.overflows() || height == 0 {
            return;
        }
        let size = (height * height / self.length).max(1);
        let start = self.top * (height - size) / self.last_top();
        for row in start..start + size {
            if let Some(cell) = buffer.cell_mut((self.area.right(), self.area.y + cells(row))) {
                cell.set_symbol("▐").set_style(look.style(Role::Muted));
            }
        }
    }
}

/// One row of a list.
pub struct Row {
    pub label: Line<'static>,
    /// This goes at the right edge, if there is room.
    pub aside: Line<'static>,
}

impl Row {
    pub fn plain(label: Line<'static>) -> Row {
        Row {
            label,
            aside: Line::default(),
        }
    }
}

/// The chosen row of a list, which is kept in view.
#[derive(Default)]
pub struct ListCursor {
    pub index: usize,
    scroll: Scroll,
}

impl ListCursor {
    /// Starts with the chosen row near the top, so that the rows after it are in view.
    pub fn at(index: usize) -> ListCursor {
        let scroll = Scroll {
            top: index.saturating_sub(1),
            ..Scroll::default()
        };
        ListCursor { index, scroll }
    }

    /// The start of the chosen row, as last drawn. Screen readers read from the terminal's cursor.
    pub fn cell(&self) -> Option<Position> {
        let row = self.index.checked_sub(self.scroll.top)?;
        Some(self.scroll.area.rows().nth(row)?.as_position())
    }

    /// The arrows wrap around the ends. False for a key that does not move in a list.
    pub fn key(&mut self, key: Key, length: usize) -> bool {
        match key_distance(key, self.scroll.area.height) {
            Some(-1) if self.index == 0 => self.step(isize::MAX, length),
            Some(1) if self.index + 1 >= length => self.index = 0,
            Some(rows) => self.step(rows, length),
            None => return false,
        }
        true
    }

    /// Follows the wheel and clicks. True for a click on a row.
    pub fn mouse(&mut self, mouse: Mouse, length: usize) -> bool {
        self.step(mouse.wheel(), length);
        if !mouse.is_click() || !self.scroll.area.contains(mouse.cell) {
            return false;
        }
        let clicked = self.scroll.top + usize::from(mouse.cell.y - self.scroll.area.y);
        if clicked < length {
            self.index = clicked;
        }
        clicked < length
    }

    /// Draws the rows in view, of a list of `length`.
    pub fn draw(
        &mut self,
        length: usize,
        area: Rect,
        buffer: &mut Buffer,
        look: Look,
        row_at: impl Fn(usize) -> Row,
    ) {
        self.step(0, length);
        let lowest_top = (self.index + 1).saturating_sub(area.height.max(1).into());
        self.scroll.top = self.scroll.top.clamp(lowest_top, self.index);
        for (place, index) in area.rows().zip(self.scroll.fit(length, area)) {
            let Row { label, aside } = row_at(index);
            let text_area = after(place, 2);
            let after_label = paint::line(&label, text_area, buffer).saturating_add(2);
            let right_aligned = text_area.width.saturating_sub(cells(aside.width() + 1));
            paint::line(
                &aside,
                after(text_area, after_label.max(right_aligned)),
                buffer,
            );
            if index == self.index {
                paint::line(&"►".into(), place, buffer);
                buffer.set_style(place, look.style(Role::Selected));
            }
        }
        self.scroll.draw_bar(buffer, look);
    }

    fn step(&mut self, rows: isize, length: usize) {
        self.index = self
            .index
            .saturating_add_signed(rows)
            .min(length.saturating_sub(1));
    }
}
