//! Finds out how long a run is, by running a fork ahead while the user is idle.

use super::Session;
use crate::debugger::{Execution, Stops};

/// How far ahead the end of the run is looked for, and how large a state is followed there.
const LOOKAHEAD_STEPS: u64 = 2_000_000;
/// Closers and the library take ticks too.
const LOOKAHEAD_TICKS: u64 = 3 * LOOKAHEAD_STEPS;
const LOOKAHEAD_BYTES: usize = 32 << 20;

/// How much of the run is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub steps: u64,
    /// Whether the run ends there.
    pub is_whole: bool,
}

impl Extent {
    pub(super) fn cover(&mut self, execution: &dyn Execution) {
        self.steps = self.steps.max(execution.steps());
        self.is_whole |= !execution.status().is_running();
    }
}

impl Session {
    /// Does a slice of looking ahead for the end of the run. Gives true if there is more to do.
    pub fn look_ahead(&mut self) -> bool {
        self.lookahead.take_if(|lookahead| {
            self.extent.is_whole
                || lookahead.execution.steps() >= LOOKAHEAD_STEPS
                || lookahead.effort() >= LOOKAHEAD_TICKS
                || lookahead.execution.footprint() > LOOKAHEAD_BYTES
        });
        let Some(lookahead) = &mut self.lookahead else {
            return false;
        };
        let steps_left = LOOKAHEAD_STEPS - lookahead.execution.steps();
        lookahead.run(steps_left, &Stops::default());
        self.extent.cover(&*lookahead.execution);
        true
    }

    pub fn is_looking_ahead(&self) -> bool {
        self.lookahead.is_some() && !self.extent.is_whole
    }
}
