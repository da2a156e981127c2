//! Definitions that give no value.

use super::Reporter;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::machine::Machine;
use crate::text;

const LONGEST_ARGUMENT: usize = 40;
/// A longer cycle is shown by this many calls at each end.
const CYCLE_END: usize = 4;

impl Reporter<'_> {
    pub(super) fn missing_case(&self) -> Diagnostic {
        let call = self.machine.call_text(self.machine.depth() - 1);
        let message = text!(
            "no case holds for `{call}`",
            "ningún caso vale para `{call}`"
        );
        self.error(Code::MissingCase, message).with_help(text!(
            "add a case for these arguments, or a last one with `otherwise`",
            "agregá un caso para estos argumentos, o uno final con `en otro caso`"
        ))
    }

    /// The innermost frame repeats the call of `first`.
    pub(super) fn circular(&self, first: usize) -> Diagnostic {
        let machine = self.machine;
        let frames = first..machine.depth();
        let left_out = frames.start + CYCLE_END..frames.end.saturating_sub(CYCLE_END);
        let mut calls = Vec::new();
        for frame in frames {
            if !left_out.contains(&frame) {
                calls.push(machine.call_text(frame));
            } else if frame == left_out.start {
                calls.push("…".to_owned());
            }
        }
        let call = &calls[0];
        let cycle = calls.join(" → ");
        let message = text!(
            "`{call}` needs its own result: {cycle}",
            "`{call}` necesita su propio resultado: {cycle}"
        );
        self.error(Code::CircularDefinition, message)
            .with_help(text!(
                "each call must be for a smaller problem, or a base case must come first",
                "cada llamada tiene que ser por un problema más chico, o antes tiene que valer un \
                 caso base"
            ))
    }
}

impl Machine {
    /// The call of a frame as it would be written, and so without a definition's data.
    pub(super) fn call_text(&self, frame: usize) -> String {
        let program = &self.code.program;
        let routine = self.function_of(frame).instance.routine;
        let parameters = program.own_parameters(routine).iter();
        let arguments: Vec<String> = parameters
            .filter_map(|&parameter| self.variable(frame, parameter))
            .map(|value| self.show(value, LONGEST_ARGUMENT))
            .collect();
        format!("{}({})", program[routine].name, arguments.join(", "))
    }
}
