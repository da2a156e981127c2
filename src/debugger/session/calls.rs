//! The tree of calls, recorded by replaying the stretch of the run that leads to the present.

use smol_str::SmolStr;

use super::subproblems::{Recursion, Subproblems};
use crate::debugger::history::{History, Moment};
use crate::debugger::{Execution, Trace, VariableKind, print, shorten};
use crate::syntax::ast::Mode;

/// How far back the tree reaches. Earlier calls are seen by going back to them.
const WINDOW: u64 = 50_000;
/// How far ahead the replay looks, at least, to see which arguments change.
const LOOKAHEAD: u64 = 500;
/// How many of the calls that are open where the window starts are shown.
const OPEN_CALLS: usize = 32;
const LONGEST_ARGUMENT: usize = 32;
const SHORTEST_ARGUMENT: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub id: u64,
    pub frame: usize,
    pub text: CallText,
    /// The tick of its first step, if that is in the window.
    pub start: Option<u64>,
    pub end: Option<u64>,
    pub result: Option<String>,
    /// Whether an earlier call of the same routine had the same arguments.
    pub is_repeat: bool,
}

/// The calls that have been made by some tick.
pub struct CallsSoFar<'r> {
    /// Some may have an end that is still to come.
    pub calls: &'r [Call],
    pub recursions: Vec<Recursion>,
    /// Whether the first of the calls is the first of the run.
    pub is_from_start: bool,
}

pub(super) struct Recorder {
    replay: Moment,
    first_tick: u64,
    shows_library: bool,
    /// The calls, in the order made.
    calls: Vec<Call>,
    /// The positions of the calls that have not returned.
    open: Vec<usize>,
    routines: Vec<Subproblems>,
}

impl Recorder {
    pub fn new(history: &mut History, tick: u64, shows_library: bool) -> Recorder {
        let first_tick = tick.saturating_sub(WINDOW);
        let mut replay = history.at_or_before(first_tick).fork();
        while replay.tick() < first_tick {
            history.approach(&mut replay, first_tick);
        }
        let depth = replay.execution.depth();
        let mut recorder = Recorder {
            replay,
            first_tick,
            shows_library,
            calls: Vec::new(),
            open: Vec::new(),
            routines: Vec::new(),
        };
        for frame in depth.saturating_sub(OPEN_CALLS)..depth {
            recorder.open_call(frame, (first_tick == 0).then_some(0));
        }
        recorder
    }

    pub fn can_reach(&self, tick: u64) -> bool {
        let earliest = if self.first_tick == 0 {
            0
        } else {
            self.first_tick + WINDOW / 2
        };
        (earliest..self.first_tick + 2 * WINDOW).contains(&tick)
    }

    pub fn calls_by(&mut self, tick: u64) -> CallsSoFar<'_> {
        let horizon = tick.next_multiple_of(LOOKAHEAD) + LOOKAHEAD;
        while self.replay.tick() < horizon && self.replay.is_running() {
            self.record_tick();
        }
        let made = self.calls.partition_point(|call| call.start <= Some(tick));
        let routines = self.routines.iter();
        let recursions = routines.filter_map(|routine| routine.summary(tick, horizon));
        CallsSoFar {
            calls: &self.calls[..made],
            recursions: recursions.collect(),
            is_from_start: self.first_tick == 0,
        }
    }

    fn record_tick(&mut self) {
        let mut trace = Trace {
            wants_results: true,
            ..Trace::default()
        };
        let mut kept = self.replay.execution.depth();
        self.replay.trace_step(&mut trace);
        let execution = &*self.replay.execution;
        let tick = self.replay.tick();
        while let Some(call) = self.open.last().map(|&position| &mut self.calls[position]) {
            if call.frame < execution.depth() && execution.frame(call.frame).id == call.id {
                break;
            }
            call.end = Some(tick);
            call.result = trace
                .results
                .iter()
                .find(|(id, _)| *id == call.id)
                .map(|(_, result)| result.clone());
            kept = call.frame;
            self.open.pop();
        }
        for frame in kept..execution.depth() {
            self.open_call(frame, Some(tick));
        }
    }

    fn open_call(&mut self, frame: usize, start: Option<u64>) {
        let execution = &*self.replay.execution;
        if !self.shows_library && execution.is_hidden(frame) {
            return;
        }
        let text = CallText::of(execution, frame);
        let tick = self.replay.tick();
        let subproblems = subproblems_of(&mut self.routines, &text.routine);
        let mut callers = self.open.iter().rev().take(OPEN_CALLS);
        if !subproblems.is_recursive()
            && callers.any(|&caller| self.calls[caller].text.routine == text.routine)
        {
            subproblems.note_recursion(tick);
        }
        let is_repeat = subproblems.note_call(execution, frame, tick);
        self.open.push(self.calls.len());
        self.calls.push(Call {
            id: execution.frame(frame).id,
            frame,
            text,
            start,
            end: None,
            result: None,
            is_repeat,
        });
    }
}

fn subproblems_of<'r>(routines: &'r mut Vec<Subproblems>, name: &SmolStr) -> &'r mut Subproblems {
    let known = routines.iter().position(|each| each.routine == *name);
    let position = known.unwrap_or_else(|| {
        routines.push(Subproblems::new(name.clone()));
        routines.len() - 1
    });
    &mut routines[position]
}

/// A frame's routine with the present values of its parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallText {
    pub routine: SmolStr,
    /// None for a main body, which is not called.
    arguments: Option<Vec<String>>,
}

impl CallText {
    pub fn of(execution: &dyn Execution, frame: usize) -> CallText {
        let mut arguments = Vec::new();
        for variable in execution.variables(frame) {
            match variable.kind {
                VariableKind::Parameter(Mode::Out) => arguments.push("_".to_owned()),
                VariableKind::Parameter(_) => {
                    arguments.push(print(execution, &variable.place, LONGEST_ARGUMENT))
                }
                VariableKind::Result | VariableKind::Local => {}
            }
        }
        let is_called = frame > 0 || !arguments.is_empty();
        CallText {
            routine: execution.frame(frame).name,
            arguments: is_called.then_some(arguments),
        }
    }

    /// Leaves out the arguments that every call of the recursion has.
    pub fn omit_fixed(&mut self, recursion: &Recursion) {
        let Some(arguments) = &mut self.arguments else {
            return;
        };
        for fixed in recursion.fixed.iter().rev() {
            if fixed.position < arguments.len() {
                arguments.remove(fixed.position);
            }
        }
    }

    /// The arguments in brackets, in `room` characters if they can be. The longest are cut first:
    /// it is the small ones, such as the ends of a segment, that tell one call from another.
    pub fn arguments_within(&self, room: usize) -> String {
        let Some(arguments) = &self.arguments else {
            return String::new();
        };
        let cut = |longest: usize| {
            // Part of a number would read as another number.
            let is_number = |text: &str| {
                text.starts_with(|first: char| first.is_ascii_digit() || "-@".contains(first))
            };
            let parts = arguments.iter().map(|argument| {
                if is_number(argument) {
                    argument.clone()
                } else {
                    shorten(argument, longest)
                }
            });
            format!("({})", parts.collect::<Vec<_>>().join(", "))
        };
        let mut forms = (SHORTEST_ARGUMENT..=LONGEST_ARGUMENT).rev().map(cut);
        forms
            .find(|form| form.chars().count() <= room)
            .unwrap_or_else(|| cut(SHORTEST_ARGUMENT))
    }
}
