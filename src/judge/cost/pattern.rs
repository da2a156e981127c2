//! Runs the call that a user gives as a pattern, with `$n` for the size and `$a` for an array.

use std::sync::Arc;

use super::bench::Failure;
use super::family::Input;
use crate::check::Program;
use crate::diagnostic::{Code, Diagnostic};
use crate::judge::drive::{SLICE, with_entry};
use crate::runtime::{self, Limits, Machine, Mode, Options, Status, Stops};
use crate::text::{Span, Text};

/// The array is written out as source, so a larger one takes longer to check than to run.
const LONGEST_ARRAY: u64 = 70_000;

pub(super) struct Pattern {
    pub text: String,
    pub program: Arc<Program>,
    /// The text of the routine that is measured.
    pub body: Span,
}

impl Pattern {
    pub fn has_array(&self) -> bool {
        self.text.contains("$a")
    }

    pub fn entry(&self, input: &Input, deal: &mut dyn FnMut(usize) -> Vec<i64>) -> String {
        let mut entry = self.text.replace("$n", &input.size.to_string());
        if self.has_array() {
            let elements = deal(input.size as usize).into_iter();
            let elements: Vec<String> = elements.map(|element| element.to_string()).collect();
            entry = entry.replace("$a", &format!("[{}]", elements.join(", ")));
        }
        entry
    }

    /// A machine that has run the entry up to the routine's first step, since building the input is
    /// no part of the routine's cost.
    pub fn start(
        &self,
        input: &Input,
        limits: Limits,
        options: Options,
        stop: &dyn Fn() -> bool,
    ) -> Result<Machine, Failure> {
        if self.has_array() && input.size > LONGEST_ARRAY {
            return Err(Failure::TooLarge);
        }
        let entry = self.entry(input, &mut input.elements.dealer());
        let program = with_entry(&self.program, entry);
        let start = program.start.expect("a program with an entry has a start");
        if let Some(&error) = program.blocking_errors(start).first() {
            return Err(Failure::Failed(error.clone().into()));
        }
        let code = runtime::compile_with(&program, start, options).map_err(Failure::Failed)?;
        let mut inside = code.steps();
        inside.retain(|&step| self.body.contains(step));
        let stops = Stops {
            depth: None,
            breakpoints: &inside,
            library: false,
        };
        let mut machine = Machine::new(code, limits, Mode::Counted);
        while !self.is_inside(&machine) && machine.run_until(SLICE, &stops) == Status::Paused {
            machine.take_output();
            if stop() {
                return Err(Failure::Cancelled);
            }
        }
        if machine.status() == Status::Finished {
            let message = Text::fixed(
                "no statement of the routine runs",
                "no se ejecuta ninguna sentencia de la rutina",
            );
            let error = Diagnostic::error(Code::NotImplemented, self.body, message);
            return Err(Failure::Failed(error.into()));
        }
        Ok(machine)
    }

    fn is_inside(&self, machine: &Machine) -> bool {
        let innermost = machine.frame(machine.depth() - 1);
        innermost.is_some_and(|frame| self.body.contains(frame.span))
    }
}
