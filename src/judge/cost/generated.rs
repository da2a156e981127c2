//! Runs the calls that are made up from a routine's header, or from that of its reference.

use std::sync::Arc;

use super::bench::Failure;
use super::family::Input;
use crate::check::{Program, RoutineId};
use crate::diagnostic::Diagnostic;
use crate::inputs::{self, Dictation, Header, Inputs, Runner, Script, Step, Unsized};
use crate::judge::trial::{Reference, Transfer};
use crate::runtime::{Ending, Limits, Machine, Options};
use crate::text::Text;

pub(super) struct Generated {
    origin: Origin,
    program: Arc<Program>,
    runner: Runner,
}

/// The header that says which inputs are legal.
enum Origin {
    Own(Inputs),
    Reference {
        transfer: Transfer,
        program: Arc<Program>,
        /// Only checks the reference's precondition.
        runner: Box<Runner>,
    },
}

impl Generated {
    pub fn new(
        program: &Arc<Program>,
        routine: RoutineId,
        reference: Option<&Reference>,
        limits: Limits,
        options: Options,
    ) -> Result<Generated, Text> {
        let runner_for = |program: &Arc<Program>, header: &Header| {
            Runner::new(program, header, limits, options).map_err(first_message)
        };
        let name = &program[routine].name;
        let model = reference.and_then(|reference| reference.routine_for(name));
        let (runner, origin) = match reference.zip(model) {
            Some((reference, model)) => {
                let transfer = Transfer::new(program, routine, reference, model)?;
                let runner = runner_for(program, &transfer.header)?;
                let origin = Origin::Reference {
                    runner: runner_for(&reference.program, &transfer.inputs.header)?.into(),
                    program: Arc::clone(&reference.program),
                    transfer,
                };
                (runner, origin)
            }
            None => {
                let inputs = Inputs::new(program, routine)?;
                (runner_for(program, &inputs.header)?, Origin::Own(inputs))
            }
        };
        Ok(Generated {
            origin,
            program: Arc::clone(program),
            runner,
        })
    }

    /// The inputs, with the program whose variables they name.
    pub fn inputs(&self) -> (&Inputs, &Program) {
        match &self.origin {
            Origin::Own(inputs) => (inputs, &self.program),
            Origin::Reference {
                transfer, program, ..
            } => (&transfer.inputs, program),
        }
    }

    pub fn script(
        &self,
        input: &Input,
        deal: &mut dyn FnMut(usize) -> Vec<i64>,
    ) -> Result<Script, Failure> {
        let dictation = Dictation {
            size: input.size,
            lengths: &input.lengths,
            numbers: &input.numbers,
            elements: deal,
        };
        let (inputs, _) = self.inputs();
        inputs.sized(dictation).map_err(|reason| match reason {
            Unsized::NotAllowed => Failure::NoSuchSize,
            Unsized::TooLarge => Failure::TooLarge,
        })
    }

    /// The call of the measured routine, as text for `-e`.
    pub fn source(&self, script: &Script) -> Option<String> {
        Some(match &self.origin {
            Origin::Own(inputs) => inputs::entry(&self.program, &inputs.header, &script.steps, &[]),
            Origin::Reference { transfer, .. } => {
                inputs::source(&transfer.header, &transfer.translate(&script.steps)?)
            }
        })
    }

    /// Builds the arguments, and pauses the call before its first step.
    pub fn start(
        &mut self,
        script: Script,
        limits: Limits,
        stop: &dyn Fn() -> bool,
    ) -> Result<&mut Machine, Failure> {
        let (steps, is_checked_here) = match &mut self.origin {
            Origin::Own(inputs) => (script.steps, has_precondition(inputs)),
            Origin::Reference {
                transfer, runner, ..
            } => {
                if has_precondition(&transfer.inputs) {
                    let call = build(runner, &script.steps, limits, stop)?;
                    runner.admits(call).map_err(|_| Failure::Refused)?;
                }
                let steps = transfer.translate(&script.steps);
                (steps.ok_or(Failure::NoSuchSize)?, false)
            }
        };
        let call = build(&mut self.runner, &steps, limits, stop)?;
        if is_checked_here {
            self.runner.admits(call).map_err(|_| Failure::Refused)?;
        }
        let (routine, arguments) = self.runner.prepare(call).map_err(|_| Failure::Refused)?;
        let started = self.runner.harness.start(routine, &arguments);
        started.map_err(|_| Failure::Refused)
    }
}

fn first_message(errors: Vec<Diagnostic>) -> Text {
    let mut messages = errors.into_iter().map(|error| error.message);
    messages.next().unwrap_or_default()
}

fn has_precondition(inputs: &Inputs) -> bool {
    let routine = inputs.header.routine();
    routine.is_some_and(|routine| routine.has_precondition)
}

/// Runs the steps that make the arguments, and gives the last, which is the call.
fn build<'s>(
    runner: &mut Runner,
    steps: &'s [Step],
    limits: Limits,
    stop: &dyn Fn() -> bool,
) -> Result<&'s Step, Failure> {
    let (call, building) = steps.split_last().ok_or(Failure::NoSuchSize)?;
    runner.reset();
    runner.harness.set_limits(limits);
    for step in building {
        match runner.run(step, stop) {
            Ending::Returned(_) => {}
            Ending::Cancelled => return Err(Failure::Cancelled),
            // The operations of a type with a capacity go no further.
            Ending::Refused(_) | Ending::Failed(_) => return Err(Failure::TooLarge),
        }
    }
    Ok(call)
}
