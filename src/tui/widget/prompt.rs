//! A question that is answered with a line of text.

use crossterm::event::{KeyCode, MouseEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::{FRAME_COLUMNS, Field, Hint, Modal, Response, after, frame, place, row};
use crate::text::Lang;
use crate::tui::input::Key;
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

const WIDTH: u16 = 72;

pub struct Prompt {
    title: String,
    field: Field,
    /// The lines under the field: advice, or what was wrong with the last answer.
    notes: Vec<(String, Role)>,
    /// The answers that the arrows go through. The first is the one offered.
    answers: Vec<String>,
    shown: usize,
}

impl Prompt {
    pub fn new(title: impl Into<String>, offered: &str) -> Prompt {
        let answers = vec![offered.to_owned()];
        Prompt {
            title: title.into(),
            field: Field::new(offered),
            notes: Vec::new(),
            answers,
            shown: 0,
        }
    }

    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Prompt {
        self.notes.push((note.into(), Role::Muted));
        self
    }

    /// Says why the offered text was refused, and leaves it ready to be mended.
    #[must_use]
    pub fn with_error(mut self, error: &str) -> Prompt {
        self.notes.insert(0, (format!("✖ {error}"), Role::Error));
        self.field.deselect();
        self
    }

    #[must_use]
    pub fn with_history(mut self, earlier: impl IntoIterator<Item = String>) -> Prompt {
        for answer in earlier {
            if !self.answers.contains(&answer) {
                self.answers.push(answer);
            }
        }
        self
    }

    fn recall(&mut self, steps: usize) {
        self.shown = (self.shown + steps) % self.answers.len();
        self.field = Field::new(&self.answers[self.shown]);
    }
}

impl Modal for Prompt {
    fn key(&mut self, key: Key) -> Response {
        match key.code {
            KeyCode::Enter => return Response::Entered(self.field.text().trim().to_owned()),
            KeyCode::Up if self.answers.len() > 1 => self.recall(1),
            KeyCode::Down if self.answers.len() > 1 => self.recall(self.answers.len() - 1),
            _ if self.field.key(key) => {}
            _ => return Response::Ignored,
        }
        Response::Handled
    }

    fn mouse(&mut self, _mouse: MouseEvent) -> Response {
        Response::Handled
    }

    fn paste(&mut self, text: &str) -> Response {
        self.field.paste(text);
        Response::Handled
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position> {
        let width = WIDTH.min(area.width.saturating_sub(FRAME_COLUMNS));
        let wrapped = |(note, role): &(String, Role)| {
            paint::wrap(&paint::prose(note, *role, look), width.into())
        };
        let notes: Vec<_> = self.notes.iter().flat_map(wrapped).collect();
        let inner = frame(
            &self.title,
            place(area, width, notes.len() + 1),
            buffer,
            look,
        );
        paint::line(&look.span("›", Role::Key).into(), inner, buffer);
        for (nth, note) in notes.iter().enumerate() {
            paint::line(note, row(inner, nth + 1), buffer);
        }
        self.field.draw(after(row(inner, 0), 2), buffer, look)
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        let mut hints = vec![
            ("Enter", lang.pick("accept", "aceptar")),
            ("←→", lang.pick("edit", "editar")),
        ];
        hints.extend((self.answers.len() > 1).then(|| ("↑↓", lang.pick("others", "otras"))));
        hints.push(("Esc", lang.pick("cancel", "cancelar")));
        hints
    }
}
