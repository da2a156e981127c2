//! Looking for the tick at which a move ends, forwards or backwards.

use smallvec::SmallVec;

use super::Pause;
use super::triggers::{Triggers, Watchpoint};
use crate::debugger::execution::{is_in_library, starts_inside};
use crate::debugger::history::{History, Moment};
use crate::debugger::{Execution, Stops, Trace, VariableKind, print};
use crate::text::Span;

/// The ticks traced on the way to a known target, so that what its last step did can be marked.
const TRACED_TAIL: u64 = 16;
/// The ticks looked at first when searching backwards. Each later window is longer.
const FIRST_WINDOW: u64 = 64;
const WINDOW_GROWTH: u64 = 16;
const LONGEST_RESULT: usize = 40;

#[derive(Clone, Debug)]
pub(super) enum Goal {
    /// A step with at most this many frames, or a trigger.
    Depth(usize),
    /// A step that starts here, or a trigger.
    Line(Span),
    /// A step with at most this many frames.
    Statement(usize),
    Step(u64),
    /// The closer that starts at `closer`, with this many frames; or a step with at most `depth`,
    /// or a trigger.
    Closer {
        closer: Span,
        frames: usize,
        depth: usize,
    },
    /// The end of a tick that writes a place.
    Write(Watchpoint),
}

impl Goal {
    fn heeds_triggers(&self) -> bool {
        matches!(self, Goal::Depth(_) | Goal::Line(_) | Goal::Closer { .. })
    }
}

/// The user's settings that every search follows.
#[derive(Default)]
pub(super) struct Rules {
    pub triggers: Triggers,
    pub enters_library: bool,
}

impl Rules {
    pub fn can_pause_at(&self, moment: &Moment) -> bool {
        self.is_shown(moment) && !moment.execution.is_at_closer()
    }

    fn is_shown(&self, moment: &Moment) -> bool {
        self.enters_library || !moment.is_running() || !is_in_library(&*moment.execution)
    }

    pub fn needs_trace(&self, goal: &Goal) -> bool {
        matches!(goal, Goal::Write(_))
            || (goal.heeds_triggers() && !self.triggers.watchpoints.is_empty())
    }

    /// Starts `trace` afresh if a new step begins here.
    pub fn begin_step(&self, moment: &Moment, trace: &mut Trace) {
        if self.can_pause_at(moment) {
            trace.reads.clear();
            trace.writes.clear();
        }
    }

    /// Takes one tick, after which `trace` holds what its step has done so far.
    pub fn trace_tick(&self, moment: &mut Moment, trace: &mut Trace) {
        self.begin_step(moment, trace);
        moment.trace_step(trace);
    }

    /// Takes `moment` one slice nearer to `tick`, and traces the last stretch. False if it was
    /// there already.
    pub fn replay(
        &self,
        moment: &mut Moment,
        tick: u64,
        trace: &mut Trace,
        history: &mut History,
    ) -> bool {
        if moment.tick() >= tick || !moment.is_running() {
            return false;
        }
        if moment.tick() + TRACED_TAIL < tick {
            history.approach(moment, tick - TRACED_TAIL);
        } else {
            self.trace_tick(moment, trace);
        }
        true
    }

    /// Takes one tick, adding to `trace`, and says whether `goal` is met.
    pub fn trace(&self, moment: &mut Moment, goal: &Goal, trace: &mut Trace) -> Option<Pause> {
        if let Goal::Write(target) = goal {
            let existed = target.exists(&*moment.execution);
            trace.writes.clear();
            moment.trace_step(trace);
            if existed && target.write_in(trace).is_some() {
                return Some(Pause::LastWrite(target.name.clone()));
            }
            return None;
        }
        let watchpoints = &self.triggers.watchpoints;
        let alive: SmallVec<[bool; 8]> = watchpoints
            .iter()
            .map(|watchpoint| watchpoint.exists(&*moment.execution))
            .collect();
        moment.trace_step(trace);
        if goal.heeds_triggers() && trace.watched.is_none() {
            trace.watched = self.triggers.watched(&alive, trace);
        }
        if let Some(name) = trace.watched.take_if(|_| self.can_pause_at(moment)) {
            return Some(Pause::Watchpoint(name));
        }
        self.met(moment, goal)
    }

    /// Runs fast for at most `fuel` ticks, and says whether `goal` is met.
    pub fn run(&self, moment: &mut Moment, goal: &Goal, fuel: u64) -> Option<Pause> {
        let spans = self.triggers.spans.as_slice();
        match *goal {
            Goal::Depth(depth) => moment.run(fuel, &Stops { depth, spans }),
            Goal::Line(line) => {
                let spans = &[spans, &[line]].concat();
                moment.run(fuel, &Stops { depth: 0, spans });
            }
            Goal::Closer { closer, depth, .. } => {
                let spans = &[spans, &[closer]].concat();
                moment.run(fuel, &Stops { depth, spans });
            }
            Goal::Statement(depth) => moment.run(fuel, &Stops { depth, spans: &[] }),
            Goal::Step(_) | Goal::Write(_) => moment.run(fuel, &Stops::default()),
        }
        self.met(moment, goal)
    }

