//! Checks that must leave the run as it would be without them.
//!
//! Invariants and variants are comments to a program that was written before they were checked. So
//! each is evaluated *aside*: all at once, taking no steps, with its output and its changes to the
//! heap undone, and with any error in it turned into a warning.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arrays::Arrays;
use super::code::{Aside, AsideKind};
use super::execute::{Exit, Pace};
use super::fault::{Fault, RunResult};
use super::heap::Heap;
use super::lookups::Lookups;
use super::machine::{Machine, Mode};
use super::memory::{Memory, Words};
use super::word::WORD_BYTES;
use crate::diagnostic::Diagnostic;
use crate::text::Span;

/// The fuel for all the checks of one contract in a run: about a tenth of a second. An invariant
/// that reads a whole array would otherwise make a long loop quadratic.
const CONTRACT_FUEL: u64 = 20_000_000;
/// A run that may take few steps gives its contracts less, but never less than this.
const LEAST_CONTRACT_FUEL: u64 = 100_000;
/// A case that is not taken may recurse without end, and a search makes thousands of runs.
const OVERLAP_FUEL: u64 = 10_000;
/// This many words of bulk work cost a unit of fuel.
const WORDS_PER_FUEL: u64 = 8;

/// The state of a run's asides.
#[derive(Clone, Debug, Default)]
pub struct Asides {
    /// The fuel that each place has left. One that has been warned of has none.
    fuel: FxHashMap<Span, u64>,
    pub warnings: Vec<Diagnostic>,
    /// The tick in which a contract was last broken, if the run is counted.
    broken_at: Option<u64>,
}

/// All that a function may change, outside its own frame and the memo.
struct Store {
    heap: Heap,
    arrays: Arrays,
    constants: FxHashMap<u32, Words>,
    lookups: Lookups,
}

impl Memory {
    fn copy_of_store(&self) -> Store {
        Store {
            heap: self.heap.clone(),
            arrays: self.arrays.clone(),
            constants: self.constants.clone(),
            lookups: self.lookups.clone(),
        }
    }

    fn restore(&mut self, store: Store) {
        self.heap = store.heap;
        self.arrays = store.arrays;
        self.constants = store.constants;
        self.lookups = store.lookups;
    }
}

impl Machine {
    /// The warnings so far, one at most for each invariant, variant and case.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.asides.warnings
    }

    /// The warning of a contract that the latest tick has broken.
    pub fn fresh_warning(&self) -> Option<&Diagnostic> {
        let is_fresh = self.asides.broken_at == Some(self.ticks);
        self.asides.warnings.last().filter(|_| is_fresh)
    }

    /// Runs the aside that starts at `pc`, and goes on after it.
    pub(super) fn run_aside(&mut self, aside: &Aside) -> RunResult {
        let allowance = self.allowance(aside.kind);
        let mut fuel = *self.asides.fuel.entry(aside.place).or_insert(allowance);
        if fuel == 0 {
            self.pc = aside.end;
            return Ok(());
        }
        let start = self.pc;
        let warning = self.isolated(aside, &mut fuel, |machine, fuel| {
            let fault = machine.run_to_halt(fuel).err()?;
            machine.report_aside(aside, fault)
        });
        if aside.kind != AsideKind::Snapshot {
            let left = if warning.is_some() { 0 } else { fuel.max(1) };
            self.asides.fuel.insert(aside.place, left);
        }
        self.pc = aside.end;
        let Some(warning) = warning else {
            return Ok(());
        };
        let is_broken = warning.code == aside.kind.code() && aside.kind != AsideKind::Overlap;
        self.asides.warnings.push(warning);
        self.asides.broken_at = (is_broken && self.mode == Mode::Counted).then_some(self.ticks);
        if is_broken && self.code.options.stops_at_warnings {
            self.pc = start;
            return Err(Fault::BrokenContract);
        }
        Ok(())
    }

    fn allowance(&self, kind: AsideKind) -> u64 {
        match kind {
            AsideKind::Overlap => OVERLAP_FUEL,
            AsideKind::Invariant | AsideKind::Variant | AsideKind::Snapshot => {
                let steps = self.limits.steps.unwrap_or(u64::MAX);
                steps.clamp(LEAST_CONTRACT_FUEL, CONTRACT_FUEL)
            }
        }
    }

    /// Does `work`, and then undoes all but its changes to the registers and to the memo.
    fn isolated<T>(
        &mut self,
        aside: &Aside,
        fuel: &mut u64,
        work: impl FnOnce(&mut Machine, &mut u64) -> T,
    ) -> T {
        let memory = &self.memory;
        let stack = memory.stack.mark();
        let printed = self.output.len();
        let library_call = self.library_call;
        let store = aside.is_undone.then(|| {
            let words = (memory.heap.bytes() + memory.arrays.bytes) / WORD_BYTES;
            memory.add_work(words);
            *fuel = fuel.saturating_sub(words as u64 / WORDS_PER_FUEL);
            memory.copy_of_store()
        });
        let result = work(self, fuel);
        if let Some(store) = store {
            self.memory.restore(store);
            self.memory.memo.forget_arrays_of_contracts(&self.code);
        }
        self.memory.stack.return_to(stack);
        self.output.truncate(printed);
        self.library_call = library_call;
        result
    }

    /// Runs from the instruction after `pc`, counting nothing. Running out of fuel is
    /// [`Fault::StepLimit`].
    fn run_to_halt(&mut self, fuel: &mut u64) -> RunResult {
        self.pc += 1;
        while *fuel > 0 {
            let code = Arc::clone(&self.code);
            let fuel_before = *fuel;
            let work_before = self.memory.work.get();
            let exit = self.execute::<{ Pace::PLAIN }>(&code, fuel, 0);
            if let Exit::Unusual = exit {
                self.execute_slowly(&code)?;
            }
            let bulk = (self.memory.work.get() - work_before) as u64 / WORDS_PER_FUEL;
            self.memory.add_work((fuel_before - *fuel) as usize);
            *fuel = fuel.saturating_sub(bulk + 1);
            if let Exit::Halt = exit {
                return Ok(());
            }
        }
        Err(Fault::StepLimit)
    }
}
