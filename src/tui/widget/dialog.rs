//! A question with a few answers.

use crossterm::event::{KeyCode, MouseEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::{Cursor, FRAME_COLUMNS, Hint, Modal, Response, below, cells, frame, place, row};
use crate::text::Lang;
use crate::tui::input::Key;
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

const WIDTH: u16 = 62;

pub struct Dialog {
    title: String,
    question: String,
    /// Each with the letter that chooses it, if any. Enter chooses the first, so that one should lose nothing.
    answers: Vec<(Option<char>, String)>,
    cursor: Cursor,
}

impl Dialog {
    pub fn new(title: &str, question: &str, answers: Vec<(Option<char>, String)>) -> Dialog {
        Dialog {
            title: title.to_owned(),
            question: question.to_owned(),
            answers,
            cursor: Cursor::default(),
        }
    }
}

impl Modal for Dialog {
    fn key(&mut self, key: Key) -> Response {
        let code = match key.code {
            KeyCode::Enter => return Response::Chose(self.cursor.index),
            KeyCode::Left => KeyCode::Up,
            KeyCode::Tab if key.shift => KeyCode::Up,
            KeyCode::Right | KeyCode::Tab => KeyCode::Down,
            code => code,
        };
        if let Some(typed) = key.character() {
            let chosen = self
                .answers
                .iter()
                .position(|(letter, _)| *letter == Some(typed.to_ascii_lowercase()));
            return chosen.map_or(Response::Handled, Response::Chose);
        }
        if self.cursor.key(Key::plain(code), self.answers.len()) {
            Response::Handled
        } else {
            Response::Ignored
        }
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Response {
        if self.cursor.mouse(mouse, self.answers.len()) {
            Response::Chose(self.cursor.index)
        } else {
            Response::Handled
        }
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position> {
        let width = WIDTH.min(area.width.saturating_sub(FRAME_COLUMNS));
        let wrapped = |line| paint::wrap(&paint::prose(line, Role::Text, look), width.into());
        let question: Vec<_> = self.question.lines().flat_map(wrapped).collect();
        let inner = frame(
            &self.title,
            place(area, width, question.len() + 1 + self.answers.len()),
            buffer,
            look,
        );
        // On a small screen the answers matter most.
        let rows = inner.height.saturating_sub(cells(self.answers.len()));
        for (nth, line) in question.iter().take(rows.into()).enumerate() {
            paint::line(line, row(inner, nth), buffer);
        }
        self.cursor.draw(
            self.answers.len(),
            below(inner, rows),
            buffer,
            look,
            |index| {
                let (letter, answer) = &self.answers[index];
                let letter =
                    letter.map(|letter| Line::from(look.span(letter.to_string(), Role::Key)));
                (
                    paint::prose(answer, Role::Text, look),
                    letter.unwrap_or_default(),
                )
            },
        );
        None
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        vec![
            ("Enter", lang.pick("accept", "aceptar")),
            ("↑↓", lang.pick("choose", "elegir")),
            ("Esc", lang.pick("cancel", "cancelar")),
        ]
    }
}