    fn met(&self, moment: &mut Moment, goal: &Goal) -> Option<Pause> {
        if !moment.is_running() || !self.is_shown(moment) {
            return None;
        }
        let execution = &mut *moment.execution;
        let is_met = match *goal {
            Goal::Line(line) => starts_inside(execution.location(), line),
            Goal::Closer { closer, frames, .. } if execution.is_at_closer() => {
                execution.depth() == frames && starts_inside(execution.location(), closer)
            }
            _ if execution.is_at_closer() => false,
            Goal::Closer { depth, .. } | Goal::Depth(depth) | Goal::Statement(depth) => {
                execution.depth() <= depth
            }
            Goal::Step(step) => execution.steps() >= step,
            Goal::Write(_) => false,
        };
        if goal.heeds_triggers()
            && let Some(pause) = self.triggers.breakpoint(execution)
        {
            return Some(pause);
        }
        if goal.heeds_triggers()
            && let Some(warning) = execution.fresh_warning()
        {
            return Some(Pause::Warning(warning.message.clone()));
        }
        is_met.then(|| match goal {
            Goal::Closer { .. } if execution.is_at_closer() => leaving(execution),
            _ => Pause::Step,
        })
    }
}

/// The pause at the closer of the innermost frame.
fn leaving(execution: &dyn Execution) -> Pause {
    let frame = execution.depth() - 1;
    let mut variables = execution.variables(frame).into_iter();
    let result = variables.find(|variable| variable.kind == VariableKind::Result);
    Pause::Leaving {
        routine: execution.frame(frame).name.to_string(),
        result: result.map(|result| print(execution, &result.place, LONGEST_RESULT)),
    }
}

/// A copy of the run from which [`Rules::replay`] can reach `tick`.
pub(super) fn start_replay(history: &History, tick: u64) -> Moment {
    history
        .at_or_before(tick.saturating_sub(TRACED_TAIL))
        .fork()
}

pub(super) struct Found {
    pub tick: u64,
    pub pause: Pause,
    /// How many frames there were at the write, if one was sought.
    pub write_depth: Option<usize>,
}

/// Replays ever earlier windows of the run, until one holds a tick that meets the goal.
pub(super) struct Backward {
    pub goal: Goal,
    scanner: Moment,
    trace: Trace,
    /// The window is the ticks after `start`, up to and including `end`.
    start: u64,
    end: u64,
    width: u64,
    /// Whether nothing before this window can meet the goal.
    is_last: bool,
    pub found: Option<Found>,
}

impl Backward {
    pub fn new(goal: Goal, history: &History, end: u64) -> Backward {
        Backward::window(goal, history, end, FIRST_WINDOW)
    }

    fn window(goal: Goal, history: &History, end: u64, width: u64) -> Backward {
        let scanner = history.at_or_before(end.saturating_sub(1)).fork();
        let start = scanner.tick().max(end.saturating_sub(width));
        Backward {
            goal,
            scanner,
            trace: Trace::default(),
            start,
            end,
            width,
            is_last: start == 0,
            found: None,
        }
    }

    /// Does one slice. Gives true when the search is over, whether or not it has found anything.
    pub fn work(&mut self, rules: &Rules, history: &mut History) -> bool {
        let tick = self.scanner.tick();
        if tick < self.start {
            history.approach(&mut self.scanner, self.start);
        } else if tick < self.end && self.scanner.is_running() {
            self.scan(rules);
            history.offer(&mut self.scanner);
        } else if self.found.is_some() || self.is_last {
            return true;
        } else {
            let width = self.width.saturating_mul(WINDOW_GROWTH);
            *self = Backward::window(self.goal.clone(), history, self.start, width);
        }
        false
    }

    fn scan(&mut self, rules: &Rules) {
        let Backward {
            goal,
            scanner,
            trace,
            ..
        } = self;
        let target = if let Goal::Write(target) = &*goal {
            Some(target)
        } else {
            None
        };
        self.is_last |= target.is_some_and(|target| !target.exists(&*scanner.execution));
        let pause = if rules.needs_trace(goal) {
            rules.begin_step(scanner, trace);
            rules.trace(scanner, goal, trace)
        } else {
            let fuel = self.end - scanner.tick();
            rules.run(scanner, goal, fuel)
        };
        if let Some(pause) = pause {
            let write_depth = target
                .and_then(|target| target.write_in(trace))
                .map(|write| write.depth);
            self.found = Some(Found {
                tick: scanner.tick(),
                pause,
                write_depth,
            });
        }
    }
}
