//! The table of states that exercises ask for: each step, and what the variables hold after it.

mod table;
mod turns;

use smol_str::SmolStr;

pub use self::table::Table;
use crate::debugger::{self, Execution, Frame, Place, Root, Trace, Variable, VariableKind};
use crate::text;
use crate::text::{Span, Text};

/// A table holds every row in memory, and nobody reads a longer one.
pub const DEFAULT_STEPS: u64 = 10_000;

const LONGEST_VALUE: usize = 200;
const SHOWN_CELLS: usize = 16;

/// The part of a run that is wanted. By default, all of it.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub variables: Vec<SmolStr>,
    /// A line of the main file, counted from 0, on or in the loop whose turns are the rows.
    pub loop_line: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// How many steps the run has taken by the end of the row.
    pub step: u64,
    /// If the rows are turns, how many the loop has made since it was reached.
    pub turn: Option<u64>,
    /// The statement or condition.
    pub span: Span,
    pub routine: SmolStr,
    /// How many calls are open; 0 in the main body.
    pub depth: usize,
    /// The variables of the step's routine afterwards. If the step ended the routine, only those
    /// that outlive the call.
    pub variables: Vec<(SmolStr, String)>,
    /// The first cells that can be reached afterwards.
    pub heap: Vec<(String, String)>,
    /// The functions that ended with this step, innermost first, and their results.
    pub returned: Vec<(SmolStr, String)>,
    pub output: String,
}

/// Runs to the end, or until `stop` says to give up.
pub fn record(
    execution: &mut dyn Execution,
    selection: &Selection,
    stop: &dyn Fn() -> bool,
) -> Result<Vec<Row>, Text> {
    let mut rows = match selection.loop_line {
        None => std::iter::from_fn(|| next_row(execution).filter(|_| !stop())).collect(),
        Some(line) => {
            let chosen = execution.loop_at(line).ok_or_else(|| no_loop(line + 1))?;
            turns::record(execution, chosen, stop)
        }
    };
    if !selection.variables.is_empty() {
        keep_variables(&mut rows, &selection.variables)?;
    }
    Ok(rows)
}

fn no_loop(line: u32) -> Text {
    text!(
        "line {line} is in no loop that this run can reach",
        "la línea {line} no está en ningún ciclo al que pueda llegar esta ejecución"
    )
}

fn keep_variables(rows: &mut [Row], names: &[SmolStr]) -> Result<(), Text> {
    for name in names {
        let mut variables = rows.iter().flat_map(|row| &row.variables);
        if !rows.is_empty() && variables.all(|(other, _)| other != name) {
            return Err(text!(
                "no row of this trace has a variable `{name}`",
                "ninguna fila de esta traza tiene una variable `{name}`"
            ));
        }
    }
    for row in rows {
        let find = |name| row.variables.iter().rfind(|(other, _)| other == name);
        row.variables = names.iter().filter_map(find).cloned().collect();
        // The cells are worth their column only beside a pointer.
        if !row.variables.iter().any(|(_, value)| value.contains('@')) {
            row.heap.clear();
        }
    }
    Ok(())
}

fn named_values(execution: &dyn Execution, frame: usize) -> Vec<(SmolStr, String)> {
    let variables = execution.variables(frame).into_iter();
    let named_value = |found: Variable| (found.name, print(execution, &found.place));
    variables.map(named_value).collect()
}

fn heap_of(execution: &dyn Execution) -> Vec<(String, String)> {
    debugger::reachable_cells(execution, SHOWN_CELLS)
        .into_iter()
        .map(|cell| (format!("@{cell}"), print(execution, &Place::cell(cell))))
        .collect()
}

fn print(execution: &dyn Execution, place: &Place) -> String {
    debugger::print(execution, place, LONGEST_VALUE)
}

/// Takes one step and describes it; none once the run has ended. The step that fails has a row too.
fn next_row(execution: &mut dyn Execution) -> Option<Row> {
    // A routine with no statements starts at its closer.
    if execution.is_at_closer() {
        step(execution);
    }
    if !execution.status().is_running() {
        return None;
    }
    let depth = execution.depth().checked_sub(1)?;
    let number = execution.steps() + 1;
    let span = execution.location();
    let mut variables = execution.variables(depth);
    let frames: Vec<Frame> = (0..=depth).map(|frame| execution.frame(frame)).collect();
    let results = step(execution);
    let output = execution.take_output();

    let after = AfterStep {
        execution,
        frames,
        results,
    };
    if after.is_open(depth) {
        variables = execution.variables(depth);
    }
    let named_value = |variable: &Variable| Some((variable.name.clone(), after.value(variable)?));
    Some(Row {
        step: number,
        turn: None,
        span,
        routine: after.frames[depth].name.clone(),
        depth,
        variables: variables.iter().filter_map(named_value).collect(),
        heap: heap_of(execution),
        returned: after.returned(),
        output,
    })
}

/// A run that has just taken a step.
struct AfterStep<'e> {
    execution: &'e dyn Execution,
    /// The frames that were open before the step.
    frames: Vec<Frame>,
    /// The id of each frame that returned a value, with that value printed.
    results: Vec<(u64, String)>,
}

impl AfterStep<'_> {
    /// Whether a frame from before the step is still there.
    fn is_open(&self, frame: usize) -> bool {
        let is_same = |before: &Frame| before.id == self.execution.frame(frame).id;
        frame < self.execution.depth() && self.frames.get(frame).is_some_and(is_same)
    }

    fn result_of(&self, frame: &Frame) -> Option<String> {
        let (_, result) = self.results.iter().find(|(id, _)| *id == frame.id)?;
        Some(result.clone())
    }

    /// Of the variables of a call that has ended, only the result still has a value.
    fn value(&self, variable: &Variable) -> Option<String> {
        let has_ended =
            matches!(variable.place.root, Root::Variable { frame, .. } if !self.is_open(frame));
        if !has_ended {
            Some(print(self.execution, &variable.place))
        } else if variable.kind == VariableKind::Result {
            self.result_of(self.frames.last()?)
        } else {
            None
        }
    }

    fn returned(&self) -> Vec<(SmolStr, String)> {
        let with_result = |frame: &Frame| Some((frame.name.clone(), self.result_of(frame)?));
        self.frames.iter().rev().filter_map(with_result).collect()
    }
}

/// Runs up to the next step outside the library, and gives the results of the frames that returned.
fn step(execution: &mut dyn Execution) -> Vec<(u64, String)> {
    let mut trace = Trace {
        wants_results: true,
        ..Trace::default()
    };
    loop {
        execution.trace_step(&mut trace);
        trace.reads.clear();
        trace.writes.clear();
        let innermost = execution.depth().saturating_sub(1);
        let is_step = !execution.is_hidden(innermost) && !execution.is_at_closer();
        if !execution.status().is_running() || is_step {
            return trace.results;
        }
    }
}
