//! The distinct calls of a recursion: their values, the calls that each needs, and the choices that
//! led to it.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::datum::Datum;
use super::fault::Fault;
use super::machine::Machine;
use super::memory::{Value, Words};
use super::observe::{Choosing, Event};
use super::shape::ShapeId;
use super::word::Word;
use crate::check::{RoutineId, VarId, VarKind};
use crate::text::Span;

const LONGEST_TEXT: usize = 200;
/// The steps between two checks of the memory and of the wish to stop.
const STEPS_PER_SLICE: usize = 1 << 12;

/// Positions in [`CallGraph::calls`] or in [`CallGraph::values`].
type Positions = SmallVec<[u32; 4]>;

#[derive(Clone, Debug, Default)]
pub struct CallGraph {
    /// The calls of every recursive function, in the order in which they ended.
    pub calls: Vec<Subproblem>,
    /// The calls made from outside all of these.
    pub roots: Vec<usize>,
    /// Equal arguments of one type are the same entry here.
    pub values: Vec<Shown>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub datum: Datum,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Subproblem {
    /// The function or definition, as it is written.
    pub routine: RoutineId,
    /// A definition's data are left out.
    pub arguments: Positions,
    pub value: u32,
    /// The value of the case that was taken, or the statement that last assigned the result.
    pub case: Option<Span>,
    /// The calls that this one made, in order, with repeats.
    pub calls: Positions,
    /// The calls that the value came from, once each `min` and `max` had chosen.
    pub chosen: Positions,
    pub choices: Vec<Choice>,
}

/// The operand that a `min` or a `max` took: the first of the best.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub operand: Span,
    /// The variables of the folds and loops around the operand, with their values.
    pub variables: Vec<(VarId, u32)>,
}

impl CallGraph {
    /// Runs a counted machine to its end, or until `stop` says to give up. Its code must be
    /// compiled with [`Options::tabulates`](super::Options::tabulates).
    pub fn record(machine: &mut Machine, stop: &dyn Fn() -> bool) -> CallGraph {
        let mut recorder = Recorder::default();
        while !machine.has_ended() && !stop() {
            for _ in 0..STEPS_PER_SLICE {
                machine.step_observed(&mut |machine, event| recorder.observe(machine, event));
                recorder.reach_step(machine);
            }
            machine.keep_start_of_output();
            let bytes = recorder.bytes + machine.memory.bytes();
            if bytes > machine.memory.limit && !machine.has_ended() {
                machine.status = machine.fail(Fault::MemoryLimit(0));
            }
        }
        recorder.graph
    }
}

/// The calls and choices that a value came from.
#[derive(Clone, Default)]
struct Trail {
    calls: Positions,
    choices: Vec<Choice>,
}

impl Trail {
    /// A variable that is read twice in a turn of a loop would double its trail with each turn, so
    /// a trail keeps only this many calls and choices.
    const LONGEST: usize = 1 << 12;

    fn extend(&mut self, more: &Trail) {
        let room = |len: usize| Trail::LONGEST.saturating_sub(len);
        let calls = more.calls.iter().take(room(self.calls.len()));
        self.calls.extend(calls.copied());
        let choices = more.choices.iter().take(room(self.choices.len()));
        self.choices.extend(choices.cloned());
    }
}

/// A `min` or a `max` whose operands are being evaluated.
struct Contest {
    prefers: Ordering,
    /// The trail of what was evaluated before it.
    outer: Trail,
    best: Option<(Datum, Trail)>,
}

/// A call in progress.
#[derive(Default)]
struct Open {
    frame: usize,
    calls: Positions,
    statement: Span,
    case: Option<Span>,
    /// The trail of the expression being evaluated.
    trail: Trail,
    contests: Vec<Contest>,
    variables: Vec<(VarId, Trail)>,
}

#[derive(Default)]
struct Recorder {
    graph: CallGraph,
    open: Vec<Open>,
    /// The position of each call that has ended, by its entry in the memo.
    ended: FxHashMap<(u32, Word), u32>,
    /// The position of each value, by its words or else by its identity in the memo.
    values: FxHashMap<(ShapeId, Words), u32>,
    /// Roughly the size of all this.
    bytes: usize,
}

impl Recorder {
    fn observe(&mut self, machine: &Machine, event: Event) {
        let frame = machine.depth() - 1;
        if event == Event::Called && machine.function_of(frame).remembered.is_some() {
            self.open.push(Open {
                frame,
                ..Open::default()
            });
        }
        let Some(mut open) = self.open.pop_if(|open| open.frame == frame) else {
            return;
        };
        match event {
            Event::Returning(Some(result)) => return self.end(machine, open, result),
            Event::Evaluated(span, _) => open.read(machine, span),
            Event::Write(place) => open.write(machine, place),
            Event::Choosing(Choosing::Starts(prefers)) => open.start_contest(prefers),
            Event::Choosing(Choosing::Offered(operand, value)) => {
                self.offer(machine, &mut open, operand, value);
            }
            Event::Choosing(Choosing::Ends) => open.end_contest(),
            Event::Read(_)
            | Event::Allocated(_)
            | Event::Freed(_)
            | Event::Called
            | Event::Returning(None) => {}
        }
        self.open.push(open);
    }

    /// A new statement starts a new trail. The turn of a fold lies inside its statement.
    fn reach_step(&mut self, machine: &Machine) {
        let step = machine.code.site(machine.pc).step;
        if let Some(open) = self.open.last_mut()
            && open.frame + 1 == machine.depth()
            && (step == open.statement || !open.statement.contains(step))
        {
            open.statement = step;
            open.trail = Trail::default();
        }
    }

