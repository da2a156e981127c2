//! One line of editable text.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::Look;
use super::area::cells;
use crate::editor::{Document, Language, Motion, editing, motion};
use crate::ide::input::{Key, KeyCode};
use crate::ide::theme::Role;

pub struct TextField {
    document: Document,
    /// The first column in view.
    left: usize,
}

impl TextField {
    /// The text starts selected, so that typing replaces it and an arrow keeps it.
    pub fn new(text: &str) -> TextField {
        let mut document = Document::new(&one_line(text), Language::Plain);
        motion::select_all(&mut document);
        TextField { document, left: 0 }
    }

    pub fn text(&self) -> String {
        self.document.text().to_string()
    }

    pub fn deselect(&mut self) {
        motion::move_cursor(&mut self.document, Motion::DocumentEnd, false);
    }

    pub fn paste(&mut self, text: &str) {
        editing::paste(&mut self.document, &one_line(text));
    }

    /// False for a key that does not edit a line.
    pub fn key(&mut self, key: Key) -> bool {
        let document = &mut self.document;
        let is_chord = key.ctrl || key.alt;
        let backward = if is_chord {
            Motion::WordLeft
        } else {
            Motion::Left
        };
        let forward = if is_chord {
            Motion::WordRight
        } else {
            Motion::Right
        };
        match key.code {
            KeyCode::Char(typed) if !is_chord => editing::paste(document, &typed.to_string()),
            KeyCode::Left => motion::move_cursor(document, backward, key.shift),
            KeyCode::Right => motion::move_cursor(document, forward, key.shift),
            KeyCode::Home => motion::move_cursor(document, Motion::DocumentStart, key.shift),
            KeyCode::End => motion::move_cursor(document, Motion::DocumentEnd, key.shift),
            KeyCode::Backspace => editing::delete(document, backward),
            KeyCode::Delete => editing::delete(document, forward),
            _ if key.is_ctrl('a') => motion::select_all(document),
            _ if key.is_ctrl('u') => editing::set_text(document, ""),
            _ if key.is_ctrl('z') => {
                document.undo();
            }
            _ => return false,
        }
        true
    }

    /// Gives the place of the cursor.
    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position> {
        if area.is_empty() {
            return None;
        }
        let line = self.document.line_view(0);
        let last_column = usize::from(area.width) - 1;
        let cursor = line.column_of(self.document.cursor());
        let text_width = line.column_of(line.bytes.end);
        self.left = self.left.min(text_width.saturating_sub(last_column));
        self.left = self.left.clamp(cursor.saturating_sub(last_column), cursor);

        let right = self.left + usize::from(area.width);
        let selected = self.document.selection().range();
        let in_view = line
            .glyphs_from(self.left)
            .filter(|glyph| glyph.column >= self.left);
        for glyph in in_view.take_while(|glyph| glyph.end_column() <= right) {
            let style = if selected.contains(&glyph.bytes.start) {
                look.style(Role::Selection)
            } else {
                Style::new()
            };
            buffer.set_string(
                area.x + cells(glyph.column - self.left),
                area.y,
                &glyph.text,
                style,
            );
        }
        Some(Position::new(area.x + cells(cursor - self.left), area.y))
    }
}

fn one_line(text: &str) -> String {
    text.lines()
        .collect::<Vec<_>>()
        .join(" ")
        .replace('\r', " ")
}
