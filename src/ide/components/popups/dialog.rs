//! A question with a few answers.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{centred, draw_border, hold_key, inner_width, take_focus};
use crate::ide::App;
use crate::ide::command::Hint;
use crate::ide::component::{Action, Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::area::{below, cells};
use crate::ide::paint::{self, ListCursor, Row};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::text;
use crate::text::Text;

const WIDTH: u16 = 62;

pub struct Answer {
    label: Text,
    letter: Option<char>,
    action: Action,
}

impl Answer {
    pub fn new(label: Text, action: impl FnOnce(&mut App) + 'static) -> Answer {
        Answer {
            label,
            letter: None,
            action: Box::new(action),
        }
    }

    pub fn cancel() -> Answer {
        Answer::new(text!("Cancel", "Cancelar"), |_| {}).on_letter('c')
    }

    /// Lets one letter choose this answer.
    #[must_use]
    pub fn on_letter(self, letter: char) -> Answer {
        Answer {
            letter: Some(letter),
            ..self
        }
    }
}

/// Esc always answers that nothing should be done.
pub struct Dialog {
    title: Text,
    question: Text,
    answers: Vec<Answer>,
    cursor: ListCursor,
}

impl Dialog {
    /// Enter chooses the first of `answers`, so that one should lose nothing.
    pub fn new(title: Text, question: Text, answers: Vec<Answer>) -> Dialog {
        Dialog {
            title,
            question,
            answers,
            cursor: ListCursor::default(),
        }
    }

    fn choose(&mut self, index: usize, context: &mut Context) {
        context.close();
        context.defer(self.answers.swap_remove(index).action);
    }
}

impl Component for Dialog {
    fn layer(&self) -> Layer {
        Layer::Popup
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        let in_list = match key.code {
            KeyCode::Left => KeyCode::Up,
            KeyCode::Tab if key.shift => KeyCode::Up,
            KeyCode::Right | KeyCode::Tab => KeyCode::Down,
            code => code,
        };
        if key.code == KeyCode::Enter {
            self.choose(self.cursor.index, context);
        } else if let Some(typed) = key.character() {
            let letter = Some(typed.to_ascii_lowercase());
            if let Some(index) = self
                .answers
                .iter()
                .position(|answer| answer.letter == letter)
            {
                self.choose(index, context);
            }
        } else if !self.cursor.key(Key::plain(in_list), self.answers.len()) {
            return hold_key(key, context);
        }
        Response::Consumed
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        if self.cursor.mouse(mouse, self.answers.len()) {
            self.choose(self.cursor.index, context);
        }
        Response::Consumed
    }

    fn paste(&mut self, _text: &str, _context: &mut Context) -> Response {
        Response::Consumed
    }

    fn prepare(&mut self, frame: &mut Frame, _workspace: &Workspace) {
        let lang = frame.look.lang;
        let hints = vec![
            Hint::new("Enter", lang.pick("accept", "aceptar")),
            Hint::new("↑↓", lang.pick("choose", "elegir")),
        ];
        take_focus(frame, hints);
        frame.offer_escape("cancel", "cancelar");
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        let look = frame.look;
        let width = inner_width(WIDTH, frame);
        let mut question = Vec::new();
        for line in self.question.get(look.lang).lines() {
            question.extend(paint::wrap(&look.prose(line, Role::Text), width.into()));
        }
        let place = centred(
            width,
            question.len() + 1 + self.answers.len(),
            frame.regions.popups,
        );
        let inner = draw_border(self.title.get(look.lang), place, frame);

        // On a small screen the answers matter most.
        let question_rows = inner.height.saturating_sub(cells(self.answers.len()));
        paint::lines(
            &question,
            Rect {
                height: question_rows,
                ..inner
            },
            frame.buffer,
        );
        let list_area = below(inner, question_rows);
        self.cursor
            .draw(self.answers.len(), list_area, frame.buffer, look, |index| {
                let answer = &self.answers[index];
                Row {
                    label: look.prose(answer.label.get(look.lang), Role::Text),
                    aside: answer.letter.map_or_else(Line::default, |letter| {
                        look.line(letter.to_string(), Role::Key)
                    }),
                }
            });
        frame.cursor = self.cursor.cell();
    }
}
