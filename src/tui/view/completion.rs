//! What appears beside the cursor while typing: completions under it, and a call's parameters over it.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::analysis::{Completion, CompletionKind, Completions, SignatureHelp};
use crate::editor::Document;
use crate::text::Lang;
use crate::tui::theme::Role;
use crate::tui::widget::{self, Cursor, Hint, beside, cells, rank};
use crate::tui::{Look, paint};

const MAX_ROWS: usize = 8;
const MAX_WIDTH: usize = 64;
/// The columns before a label: the list's arrow and a blank.
const LEAD: usize = 2;

pub struct CompletionMenu {
    items: Vec<Completion>,
    /// The word being completed, as it was when the items were found.
    origin: Range<usize>,
    word: String,
    shown: Vec<usize>,
    pub cursor: Cursor,
    /// Whether the user opened it or has moved in it. Until then it must not take Enter.
    pub is_wanted: bool,
}

impl CompletionMenu {
    /// Nothing if there is nothing to offer.
    pub fn new(
        Completions { replace, items }: Completions,
        is_wanted: bool,
        document: &Document,
    ) -> Option<Self> {
        let (origin, cursor) = (replace.range(), Cursor::default());
        let mut menu = CompletionMenu {
            items,
            origin,
            word: String::new(),
            shown: Vec::new(),
            cursor,
            is_wanted,
        };
        menu.follow(document).then_some(menu)
    }

    /// Narrows the list to the word as it is now. False if the menu should close.
    pub fn follow(&mut self, document: &Document) -> bool {
        if document.cursor() < self.origin.end {
            return false;
        }
        self.word = document
            .slice(self.origin.start..document.cursor())
            .into_owned();
        let (labels, lowered) = (
            self.items.iter().map(|item| item.label.as_str()),
            self.word.to_lowercase(),
        );
        self.shown = match self.is_wanted {
            _ if !self
                .word
                .chars()
                .all(|it| it.is_alphanumeric() || it == '_') =>
            {
                Vec::new()
            }
            true if document.cursor() == self.origin.end => (0..self.items.len()).collect(),
            true => rank(&self.word, labels),
            // A word that is already complete needs no help.
            false if labels.clone().any(|label| label == self.word) => Vec::new(),
            false => labels
                .zip(0..)
                .filter(|(it, _)| it.to_lowercase().starts_with(&lowered))
                .map(|(_, nth)| nth)
                .collect(),
        };
        self.cursor.index = 0;
        !self.shown.is_empty()
    }

    pub fn row_count(&self) -> usize {
        self.shown.len()
    }

    pub fn accept(&self, document: &mut Document) {
        let item = &self.items[self.shown[self.cursor.index]];
        document.insert_template(
            self.origin.start..document.cursor(),
            &item.insert,
            item.cursor,
        );
    }

    pub fn draw(&mut self, cursor: Position, area: Rect, buffer: &mut Buffer, look: Look) {
        let items = || self.shown.iter().map(|&index| &self.items[index]);
        let label_width = items().map(|item| item.label.width()).max().unwrap_or(0);
        let detail_width = items().map(|item| item.detail.width()).max().unwrap_or(0);
        let width = (LEAD + label_width + 2 + detail_width + 1).min(MAX_WIDTH);
        let anchor = Position {
            x: cursor.x.saturating_sub(cells(self.word.width() + LEAD)),
            ..cursor
        };
        let place = beside(
            anchor,
            cells(width),
            cells(self.shown.len().min(MAX_ROWS)),
            area,
        );
        widget::clear(place, Role::Bar, buffer, look);
        self.cursor.draw(
            self.shown.len(),
            Rect {
                width: place.width.saturating_sub(1),
                ..place
            },
            buffer,
            look,
            |nth| {
                let Completion {
                    label,
                    detail,
                    kind,
                    ..
                } = &self.items[self.shown[nth]];
                let label = look.span(format!("{label:<label_width$}  "), role_of(*kind));
                (
                    vec![label, look.span(detail, Role::Muted)].into(),
                    Line::default(),
                )
            },
        );
    }

    pub fn hints(&self, lang: Lang) -> Vec<Hint> {
        vec![
            (
                if self.is_wanted { "Enter Tab" } else { "Tab" },
                lang.pick("complete", "completar"),
            ),
            ("↑↓", lang.pick("choose", "elegir")),
            ("Esc", lang.pick("close", "cerrar")),
        ]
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

pub fn draw_signature(
    signature: &SignatureHelp,
    cursor: Position,
    area: Rect,
    buffer: &mut Buffer,
    look: Look,
) {
    let label = &signature.label;
    let active = signature
        .active
        .and_then(|nth| signature.parameters.get(nth))
        .cloned()
        .unwrap_or(0..0);
    let part = |bytes: Range<usize>| label.get(bytes).unwrap_or_default();
    let line = Line::from(vec![
        look.span(part(0..active.start), Role::Bar),
        look.span(part(active.clone()), Role::Key)
            .patch_style(ratatui::style::Modifier::UNDERLINED),
        look.span(part(active.end..label.len()), Role::Bar),
    ]);
    let rows = paint::wrap(&line, area.width.saturating_sub(2).into());
    let (width, height) = (cells(line.width() + 2).min(area.width), cells(rows.len()));
    let y = cursor
        .y
        .checked_sub(height)
        .filter(|&y| y >= area.y)
        .unwrap_or(cursor.y + 1);
    let x = cursor
        .x
        .saturating_sub(cells(part(0..active.start).width() + 1))
        .clamp(area.x, area.right() - width);
    let place = Rect::new(x, y, width, height).intersection(area);
    widget::clear(place, Role::Bar, buffer, look);
    for (nth, row) in rows.iter().enumerate() {
        paint::line(row, widget::after(widget::row(place, nth), 1), buffer);
    }
}
