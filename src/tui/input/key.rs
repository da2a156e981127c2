//! A key with its modifiers, spelt one way whichever terminal reported it.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::text::Lang;

/// Each key's name in the settings, and its label in English and Spanish.
const NAMED: &[(KeyCode, &str, &str, &str)] = &[
    (KeyCode::Enter, "enter", "Enter", "Enter"),
    (KeyCode::Esc, "esc", "Esc", "Esc"),
    (KeyCode::Tab, "tab", "Tab", "Tab"),
    (KeyCode::Char(' '), "space", "Space", "Espacio"),
    (KeyCode::Backspace, "backspace", "Backspace", "Retroceso"),
    (KeyCode::Delete, "delete", "Del", "Supr"),
    (KeyCode::Insert, "insert", "Ins", "Ins"),
    (KeyCode::Home, "home", "Home", "Inicio"),
    (KeyCode::End, "end", "End", "Fin"),
    (KeyCode::PageUp, "pageup", "PgUp", "RePág"),
    (KeyCode::PageDown, "pagedown", "PgDn", "AvPág"),
    (KeyCode::Up, "up", "↑", "↑"),
    (KeyCode::Down, "down", "↓", "↓"),
    (KeyCode::Left, "left", "←", "←"),
    (KeyCode::Right, "right", "→", "→"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub code: KeyCode,
    pub ctrl: bool,
    pub alt: bool,
    /// Never set for a character, whose case already tells.
    pub shift: bool,
}

impl Key {
    pub const fn plain(code: KeyCode) -> Key {
        Key {
            code,
            ctrl: false,
            alt: false,
            shift: false,
        }
    }

    /// Nothing for the release of a key, which Windows reports too.
    pub fn of_event(event: KeyEvent) -> Option<Key> {
        let held = |modifier| event.modifiers.contains(modifier);
        let (ctrl, alt, shift) = (
            held(KeyModifiers::CONTROL),
            held(KeyModifiers::ALT),
            held(KeyModifiers::SHIFT),
        );
        let key = Key {
            code: event.code,
            ctrl,
            alt,
            shift,
        };
        let key = match event.code {
            _ if event.kind == KeyEventKind::Release || held(KeyModifiers::SUPER) => return None,
            // Windows reports AltGr as Ctrl+Alt.
            KeyCode::Char(typed)
                if ctrl && alt && !typed.is_ascii_alphanumeric() && typed != ' ' =>
            {
                Key::plain(event.code)
            }
            // A line feed, which is how some programs send Enter.
            KeyCode::Char('j') if ctrl => Key {
                alt,
                ..Key::plain(KeyCode::Enter)
            },
            // Terminals send one byte for Ctrl+7 and Ctrl+/, which on a Spanish keyboard share a key anyway.
            KeyCode::Char('7') if ctrl => Key {
                code: KeyCode::Char('/'),
                ..key
            },
            // Caps Lock.
            KeyCode::Char(letter) if ctrl && !shift => Key {
                code: KeyCode::Char(letter.to_ascii_lowercase()),
                ..key
            },
            KeyCode::BackTab => Key {
                code: KeyCode::Tab,
                shift: true,
                ..key
            },
            _ => key,
        };
        Some(key.shift_in_case())
    }

    /// Reads a name such as `ctrl+s`, `shift+f8`, `S` or `alt++`.
    pub fn parse(name: &str) -> Option<Key> {
        let mut key = Key::plain(KeyCode::Null);
        let mut rest = name;
        while let Some((modifier, after)) =
            rest.split_once('+').filter(|(_, after)| !after.is_empty())
        {
            match modifier.to_ascii_lowercase().as_str() {
                "ctrl" => key.ctrl = true,
                "alt" => key.alt = true,
                "shift" => key.shift = true,
                _ => return None,
            }
            rest = after;
        }
        let lowered = rest.to_ascii_lowercase();
        let function = || {
            lowered
                .strip_prefix('f')?
                .parse()
                .ok()
                .filter(|n| (1..=24).contains(n))
                .map(KeyCode::F)
        };
        key.code = match rest.parse::<char>() {
            Ok(letter) if key.ctrl || key.alt => KeyCode::Char(letter.to_ascii_lowercase()),
            Ok(character) => KeyCode::Char(character),
            Err(_) => NAMED
                .iter()
                .find(|named| named.1 == lowered)
                .map(|named| named.0)
                .or_else(function)?,
        };
        Some(key.shift_in_case())
    }

    fn shift_in_case(self) -> Key {
        match self.code {
            KeyCode::Char(letter) if self.shift => Key {
                code: KeyCode::Char(letter.to_ascii_uppercase()),
                shift: false,
                ..self
            },
            _ => self,
        }
    }

    /// The character that the key types, if it is a visible one or a space.
    pub fn character(self) -> Option<char> {
        self.code.as_char().filter(|_| !self.ctrl && !self.alt)
    }

    /// What the key stands for in a paste, where Enter and Tab are text too.
    pub fn text(self) -> Option<char> {
        match self.code {
            KeyCode::Enter if self == Key::plain(KeyCode::Enter) => Some('\n'),
            KeyCode::Tab if self == Key::plain(KeyCode::Tab) => Some('\t'),
            _ => self.character(),
        }
    }

    pub fn is_ctrl(self, letter: char) -> bool {
        self == Key {
            ctrl: true,
            ..Key::plain(KeyCode::Char(letter))
        }
    }

    /// The key as a manual writes it: `Ctrl+S`.
    pub fn label(self, lang: Lang) -> String {
        let is_chord = self.ctrl || self.alt;
        let shift = self.shift || is_chord && self.code.as_char().is_some_and(char::is_uppercase);
        let name = match (NAMED.iter().find(|named| named.0 == self.code), self.code) {
            (Some(named), _) => lang.pick(named.2, named.3).to_owned(),
            (None, KeyCode::Char(letter)) if is_chord => letter.to_uppercase().to_string(),
            (None, code) => code.to_string(),
        };
        let modifiers = [(self.ctrl, "Ctrl+"), (self.alt, "Alt+"), (shift, "Shift+")];
        modifiers
            .iter()
            .filter(|(held, _)| *held)
            .map(|&(_, prefix)| prefix)
            .chain([name.as_str()])
            .collect()
    }

    /// The key as the hint line writes it: `^S`.
    pub fn short_label(self, lang: Lang) -> String {
        match self.code {
            KeyCode::Char(letter @ 'a'..='z') if self.is_ctrl(letter) => {
                format!("^{}", letter.to_ascii_uppercase())
            }
            _ => self.label(lang),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back_as_labels() {
        let label = |name| Key::parse(name).map(|key| key.label(Lang::En));
        for name in [
            "Ctrl+S",
            "Alt+Shift+F",
            "Shift+F8",
            "S",
            "s",
            ":",
            "Ctrl+Space",
            "Alt++",
            "Shift+Tab",
        ] {
            assert_eq!(label(name).as_deref(), Some(name));
        }
        for name in ["", "ctrl+", "meta+s", "f25", "ctrl+ss"] {
            assert_eq!(label(name), None, "{name}");
        }
    }
}
