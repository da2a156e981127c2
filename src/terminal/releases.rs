//! Windows reports a character typed as Alt+64, and some pasted ones, only as the release of a key.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind};

/// The press of a dead key is not reported, but its release is. These are the dead keys of the
/// Spanish, Latin American and US-International keyboards.
const DEAD_KEYS: [char; 4] = ['´', '`', '¨', '\''];

/// The keys that have been pressed and not yet released.
#[derive(Default)]
pub struct HeldKeys {
    held: Vec<KeyCode>,
}

impl HeldKeys {
    /// Gives `event` itself, or a press if it is a release that stands for one.
    pub fn follow(&mut self, event: KeyEvent) -> KeyEvent {
        let position = self.held.iter().position(|&held| held == event.code);
        if event.kind != KeyEventKind::Release {
            if position.is_none() {
                self.held.push(event.code);
            }
        } else if !self.held.is_empty() {
            // A key pressed as `¿` is released as `¡` if Shift is let go first.
            self.held.remove(position.unwrap_or(0));
        } else if is_typed_by_code(event) {
            return KeyEvent::new(event.code, event.modifiers);
        }
        event
    }

    /// Another window gets the releases of the keys that are held when the focus moves.
    pub fn forget(&mut self) {
        self.held.clear();
    }
}

/// The release of a plain letter or digit is left over from a shortcut of the system, as Win+1 is.
fn is_typed_by_code(event: KeyEvent) -> bool {
    let KeyCode::Char(character) = event.code else {
        return false;
    };
    event.modifiers.is_empty()
        && !character.is_ascii_alphanumeric()
        && !character.is_ascii_whitespace()
        && !character.is_control()
        && !DEAD_KEYS.contains(&character)
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyModifiers;

    use super::*;

    /// In `events`, `+a` is a press and `-a` a release.
    fn typed(events: &str) -> String {
        let mut keys = HeldKeys::default();
        let mut text = String::new();
        for word in events.split(' ') {
            let kind = match &word[..1] {
                "+" => KeyEventKind::Press,
                _ => KeyEventKind::Release,
            };
            let code = KeyCode::Char(word.chars().last().unwrap());
            let event = keys.follow(KeyEvent::new_with_kind(code, KeyModifiers::NONE, kind));
            if event.is_press() {
                text.extend(event.code.as_char());
            }
        }
        text
    }

    #[test]
    fn a_release_with_no_press_types_its_character() {
        assert_eq!(typed("+x -x -≤ -@ +y -y -ñ"), "x≤@yñ");
        assert_eq!(typed("+a +a +a -a -|"), "aaa|");
    }

    #[test]
    fn other_releases_type_nothing() {
        assert_eq!(typed("+ñ +( -ñ -("), "ñ(");
        assert_eq!(typed("+¿ -¡"), "¿");
        assert_eq!(typed("-´ +á -a"), "á");
        assert_eq!(typed("-1"), "");
    }
}
