//! Finds what the last step of a fast move read and wrote. That takes a replay, which for a large
//! state is long enough to leave until the pause has been shown.

use super::Session;
use super::search::start_replay;
use crate::debugger::Trace;
use crate::debugger::history::Moment;

pub(super) struct Marking {
    tick: u64,
    /// Forked by the first slice of work.
    replay: Option<Moment>,
    trace: Trace,
}

impl Session {
    pub(super) fn mark_later(&mut self) {
        self.marking = Some(Marking {
            tick: self.now.tick(),
            replay: None,
            trace: Trace::default(),
        });
    }

    /// Whether the scene still lacks the marks of the last step.
    pub fn is_marking(&self) -> bool {
        self.marking
            .as_ref()
            .is_some_and(|marking| marking.tick == self.now.tick())
    }

    /// Does a slice of looking for the marks of the last step. Gives true if there is more to do.
    pub fn mark(&mut self) -> bool {
        let Some(mut marking) = self.marking.take() else {
            return false;
        };
        let tick = marking.tick;
        if tick != self.now.tick() {
            return false;
        }
        let replay = marking
            .replay
            .get_or_insert_with(|| start_replay(&self.history, tick));
        if self
            .rules
            .replay(replay, tick, &mut marking.trace, &mut self.history)
        {
            self.marking = Some(marking);
        } else {
            self.trace = marking.trace;
        }
        self.marking.is_some()
    }
}
