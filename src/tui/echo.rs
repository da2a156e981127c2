//! Shows a typed character, its erasure or a move of the cursor before the editor has heard of the key.
//!
//! An echo is only a guess at the cursor and its row. The frame that follows draws both again, so a wrong guess lasts
//! for a moment and never reaches the text.

use std::io::{self, Write};

use crossterm::Command;
use crossterm::cursor::MoveTo;
use crossterm::event::KeyCode;
use crossterm::style::SetStyle;
use ratatui::backend::IntoCrossterm;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use unicode_width::UnicodeWidthChar;

use super::input::Key;
use crate::editor::PlainKeys;

const INSERT_CELL: &[u8] = b"\x1b[@";
const DELETE_CELL_BEFORE: &[u8] = b"\x08\x1b[P";
const RESET_STYLE: &[u8] = b"\x1b[m";

/// What the next key may be expected to do to the latest frame.
#[derive(Default)]
pub struct Forecast {
    /// The keys that would shift the rest of the cursor's row by a cell.
    pub plain_keys: Option<PlainKeys>,
    /// The keys that would take the cursor to another cell in view.
    pub moves: Vec<(Key, Position)>,
    /// The keys that would move whole rows, each of which takes a [`Preview`](super::display::Preview).
    pub row_keys: Vec<Key>,
    /// The part of the screen that those keys would repaint.
    pub text_area: Rect,
}

/// What an echo has changed.
pub enum Echoed {
    Row,
    Cursor,
}

/// Made after each frame, so that a key finds nothing left to work out.
pub struct Echo {
    plain_keys: Option<PlainKeys>,
    set_style: String,
    moves: Vec<(Key, String)>,
}

impl Echo {
    pub fn new(
        Forecast {
            plain_keys, moves, ..
        }: &Forecast,
        style: Style,
    ) -> Option<Echo> {
        let moves = moves
            .iter()
            .filter_map(|&(key, to)| Some((key, escape_codes(MoveTo(to.x, to.y))?)))
            .collect();
        Some(Echo {
            plain_keys: *plain_keys,
            set_style: escape_codes(SetStyle(style.into_crossterm()))?,
            moves,
        })
    }

    /// None, with nothing written, for a key whose effect only the editor can tell.
    pub fn write(&self, key: Key, terminal: &mut impl Write) -> io::Result<Option<Echoed>> {
        if let Some((_, codes)) = self.moves.iter().find(|(own, _)| *own == key) {
            terminal.write_all(codes.as_bytes())?;
            return terminal.flush().map(|()| Some(Echoed::Cursor));
        }
        let Some(keys) = self.plain_keys else {
            return Ok(None);
        };
        let mut encoded = [0; 4];
        let (shift, text) = match key.character() {
            Some(typed) if keys.inserts(typed) && is_one_cell(typed) => {
                (INSERT_CELL, typed.encode_utf8(&mut encoded).as_bytes())
            }
            None if keys.erases && key == Key::plain(KeyCode::Backspace) => {
                (DELETE_CELL_BEFORE, &[][..])
            }
            _ => return Ok(None),
        };
        for part in [self.set_style.as_bytes(), shift, text, RESET_STYLE] {
            terminal.write_all(part)?;
        }
        terminal.flush().map(|()| Some(Echoed::Row))
    }
}

fn escape_codes(command: impl Command) -> Option<String> {
    let mut codes = String::new();
    command.write_ansi(&mut codes).ok().map(|()| codes)
}

fn is_one_cell(typed: char) -> bool {
    matches!(typed, ' '..='~') || typed.is_alphabetic() && typed.width() == Some(1)
}
