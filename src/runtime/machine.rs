//! The machine as its users see it: starting, running on fuel and counting.

use std::sync::{Arc, OnceLock};

use super::asides::Asides;
use super::code::{Code, Slot};
use super::execute::{Exit, Pace};
use super::expectation::Expectation;
use super::fault::Fault;
use super::heap::NO_AUTHOR;
use super::instruction::Pc;
use super::memory::{Address, Memory, Value};
use super::meter::Meter;
use crate::check::Program;
use crate::diagnostic::Diagnostic;
use crate::text::Span;

/// After this many words of bulk work a run returns, whatever its fuel, so that it can be paused
/// promptly.
const WORK_PER_SLICE: usize = 1 << 18;
const KEPT_OUTPUT_BYTES: usize = 4 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub frames: usize,
    /// Counts the library's steps too.
    pub steps: Option<u64>,
    /// In bytes.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            frames: 1_000_000,
            steps: None,
            memory: 1 << 30,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// As fast as can be. A unit of fuel is a jump or a call, and steps are not counted.
    Plain,
    /// A unit of fuel is a step, and the machine always pauses before one.
    Counted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The run can go on. Fuel may be left, after heavy work, much output or a broken contract.
    Paused,
    /// The run can go on, and has met one of its [`Stops`].
    Stopped,
    Finished,
    Failed,
}

/// The steps that a counted run stops before, other than the first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stops<'s> {
    /// Any step with at most this many frames.
    pub depth: Option<usize>,
    /// Some of [`Code::steps`].
    pub breakpoints: &'s [Span],
    /// Whether `depth` applies inside the library too.
    pub library: bool,
}

/// The fault that ended a run. It is put into words only when asked, since a search for inputs
/// has most of its calls refused.
#[derive(Clone, Debug)]
pub(super) struct Stoppage {
    pub fault: Fault,
    report: OnceLock<Box<Diagnostic>>,
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub(super) code: Arc<Code>,
    pub(super) limits: Limits,
    pub(super) mode: Mode,
    pub(super) status: Status,
    pub(super) pc: Pc,
    pub(super) memory: Memory,
    /// The program's latest call into the library.
    pub(super) library_call: Pc,
    /// One for each instruction, in a counted run.
    pub(super) meters: Vec<Meter>,
    pub(super) ticks: u64,
    /// The limit on steps counts from here.
    pub(super) first_tick: u64,
    pub(super) hidden_ticks: u64,
    /// The calls that a harness has made.
    pub(super) outermost_calls: u64,
    pub(super) output: String,
    pub(super) asides: Asides,
    pub(super) expectation: Option<Box<Expectation>>,
    pub(super) fault: Option<Stoppage>,
}

impl Machine {
    /// A machine about to run the root of `code`. A step limit makes any run a counted one.
    pub fn new(code: Arc<Code>, limits: Limits, mode: Mode) -> Machine {
        let mode = if limits.steps.is_some() {
            Mode::Counted
        } else {
            mode
        };
        let mut machine = Machine::idle(code, limits, mode);
        machine.pc = machine.code.entry(0);
        if mode == Mode::Counted {
            machine.run(0);
        }
        machine
    }

    /// A machine that has not been told where to start.
    pub(super) fn idle(code: Arc<Code>, limits: Limits, mode: Mode) -> Machine {
        let meters = match mode {
            Mode::Counted => code.sites.iter().map(Meter::of).collect(),
            Mode::Plain => Vec::new(),
        };
        Machine {
            meters,
            memory: Memory::new(code.widest_frame, limits.memory),
            pc: 0,
            code,
            limits,
            mode,
            status: Status::Paused,
            library_call: NO_AUTHOR,
            ticks: 0,
            first_tick: 0,
            hidden_ticks: 0,
            outermost_calls: 0,
            output: String::new(),
            asides: Asides::default(),
            expectation: None,
            fault: None,
        }
    }

    /// Starts another run on the same heap.
    pub(super) fn restart_at(&mut self, pc: Pc) {
        self.pc = pc;
        self.status = Status::Paused;
        self.fault = None;
        self.library_call = NO_AUTHOR;
        self.first_tick = self.ticks;
        self.output.clear();
        self.memory.stack.calls.clear();
    }

    /// Forgets all that has been stored and counted.
    pub(super) fn clear(&mut self) {
        self.memory.clear();
        self.asides = Asides::default();
        for meter in &mut self.meters {
            meter.count = 0;
        }
        self.ticks = 0;
        self.first_tick = 0;
        self.hidden_ticks = 0;
        self.outermost_calls = 0;
    }

    /// Replaces the code with one that has more functions. Other machines keep theirs.
    pub(super) fn extend_code(&mut self, code: Code) {
        if self.mode == Mode::Counted {
            let added = &code.sites[self.meters.len()..];
            self.meters.extend(added.iter().map(Meter::of));
        }
        self.memory.stack.widest_frame = code.widest_frame;
        self.code = Arc::new(code);
    }

    pub fn run(&mut self, fuel: u64) -> Status {
        self.run_until(fuel, &Stops::default())
    }

