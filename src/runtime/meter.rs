//! The bookkeeping of a counted run before each instruction: one subtraction and one increment.
//!
//! The subtraction spends a step, tallies the library's steps and, by failing, finds both a
//! breakpoint and the end of the fuel. The fast loop thus has no branch for any of them that it
//! could mispredict.

use super::code::Site;

/// The lower half of a toll is for the library's steps, and the upper half for all.
const HIDDEN: u64 = 1;
const STEP: u64 = 1 << 32;
/// More than any credit.
const BREAKPOINT: u64 = 1 << 63;
const MOST_STEPS: u64 = BREAKPOINT / STEP - 1;

/// The count of one instruction, and the toll that passing it takes from the [`Credit`].
#[derive(Clone, Copy, Debug)]
pub struct Meter {
    /// How often the instruction has run.
    pub count: u64,
    toll: u64,
}

impl Meter {
    pub fn of(site: &Site) -> Meter {
        let toll = match (site.starts_step, site.hidden || site.is_closer) {
            (false, _) => 0,
            (true, false) => STEP,
            (true, true) => STEP + HIDDEN,
        };
        Meter { count: 0, toll }
    }

    pub fn starts_step(&self) -> bool {
        self.toll != 0
    }

    pub fn is_breakpoint(&self) -> bool {
        self.toll & BREAKPOINT != 0
    }

    pub fn set_breakpoint(&mut self, on: bool) {
        if on {
            self.toll |= BREAKPOINT;
        } else {
            self.toll &= !BREAKPOINT;
        }
    }
}

/// Fuel as the fast loop spends it. The lower half starts full, so that it never borrows from the
/// upper.
#[derive(Clone, Copy)]
pub struct Credit(u64);

impl Credit {
    /// As much of `fuel` as fits.
    pub fn of(fuel: u64) -> Credit {
        Credit(fuel.min(MOST_STEPS) * STEP + (STEP - 1))
    }

    /// Counts an instruction, unless it is a breakpoint or a step that there is no credit for.
    #[inline(always)]
    pub fn pay(&mut self, meter: &mut Meter) -> bool {
        let Some(left) = self.0.checked_sub(meter.toll) else {
            return false;
        };
        self.0 = left;
        meter.count += 1;
        true
    }

    /// Counts an instruction even if it is a breakpoint. There must be credit for it.
    pub fn pass(&mut self, meter: &mut Meter) {
        self.0 -= meter.toll & !BREAKPOINT;
        meter.count += 1;
    }

    /// The steps paid for since `start`, and how many of them were the library's.
    pub fn spent_since(self, start: Credit) -> (u64, u64) {
        let spent = start.0 - self.0;
        (spent / STEP, spent % STEP)
    }
}
