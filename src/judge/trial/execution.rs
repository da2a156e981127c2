//! Runs one script on the answer and, step by step beside it, on the model.

use std::ops::ControlFlow::{self, Break, Continue};

use super::census::Census;
use super::side::Side;
use super::survey::{self, BoundedType};
use crate::diagnostic::{Code, Diagnostic};
use crate::inputs::{Inputs, Kind, Script, Stage, Step};
use crate::runtime::{Datum, Ending, Limits, Refusal, Returned};
use crate::syntax::ast::Mode;
use crate::text::Text;

/// Making up one number takes about as long as so many steps of the machine.
const WORK_PER_ANSWER: u64 = 10;

pub(super) struct Trial {
    pub(super) inputs: Inputs,
    pub(super) answer: Side,
    pub(super) model: Option<Side>,
    /// The model, as a message names it.
    pub(super) title: Text,
    pub(super) seeks_leaks: bool,
    /// For each operation, the outputs that are compared: its result, as none, or parameters.
    pub(super) compared: Vec<Vec<Option<usize>>>,
    /// The operations that have no PRE, and that have been seen to fail on an empty value.
    pub(super) needing_an_element: Vec<usize>,
    pub(super) census: Census,
    pub(super) bounded_types: Vec<BoundedType>,
    /// The work done so far on both sides. It stands in for time, which differs between machines.
    pub(super) work: u64,
}

pub(super) enum Outcome {
    /// Holds a warning, if the run gave one.
    Passed(Option<Incident>),
    Failed(Incident),
    /// The input does not meet the precondition.
    Refused,
    /// The model takes the input, and the answer's own header turns it away.
    Narrowed(Vec<usize>),
    /// The input says nothing of the answer. Holds the answer's error, if it could not be built or
    /// needs what is only specified.
    Discarded(Option<Box<Diagnostic>>),
    /// The model ran out of steps.
    TooLarge,
    Cancelled,
}

pub(super) struct Incident {
    /// The positions of the steps that ran. The incident is in the last.
    pub(super) performed: Vec<usize>,
    /// The operation of the last step.
    pub(super) operation: usize,
    pub(super) cause: Cause,
    /// Whether that operation seems to need an element, and its value had none.
    pub(super) is_on_empty: bool,
    /// How many numbers the input is made of.
    pub(super) input_size: usize,
    /// The most elements that an abstract value had.
    pub(super) most_elements: usize,
}

pub(super) enum Cause {
    /// Holds what the model gave for the step, if it gave anything.
    Error(Box<Diagnostic>, Option<Output>),
    Difference {
        got: Output,
        expected: Output,
    },
}

/// A result, or the final value of a parameter.
pub(super) struct Output {
    /// The parameter, by its position in the answer's header.
    pub(super) parameter: Option<usize>,
    /// The value, in the answer's types.
    pub(super) datum: Datum,
    /// The value as a run prints it.
    pub(super) shown: String,
}

impl Incident {
    pub(super) fn code(&self) -> Code {
        match &self.cause {
            Cause::Error(error, _) => error.code,
            Cause::Difference { .. } => Code::WrongResult,
        }
    }
}

pub(super) fn is_limit(code: Code) -> bool {
    matches!(
        code,
        Code::StepLimit | Code::StackOverflow | Code::MemoryLimit
    )
}

impl Trial {
    pub(super) fn new(inputs: Inputs, answer: Side, model: Option<(Side, Text)>) -> Trial {
        let (model, title) = model.unzip();
        let mut trial = Trial {
            bounded_types: survey::bounded_types(&answer.program, &answer.roots()),
            inputs,
            answer,
            model,
            title: title.unwrap_or_default(),
            seeks_leaks: true,
            compared: Vec::new(),
            needing_an_element: Vec::new(),
            census: Census::default(),
            work: 0,
        };
        let operations = 0..trial.inputs.header.operations.len();
        trial.compared = operations
            .map(|operation| trial.outputs(operation))
            .collect();
        trial
    }

