//! The bar that finds and replaces.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use crate::editor::{Direction, Document, Search};
use crate::text::Lang;
use crate::tui::input::Key;
use crate::tui::theme::Role;
use crate::tui::widget::{self, Field, Hint, after, cells, row};
use crate::tui::{Look, paint};

const LABEL_COLUMNS: u16 = 13;

enum Outcome {
    /// The index of the selected match, and how many there are.
    Found(usize, usize),
    Nothing,
    Replaced(usize),
}

pub struct FindBar {
    pub search: Search,
    pattern: Field,
    replacement: Option<Field>,
    is_on_replacement: bool,
    /// Where the search began: each letter typed searches again from there.
    origin: usize,
    outcome: Outcome,
}

impl FindBar {
    pub fn new(search: Search, replaces: bool, document: &mut Document) -> FindBar {
        let (pattern, replacement) = (
            Field::new(&search.pattern),
            replaces.then(|| Field::new("")),
        );
        let (origin, outcome) = (document.selection().range().start, Outcome::Nothing);
        let mut bar = FindBar {
            search,
            pattern,
            replacement,
            is_on_replacement: false,
            origin,
            outcome,
        };
        bar.search_again(document);
        bar
    }

    pub fn height(&self) -> u16 {
        1 + u16::from(self.replacement.is_some())
    }

    /// False for a key that is not the bar's.
    pub fn key(&mut self, key: Key, document: &mut Document) -> bool {
        match (key.code, key.alt) {
            (KeyCode::Tab, _) => {
                self.replacement.get_or_insert_with(|| Field::new(""));
                self.is_on_replacement ^= true;
            }
            (KeyCode::Up, _) => self.step(Direction::Backward, document),
            (KeyCode::Enter, false) if key.shift => self.step(Direction::Backward, document),
            (KeyCode::Enter, false) if self.is_on_replacement => {
                self.outcome =
                    outcome(document.replace_next(&self.search, &self.replacement_text()));
            }
            (KeyCode::Enter, false) | (KeyCode::Down, _) => self.step(Direction::Forward, document),
            (KeyCode::Enter | KeyCode::Char('a'), true) if self.replacement.is_some() => {
                self.outcome =
                    Outcome::Replaced(document.replace_all(&self.search, &self.replacement_text()));
            }
            (KeyCode::Char(option @ ('c' | 'w')), true) => {
                *(if option == 'c' {
                    &mut self.search.match_case
                } else {
                    &mut self.search.whole_word
                }) ^= true;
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

    pub fn paste(&mut self, text: &str, document: &mut Document) {
        self.field().paste(text);
        self.follow_pattern(document);
    }

    pub fn step(&mut self, direction: Direction, document: &mut Document) {
        self.outcome = outcome(find_from_selection(&self.search, direction, document));
        self.origin = document.selection().range().start;
    }

    fn field(&mut self) -> &mut Field {
        self.replacement
            .as_mut()
            .filter(|_| self.is_on_replacement)
            .unwrap_or(&mut self.pattern)
    }

    fn replacement_text(&self) -> String {
        self.replacement
            .as_ref()
            .map(Field::text)
            .unwrap_or_default()
    }

    fn follow_pattern(&mut self, document: &mut Document) {
        if self.search.pattern != self.pattern.text() {
            self.search.pattern = self.pattern.text();
            self.search_again(document);
        }
    }

    fn search_again(&mut self, document: &mut Document) {
        document.move_to(self.origin, false);
        self.outcome = outcome(document.find(&self.search, self.origin, Direction::Forward));
    }

    fn summary(&self, look: Look) -> Line<'static> {
        let lang = look.lang;
        let (text, role) = match self.outcome {
            Outcome::Found(index, count) => (
                format!("{} {} {count}", index + 1, lang.pick("of", "de")),
                Role::Text,
            ),
            Outcome::Nothing if self.search.pattern.is_empty() => (String::new(), Role::Text),
            Outcome::Nothing => (
                lang.pick("no matches", "sin coincidencias").to_owned(),
                Role::Warning,
            ),
            Outcome::Replaced(count) => (
                format!("{}: {count}", lang.pick("replaced", "reemplazos")),
                Role::Success,
            ),
        };
        let options = [
            (self.search.match_case, "Aa"),
            (self.search.whole_word, lang.pick("word", "palabra")),
        ];
        let options = options
            .into_iter()
            .filter(|(is_on, _)| *is_on)
            .map(|(_, name)| format!(" [{name}]"));
        options
            .map(|option| look.span(option, Role::Key))
            .chain(paint::prose(&format!(" {text} "), role, look))
            .collect()
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position> {
        widget::clear(area, Role::Popup, buffer, look);
        let summary = self.summary(look);
        let fields = Rect {
            width: area.width.saturating_sub(cells(summary.width())),
            ..area
        };
        paint::line(&summary, after(area, fields.width), buffer);
        let mut draw = |nth: usize, label: &str, field: &mut Field| {
            paint::line(
                &look.span(format!("{label:>10} ›"), Role::Key).into(),
                row(fields, nth),
                buffer,
            );
            field.draw(after(row(fields, nth), LABEL_COLUMNS), buffer, look)
        };
        let first = draw(0, look.lang.pick("Find", "Buscar"), &mut self.pattern);
        let second = self
            .replacement
            .as_mut()
            .and_then(|field| draw(1, look.lang.pick("Replace", "Cambiar a"), field));
        if self.is_on_replacement {
            second
        } else {
            first
        }
    }

    pub fn hints(&self, lang: Lang) -> Vec<Hint> {
        let close = ("Esc", lang.pick("close", "cerrar"));
        if self.is_on_replacement {
            return vec![
                ("Enter", lang.pick("replace", "reemplazar")),
                ("Alt+A", lang.pick("replace all", "reemplazar todas")),
                ("↓", lang.pick("skip", "saltear")),
                ("Tab", lang.pick("find", "buscar")),
                close,
            ];
        }
        vec![
            ("Enter", lang.pick("next", "siguiente")),
            ("↑", lang.pick("previous", "anterior")),
            ("Tab", lang.pick("replace", "reemplazar")),
            ("Alt+C", lang.pick("case", "mayúsculas")),
            ("Alt+W", lang.pick("word", "palabra")),
            close,
        ]
    }
}

fn outcome(found: Option<(usize, usize)>) -> Outcome {
    found.map_or(Outcome::Nothing, |(index, count)| {
        Outcome::Found(index, count)
    })
}

/// Selects the match after, or before, what is selected.
pub fn find_from_selection(
    search: &Search,
    direction: Direction,
    document: &mut Document,
) -> Option<(usize, usize)> {
    let selected = document.selection().range();
    document.find(
        search,
        if direction == Direction::Forward {
            selected.end
        } else {
            selected.start
        },
        direction,
    )
}
