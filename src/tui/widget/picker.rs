//! A list that narrows as the user types.

use crossterm::event::{KeyCode, MouseEvent, MouseEventKind};
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::{
    Cursor, Field, Hint, Modal, Response, after, below, beside, cells, frame, place, pointer, row,
};
use crate::text::Lang;
use crate::tui::input::Key;
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

const WIDTH: u16 = 72;
const MAX_ROWS: usize = 14;

#[derive(Default)]
pub struct Item {
    /// Code in backticks is styled as such.
    pub label: String,
    /// Shown at the right edge.
    pub aside: String,
    /// Further words that find this item, such as its name in the other language.
    pub synonyms: String,
    pub mark: Option<(&'static str, Role)>,
}

impl Item {
    pub fn new(label: impl Into<String>, aside: impl Into<String>) -> Item {
        Item {
            label: label.into(),
            aside: aside.into(),
            ..Item::default()
        }
    }
}

/// The indices of the texts that `query` matches, best first. Case and accents do not count.
pub fn rank<'t>(query: &str, texts: impl Iterator<Item = &'t str>) -> Vec<usize> {
    let pattern = Pattern::new(
        query,
        CaseMatching::Ignore,
        Normalization::Smart,
        AtomKind::Fuzzy,
    );
    let (mut matcher, mut scratch, lowered) = (
        Matcher::new(Config::DEFAULT),
        Vec::new(),
        query.to_lowercase(),
    );
    let mut scored: Vec<_> = texts
        .enumerate()
        .filter_map(|(index, text)| {
            let score = pattern.score(Utf32Str::new(text, &mut scratch), &mut matcher)?;
            let text = text.to_lowercase();
            Some((
                std::cmp::Reverse((text == lowered, text.starts_with(&lowered), score)),
                index,
            ))
        })
        .collect();
    scored.sort_unstable();
    scored.into_iter().map(|(_, index)| index).collect()
}

pub struct Picker {
    title: String,
    items: Vec<Item>,
    query: Field,
    shown: Vec<usize>,
    cursor: Cursor,
    /// What to call a last row that accepts the query itself, for a picker that has one.
    query_row: Option<&'static str>,
    anchor: Anchor,
    area: Rect,
}

enum Anchor {
    Top,
    /// Low on the screen, leaving the text in view.
    Bottom,
    Cell(Position),
}

impl Picker {
    pub fn new(title: impl Into<String>, items: Vec<Item>) -> Picker {
        let (shown, query, cursor) = (
            (0..items.len()).collect(),
            Field::new(""),
            Cursor::default(),
        );
        Picker {
            title: title.into(),
            items,
            query,
            shown,
            cursor,
            query_row: None,
            anchor: Anchor::Top,
            area: Rect::ZERO,
        }
    }

    #[must_use]
    pub fn starting_at(mut self, index: usize) -> Picker {
        self.cursor.index = index;
        self
    }

    #[must_use]
    pub fn accepting_query(mut self, description: &'static str) -> Picker {
        self.query_row = Some(description);
        self
    }

    #[must_use]
    pub fn at_bottom(self) -> Picker {
        Picker {
            anchor: Anchor::Bottom,
            ..self
        }
    }

    #[must_use]
    pub fn beside(self, cell: Option<Position>) -> Picker {
        Picker {
            anchor: cell.map_or(Anchor::Top, Anchor::Cell),
            ..self
        }
    }

    /// A menu beside the cursor is too short to need searching.
    fn has_query(&self) -> bool {
        !matches!(self.anchor, Anchor::Cell(_))
    }

    fn place(&self, area: Rect) -> Rect {
        let rows = self.row_count().clamp(1, MAX_ROWS) + usize::from(self.has_query());
        match self.anchor {
            Anchor::Top => place(area, WIDTH.max(area.width / 2), rows),
            Anchor::Bottom => below(
                area,
                area.height - cells(rows + 2).min(area.height / 2).max(area.height.min(4)),
            ),
            Anchor::Cell(cell) => {
                let widest = self
                    .items
                    .iter()
                    .map(|item| item.label.len())
                    .fold(self.title.len(), usize::max);
                beside(cell, cells(widest + 8), cells(rows + 2), area)
            }
        }
    }