    pub(super) fn set_limits(&mut self, limits: Limits) {
        for side in [&mut self.answer].into_iter().chain(&mut self.model) {
            side.runner.harness.set_limits(limits);
        }
    }

    /// Counts the work of making a script.
    pub(super) fn charge_for(&mut self, script: &Script) {
        self.work += WORK_PER_ANSWER * (script.choices.count() + script.steps.len()) as u64;
    }

    pub(super) fn run(&mut self, script: &Script, stop: &dyn Fn() -> bool) -> Outcome {
        self.charge_for(script);
        let every_step: Vec<usize> = (0..script.steps.len()).collect();
        self.run_some(script, &every_step, stop)
    }

    /// Runs the steps at these positions, but for those that a precondition refuses.
    pub(super) fn run_some(
        &mut self,
        script: &Script,
        positions: &[usize],
        stop: &dyn Fn() -> bool,
    ) -> Outcome {
        for side in [&mut self.answer].into_iter().chain(&mut self.model) {
            side.runner.reset();
        }
        self.census.clear();
        let mut performed = Vec::new();
        for &position in positions {
            let step = &script.steps[position];
            let is_on_empty = self.is_on_empty_value(step, stop);
            if is_on_empty
                && (self.model.is_some() || self.needing_an_element.contains(&step.operation))
            {
                if self.is_the_call(step) {
                    return Outcome::Refused;
                }
                continue;
            }
            performed.push(position);
            let ending = self.run_step(step, stop);
            if matches!(ending, StepEnding::Agreed | StepEnding::Failed(_)) {
                self.census.record(&self.inputs.header, step);
            }
            match ending {
                StepEnding::Agreed => {}
                StepEnding::Refused if self.is_the_call(step) => return Outcome::Refused,
                StepEnding::Narrowed if self.is_the_call(step) => {
                    return Outcome::Narrowed(performed);
                }
                StepEnding::Refused | StepEnding::Narrowed => drop(performed.pop()),
                StepEnding::Failed(Cause::Error(error, _))
                    if !self.answers_for(step, error.code) =>
                {
                    return Outcome::Discarded(Some(error));
                }
                StepEnding::Failed(cause) => {
                    return Outcome::Failed(self.incident(script, performed, cause, is_on_empty));
                }
                StepEnding::Abandoned(outcome) => return outcome,
            }
        }
        let warning = self
            .warning()
            .map(|warning| Cause::Error(Box::new(warning), None));
        Outcome::Passed(warning.map(|cause| self.incident(script, performed, cause, false)))
    }

    fn incident(
        &self,
        script: &Script,
        performed: Vec<usize>,
        cause: Cause,
        is_on_empty: bool,
    ) -> Incident {
        Incident {
            operation: performed
                .last()
                .map_or(0, |&last| script.steps[last].operation),
            performed,
            cause,
            is_on_empty,
            input_size: script.choices.count(),
            most_elements: self.census.most,
        }
    }

    /// Whether a step is the call of the routine under trial.
    pub(super) fn is_the_call(&self, step: &Step) -> bool {
        self.inputs.header.routine().is_some() && step.stage == Stage::Call
    }

    /// Whether an error in a step is the fault of what is being tried.
    fn answers_for(&self, step: &Step, code: Code) -> bool {
        let operations = &self.inputs.header.operations;
        let is_itself = operations[step.operation].routine == operations[0].routine;
        !matches!(code, Code::NotImplemented | Code::TooComplex)
            && (step.stage != Stage::Building || is_itself)
    }

    fn warning(&self) -> Option<Diagnostic> {
        let harness = &self.answer.runner.harness;
        let may_leak = self.seeks_leaks && harness.machine().live_count() > 0;
        let overlap = harness.machine().warnings().first().cloned();
        overlap.or_else(|| may_leak.then(|| harness.leaks().into_iter().next())?)
    }

