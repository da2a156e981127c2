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
    /// The variables of the step's routine afterwards. If the step ended the routine, only those
    /// that outlive the call.
    pub variables: Vec<(SmolStr, String)>,
    /// The first cells that can be reached afterwards.
    pub heap: Vec<(String, String)>,
    /// The functions that ended with this step, innermost first, and their results.
    pub returned: Vec<(SmolStr, String)>,
    pub output: String,
}

/// Takes one step and describes it; none once the run has ended. The step that fails has a row too.
pub fn next_row(execution: &mut dyn Execution) -> Option<Row> {
    if !execution.status().is_running() {
        return None;
    }
    let depth = execution.depth().checked_sub(1)?;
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
        span,
        routine: after.frames[depth].name.clone(),
        depth,
        variables: variables.iter().filter_map(named_value).collect(),
        heap: after.heap(),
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
            Some(self.print(&variable.place))
        } else if variable.kind == VariableKind::Result {
            self.result_of(self.frames.last()?)
        } else {
            None
        }
    }

    fn heap(&self) -> Vec<(String, String)> {
        debugger::reachable_cells(self.execution, SHOWN_CELLS)
            .into_iter()
            .map(|cell| (format!("@{cell}"), self.print(&Place::cell(cell))))
            .collect()
    }

    fn returned(&self) -> Vec<(SmolStr, String)> {
        let with_result = |frame: &Frame| Some((frame.name.clone(), self.result_of(frame)?));
        self.frames.iter().rev().filter_map(with_result).collect()
    }

    fn print(&self, place: &Place) -> String {
        debugger::print(self.execution, place, LONGEST_VALUE)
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
        if !execution.status().is_running() || !execution.is_hidden(innermost) {
            return trace.results;
        }
    }
}