    pub fn run_until(&mut self, fuel: u64, stops: &Stops) -> Status {
        if self.has_ended() {
            return self.status;
        }
        let mut code = Arc::clone(&self.code);
        let allowed = self.steps_left().map_or(fuel, |left| fuel.min(left));
        let mut budget = allowed;
        self.mark_breakpoints(&code, stops, true);
        self.memory.work.set(0);
        self.status = loop {
            let exit = match self.mode {
                Mode::Plain => self.execute::<{ Pace::PLAIN }>(&code, &mut budget, 0),
                Mode::Counted => {
                    let has_moved = budget != allowed;
                    self.advance(&code, &mut budget, stops, has_moved)
                }
            };
            if let Some(status) = self.handle_exit(&code, exit) {
                break status;
            }
            if !Arc::ptr_eq(&code, &self.code) {
                // A function has just been compiled.
                code = Arc::clone(&self.code);
                self.mark_breakpoints(&code, stops, true);
            }
            if self.memory.work.get() > WORK_PER_SLICE {
                if self.mode == Mode::Plain {
                    break Status::Paused;
                }
                budget = 0;
            }
            if self.fresh_warning().is_some() {
                budget = 0;
            }
        };
        self.mark_breakpoints(&code, stops, false);
        self.enforce_step_limit()
    }

    /// Takes a counted run on to the next place where it may have to stop, unless it must stop
    /// here.
    fn advance(&mut self, code: &Code, budget: &mut u64, stops: &Stops, has_moved: bool) -> Exit {
        let meter = self.meters[self.pc as usize];
        let depth = stops.depth.unwrap_or(0);
        let is_shallow = self.memory.stack.calls.len() < depth;
        let is_shown = stops.library || !code.site(self.pc).hidden;
        let is_stop = meter.is_breakpoint() || (is_shallow && is_shown);
        if meter.starts_step() && is_stop && has_moved {
            Exit::Stop
        } else if meter.starts_step() && *budget == 0 {
            Exit::OutOfFuel
        } else if is_shallow || meter.is_breakpoint() {
            self.execute::<{ Pace::SINGLE }>(code, budget, depth)
        } else {
            self.execute::<{ Pace::COUNTED }>(code, budget, depth)
        }
    }

    /// Deals with whatever ended the fast loop, and gives the status if the run must return.
    pub(super) fn handle_exit(&mut self, code: &Code, exit: Exit) -> Option<Status> {
        match exit {
            Exit::OutOfFuel => Some(Status::Paused),
            Exit::Stop => Some(Status::Stopped),
            Exit::Halt => Some(Status::Finished),
            Exit::Done => None,
            Exit::Unusual => self
                .execute_slowly(code)
                .err()
                .map(|fault| self.fail(fault)),
        }
    }

    fn steps_left(&self) -> Option<u64> {
        let limit = self.limits.steps?;
        // Closers are no steps, so the limit does not keep a run from passing one.
        let passes = |&closer: &Pc| self.meters[closer as usize].count;
        let closers: u64 = self.code.closers.iter().map(passes).sum();
        let left = limit.saturating_sub(self.ticks - self.first_tick - closers);
        Some(left.max(self.is_at_closer().into()))
    }

    pub(super) fn enforce_step_limit(&mut self) -> Status {
        if !self.has_ended() && self.steps_left() == Some(0) {
            self.status = self.fail(Fault::StepLimit);
        }
        self.status
    }

    #[cold]
    pub(super) fn fail(&mut self, fault: Fault) -> Status {
        let report = OnceLock::new();
        self.fault = Some(Stoppage { fault, report });
        Status::Failed
    }

    fn mark_breakpoints(&mut self, code: &Code, stops: &Stops, on: bool) {
        let steps = stops
            .breakpoints
            .iter()
            .filter_map(|span| code.steps.get(span));
        for &pc in steps.flatten() {
            if let Some(meter) = self.meters.get_mut(pc as usize) {
                meter.set_breakpoint(on);
            }
        }
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub(super) fn has_ended(&self) -> bool {
        matches!(self.status, Status::Finished | Status::Failed)
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.code.program
    }

    /// The steps begun so far, the library's and the closers included.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// The program's own steps begun so far.
    pub fn steps(&self) -> u64 {
        self.ticks - self.hidden_ticks
    }

    /// The text printed since this was last called.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// Keeps output that nobody takes from piling up.
    pub(super) fn keep_start_of_output(&mut self) {
        let kept = self.output.floor_char_boundary(KEPT_OUTPUT_BYTES);
        self.output.truncate(kept);
    }

    /// The error that the run failed with.
    pub fn error(&self) -> Option<&Diagnostic> {
        let Stoppage { fault, report } = self.fault.as_ref()?;
        Some(report.get_or_init(|| Box::new(self.report(*fault))))
    }

    /// About how many bytes a clone takes.
    pub fn footprint(&self) -> usize {
        const RECENT_FREES_AND_SLACK: usize = 16 << 10;
        RECENT_FREES_AND_SLACK
            + self.memory.bytes()
            + self.memory.lookups.bytes()
            + size_of_val(self.meters.as_slice())
            + self.output.len()
    }

    pub(super) fn slot_value(&self, base: usize, slot: Slot) -> Value {
        Value {
            address: Address::in_stack(base).plus(slot.register),
            shape: slot.shape,
        }
    }
}