    /// Runs a step on the model first, since what that refuses is not asked of the answer.
    fn run_step(&mut self, step: &Step, stop: &dyn Fn() -> bool) -> StepEnding {
        let Some(own) = self.answer.translate(&self.inputs.header, step) else {
            return StepEnding::Refused;
        };
        let expected = match self.run_on_model(step, &own, stop) {
            Continue(expected) => expected,
            Break(ending) => return ending,
        };
        let (ending, work) = self.answer.run(&own, stop);
        self.work += work;
        match (ending, expected) {
            (Ending::Returned(got), expected) => {
                self.release_destroyed(step, &got);
                expected.map_or(StepEnding::Agreed, |expected| {
                    self.compare(step, &got, &expected, stop)
                })
            }
            (Ending::Refused(refusal), Some(_)) => match refusal {
                Refusal::Precondition | Refusal::Negative { .. } if self.is_the_call(step) => {
                    StepEnding::Narrowed
                }
                _ if !self.is_the_call(step) && self.changes_a_value(step) => {
                    StepEnding::Abandoned(Outcome::Discarded(None))
                }
                _ => StepEnding::Refused,
            },
            (Ending::Refused(_), None) => StepEnding::Refused,
            (Ending::Failed(error), expected) => {
                let first = self.compared[step.operation].first().copied();
                let expected = expected.and_then(|expected| self.expected(step, first?, &expected));
                StepEnding::Failed(Cause::Error(error, expected))
            }
            (Ending::Cancelled, _) => StepEnding::Abandoned(Outcome::Cancelled),
        }
    }

    /// What the model gives for a step that it has an operation for; or how the step ends, if the
    /// answer is not to take it. `own` is the step as the answer would take it.
    fn run_on_model(
        &mut self,
        step: &Step,
        own: &Step,
        stop: &dyn Fn() -> bool,
    ) -> ControlFlow<StepEnding, Option<Returned>> {
        let is_the_call = self.is_the_call(step);
        let changes_a_value = self.changes_a_value(step);
        let Some(model) = &mut self.model else {
            return Continue(None);
        };
        let Some(theirs) = model.translate(&self.inputs.header, step) else {
            return Continue(None);
        };
        // The model's value must not change by a step that the answer will refuse.
        let may_refuse = self.answer.header.operations[own.operation].has_precondition;
        if may_refuse && changes_a_value && !is_the_call && self.answer.runner.admits(own).is_err()
        {
            return Break(StepEnding::Refused);
        }
        let (ending, work) = model.run(&theirs, stop);
        self.work += work;
        Break(match ending {
            Ending::Returned(returned) => return Continue(Some(returned)),
            Ending::Failed(error) if is_limit(error.code) => {
                StepEnding::Abandoned(Outcome::TooLarge)
            }
            Ending::Failed(_) if changes_a_value && !is_the_call => {
                StepEnding::Abandoned(Outcome::Discarded(None))
            }
            Ending::Failed(_) | Ending::Refused(_) => StepEnding::Refused,
            Ending::Cancelled => StepEnding::Abandoned(Outcome::Cancelled),
        })
    }

    pub(super) fn changes_a_value(&self, step: &Step) -> bool {
        let mut parameters = self.inputs.header.operations[step.operation]
            .parameters
            .iter();
        parameters.any(|parameter| parameter.mode == Mode::InOut)
    }

    /// The part that an operation plays in the type under trial.
    pub(super) fn kind_of(&self, operation: usize) -> Option<Kind> {
        let mut operations = self
            .inputs
            .header
            .types
            .iter()
            .flat_map(|ty| &ty.operations);
        operations.find_map(|&(own, kind)| (own == operation).then_some(kind))
    }

    /// Whatever a destroyed value still leads to has leaked.
    fn release_destroyed(&mut self, step: &Step, returned: &Returned) {
        if self.kind_of(step.operation) == Some(Kind::Destroyer) {
            self.answer.runner.harness.release(returned.arguments[0]);
        }
    }
}

pub(super) enum StepEnding {
    Agreed,
    Refused,
    Narrowed,
    Failed(Cause),
    /// The script cannot go on.
    Abandoned(Outcome),
}
