//! The calls that were in progress at a fault.

use super::join;
use crate::check::RoutineSyntax;
use crate::runtime::machine::Machine;
use crate::text;
use crate::text::Text;

const LONGEST_ARGUMENT: usize = 24;
/// How many of the innermost and of the outermost places of call are shown.
const INNERMOST_SHOWN: usize = 7;
const OUTERMOST_SHOWN: usize = 3;
/// More calls than this in a row from one place are folded into a line.
const MOST_REPEATS: usize = 3;

impl Machine {
    /// The calls up to `innermost`; none if the outermost frame is the only one.
    pub(super) fn call_stack(&self, innermost: usize) -> Option<Text> {
        let frames: Vec<usize> = (0..=innermost.min(self.depth() - 1)).rev().collect();
        if frames.len() == 1 {
            return None;
        }
        let runs: Vec<&[usize]> = frames
            .chunk_by(|&inner, &outer| self.pc_of(inner) == self.pc_of(outer))
            .collect();
        let left_out = INNERMOST_SHOWN..runs.len().saturating_sub(OUTERMOST_SHOWN);
        let mut lines = vec![text!(
            "call stack, latest first:",
            "pila de llamadas, desde la última:"
        )];
        for (position, run) in runs.iter().enumerate() {
            if left_out.contains(&position) {
                if position == left_out.start {
                    let count = runs[left_out.clone()].iter().map(|run| run.len()).sum();
                    lines.push(more_calls(count));
                }
            } else if run.len() > MOST_REPEATS {
                lines.push(self.describe_frame(run[0]));
                lines.push(more_calls(run.len() - 1));
            } else {
                lines.extend(run.iter().map(|&frame| self.describe_frame(frame)));
            }
        }
        Some(join(&lines, "\n  "))
    }

    fn describe_frame(&self, frame: usize) -> Text {
        let program = &self.code.program;
        let span = self.code.site(self.pc_of(frame)).span;
        let place = match program.sources.get(span.file) {
            Some(file) => format!("{}:{}", file.name, file.lines.line_of(span.start) + 1),
            None => String::new(),
        };
        let id = self.function_of(frame).instance.routine;
        let routine = &program[id];
        if let RoutineSyntax::Main(_) = routine.syntax {
            return text!(
                "the main program, at {place}",
                "el programa principal, en {place}"
            );
        }
        let mut arguments = Vec::new();
        for &id in program.own_parameters(id) {
            if let Some(value) = self.variable(frame, id) {
                arguments.push(self.result_line(Some(&program[id].name), value, LONGEST_ARGUMENT));
            }
        }
        let name = &routine.name;
        let arguments = arguments.join(", ");
        text!(
            "{name}({arguments}), at {place}",
            "{name}({arguments}), en {place}"
        )
    }
}

fn more_calls(count: usize) -> Text {
    text!("… {count} more", "… {count} más")
}
