//! The bar that finds and replaces.

use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use crate::editor::{Direction, Document, Match, Search};
use crate::ide::command::{Command, Hint};
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::{Frame, Notes};
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::area::{after, cells, row};
use crate::ide::paint::{self, Look, TextField};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::text::Lang;

const LABEL_COLUMNS: u16 = 13;

pub struct FindBar {
    search: Search,
    pattern: TextField,
    replacement: Option<TextField>,
    is_on_replacement: bool,
    /// The offset where the search began. Each letter typed searches again from there.
    origin: usize,
    status: Status,
    area: Rect,
}

enum Status {
    Searched(Option<Match>),
    Replaced(usize),
}

impl FindBar {
    pub fn new(search: Search, replaces: bool, document: &mut Document) -> FindBar {
        let mut bar = FindBar {
            pattern: TextField::new(&search.pattern),
            search,
            replacement: replaces.then(|| TextField::new("")),
            is_on_replacement: false,
            origin: document.selection().range().start,
            status: Status::Searched(None),
            area: Rect::ZERO,
        };
        bar.search_again(document);
        bar
    }

    /// False for a key that is not the bar's.
    fn apply_key(&mut self, key: Key, document: &mut Document) -> bool {
        match key.code {
            KeyCode::Tab => {
                self.replacement.get_or_insert_with(|| TextField::new(""));
                self.is_on_replacement = !self.is_on_replacement;
            }
            KeyCode::Up => self.step(Direction::Backward, document),
            KeyCode::Down => self.step(Direction::Forward, document),
            KeyCode::Enter if !key.alt => self.enter(key.shift, document),
            KeyCode::Enter | KeyCode::Char('a') if key.alt && self.replacement.is_some() => {
                self.status =
                    Status::Replaced(self.search.replace_all(document, &self.replacement_text()));
            }
            KeyCode::Char('c') if key.alt => {
                self.search.match_case = !self.search.match_case;
                self.search_again(document);
            }
            KeyCode::Char('w') if key.alt => {
                self.search.whole_word = !self.search.whole_word;
                self.search_again(document);
            }
            _ => {
                let is_used = self.field().key(key);
                self.follow_pattern(document);
                return is_used;
            }
        }
        true
    }

    fn enter(&mut self, is_shifted: bool, document: &mut Document) {
        if is_shifted {
            self.step(Direction::Backward, document);
        } else if self.is_on_replacement {
            self.status =
                Status::Searched(self.search.replace_next(document, &self.replacement_text()));
        } else {
            self.step(Direction::Forward, document);
        }
    }

    fn step(&mut self, direction: Direction, document: &mut Document) {
        self.status = Status::Searched(self.search.find_next(document, direction));
        self.origin = document.selection().range().start;
    }

    fn field(&mut self) -> &mut TextField {
        match &mut self.replacement {
            Some(replacement) if self.is_on_replacement => replacement,
            _ => &mut self.pattern,
        }
    }

    fn replacement_text(&self) -> String {
        self.replacement
            .as_ref()
            .map(TextField::text)
            .unwrap_or_default()
    }

    fn follow_pattern(&mut self, document: &mut Document) {
        if self.search.pattern != self.pattern.text() {
            self.search.pattern = self.pattern.text();
            self.search_again(document);
        }
    }

    fn search_again(&mut self, document: &mut Document) {
        document.move_to(self.origin);
        self.status = Status::Searched(self.search.find(document, self.origin, Direction::Forward));
    }

