//! Answers from a record, which may have been edited.

use super::{Choice, Choices, Chooser, Event};

/// Each part of the input reads only the answers of that part, so an edit to one leaves the others
/// as they were. A missing answer is the simplest.
pub struct Replay<'r> {
    events: &'r [Event],
    /// How many parts have been entered that the record lacks.
    missing: usize,
}

impl<'r> Replay<'r> {
    pub fn new(choices: &'r Choices) -> Replay<'r> {
        Replay {
            events: &choices.events,
            missing: 0,
        }
    }

    pub(super) fn next_answer(&mut self) -> Option<i64> {
        match self.events {
            [Event::Answer(answer), rest @ ..] if self.missing == 0 => {
                self.events = rest;
                Some(answer.value)
            }
            _ => None,
        }
    }
}

impl Chooser for Replay<'_> {
    fn choose(&mut self, choice: &Choice) -> i64 {
        self.next_answer().unwrap_or(choice.simplest)
    }

    fn enter(&mut self) {
        match self.events {
            [Event::Enter(_), rest @ ..] if self.missing == 0 => self.events = rest,
            _ => self.missing += 1,
        }
    }

    fn leave(&mut self) {
        if self.missing > 0 {
            self.missing -= 1;
        } else {
            self.events = &self.events[end_of_part(self.events)..];
        }
    }
}

/// The position after the `Leave` of the part that `events` start in.
pub(super) fn end_of_part(events: &[Event]) -> usize {
    let mut depth = 0;
    for (position, event) in events.iter().enumerate() {
        match event {
            Event::Enter(_) => depth += 1,
            Event::Leave if depth == 0 => return position + 1,
            Event::Leave => depth -= 1,
            Event::Answer(_) => {}
        }
    }
    events.len()
}
