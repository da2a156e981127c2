//! A list that narrows as the user types.

use std::cmp::Reverse;
use std::collections::HashSet;

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use ratatui::layout::{Position, Rect};

use super::{centred, draw_border, give_way, hold_key, is_click_outside, take_focus};
use crate::ide::App;
use crate::ide::command::Hint;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::area::{after, below, beside, cells, row};
use crate::ide::paint::{self, ListCursor, Look, Row, TextField};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;

const WIDTH: u16 = 72;
const MAX_ROWS: usize = 14;

#[derive(Default)]
pub struct Item {
    /// Code in backticks is styled as such.
    pub label: String,
    /// This is shown at the right edge.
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

    #[must_use]
    pub fn marked(self, mark: &'static str, role: Role) -> Item {
        Item {
            mark: Some((mark, role)),
            ..self
        }
    }

    #[must_use]
    pub fn with_synonyms(self, synonyms: impl Into<String>) -> Item {
        Item {
            synonyms: synonyms.into(),
            ..self
        }
    }

    fn row(&self, look: Look) -> Row {
        let label = match self.mark {
            Some((mark, role)) => {
                look.led_prose(look.span(format!("{mark} "), role), &self.label, Role::Text)
            }
            None => look.prose(&self.label, Role::Text),
        };
        Row {
            label,
            aside: look.line(&self.aside, Role::Muted),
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
    let query = query.to_lowercase();
    let mut matcher = Matcher::new(Config::DEFAULT);
    let mut scratch = Vec::new();
    let mut scored = Vec::new();
    for (index, text) in texts.enumerate() {
        if let Some(score) = pattern.score(Utf32Str::new(text, &mut scratch), &mut matcher) {
            let text = text.to_lowercase();
            let merit = (text == query, text.starts_with(&query), score);
            scored.push((Reverse(merit), index));
        }
    }
    scored.sort_unstable();
    scored.into_iter().map(|(_, index)| index).collect()
}

type OnChoose<T> = Box<dyn FnOnce(&mut App, T)>;
type Preview<T> = Box<dyn Fn(&mut Workspace, Option<&T>)>;

pub struct Picker<T> {
    title: &'static str,
    choices: Vec<(Item, T)>,
    query: TextField,
    /// The indices of the choices that match the query.
    shown: Vec<usize>,
    cursor: ListCursor,
    placement: Placement,
    area: Rect,
    query_row: Option<QueryRow<T>>,
    preview: Option<Preview<T>>,
    on_choose: Option<OnChoose<T>>,
}

#[derive(PartialEq, Eq)]
enum Placement {
    Top,
    /// Low on the screen, leaving the text in view.
    Bottom,
    /// A short menu, which needs no query and closes at any other key.
    Beside(Position),
}

/// A last row that chooses the query itself.
struct QueryRow<T> {
    description: &'static str,
    value_of: fn(&Workspace, &str) -> T,
}

impl<T: 'static> Picker<T> {
    pub fn new(
        title: &'static str,
        choices: Vec<(Item, T)>,
        on_choose: impl FnOnce(&mut App, T) + 'static,
    ) -> Self {
        Picker {
            title,
            shown: (0..choices.len()).collect(),
            choices,
            query: TextField::new(""),
            cursor: ListCursor::default(),
            placement: Placement::Top,
            area: Rect::ZERO,
            query_row: None,
            preview: None,
            on_choose: Some(Box::new(on_choose)),
        }
    }

    #[must_use]
    pub fn starting_at(mut self, index: usize) -> Self {
        self.cursor.index = index;
        self
    }

    /// Adds a last row that chooses whatever was typed, as `value_of` reads it.
    #[must_use]
    pub fn accepting_query(
        mut self,
        description: &'static str,
        value_of: fn(&Workspace, &str) -> T,
    ) -> Self {
        self.query_row = Some(QueryRow {
            description,
            value_of,
        });
        self
    }

    /// `preview` gets each choice as it is highlighted, and `None` when the picker closes. The
    /// picker moves to the bottom, so that the effect can be seen.
    #[must_use]
    pub fn with_preview(mut self, preview: impl Fn(&mut Workspace, Option<&T>) + 'static) -> Self {
        self.preview = Some(Box::new(preview));
        self.placement = Placement::Bottom;
        self
    }

    #[must_use]
    pub fn beside(mut self, cell: Option<Position>) -> Self {
        self.placement = cell.map_or(Placement::Top, Placement::Beside);
        self
    }

    fn has_query(&self) -> bool {
        !matches!(self.placement, Placement::Beside(_))
    }

    fn row_count(&self) -> usize {
        let has_query_row = self.query_row.is_some() && !self.query.text().trim().is_empty();
        self.shown.len() + usize::from(has_query_row)
    }

    fn place(&self, room: Rect) -> Rect {
        let rows = self.row_count().clamp(1, MAX_ROWS) + usize::from(self.has_query());
        match self.placement {
            Placement::Top => centred(WIDTH.max(room.width / 2), rows, room),
            Placement::Bottom => {
                let height = cells(rows + 2).min(room.height / 2).max(room.height.min(4));
                below(room, room.height - height)
            }
            Placement::Beside(cell) => {
                let label_lengths = self.choices.iter().map(|(item, _)| item.label.len());
                let widest = label_lengths.fold(self.title.len(), usize::max);
                beside(cell, cells(widest + 8), cells(rows + 2), room)
            }
        }
    }

    /// Choices whose label matches come before those that only a synonym finds.
    fn filter(&mut self, workspace: &mut Workspace) {
        let query = self.query.text();
        let items = || self.choices.iter().map(|(item, _)| item);
        let by_label = rank(query.trim(), items().map(|item| item.label.as_str()));
        let by_synonym = rank(query.trim(), items().map(|item| item.synonyms.as_str()));
        let mut seen = HashSet::new();
        self.shown = by_label
            .into_iter()
            .chain(by_synonym)
            .filter(|&index| seen.insert(index))
            .collect();
        self.cursor.index = 0;
        self.show_preview(workspace);
    }

    fn show_preview(&self, workspace: &mut Workspace) {
        if let Some(preview) = &self.preview
            && let Some(&index) = self.shown.get(self.cursor.index)
        {
            let (_, value) = &self.choices[index];
            preview(workspace, Some(value));
        }
    }

    fn accept(&mut self, context: &mut Context) {
        let value = match (self.shown.get(self.cursor.index), &self.query_row) {
            (Some(&index), _) => self.choices.swap_remove(index).1,
            (None, Some(row)) if self.cursor.index < self.row_count() => {
                (row.value_of)(context.workspace, self.query.text().trim())
            }
            (None, _) => return,
        };
        context.close();
        if let Some(on_choose) = self.on_choose.take() {
            context.defer(move |app| on_choose(app, value));
        }
    }
}

impl<T: 'static> Component for Picker<T> {
    fn layer(&self) -> Layer {
        Layer::Popup
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        let old_query = self.query.text();
        if key.code == KeyCode::Enter {
            self.accept(context);
        } else if self.has_query() && self.query.key(key) {
            if self.query.text() != old_query {
                self.filter(context.workspace);
            }
        } else if self.cursor.key(key, self.row_count()) {
            self.show_preview(context.workspace);
        } else if self.has_query() {
            return hold_key(key, context);
        } else {
            return give_way(key, context);
        }
        Response::Consumed
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        if self.cursor.mouse(mouse, self.row_count()) {
            self.accept(context);
        } else if is_click_outside(mouse, self.area) {
            context.close();
        } else if mouse.wheel() != 0 {
            self.show_preview(context.workspace);
        }
        Response::Consumed
    }

