//! A question that is answered with a line of text.

use super::{centred, draw_border, hold_key, inner_width, take_focus};
use crate::ide::App;
use crate::ide::command::Hint;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::area::{after, below, row};
use crate::ide::paint::{self, TextField};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::text::Text;

const WIDTH: u16 = 72;

type OnEnter = Box<dyn FnOnce(&mut App, String)>;

pub struct Prompt {
    title: Text,
    field: TextField,
    /// Why the last answer was refused.
    error: Option<Text>,
    note: Option<Text>,
    /// The answers that the arrows go through. The first is the one offered.
    history: Vec<String>,
    history_index: usize,
    on_enter: Option<OnEnter>,
}

impl Prompt {
    /// `on_enter` gets the answer, trimmed.
    pub fn new(
        title: Text,
        offered: &str,
        on_enter: impl FnOnce(&mut App, String) + 'static,
    ) -> Prompt {
        Prompt {
            title,
            field: TextField::new(offered),
            error: None,
            note: None,
            history: vec![offered.to_owned()],
            history_index: 0,
            on_enter: Some(Box::new(on_enter)),
        }
    }

    #[must_use]
    pub fn with_note(self, note: Text) -> Prompt {
        Prompt {
            note: Some(note),
            ..self
        }
    }

    /// Says why the offered text was refused, and leaves it ready to be mended.
    #[must_use]
    pub fn with_error(mut self, error: Text) -> Prompt {
        self.error = Some(error);
        self.field.deselect();
        self
    }

    #[must_use]
    pub fn with_history(mut self, earlier: impl IntoIterator<Item = String>) -> Prompt {
        for answer in earlier {
            if !self.history.contains(&answer) {
                self.history.push(answer);
            }
        }
        self
    }

    fn has_history(&self) -> bool {
        self.history.len() > 1
    }

    fn recall(&mut self, steps: usize) {
        self.history_index = (self.history_index + steps) % self.history.len();
        self.field = TextField::new(&self.history[self.history_index]);
    }

    fn accept(&mut self, context: &mut Context) {
        context.close();
        let answer = self.field.text().trim().to_owned();
        if let Some(on_enter) = self.on_enter.take() {
            context.defer(move |app| on_enter(app, answer));
        }
    }
}

impl Component for Prompt {
    fn layer(&self) -> Layer {
        Layer::Popup
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        match key.code {
            KeyCode::Enter => self.accept(context),
            KeyCode::Up if self.has_history() => self.recall(1),
            KeyCode::Down if self.has_history() => self.recall(self.history.len() - 1),
            _ if self.field.key(key) => {}
            _ => return hold_key(key, context),
        }
        Response::Consumed
    }

    fn mouse(&mut self, _mouse: Mouse, _context: &mut Context) -> Response {
        Response::Consumed
    }

    fn paste(&mut self, text: &str, _context: &mut Context) -> Response {
        self.field.paste(text);
        Response::Consumed
    }

    fn prepare(&mut self, frame: &mut Frame, _workspace: &Workspace) {
        let lang = frame.look.lang;
        let mut hints = vec![
            Hint::new("Enter", lang.pick("accept", "aceptar")),
            Hint::new("←→", lang.pick("edit", "editar")),
        ];
        if self.has_history() {
            hints.push(Hint::new("↑↓", lang.pick("others", "otras")));
        }
        take_focus(frame, hints);
        frame.offer_escape("cancel", "cancelar");
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        let look = frame.look;
        let width = inner_width(WIDTH, frame);
        let mut notes = Vec::new();
        if let Some(error) = &self.error {
            let line = look.prose(&format!("× {}", error.get(look.lang)), Role::Error);
            notes.extend(paint::wrap(&line, width.into()));
        }
        if let Some(note) = &self.note {
            notes.extend(paint::wrap(
                &look.prose(note.get(look.lang), Role::Muted),
                width.into(),
            ));
        }
        let place = centred(width, notes.len() + 1, frame.regions.popups);
        let inner = draw_border(self.title.get(look.lang), place, frame);
        paint::line(&look.line("›", Role::Key), inner, frame.buffer);
        paint::lines(&notes, below(inner, 1), frame.buffer);
        frame.cursor = self.field.draw(after(row(inner, 0), 2), frame.buffer, look);
    }
}
