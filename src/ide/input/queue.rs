//! Input that has not been acted on yet. The queue also tells an unmarked paste from typing.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::Input;

/// No hand presses this many keys between two reads of the terminal.
const BURST_KEYS: usize = 4;
/// A burst this long may be one piece of a paste, whose last piece can be of any length.
const PIECE_KEYS: usize = 200;
/// The longest wait between two pieces of one paste.
const PIECE_GAP: Duration = Duration::from_millis(100);
/// The longest wait between two keys of a paste that arrives key by key.
const KEY_GAP: Duration = Duration::from_millis(2);

/// Text that arrived as keys, too fast to have been typed.
pub struct Burst {
    pub text: String,
    /// Whether the text is a further piece of the burst before.
    pub continues: bool,
}

#[derive(Default)]
pub struct InputQueue {
    /// Each input with the time when it was read. Those read together share one time.
    waiting: VecDeque<(Input, Instant)>,
    /// The time and the number of keys of the latest input, if it was a burst.
    last_burst: Option<(Instant, usize)>,
}

impl InputQueue {
    pub fn push(&mut self, input: Input, read_at: Instant) {
        self.waiting.push_back((input, read_at));
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn pop(&mut self) -> Option<Input> {
        self.last_burst = None;
        self.waiting.pop_front().map(|(input, _)| input)
    }

    /// Takes the keys that come next, if they are a burst.
    pub fn pop_burst(&mut self) -> Option<Burst> {
        let &(_, read_at) = self.waiting.front()?;
        let text = self.text_read_at(read_at);
        let keys = text.chars().count();
        let has_several_lines = text.trim_end_matches('\n').contains('\n');
        let is_burst = keys >= BURST_KEYS || has_several_lines;
        let continues = self.last_burst.is_some_and(|(last_read_at, last_keys)| {
            let longest_gap = if is_burst || last_keys >= PIECE_KEYS {
                PIECE_GAP
            } else {
                KEY_GAP
            };
            read_at.saturating_duration_since(last_read_at) <= longest_gap
        });
        if keys == 0 || !(is_burst || continues) {
            return None;
        }
        self.waiting.drain(..keys);
        self.last_burst = Some((read_at, keys));
        Some(Burst { text, continues })
    }

    /// The text that the leading keys of one read would type.
    fn text_read_at(&self, time: Instant) -> String {
        self.waiting
            .iter()
            .map_while(|(input, read_at)| match input {
                Input::Key(key) if *read_at == time => key.text(),
                _ => None,
            })
            .collect()
    }
}
