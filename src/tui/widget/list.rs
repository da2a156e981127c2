//! The scrolling of rows, with and without a chosen one.

use std::ops::Range;

use crossterm::event::{KeyCode, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{after, cells, pointer, row};
use crate::tui::input::Key;
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

pub const WHEEL_ROWS: isize = 3;

/// How far a key moves in a list that shows `page` rows.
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

pub fn wheel_direction(mouse: MouseEvent) -> Option<isize> {
    match mouse.kind {
        MouseEventKind::ScrollUp => Some(-1),
        MouseEventKind::ScrollDown => Some(1),
        _ => None,
    }
}

/// Which rows of a long text are in view.
#[derive(Default)]
pub struct Scroll {
    top: usize,
    area: Rect,
    length: usize,
}

impl Scroll {
    pub fn key(&mut self, key: Key) -> bool {
        key_distance(key, self.area.height)
            .map(|rows| self.scroll(rows))
            .is_some()
    }

    pub fn mouse(&mut self, mouse: MouseEvent) -> bool {
        wheel_direction(mouse)
            .map(|direction| self.scroll(direction * WHEEL_ROWS))
            .is_some()
    }

    pub fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows).min(self.last_top());
    }

    pub fn overflows(&self) -> bool {
        self.last_top() > 0
    }

    fn last_top(&self) -> usize {
        self.length.saturating_sub(self.area.height.into())
    }

    /// Takes the size of the text and of its place, and gives the rows to draw.
    pub fn fit(&mut self, length: usize, area: Rect) -> Range<usize> {
        (self.length, self.area) = (length, area);
        self.scroll(0);
        self.top..length.min(self.top + usize::from(area.height))
    }

    pub fn draw(&mut self, lines: &[Line], area: Rect, buffer: &mut Buffer, look: Look) {
        for (nth, line) in lines[self.fit(lines.len(), area)].iter().enumerate() {
            paint::line(line, row(area, nth), buffer);
        }
        self.draw_bar(buffer, look);
    }

    /// Marks, in the column to the right of the rows, which part of them is in view.
    pub fn draw_bar(&self, buffer: &mut Buffer, look: Look) {
        let height = usize::from(self.area.height);
        if self.overflows() && height > 0 {
            let size = (height * height / self.length).max(1);
            let start = self.top * (height - size) / self.last_top();
            for y in (start..start + size).map(|nth| self.area.y + cells(nth)) {
                if let Some(cell) = buffer.cell_mut((self.area.right(), y)) {
                    cell.set_symbol("▐").set_style(look.style(Role::Muted));
                }
            }
        }
    }
}

/// The chosen row of a list, which is kept in view.
#[derive(Default)]
pub struct Cursor {
    pub index: usize,
    scroll: Scroll,
}

impl Cursor {
    /// Up from the first row goes to the last, and down from the last to the first.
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
    pub fn mouse(&mut self, mouse: MouseEvent, length: usize) -> bool {
        self.step(wheel_direction(mouse).unwrap_or(0), length);
        let is_click = mouse.kind == MouseEventKind::Down(MouseButton::Left)
            && self.scroll.area.contains(pointer(mouse));
        let clicked =
            is_click.then(|| self.scroll.top + usize::from(mouse.row - self.scroll.area.y));
        clicked
            .filter(|&index| index < length)
            .map(|index| self.index = index)
            .is_some()
    }

    fn step(&mut self, rows: isize, length: usize) {
        self.index = self
            .index
            .saturating_add_signed(rows)
            .min(length.saturating_sub(1));
    }

    /// Draws the rows in view. `content` gives a row's text, and what goes at its right edge if there is room.
    pub fn draw(
        &mut self,
        length: usize,
        area: Rect,
        buffer: &mut Buffer,
        look: Look,
        content: impl Fn(usize) -> (Line<'static>, Line<'static>),
    ) {
        self.step(0, length);
        let lowest_top = (self.index + 1).saturating_sub(area.height.max(1).into());
        self.scroll.top = self.scroll.top.clamp(lowest_top, self.index);
        for (nth, index) in self.scroll.fit(length, area).enumerate() {
            let ((label, aside), place) = (content(index), row(area, nth));
            let text = after(place, 2);
            let used = paint::line(&label, text, buffer).saturating_add(2);
            paint::line(
                &aside,
                after(
                    text,
                    used.max(text.width.saturating_sub(cells(aside.width() + 1))),
                ),
                buffer,
            );
            if index == self.index {
                paint::line(&"▸".into(), place, buffer);
                buffer.set_style(place, look.style(Role::Selected));
            }
        }
        self.scroll.draw_bar(buffer, look);
    }
}
