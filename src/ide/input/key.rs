//! A key with its modifiers, spelt one way whichever terminal reported it.

use crate::text::Lang;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyCode {
    Char(char),
    Function(u8),
    Enter,
    Esc,
    Tab,
    Backspace,
    Delete,
    Insert,
    Home,
    End,
    PageUp,
    PageDown,
    Up,
    Down,
    Left,
    Right,
}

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

impl KeyCode {
    /// Reads a name such as `enter` or `f5`, in any case.
    fn named(name: &str) -> Option<KeyCode> {
        let name = name.to_ascii_lowercase();
        if let Some(&(code, ..)) = NAMED.iter().find(|(_, known, ..)| *known == name) {
            return Some(code);
        }
        let number = name.strip_prefix('f')?.parse().ok()?;
        (1..=24)
            .contains(&number)
            .then_some(KeyCode::Function(number))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub code: KeyCode,
    pub ctrl: bool,
    pub alt: bool,
    /// Shift is never set for a character, whose case already tells.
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

    /// Reads a name such as `ctrl+s`, `shift+f8`, `S` or `alt++`.
    pub fn parse(name: &str) -> Option<Key> {
        let mut ctrl = false;
        let mut alt = false;
        let mut shift = false;
        let mut rest = name;
        while let Some((modifier, after)) = rest.split_once('+')
            && !after.is_empty()
        {
            match modifier.to_ascii_lowercase().as_str() {
                "ctrl" => ctrl = true,
                "alt" => alt = true,
                "shift" => shift = true,
                _ => return None,
            }
            rest = after;
        }
        let code = match rest.parse::<char>() {
            Ok(letter) if ctrl || alt => KeyCode::Char(letter.to_ascii_lowercase()),
            Ok(character) => KeyCode::Char(character),
            Err(_) => KeyCode::named(rest)?,
        };
        Some(
            Key {
                code,
                ctrl,
                alt,
                shift,
            }
            .with_shift_as_case(),
        )
    }

    /// Turns Shift with a letter into the capital letter.
    #[must_use]
    pub fn with_shift_as_case(self) -> Key {
        match self.code {
            KeyCode::Char(letter) if self.shift => Key {
                code: KeyCode::Char(letter.to_ascii_uppercase()),
                shift: false,
                ..self
            },
            _ => self,
        }
    }

    /// Whether no modifier is held.
    pub fn is_plain(self) -> bool {
        self == Key::plain(self.code)
    }

    pub fn is_ctrl(self, letter: char) -> bool {
        self == Key {
            ctrl: true,
            ..Key::plain(KeyCode::Char(letter))
        }
    }

    /// The character that the key types, if it is a visible one or a space.
    pub fn character(self) -> Option<char> {
        match self.code {
            KeyCode::Char(character) if !self.ctrl && !self.alt => Some(character),
            _ => None,
        }
    }

    /// The character that the key stands for in a text, where Enter and Tab count too.
    pub fn text(self) -> Option<char> {
        match self.code {
            KeyCode::Enter if self.is_plain() => Some('\n'),
            KeyCode::Tab if self.is_plain() => Some('\t'),
            _ => self.character(),
        }
    }

    /// The key as a manual writes it: `Ctrl+S`.
    pub fn label(self, lang: Lang) -> String {
        let is_chord = self.ctrl || self.alt;
        let is_capital = matches!(self.code, KeyCode::Char(letter) if letter.is_uppercase());
        let mut label = String::new();
        if self.ctrl {
            label.push_str("Ctrl+");
        }
        if self.alt {
            label.push_str("Alt+");
        }
        if self.shift || (is_chord && is_capital) {
            label.push_str("Shift+");
        }
        if let Some(&(_, _, english, spanish)) = NAMED.iter().find(|(code, ..)| *code == self.code)
        {
            label.push_str(lang.pick(english, spanish));
        } else if let KeyCode::Function(number) = self.code {
            label.push_str(&format!("F{number}"));
        } else if let KeyCode::Char(character) = self.code {
            if is_chord {
                label.extend(character.to_uppercase());
            } else {
                label.push(character);
            }
        }
        label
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