    /// The options that are on, and what the last search or replacement came to.
    fn summary(&self, look: Look) -> Line<'static> {
        let lang = look.lang;
        let mut line = Line::default();
        if self.search.match_case {
            line.push_span(look.span(" [Aa]", Role::Key));
        }
        if self.search.whole_word {
            line.push_span(look.span(lang.pick(" [word]", " [palabra]"), Role::Key));
        }
        let (text, role) = match self.status {
            Status::Searched(Some(Match { index, count })) => (
                format!("{} {} {count}", index + 1, lang.pick("of", "de")),
                Role::Text,
            ),
            Status::Searched(None) if self.search.pattern.is_empty() => (String::new(), Role::Text),
            Status::Searched(None) => (
                lang.pick("no matches", "sin coincidencias").to_owned(),
                Role::Warning,
            ),
            Status::Replaced(count) => (
                format!("{}: {count}", lang.pick("replaced", "reemplazos")),
                Role::Success,
            ),
        };
        line.extend(look.prose(&format!(" {text} "), role));
        line
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        if self.is_on_replacement {
            return vec![
                Hint::new("Enter", lang.pick("replace", "reemplazar")),
                Hint::new("Alt+A", lang.pick("replace all", "reemplazar todas")),
                Hint::new("↓", lang.pick("skip", "saltear")),
                Hint::new("Tab", lang.pick("find", "buscar")),
            ];
        }
        vec![
            Hint::new("Enter", lang.pick("next", "siguiente")),
            Hint::new("↑", lang.pick("previous", "anterior")),
            Hint::new("Tab", lang.pick("replace", "reemplazar")),
            Hint::new("Alt+C", lang.pick("case", "mayúsculas")),
            Hint::new("Alt+W", lang.pick("word", "palabra")),
        ]
    }
}

impl Component for FindBar {
    fn layer(&self) -> Layer {
        Layer::FindBar
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        if key.code == KeyCode::Esc {
            context.close();
            return Response::Consumed;
        }
        let command = context.workspace.bound_command(key);
        // Undo is for the text, so that a replacement can be taken back.
        if command == Some(Command::Undo) {
            return Response::Ignored;
        }
        let tab = context.workspace.tabs.active_mut();
        let is_used = tab.is_some_and(|tab| self.apply_key(key, &mut tab.document));
        // No other key may reach the text as typing.
        Response::consumed_if(is_used || (command.is_none() && !key.alt))
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        if mouse.is_click() && context.workspace.tabs.is_drawn_at(mouse.cell) {
            context.close();
        }
        Response::Ignored
    }

    fn paste(&mut self, text: &str, context: &mut Context) -> Response {
        self.field().paste(text);
        context
            .workspace
            .navigate(|document| self.follow_pattern(document));
        Response::Consumed
    }

    fn command(&mut self, command: Command, context: &mut Context) -> Response {
        let direction = match command {
            Command::FindNext => Direction::Forward,
            Command::FindPrevious => Direction::Backward,
            Command::Paste | Command::Undo | Command::Redo => return Response::Ignored,
            _ => {
                context.close();
                return Response::Ignored;
            }
        };
        context
            .workspace
            .navigate(|document| self.step(direction, document));
        Response::Consumed
    }

    fn prepare(&mut self, frame: &mut Frame, _workspace: &Workspace) {
        self.area = frame.claim_bottom(if self.replacement.is_some() { 2 } else { 1 });
        frame.decorations.search = Some(self.search.clone());
        frame.limit_notes(Notes::Message);
        frame.offer_hints(self.hints(frame.look.lang));
        frame.offer_escape("close", "cerrar");
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        let lang = frame.look.lang;
        paint::clear(self.area, Role::Popup, frame.buffer, frame.look);
        let summary = self.summary(frame.look);
        let fields = Rect {
            width: self.area.width.saturating_sub(cells(summary.width())),
            ..self.area
        };
        paint::line(&summary, after(self.area, fields.width), frame.buffer);

        frame.cursor = draw_field(
            lang.pick("Find", "Buscar"),
            &mut self.pattern,
            row(fields, 0),
            frame,
        );
        if let Some(replacement) = &mut self.replacement {
            let cursor = draw_field(
                lang.pick("Replace", "Cambiar a"),
                replacement,
                row(fields, 1),
                frame,
            );
            if self.is_on_replacement {
                frame.cursor = cursor;
            }
        }
    }

    fn on_close(&mut self, workspace: &mut Workspace) {
        workspace.search = self.search.clone();
    }
}

/// Gives the place of the field's cursor.
fn draw_field(
    label: &str,
    field: &mut TextField,
    area: Rect,
    frame: &mut Frame,
) -> Option<Position> {
    paint::line(
        &frame.look.line(format!("{label:>10} ›"), Role::Key),
        area,
        frame.buffer,
    );
    field.draw(after(area, LABEL_COLUMNS), frame.buffer, frame.look)
}
