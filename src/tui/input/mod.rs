//! What the user does at the terminal, in the order it was done.

mod key;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, MouseEvent};

pub use key::Key;

/// No hand presses this many keys between two reads of the terminal.
const BURST_KEYS: usize = 4;
/// A burst this long may be one piece of a paste, whose last piece can be of any length.
const PIECE_KEYS: usize = 200;
/// The longest wait between two pieces of one paste.
const PIECE_GAP: Duration = Duration::from_millis(100);
/// The longest wait between two keys of a paste that arrives key by key.
const KEY_GAP: Duration = Duration::from_millis(2);

pub enum Input {
    Key(Key),
    Paste(String),
    Mouse(MouseEvent),
    FocusGained,
}

/// Text that arrived as keys, too fast to have been typed: a paste in a terminal that does not mark them.
pub struct Burst {
    pub text: String,
    /// Whether it is a further piece of the one before.
    pub continues: bool,
}

/// Input that has not been acted on yet, each with the time when it was read.
#[derive(Default)]
pub struct InputQueue {
    waiting: VecDeque<(Input, Instant)>,
    /// When the latest input was read, and how many keys it had, if it was a burst.
    last_burst: Option<(Instant, usize)>,
    after_carriage_return: bool,
}

impl InputQueue {
    /// Events that were read together share one time.
    pub fn push(&mut self, event: Event, at: Instant) {
        let code = event.as_key_press_event().map(|key| key.code);
        let after_return = std::mem::replace(
            &mut self.after_carriage_return,
            code == Some(KeyCode::Enter),
        );
        let input = match event {
            Event::Key(key) => match Key::of_event(key) {
                // The second half of CR LF.
                Some(key)
                    if after_return
                        && code == Some(KeyCode::Char('j'))
                        && key.code == KeyCode::Enter =>
                {
                    return;
                }
                Some(key) => Input::Key(key),
                None => return,
            },
            Event::Paste(text) => Input::Paste(text.replace("\r\n", "\n").replace('\r', "\n")),
            Event::Mouse(mouse) => Input::Mouse(mouse),
            Event::FocusGained => Input::FocusGained,
            Event::FocusLost | Event::Resize(..) => return,
        };
        self.waiting.push_back((input, at));
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn pop(&mut self) -> Option<(Input, Instant)> {
        self.last_burst = None;
        self.waiting.pop_front()
    }

    /// Takes the keys that come next, if they are a burst.
    pub fn pop_burst(&mut self) -> Option<Burst> {
        let &(_, at) = self.waiting.front()?;
        let read_together = self.waiting.iter().take_while(|(_, when)| *when == at);
        let text: String = read_together
            .map_while(|(input, _)| {
                if let Input::Key(key) = input {
                    key.text()
                } else {
                    None
                }
            })
            .collect();
        let keys = text.chars().count();
        let is_burst = keys >= BURST_KEYS || text.trim_end_matches('\n').contains('\n');
        let continues = self.last_burst.is_some_and(|(before, length)| {
            at.saturating_duration_since(before)
                <= if is_burst || length >= PIECE_KEYS {
                    PIECE_GAP
                } else {
                    KEY_GAP
                }
        });
        if keys == 0 || !(is_burst || continues) {
            return None;
        }
        self.waiting.drain(..keys);
        self.last_burst = Some((at, keys));
        Some(Burst { text, continues })
    }
}