    fn paste(&mut self, text: &str, context: &mut Context) -> Response {
        if !self.has_query() {
            context.close();
            return Response::Ignored;
        }
        self.query.paste(text);
        self.filter(context.workspace);
        Response::Consumed
    }

    fn prepare(&mut self, frame: &mut Frame, _workspace: &Workspace) {
        self.area = self.place(frame.regions.popups);
        if self.placement == Placement::Bottom {
            frame.claim_bottom(self.area.height);
        }
        let lang = frame.look.lang;
        let mut hints = Vec::new();
        if self.has_query() {
            hints.push(Hint::new(
                "",
                lang.pick("type to search", "escribí para buscar"),
            ));
        }
        hints.push(Hint::new("↑↓", lang.pick("choose", "elegir")));
        hints.push(Hint::new("Enter", lang.pick("accept", "aceptar")));
        take_focus(frame, hints);
        frame.offer_escape("close", "cerrar");
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        let look = frame.look;
        let mut list_area = draw_border(self.title, self.area, frame);
        if self.has_query() {
            paint::line(&look.line("›", Role::Key), list_area, frame.buffer);
            frame.cursor = self
                .query
                .draw(after(row(list_area, 0), 2), frame.buffer, look);
            list_area = below(list_area, 1);
        }
        let row_count = self.row_count();
        if row_count == 0 {
            let nothing = look.line(
                look.lang.pick("  nothing matches", "  nada coincide"),
                Role::Muted,
            );
            paint::line(&nothing, list_area, frame.buffer);
        }
        let description = self.query_row.as_ref().map_or("", |row| row.description);
        self.cursor
            .draw(row_count, list_area, frame.buffer, look, |nth| {
                match self.shown.get(nth) {
                    Some(&index) => self.choices[index].0.row(look),
                    None => Item::new(self.query.text(), description).row(look),
                }
            });
        // Typing chooses the first row, and the cursor then stays in the query.
        if !self.has_query() || self.cursor.index > 0 {
            frame.cursor = self.cursor.cell();
        }
    }

    fn on_close(&mut self, workspace: &mut Workspace) {
        if let Some(preview) = &self.preview {
            preview(workspace, None);
        }
    }
}
