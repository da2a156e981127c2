//! Tells the keyboard's thread which keys it may echo.

use crossterm::event::KeyCode;
use ratatui::layout::Position;

use super::App;
use super::keys::key_motion;
use super::tab::Tab;
use crate::editor::PlainKeys;
use crate::tui::command::Mode;
use crate::tui::echo::Forecast;
use crate::tui::input::Key;

const ARROWS: [KeyCode; 4] = [KeyCode::Left, KeyCode::Right, KeyCode::Up, KeyCode::Down];

impl App {
    /// It holds for the latest frame, until the next [`App::update`].
    pub fn forecast(&self) -> Forecast {
        let is_ready = self.is_typing() && self.input.is_empty() && !self.asking.is_waiting();
        let typed_in = self
            .tab()
            .zip(self.places.cursor)
            .filter(|(tab, _)| is_ready && tab.viewport.left == 0);
        let Some((tab, cursor)) = typed_in else {
            return Forecast::default();
        };
        let (plain_keys, moves, mut row_keys) = (
            self.plain_keys(tab, cursor),
            self.moves(tab),
            self.row_keys(tab),
        );
        let erases = plain_keys.is_some_and(|keys| keys.erases);
        row_keys.retain(|key| {
            !(moves.iter().any(|(own, _)| own == key) || erases && key.code == KeyCode::Backspace)
        });
        Forecast {
            plain_keys,
            moves,
            row_keys,
            text_area: self.places.source,
        }
    }

    fn plain_keys(&self, tab: &Tab, cursor: Position) -> Option<PlainKeys> {
        let mut keys = tab
            .document
            .plain_keys()
            .filter(|_| cursor.x + 1 < tab.viewport.text.right())?;
        keys.erases &= self.is_unbound(KeyCode::Backspace);
        Some(keys)
    }

    fn moves(
        &self,
        Tab {
            document, viewport, ..
        }: &Tab,
    ) -> Vec<(Key, Position)> {
        if self.completion.is_some() || !document.selection().is_empty() {
            return Vec::new();
        }
        let destination = |code: KeyCode| {
            let target = document.target(key_motion(code, viewport.page())?);
            Some((
                Key::plain(code),
                viewport.cell_without_scrolling(document, target)?,
            ))
        };
        ARROWS
            .into_iter()
            .filter(|&code| self.is_unbound(code))
            .filter_map(destination)
            .collect()
    }

    pub(super) fn is_unbound(&self, code: KeyCode) -> bool {
        self.settings
            .keymap
            .command(Mode::Editing, Key::plain(code))
            .is_none()
    }
}
