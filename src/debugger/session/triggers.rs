//! Breakpoints and watchpoints.

use super::Pause;
use crate::debugger::execution::starts_inside;
use crate::debugger::{Execution, Place, Root, Trace, Write, name_of};
use crate::text;
use crate::text::{FileId, Span, Text};

const CONDITION_FUEL: u64 = 2_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breakpoint {
    pub file: FileId,
    /// Counted from 0. A line with no step means the next one that has.
    pub line: u32,
    pub condition: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Watchpoint {
    pub name: String,
    pub place: Place,
    /// For a variable, the call that it belongs to: a later one at that depth has other variables.
    activation: Option<u64>,
}

impl Watchpoint {
    pub fn new(execution: &dyn Execution, place: Place) -> Watchpoint {
        Watchpoint {
            name: name_of(execution, &place),
            activation: activation(execution, &place),
            place,
        }
    }

    pub(super) fn exists(&self, execution: &dyn Execution) -> bool {
        activation(execution, &self.place) == self.activation
    }

    pub(super) fn write_in<'t>(&self, trace: &'t Trace) -> Option<&'t Write> {
        trace
            .writes
            .iter()
            .rfind(|write| write.place.overlaps(&self.place))
    }
}

fn activation(execution: &dyn Execution, place: &Place) -> Option<u64> {
    match place.root {
        Root::Variable { frame, .. } if frame < execution.depth() => {
            Some(execution.frame(frame).id)
        }
        _ => None,
    }
}

#[derive(Default)]
pub(super) struct Triggers {
    /// The place of each breakpoint.
    pub spans: Vec<Span>,
    conditions: Vec<Option<String>>,
    pub watchpoints: Vec<Watchpoint>,
}

impl Triggers {
    /// Gives the place that each breakpoint took; none if no step follows it.
    pub fn set_breakpoints(
        &mut self,
        execution: &dyn Execution,
        breakpoints: &[Breakpoint],
    ) -> Vec<Option<Span>> {
        let steps = execution.step_spans();
        self.spans.clear();
        self.conditions.clear();
        let mut places = Vec::new();
        for breakpoint in breakpoints {
            let place = first_step(execution, &steps, breakpoint.file, breakpoint.line);
            if let Some(span) = place {
                self.spans.push(span);
                self.conditions.push(breakpoint.condition.clone());
            }
            places.push(place);
        }
        places
    }

    /// The pause that a breakpoint on the coming step asks for.
    pub fn breakpoint(&self, execution: &mut dyn Execution) -> Option<Pause> {
        let at = execution.location();
        let mut here = self
            .spans
            .iter()
            .zip(&self.conditions)
            .filter(|(span, _)| starts_inside(at, **span));
        here.find_map(|(_, condition)| {
            let Some(condition) = condition else {
                return Some(Pause::Breakpoint);
            };
            match holds(execution, condition) {
                Ok(holds) => holds.then_some(Pause::Breakpoint),
                Err(fault) => Some(Pause::FaultyCondition(fault)),
            }
        })
    }

    /// The name of a watched place that the ticks of `trace` wrote. `alive` says which existed
    /// before them.
    pub fn watched(&self, alive: &[bool], trace: &Trace) -> Option<String> {
        for (watchpoint, &existed) in self.watchpoints.iter().zip(alive) {
            if existed && watchpoint.write_in(trace).is_some() {
                return Some(watchpoint.name.clone());
            }
        }
        None
    }
}

fn holds(execution: &mut dyn Execution, condition: &str) -> Result<bool, Text> {
    let innermost = execution.depth().saturating_sub(1);
    let value = execution.evaluate(innermost, condition, CONDITION_FUEL)?;
    value.parse().map_err(|_| {
        text!(
            "`{condition}` is `{value}`, not `true` or `false`",
            "`{condition}` vale `{value}`, no `true` ni `false`"
        )
    })
}

/// The start of the first step on or after a line; the whole line if the steps are not known.
pub(super) fn first_step(
    execution: &dyn Execution,
    steps: &[Span],
    file: FileId,
    line: u32,
) -> Option<Span> {
    let source = execution.sources().get(file)?;
    let line_start = source.lines.line_start(line)?;
    if steps.is_empty() {
        return Some(Span::of(file, source.line_range(line)));
    }
    let start = steps
        .iter()
        .filter(|step| step.file == file && step.start >= line_start)
        .min()?
        .start;
    Some(first_byte(Span::new(file, start, start)))
}

/// A span that holds the start of `step`, and of no other.
pub(super) fn first_byte(step: Span) -> Span {
    Span::new(step.file, step.start, step.start + 1)
}