    fn offer(&mut self, machine: &Machine, open: &mut Open, operand: Span, value: Value) {
        let mut trail = std::mem::take(&mut open.trail);
        let Some(contest) = open.contests.last_mut() else {
            return;
        };
        let value = machine.datum(value);
        let is_beaten =
            |(best, _): &(Datum, Trail)| value.partial_cmp(best) == Some(contest.prefers);
        if !contest.best.as_ref().is_none_or(is_beaten) {
            return;
        }
        // An operand that is the best so far, as in `r := min(r, …)`, was chosen earlier.
        if trail.choices.is_empty() || open.variable_named(machine, operand).is_none() {
            let variables = self.loop_variables(machine, operand);
            trail.choices.insert(0, Choice { operand, variables });
        }
        if let Some(contest) = open.contests.last_mut() {
            contest.best = Some((value, trail));
        }
    }

    fn loop_variables(&mut self, machine: &Machine, operand: Span) -> Vec<(VarId, u32)> {
        let frame = machine.depth() - 1;
        let mut variables = Vec::new();
        for &(id, _) in &machine.function_of(frame).variables {
            let variable = &machine.program()[id];
            if variable.kind == VarKind::Loop
                && variable.scope.contains(operand)
                && let Some(value) = machine.variable(frame, id)
            {
                variables.push((id, self.intern(machine, value)));
            }
        }
        variables
    }

    fn end(&mut self, machine: &Machine, open: Open, result: Value) {
        let Some(entry) = machine.entry_of(open.frame) else {
            return;
        };
        let position = match self.ended.get(&entry) {
            Some(&position) => position,
            None => self.add(machine, open, result),
        };
        self.ended.insert(entry, position);
        if let Some(caller) = self.open.last_mut() {
            caller.calls.push(position);
            caller.trail.calls.push(position);
        } else {
            self.graph.roots.push(position as usize);
        }
    }

    fn add(&mut self, machine: &Machine, mut open: Open, result: Value) -> u32 {
        let program = machine.program();
        let routine = machine.function_of(open.frame).instance.routine;
        let parameters = program.own_parameters(routine).iter();
        let arguments = parameters.filter_map(|&id| machine.variable(open.frame, id));
        let arguments = arguments.map(|value| self.intern(machine, value)).collect();
        let mut variables = open.variables.drain(..);
        let of_result = variables.find(|(id, _)| Some(*id) == program[routine].result);
        let mut trail = of_result.map(|(_, trail)| trail).unwrap_or_default();
        trail.choices.shrink_to_fit();
        self.bytes += size_of::<Subproblem>()
            + size_of_val(open.calls.as_slice())
            + size_of_val(trail.choices.as_slice());
        let subproblem = Subproblem {
            routine: program.as_written(routine),
            arguments,
            value: self.intern(machine, result),
            case: open.case,
            calls: open.calls,
            chosen: trail.calls,
            choices: trail.choices,
        };
        self.graph.calls.push(subproblem);
        self.graph.calls.len() as u32 - 1
    }

    fn intern(&mut self, machine: &Machine, value: Value) -> u32 {
        let next = self.graph.values.len() as u32;
        if let Some(words) = machine.distinguishing_words(value) {
            let position = *self.values.entry((value.shape, words)).or_insert(next);
            if position != next {
                return position;
            }
        }
        let text = machine.show(value, LONGEST_TEXT);
        self.bytes += size_of::<Shown>() + text.len() * size_of::<Datum>() / 2;
        let datum = machine.datum(value);
        self.graph.values.push(Shown { datum, text });
        next
    }
}

impl Open {
    /// The trail of the variable that the text at `span` names, if it has one.
    fn variable_named(&self, machine: &Machine, span: Span) -> Option<usize> {
        let program = machine.program();
        let names = |(id, _): &(VarId, Trail)| program[*id].name == program.sources.slice(span);
        self.variables.iter().rposition(names)
    }

    fn read(&mut self, machine: &Machine, span: Span) {
        if let Some(position) = self.variable_named(machine, span) {
            self.trail.extend(&self.variables[position].1);
        }
    }

    fn write(&mut self, machine: &Machine, place: Value) {
        let base = machine.memory.stack.base;
        let mut variables = machine.function_of(self.frame).variables.iter();
        let written = variables.find(|&&(_, home)| machine.value_at(base, home) == Some(place));
        let Some(&(id, _)) = written else {
            return;
        };
        match machine.program()[id].kind {
            VarKind::Loop => return,
            VarKind::Result => self.case = Some(self.statement),
            VarKind::Parameter(_) | VarKind::Local | VarKind::Bound => {}
        }
        self.variables.retain(|(other, _)| *other != id);
        self.variables.push((id, std::mem::take(&mut self.trail)));
    }

    fn start_contest(&mut self, prefers: Ordering) {
        self.contests.push(Contest {
            prefers,
            outer: std::mem::take(&mut self.trail),
            best: None,
        });
    }

    fn end_contest(&mut self) {
        if let Some(Contest { outer, best, .. }) = self.contests.pop() {
            self.trail = outer;
            if let Some((_, trail)) = best {
                self.trail.extend(&trail);
            }
        }
    }
}

impl Machine {
    /// The words of a plain value, or the identity of an argument of the innermost frame.
    fn distinguishing_words(&self, value: Value) -> Option<Words> {
        let memory = &self.memory;
        let shape = &self.code.shapes[value.shape];
        if shape.is_plain() {
            let words = memory.words(value.address, shape.size.into()).ok()?;
            return Some(Words::from_slice(words));
        }
        let layout = self.function_of(self.depth() - 1).remembered.as_ref()?;
        let mut identities = layout.identities.iter();
        let &(identity, _) =
            identities.find(|(_, slot)| memory.register_address(slot.register) == value.address)?;
        Some(Words::from_slice(&[memory.register(identity)]))
    }
}
