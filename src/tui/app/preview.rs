//! Paints ahead of time what a key that moves rows would leave, by trying it on a copy of the text.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use super::App;
use super::keys::{KeyEdit, key_motion};
use super::tab::Tab;
use crate::tui::display::{Frame, Preview};
use crate::tui::echo::Forecast;
use crate::tui::input::Key;
use crate::tui::theme::Role;
use crate::tui::view::bars;
use crate::tui::view::source::{self, Decorations};
use crate::tui::{panics, widget};

const ROW_KEYS: [KeyCode; 4] = [
    KeyCode::Down,
    KeyCode::Up,
    KeyCode::Backspace,
    KeyCode::Enter,
];

/// Trying a key can cost a pass over the text, and that must not delay the key that does come.
const MAX_TEXT_BYTES: usize = 1 << 20;

impl App {
    /// The keys that [`App::preview`] may be asked for.
    pub(super) fn row_keys(&self, tab: &Tab) -> Vec<Key> {
        let Tab {
            document, counts, ..
        } = tab;
        let has_popup = self.completion.is_some() || self.signature.is_some();
        let has_marks_of_run =
            tab.failure().is_some() || counts.current(document).is_some_and(|it| !it.is_empty());
        let is_long = document.text().len_bytes() > MAX_TEXT_BYTES;
        if has_popup || has_marks_of_run || is_long || !document.selection().is_empty() {
            return Vec::new();
        }
        ROW_KEYS
            .into_iter()
            .filter(|&code| self.is_unbound(code))
            .map(Key::plain)
            .collect()
    }

    /// The previews of all the keys that take one, starting from `frame`, which is the latest drawn.
    pub fn previews(&self, frame: &Frame) -> Vec<Preview> {
        let Forecast {
            row_keys,
            text_area,
            ..
        } = self.forecast();
        let preview = |key| {
            Preview::new(key, frame.rows(text_area)?, |buffer| {
                self.preview(key, buffer)
            })
        };
        row_keys.into_iter().filter_map(preview).collect()
    }

    /// Paints the text as `key` would leave it over its rows of the latest frame, and gives the cursor's place.
    pub fn preview(&self, key: Key, buffer: &mut Buffer) -> Option<Position> {
        // The key itself will report a fault, if it is ever pressed.
        panics::contain(|| self.draw_after(key, buffer)).ok()?
    }

    fn draw_after(&self, key: Key, buffer: &mut Buffer) -> Option<Position> {
        let (tab, area, look) = (self.tab()?, self.places.source, self.look());
        let mut viewport = tab.viewport.clone();
        let (in_view, page) = (viewport.lines(&tab.document), viewport.page());
        let mut document = tab
            .document
            .scratch_copy(in_view.start.saturating_sub(page)..in_view.end + page);
        match key_motion(key.code, page) {
            Some(motion) => document.move_cursor(motion, key.shift),
            None => KeyEdit::of(key)?.apply(&mut document),
        }
        viewport.reveal_cursor();
        widget::clear(area, Role::Text, buffer, look);
        let inlays_in = |bytes| {
            if self.settings.inlay_hints {
                tab.inlays.within(bytes, &document)
            } else {
                Vec::new()
            }
        };
        let cut = source::draw(
            &document,
            &mut viewport,
            &Decorations::default(),
            inlays_in,
            (area, buffer),
            look,
        );
        let cursor = viewport.cell_of(&document, document.cursor())?;
        let notes: Vec<_> = cut
            .into_iter()
            .chain(self.advice(&document, None, look))
            .collect();
        bars::overflow(&notes, Some(cursor.y), area, buffer, look);
        Some(cursor)
    }
}
