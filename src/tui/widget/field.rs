//! One line of editable text.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::cells;
use crate::editor::Language;
use crate::editor::{Document, EditOptions, Motion};
use crate::tui::Look;
use crate::tui::input::Key;
use crate::tui::theme::Role;

pub struct Field {
    document: Box<Document>,
    left: usize,
}

impl Field {
    /// The text starts selected, so that typing replaces it and an arrow keeps it.
    pub fn new(text: &str) -> Field {
        let mut document = Box::new(Document::new(&one_line(text), Language::default()));
        document.options = EditOptions {
            auto_indent: false,
            auto_close: false,
            ..EditOptions::default()
        };
        document.select_all();
        Field { document, left: 0 }
    }

    pub fn text(&self) -> String {
        self.document.text().to_string()
    }

    pub fn deselect(&mut self) {
        self.document.move_cursor(Motion::DocumentEnd, false);
    }

    pub fn paste(&mut self, text: &str) {
        self.document.paste(&one_line(text));
    }

    /// False for a key that does not edit a line.
    pub fn key(&mut self, key: Key) -> bool {
        let document = &mut self.document;
        let by_word = key.ctrl || key.alt;
        let (back, forward) = if by_word {
            (Motion::WordLeft, Motion::WordRight)
        } else {
            (Motion::Left, Motion::Right)
        };
        match key.code {
            KeyCode::Char(typed) if !by_word => document.paste(typed.encode_utf8(&mut [0; 4])),
            KeyCode::Left => document.move_cursor(back, key.shift),
            KeyCode::Right => document.move_cursor(forward, key.shift),
            KeyCode::Home => document.move_cursor(Motion::DocumentStart, key.shift),
            KeyCode::End => document.move_cursor(Motion::DocumentEnd, key.shift),
            KeyCode::Backspace => document.delete(back),
            KeyCode::Delete => document.delete(forward),
            _ if key.is_ctrl('a') => document.select_all(),
            _ if key.is_ctrl('u') => drop(document.set_text("")),
            _ if key.is_ctrl('z') => drop(document.undo()),
            _ => return false,
        }
        true
    }

    /// Gives the place of the cursor.
    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position> {
        let last_column = usize::from(area.width)
            .checked_sub(1)
            .filter(|_| area.height > 0)?;
        let cursor = self.document.column_of(self.document.cursor());
        let end = self.document.column_of(self.document.text().len_bytes());
        self.left = self
            .left
            .min(end.saturating_sub(last_column))
            .clamp(cursor.saturating_sub(last_column), cursor);
        let (columns, selected) = (
            self.left..self.left + last_column + 1,
            self.document.selection().range(),
        );
        for glyph in self.document.glyphs(0, columns.clone()) {
            if columns.start <= glyph.column && glyph.end_column() <= columns.end {
                let style = selected
                    .contains(&glyph.bytes.start)
                    .then(|| look.style(Role::Selection));
                let x = area.x + cells(glyph.column - self.left);
                buffer.set_string(x, area.y, &glyph.text, style.unwrap_or_default());
            }
        }
        Some(Position::new(area.x + cells(cursor - self.left), area.y))
    }
}

fn one_line(text: &str) -> String {
    text.lines().collect::<Vec<_>>().join(" ")
}
