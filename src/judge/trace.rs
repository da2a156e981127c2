//! The table of states that exercises ask for: each step, and what the variables hold after it.

use smol_str::SmolStr;

use crate::debugger::{self, Execution, Frame, Place, Root, Trace, Variable, VariableKind};
use crate::text::Span;

/// A table holds every row in memory, and nobody reads a longer one.
pub const DEFAULT_STEPS: u64 = 10_000;

const LONGEST_VALUE: usize = 200;
const SHOWN_CELLS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// The statement or condition.
    pub span: Span,
    pub routine: SmolStr,
    /// How many calls are open; 0 in the main body.
    pub depth: usize,
    /// The variables of the step's routine afterwards. If it ended the routine, only those that outlive the call.
    pub variables: Vec<(SmolStr, String)>,
    /// The first cells that can be reached afterwards.
    pub heap: Vec<(String, String)>,
    /// The functions that ended with this step, innermost first, and their results.
    pub returned: Vec<(SmolStr, String)>,
    pub output: String,
}

/// Takes one step and describes it; none once the run has ended. The step that fails has a row too.
pub fn next_row(execution: &mut dyn Execution) -> Option<Row> {
    let depth = execution
        .depth()
        .checked_sub(1)
        .filter(|_| execution.status().is_running())?;
    let (span, before) = (execution.location(), execution.variables(depth));
    let frames: Vec<Frame> = (0..=depth).map(|frame| execution.frame(frame)).collect();
    let results = step(execution);
    let output = execution.take_output();
    let execution = &*execution;
    let is_open = |frame: usize| {
        frame < execution.depth()
            && frames
                .get(frame)
                .is_some_and(|old| old.id == execution.frame(frame).id)
    };
    let result_of = |frame: &Frame| {
        results
            .iter()
            .find(|(id, _)| *id == frame.id)
            .map(|(_, value)| value.clone())
    };
    let print = |place: &Place| debugger::print(execution, place, LONGEST_VALUE);
    let value = |variable: &Variable| match variable.place.root {
        Root::Variable { frame, .. } if !is_open(frame) => {
            result_of(&frames[depth]).filter(|_| variable.kind == VariableKind::Result)
        }
        _ => Some(print(&variable.place)),
    };
    let variables = if is_open(depth) {
        execution.variables(depth)
    } else {
        before
    };
    let cells = debugger::reachable_cells(execution, SHOWN_CELLS);
    Some(Row {
        span,
        routine: frames[depth].name.clone(),
        depth,
        variables: variables
            .iter()
            .filter_map(|variable| Some((variable.name.clone(), value(variable)?)))
            .collect(),
        heap: cells
            .into_iter()
            .map(|cell| (format!("@{cell}"), print(&Place::cell(cell))))
            .collect(),
        returned: frames
            .iter()
            .rev()
            .filter_map(|frame| Some((frame.name.clone(), result_of(frame)?)))
            .collect(),
        output,
    })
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
        if !execution.status().is_running()
            || !execution.is_hidden(execution.depth().saturating_sub(1))
        {
            return trace.results;
        }
    }
}
