//! The list of completions under the cursor.

use std::ops::Range;

use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use crate::analysis::{Completion, CompletionKind, Completions};
use crate::editor::{Document, typing};
use crate::ide::command::Hint;
use crate::ide::components::popups::rank;
use crate::ide::frame::Frame;
use crate::ide::input::{Key, Mouse};
use crate::ide::paint::area::{beside, cells};
use crate::ide::paint::{self, ListCursor, Row};
use crate::ide::theme::Role;
use crate::text::Lang;

const MAX_ROWS: usize = 8;
const MAX_WIDTH: usize = 64;
/// The list's arrow and a blank come before each label.
const LEAD_COLUMNS: usize = 2;

pub struct CompletionMenu {
    items: Vec<Completion>,
    /// The bytes of the word being completed, as it was when the items were found.
    origin: Range<usize>,
    /// The word as it is now.
    word: String,
    /// The indices of the items that fit the word.
    shown: Vec<usize>,
    cursor: ListCursor,
    is_wanted: bool,
}

impl CompletionMenu {
    /// `None` if there is nothing to offer.
    pub fn new(
        completions: Completions,
        is_wanted: bool,
        document: &Document,
    ) -> Option<CompletionMenu> {
        let mut menu = CompletionMenu {
            items: completions.items,
            origin: completions.replace.range(),
            word: String::new(),
            shown: Vec::new(),
            cursor: ListCursor::default(),
            is_wanted,
        };
        menu.follow(document).then_some(menu)
    }

    /// Whether the user opened the menu or has moved in it. Until then it must not take Enter.
    pub fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    /// Narrows the list to the word as it is now. False if the menu should close.
    pub fn follow(&mut self, document: &Document) -> bool {
        if document.cursor() < self.origin.end {
            return false;
        }
        self.word = document
            .text()
            .slice(self.origin.start..document.cursor())
            .into_owned();
        self.shown = self.fitting_items();
        self.cursor.index = 0;
        !self.shown.is_empty()
    }

    fn fitting_items(&self) -> Vec<usize> {
        let all = 0..self.items.len();
        let labels = || self.items.iter().map(|item| item.label.as_str());
        let is_name = self
            .word
            .chars()
            .all(|character| character.is_alphanumeric() || character == '_');
        if !is_name {
            return Vec::new();
        }
        if self.is_wanted {
            let has_grown = self.word.len() > self.origin.len();
            return if has_grown {
                rank(&self.word, labels())
            } else {
                all.collect()
            };
        }
        // A word that is already complete needs no help.
        if labels().any(|label| label == self.word) {
            return Vec::new();
        }
        let prefix = self.word.to_lowercase();
        all.filter(|&index| self.items[index].label.to_lowercase().starts_with(&prefix))
            .collect()
    }

    pub fn move_choice(&mut self, key: Key) {
        self.cursor.key(key, self.shown.len());
        self.is_wanted = true;
    }

    /// True for a click on an item.
    pub fn mouse(&mut self, mouse: Mouse) -> bool {
        self.cursor.mouse(mouse, self.shown.len())
    }

    pub fn accept(&self, document: &mut Document) {
        let item = &self.items[self.shown[self.cursor.index]];
        let word = self.origin.start..document.cursor();
        typing::insert_template(document, word, &item.insert, item.cursor);
    }

    pub fn hints(&self, lang: Lang) -> Vec<Hint> {
        let accepting_keys = if self.is_wanted { "Enter Tab" } else { "Tab" };
        vec![
            Hint::new(accepting_keys, lang.pick("complete", "completar")),
            Hint::new("↑↓", lang.pick("choose", "elegir")),
        ]
    }

    pub fn draw(&mut self, cursor: Position, frame: &mut Frame) {
        let look = frame.look;
        let items: Vec<&Completion> = self.shown.iter().map(|&index| &self.items[index]).collect();
        let label_width = items
            .iter()
            .map(|item| item.label.width())
            .max()
            .unwrap_or(0);
        let detail_width = items
            .iter()
            .map(|item| item.detail.width())
            .max()
            .unwrap_or(0);
        let width = (LEAD_COLUMNS + label_width + 2 + detail_width + 1).min(MAX_WIDTH);
        // The labels line up with the word that they complete.
        let anchor = Position {
            x: cursor
                .x
                .saturating_sub(cells(self.word.width() + LEAD_COLUMNS)),
            ..cursor
        };
        let place = beside(
            anchor,
            cells(width),
            cells(items.len().min(MAX_ROWS)),
            frame.free,
        );
        paint::clear(place, Role::Bar, frame.buffer, look);

        let list_area = Rect {
            width: place.width.saturating_sub(1),
            ..place
        };
        self.cursor
            .draw(items.len(), list_area, frame.buffer, look, |nth| {
                let Completion {
                    label,
                    detail,
                    kind,
                    ..
                } = items[nth];
                let label = look.span(format!("{label:<label_width$}  "), role_of(*kind));
                Row::plain(vec![label, look.span(detail, Role::Muted)].into())
            });
    }
}

fn role_of(kind: CompletionKind) -> Role {
    match kind {
        CompletionKind::Variable => Role::Variable,
        CompletionKind::Field => Role::Field,
        CompletionKind::Constant => Role::Constant,
        CompletionKind::Routine => Role::Function,
        CompletionKind::Type => Role::Type,
        CompletionKind::Keyword | CompletionKind::Skeleton => Role::Keyword,
    }
}
