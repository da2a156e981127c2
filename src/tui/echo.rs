//! Shows a typed character, or its erasure, before the editor has heard of the key.
//!
//! An echo is only a guess at the cursor's row. The frame that follows draws that row again, so a wrong guess lasts
//! for a moment and never reaches the text.

use std::io::{self, Write};

use crossterm::Command;
use crossterm::event::KeyCode;
use crossterm::style::SetStyle;
use ratatui::backend::IntoCrossterm;
use ratatui::style::Style;
use unicode_width::UnicodeWidthChar;

use super::input::Key;
use crate::editor::PlainKeys;

const INSERT_CELL: &[u8] = b"\x1b[@";
const DELETE_CELL_BEFORE: &[u8] = b"\x08\x1b[P";
const RESET_STYLE: &[u8] = b"\x1b[m";

/// Made with each frame, so that a key finds nothing left to work out.
pub struct Echo {
    keys: PlainKeys,
    set_style: String,
}

impl Echo {
    pub fn new(keys: PlainKeys, style: Style) -> Option<Echo> {
        let mut set_style = String::new();
        SetStyle(style.into_crossterm()).write_ansi(&mut set_style).ok()?;
        Some(Echo { keys, set_style })
    }

    /// False, with nothing written, for a key whose effect only the editor can tell.
    pub fn write(&self, key: Key, terminal: &mut impl Write) -> io::Result<bool> {
        let mut encoded = [0; 4];
        let (shift, text) = match key.character() {
            Some(typed) if self.keys.inserts(typed) && is_one_cell(typed) => {
                (INSERT_CELL, typed.encode_utf8(&mut encoded).as_bytes())
            }
            None if self.keys.erases && key == Key::plain(KeyCode::Backspace) => (DELETE_CELL_BEFORE, &[][..]),
            _ => return Ok(false),
        };
        for part in [self.set_style.as_bytes(), shift, text, RESET_STYLE] {
            terminal.write_all(part)?;
        }
        terminal.flush().map(|()| true)
    }
}

fn is_one_cell(typed: char) -> bool {
    matches!(typed, ' '..='~') || typed.is_alphabetic() && typed.width() == Some(1)
}
