//! Finds what the last step of a fast move read and wrote. That takes a replay, which for a large state is long
//! enough to leave until the pause has been shown.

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

    /// Does a slice of looking for those marks. Gives true if there is more to do.
    pub fn mark(&mut self) -> bool {
        let is_wanted = self.is_marking();
        let Some(Marking {
            tick,
            replay,
            mut trace,
        }) = self.marking.take().filter(|_| is_wanted)
        else {
            return false;
        };
        let mut replay = replay.unwrap_or_else(|| start_replay(&self.history, tick));
        if self
            .rules
            .replay(&mut replay, tick, &mut trace, &mut self.history)
        {
            self.marking = Some(Marking {
                tick,
                replay: Some(replay),
                trace,
            });
        } else {
            self.trace = trace;
        }
        self.marking.is_some()
    }
}
