//! Cuts a terminal's bytes into events.
//!
//! Crossterm's own reader takes Shift+F3 for a report of the cursor's place, and types the `[A` of
//! `ESC ESC [ A`. So terminput parses each sequence, and a doubled `ESC` is dealt with here.

use std::mem;

use crossterm::event::{Event, KeyCode, KeyModifiers};

const ESC: u8 = 0x1b;

#[derive(Default)]
pub struct Decoder {
    /// The start of a sequence whose end has not come yet.
    pending: Vec<u8>,
    events: Vec<Event>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.pending.push(byte);
            self.decode_pending();
        }
    }

    /// Tells that no more bytes are waiting, so an `ESC` at their end was the key of that name.
    pub fn pause(&mut self) {
        if self.pending.iter().all(|&byte| byte == ESC) {
            for _ in mem::take(&mut self.pending) {
                self.push_escape();
            }
        }
    }

    pub fn event_count(&self) -> usize {
        self.events.len()
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        mem::take(&mut self.events)
    }

    fn decode_pending(&mut self) {
        let (sequence, follows_escape) = match self.pending.as_slice() {
            [ESC] | [ESC, ESC] => return,
            [ESC, ESC, b'[' | b'O', ..] => (&self.pending[1..], true),
            [ESC, ESC, _] => {
                self.pending.remove(0);
                self.push_escape();
                return self.decode_pending();
            }
            whole => (whole, false),
        };
        let event = match terminput::Event::parse_from(sequence) {
            Ok(None) => return,
            Ok(Some(event)) => terminput_crossterm::to_crossterm(event).ok(),
            Err(_) => None,
        };
        self.pending.clear();
        match event {
            // Some terminals send Alt and a special key as `ESC` and then that key's sequence.
            Some(Event::Key(mut key)) if follows_escape => {
                key.modifiers |= KeyModifiers::ALT;
                self.events.push(Event::Key(key));
            }
            other if follows_escape => {
                self.push_escape();
                self.events.extend(other);
            }
            other => self.events.extend(other),
        }
    }

    fn push_escape(&mut self) {
        self.events.push(Event::Key(KeyCode::Esc.into()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::input::{Input, Key};
    use crate::terminal::input::Translator;

    /// The inputs of `pieces`, with a pause after each.
    fn inputs(pieces: &[&[u8]]) -> Vec<Input> {
        let mut decoder = Decoder::default();
        for piece in pieces {
            decoder.feed(piece);
            decoder.pause();
        }
        let mut translator = Translator::default();
        let events = decoder.take_events().into_iter();
        events
            .filter_map(|event| translator.translate(event))
            .collect()
    }

    fn keys(names: &str) -> Vec<Input> {
        let key = |name| Input::Key(Key::parse(name).unwrap());
        names.split(' ').map(key).collect()
    }

    #[test]
    fn every_spelling_of_a_key_is_read() {
        for (bytes, names) in [
            ("\x1b[1;2R", "shift+f3"),
            ("\x1b[13;2~", "shift+f3"),
            ("\x1bOR", "f3"),
            ("\x1b[[C", "f3"),
            ("\x1b\x1b[A", "alt+up"),
            ("\x1b\x1bOB", "alt+down"),
            ("\x1b[1;3A", "alt+up"),
            ("\x1b[Z", "shift+tab"),
            ("\x1b", "esc"),
            ("\x1b\x1b\x1b", "esc esc esc"),
            ("\x1b\x1bx", "esc alt+x"),
            ("\x1bF\x1b\r", "alt+shift+f alt+enter"),
            ("\x13\0\x7f\x08", "ctrl+s ctrl+space backspace ctrl+h"),
            ("añ\r\nÁ", "a ñ enter Á"),
            ("\x1b[99;99Xa", "a"),
        ] {
            assert_eq!(inputs(&[bytes.as_bytes()]), keys(names), "{bytes:?}");
        }
    }

    #[test]
    fn a_sequence_may_arrive_in_pieces() {
        assert_eq!(
            inputs(&[b"\x1b[1;", b"2R\xc3", b"\xb1"]),
            keys("shift+f3 ñ")
        );
        assert_eq!(
            inputs(&[b"\x1b[200~a\x1b", b"b\x1b", b"[201~"]),
            [Input::Paste("a\x1bb".to_owned())]
        );
    }

    #[test]
    fn esc_before_something_that_is_no_key_stays_esc() {
        let mut expected = keys("esc");
        expected.push(Input::FocusGained);
        assert_eq!(inputs(&[b"\x1b\x1b[I"]), expected);
    }
}