    fn row_count(&self) -> usize {
        self.shown.len()
            + usize::from(self.query_row.is_some() && !self.query.text().trim().is_empty())
    }

    fn filter(&mut self) -> Response {
        let query = self.query.text();
        self.shown = rank(
            query.trim(),
            self.items.iter().map(|item| item.label.as_str()),
        );
        let mut is_shown = vec![false; self.items.len()];
        self.shown.iter().for_each(|&index| is_shown[index] = true);
        let by_synonym = rank(
            query.trim(),
            self.items.iter().map(|item| item.synonyms.as_str()),
        );
        self.shown
            .extend(by_synonym.into_iter().filter(|&index| !is_shown[index]));
        self.cursor.index = 0;
        self.highlighted()
    }

    fn highlighted(&self) -> Response {
        self.shown
            .get(self.cursor.index)
            .map_or(Response::Handled, |&index| Response::Highlighted(index))
    }

    fn accept(&self) -> Response {
        match self.shown.get(self.cursor.index) {
            Some(&index) => Response::Chose(index),
            None if self.cursor.index < self.row_count() => {
                Response::Entered(self.query.text().trim().to_owned())
            }
            None => Response::Handled,
        }
    }
}

impl Modal for Picker {
    fn key(&mut self, key: Key) -> Response {
        let before = self.query.text();
        match key.code {
            KeyCode::Enter => self.accept(),
            _ if self.has_query() && self.query.key(key) => {
                if self.query.text() == before {
                    Response::Handled
                } else {
                    self.filter()
                }
            }
            _ if self.cursor.key(key, self.row_count()) => self.highlighted(),
            _ => Response::Ignored,
        }
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Response {
        if self.cursor.mouse(mouse, self.row_count()) {
            self.accept()
        } else if matches!(mouse.kind, MouseEventKind::Down(_))
            && !self.area.contains(pointer(mouse))
        {
            Response::Cancelled
        } else if matches!(
            mouse.kind,
            MouseEventKind::ScrollUp | MouseEventKind::ScrollDown
        ) {
            self.highlighted()
        } else {
            Response::Handled
        }
    }

    fn paste(&mut self, text: &str) -> Response {
        if !self.has_query() {
            return Response::Handled;
        }
        self.query.paste(text);
        self.filter()
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position> {
        let rows = self.row_count();
        self.area = self.place(area);
        let inner = frame(&self.title, self.area, buffer, look);
        if rows == 0 {
            let nothing = look.span(
                look.lang.pick("  nothing matches", "  nada coincide"),
                Role::Muted,
            );
            paint::line(&nothing.into(), row(inner, 1), buffer);
        }
        self.cursor.draw(
            rows,
            below(inner, self.has_query().into()),
            buffer,
            look,
            |nth| {
                let typed = Item::new(self.query.text(), self.query_row.unwrap_or_default());
                let item = self
                    .shown
                    .get(nth)
                    .map_or(&typed, |&index| &self.items[index]);
                let mark = item
                    .mark
                    .map(|(mark, role)| look.span(format!("{mark} "), role));
                let label: Line = mark
                    .into_iter()
                    .chain(paint::prose(&item.label, Role::Text, look))
                    .collect();
                (label, look.span(&item.aside, Role::Muted).into())
            },
        );
        if !self.has_query() {
            return None;
        }
        paint::line(&look.span("›", Role::Key).into(), inner, buffer);
        self.query.draw(after(row(inner, 0), 2), buffer, look)
    }

    fn hidden_rows(&self, area: Rect) -> u16 {
        if matches!(self.anchor, Anchor::Bottom) {
            self.place(area).height
        } else {
            0
        }
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        let search = self
            .has_query()
            .then(|| ("", lang.pick("type to search", "escribí para buscar")));
        let keys = [
            ("↑↓", lang.pick("choose", "elegir")),
            ("Enter", lang.pick("accept", "aceptar")),
            ("Esc", lang.pick("close", "cerrar")),
        ];
        search.into_iter().chain(keys).collect()
    }
}
