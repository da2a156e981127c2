//! Watches the calls that a recursive routine makes of itself in one run.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::check::{Container, Definition, Program, RoutineId};
use crate::judge::Metric;
use crate::judge::cost::Count;
use crate::judge::cost::bench::{Bench, Failure};
use crate::judge::cost::family::Input;
use crate::runtime::{Datum, Event, Machine, Status};
use crate::text::Span;

/// A routine of the user's that calls itself.
#[derive(Clone)]
pub struct Recursive {
    pub name: SmolStr,
    /// Tells the routine in every program that is checked from the same files.
    pub span: Span,
    pub parameters: Vec<SmolStr>,
}

/// The routine itself if it is recursive, or else the nearest such that it calls.
pub fn recursive_routine(program: &Program, root: RoutineId) -> Option<Recursive> {
    let mut seen = FxHashSet::from_iter([root]);
    let mut pending = std::collections::VecDeque::from([root]);
    while let Some(id) = pending.pop_front() {
        let routine = &program[id];
        let is_itself = |used: &Definition| match *used {
            Definition::Routine(callee) => program[callee].span == routine.span,
            _ => false,
        };
        if routine.uses.iter().any(is_itself) {
            let parameters = routine.parameters.iter();
            return Some(Recursive {
                name: routine.name.clone(),
                span: routine.span,
                parameters: parameters.map(|&id| program[id].name.clone()).collect(),
            });
        }
        for &used in &routine.uses {
            if let Definition::Routine(callee) = used
                && !program[callee].span.file.is_library()
                && seen.insert(callee)
            {
                pending.push_back(callee);
            }
        }
    }
    None
}

pub(super) struct Call {
    /// The magnitude of each argument.
    pub arguments: Vec<i64>,
    /// The positions of the calls that this one makes.
    pub children: Vec<usize>,
    /// The call's count, apart from that of its children.
    pub own: u64,
}

impl Call {
    /// How much each argument changes on the way to `child`.
    pub fn move_to(&self, child: &Call) -> Vec<i64> {
        let pairs = child.arguments.iter().zip(&self.arguments);
        pairs.map(|(to, &from)| to.saturating_sub(from)).collect()
    }
}

#[derive(Default)]
pub(super) struct Run {
    pub size: u64,
    pub steps: u64,
    /// In the order made.
    pub calls: Vec<Call>,
    /// How many of the calls were made from outside the recursion.
    pub entries: usize,
    /// The count outside the recursion.
    pub outside: u64,
}

struct Watcher {
    routine: Span,
    count: Count,
    run: Run,
    /// The positions of the calls that have not returned.
    open: Vec<usize>,
    /// The count up to which the calls have been charged.
    charged: u64,
}

impl Run {
    /// Runs `input`, and gives the calls of `routine` if it ends well.
    pub fn watch(
        bench: &mut Bench,
        input: &Input,
        routine: Span,
        steps: u64,
    ) -> Result<Run, Failure> {
        let mut watcher = Watcher {
            routine,
            count: bench.count().clone(),
            run: Run::default(),
            open: Vec::new(),
            charged: 0,
        };
        let point = bench.drive(input, steps, |machine| {
            watcher.charged = watcher.count.of(machine);
            watcher.observe(machine, Event::Called);
            while !matches!(machine.status(), Status::Finished | Status::Failed) {
                machine.step_observed(&mut |machine, event| watcher.observe(machine, event));
                machine.take_output();
            }
            watcher.charge(machine);
        });
        let mut run = watcher.run;
        run.size = input.size;
        run.steps = point?.metric(Metric::Steps);
        if watcher.count == Count::Metric(Metric::Calls) {
            // The machine counts a call before it is made, but T counts it as the callee's.
            for call in &mut run.calls {
                call.own = (call.own + 1).saturating_sub(call.children.len() as u64);
            }
        }
        Ok(run)
    }
}

impl Watcher {
    fn observe(&mut self, machine: &Machine, event: Event) {
        let is_watched = || {
            let innermost = machine.frame(machine.depth() - 1);
            innermost.is_some_and(|frame| machine.program()[frame.routine].span == self.routine)
        };
        match event {
            Event::Called if is_watched() => {
                self.charge(machine);
                self.open_call(machine);
            }
            Event::Returning(_) if is_watched() => {
                self.charge(machine);
                self.open.pop();
            }
            _ => {}
        }
    }

    /// Charges all that has been counted since the last event to the call that is running.
    fn charge(&mut self, machine: &Machine) {
        let now = self.count.of(machine);
        let spent = now.saturating_sub(std::mem::replace(&mut self.charged, now));
        match self.open.last() {
            Some(&running) => self.run.calls[running].own += spent,
            None => self.run.outside += spent,
        }
    }

    fn open_call(&mut self, machine: &Machine) {
        let position = self.run.calls.len();
        match self.open.last() {
            Some(&caller) => self.run.calls[caller].children.push(position),
            None => self.run.entries += 1,
        }
        self.open.push(position);
        self.run.calls.push(Call {
            arguments: machine.arguments().iter().map(magnitude).collect(),
            children: Vec::new(),
            own: 0,
        });
    }
}

/// An integer itself, or the number of elements or cells in anything else.
fn magnitude(argument: &Datum) -> i64 {
    match argument {
        Datum::Int(number) => *number,
        Datum::String(text) => text.chars().count() as i64,
        Datum::Container { kind, items } if *kind == Container::Tree => match &items[..] {
            [left, _, right] => magnitude(left) + 1 + magnitude(right),
            _ => 0,
        },
        Datum::Array { items, .. } | Datum::Container { items, .. } => items.len() as i64,
        _ => cells(argument),
    }
}

fn cells(datum: &Datum) -> i64 {
    match datum {
        Datum::Pointer(target) => 1 + cells(target),
        Datum::Tuple(fields) => fields.iter().map(cells).sum(),
        _ => 0,
    }
}
