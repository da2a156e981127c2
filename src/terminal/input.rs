//! Turns crossterm's events into the IDE's, and evens out the differences between terminals.

use crossterm::event::{
    Event, KeyCode as TerminalKey, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent,
    MouseEventKind,
};
use ratatui::layout::Position;

use super::releases::HeldKeys;
use crate::ide::input::{Input, Key, KeyCode, Mouse, MouseAction};

#[derive(Default)]
pub struct Translator {
    follows_carriage_return: bool,
    held_keys: HeldKeys,
}

impl Translator {
    /// `None` for an event that means nothing to the IDE.
    pub fn translate(&mut self, event: Event) -> Option<Input> {
        let pressed = event.as_key_press_event();
        let is_carriage_return = pressed.is_some_and(|key| key.code == TerminalKey::Enter);
        let ends_crlf = self.follows_carriage_return && pressed.is_some_and(is_line_feed);
        self.follows_carriage_return = is_carriage_return;
        match event {
            Event::Key(_) if ends_crlf => None,
            Event::Key(event) => key(self.held_keys.follow(event)).map(Input::Key),
            Event::Paste(text) => {
                Some(Input::Paste(text.replace("\r\n", "\n").replace('\r', "\n")))
            }
            Event::Mouse(event) => mouse(event).map(Input::Mouse),
            Event::FocusGained => Some(Input::FocusGained),
            Event::FocusLost => {
                self.held_keys.forget();
                None
            }
            Event::Resize(..) => None,
        }
    }
}

/// A line feed, which is how some programs send Enter, arrives as Ctrl+J.
fn is_line_feed(event: KeyEvent) -> bool {
    event.code == TerminalKey::Char('j') && event.modifiers.contains(KeyModifiers::CONTROL)
}

fn key(event: KeyEvent) -> Option<Key> {
    // Windows reports the release of a key too.
    if event.kind == KeyEventKind::Release || event.modifiers.contains(KeyModifiers::SUPER) {
        return None;
    }
    let key = Key {
        code: key_code(event.code)?,
        ctrl: event.modifiers.contains(KeyModifiers::CONTROL),
        alt: event.modifiers.contains(KeyModifiers::ALT),
        shift: event.modifiers.contains(KeyModifiers::SHIFT) || event.code == TerminalKey::BackTab,
    };
    let key = match key.code {
        // Windows reports AltGr as Ctrl+Alt.
        KeyCode::Char(typed)
            if key.ctrl && key.alt && !typed.is_ascii_alphanumeric() && typed != ' ' =>
        {
            Key::plain(key.code)
        }
        _ if is_line_feed(event) => Key {
            alt: key.alt,
            ..Key::plain(KeyCode::Enter)
        },
        // Terminals send one byte for Ctrl+7 and Ctrl+/, which share a key on a Spanish keyboard.
        KeyCode::Char('7') if key.ctrl => Key {
            code: KeyCode::Char('/'),
            ..key
        },
        // Caps Lock must not change a chord.
        KeyCode::Char(letter) if key.ctrl && !key.shift => Key {
            code: KeyCode::Char(letter.to_ascii_lowercase()),
            ..key
        },
        _ => key,
    };
    Some(key.with_shift_as_case())
}

fn key_code(code: TerminalKey) -> Option<KeyCode> {
    Some(match code {
        TerminalKey::Char(character) => KeyCode::Char(character),
        TerminalKey::F(number) => KeyCode::Function(number),
        TerminalKey::Enter => KeyCode::Enter,
        TerminalKey::Esc => KeyCode::Esc,
        TerminalKey::Tab | TerminalKey::BackTab => KeyCode::Tab,
        TerminalKey::Backspace => KeyCode::Backspace,
        TerminalKey::Delete => KeyCode::Delete,
        TerminalKey::Insert => KeyCode::Insert,
        TerminalKey::Home => KeyCode::Home,
        TerminalKey::End => KeyCode::End,
        TerminalKey::PageUp => KeyCode::PageUp,
        TerminalKey::PageDown => KeyCode::PageDown,
        TerminalKey::Up => KeyCode::Up,
        TerminalKey::Down => KeyCode::Down,
        TerminalKey::Left => KeyCode::Left,
        TerminalKey::Right => KeyCode::Right,
        _ => return None,
    })
}

fn mouse(event: MouseEvent) -> Option<Mouse> {
    let action = match event.kind {
        MouseEventKind::Down(MouseButton::Left) => MouseAction::Press,
        MouseEventKind::Down(_) => MouseAction::OtherPress,
        MouseEventKind::Drag(MouseButton::Left) => MouseAction::Drag,
        MouseEventKind::Up(_) => MouseAction::Release,
        MouseEventKind::ScrollUp => MouseAction::ScrollUp,
        MouseEventKind::ScrollDown => MouseAction::ScrollDown,
        MouseEventKind::ScrollLeft => MouseAction::ScrollLeft,
        MouseEventKind::ScrollRight => MouseAction::ScrollRight,
        MouseEventKind::Drag(_) | MouseEventKind::Moved => return None,
    };
    Some(Mouse {
        action,
        cell: Position::new(event.column, event.row),
        ctrl: event.modifiers.contains(KeyModifiers::CONTROL),
        shift: event.modifiers.contains(KeyModifiers::SHIFT),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn translate(code: TerminalKey, modifiers: KeyModifiers, kind: KeyEventKind) -> Option<Input> {
        let event = KeyEvent::new_with_kind(code, modifiers, kind);
        Translator::default().translate(Event::Key(event))
    }

    #[test]
    fn altgr_and_accents_type_and_releases_do_not() {
        let altgr = KeyModifiers::CONTROL | KeyModifiers::ALT;
        let typed = [
            ('@', altgr),
            ('|', altgr),
            ('¬', altgr),
            ('ñ', KeyModifiers::NONE),
            ('Á', KeyModifiers::SHIFT),
        ];
        for (character, modifiers) in typed {
            let code = TerminalKey::Char(character);
            let expected = Input::Key(Key::plain(KeyCode::Char(character)));
            let mut translator = Translator::default();
            let inputs = [KeyEventKind::Press, KeyEventKind::Release].map(|kind| {
                translator.translate(Event::Key(KeyEvent::new_with_kind(code, modifiers, kind)))
            });
            assert_eq!(inputs, [Some(expected), None]);
        }
    }

    #[test]
    fn a_chord_has_one_spelling() {
        let chords = [
            (TerminalKey::Char('7'), KeyModifiers::CONTROL, "ctrl+/"),
            (TerminalKey::Char('S'), KeyModifiers::CONTROL, "ctrl+s"),
            (
                TerminalKey::Char('z'),
                KeyModifiers::CONTROL | KeyModifiers::SHIFT,
                "ctrl+shift+z",
            ),
            (TerminalKey::Char('j'), KeyModifiers::CONTROL, "enter"),
            (TerminalKey::BackTab, KeyModifiers::NONE, "shift+tab"),
        ];
        for (code, modifiers, name) in chords {
            let translated = translate(code, modifiers, KeyEventKind::Press);
            assert_eq!(translated, Key::parse(name).map(Input::Key), "{name}");
        }
    }
}
