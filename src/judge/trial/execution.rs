//! Runs one script on the answer and, step by step beside it, on the model.

use std::borrow::Cow;
use std::sync::Arc;

use super::agreement::{Between, agrees};
use super::pairing::Pairing;
use super::search::QUICK;
use crate::check::{Container, Program, RoutineId};
use crate::diagnostic::{Code, Diagnostic};
use crate::inputs::{
    Argument, Header, Inputs, Kind, Operation, Runner, Script, Shape, Stage, Step,
};
use crate::runtime::{Datum, Ending, Held, Limits, Options, Refusal, Returned};
use crate::syntax::ast::Mode;
use crate::text::Text;

/// The observers that may give any element, and those that say whether a value is one.
const CHOICES: &[&str] = &["get", "choose", "pick", "any", "elegir", "obtener"];
const MEMBERSHIP: &[&str] = &["member", "pertenece", "contains", "contiene", "belongs"];

/// One of the two programs.
pub(super) struct Side {
    pub(super) program: Arc<Program>,
    pub(super) header: Header,
    pub(super) runner: Runner,
    /// Absent if the inputs are made for this very header.
    pub(super) pairing: Option<Pairing>,
}

pub(super) struct Trial {
    pub(super) inputs: Inputs,
    pub(super) answer: Side,
    pub(super) model: Option<Side>,
    /// The model, as a message names it.
    pub(super) title: Text,
    pub(super) seeks_leaks: bool,
    /// The steps run so far on both sides, with a little more for each call and each value.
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
    pub(super) cause: Cause,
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

impl Side {
    pub(super) fn new(
        program: &Arc<Program>,
        header: Header,
        pairing: Option<Pairing>,
    ) -> Result<Side, Vec<Diagnostic>> {
        let options = Options {
            finds_overlaps: true,
            stops_at_warnings: true,
            ..Options::default()
        };
        Ok(Side {
            program: Arc::clone(program),
            runner: Runner::new(program, &header, QUICK, options)?,
            header,
            pairing,
        })
    }

    /// A step of a script for `host`, as this side takes it.
    pub(super) fn translate<'s>(&self, host: &Header, step: &'s Step) -> Option<Cow<'s, Step>> {
        let between = Between {
            from: host,
            to: &self.header,
        };
        match &self.pairing {
            Some(pairing) => pairing.translate(between, step).map(Cow::Owned),
            None => Some(Cow::Borrowed(step)),
        }
    }

    /// This side's operation for one of the host's, and its position for one of the parameters.
    pub(super) fn locate(
        &self,
        operation: usize,
        parameter: Option<usize>,
    ) -> Option<(&Operation, Option<usize>)> {
        let Some(pairing) = &self.pairing else {
            return Some((&self.header.operations[operation], parameter));
        };
        let counterpart = pairing.counterparts[operation].as_ref()?;
        let parameter = parameter.map(|position| counterpart.order[position]);
        Some((&self.header.operations[counterpart.operation], parameter))
    }

    /// The routines that are under trial.
    pub(super) fn roots(&self) -> Vec<RoutineId> {
        let operations = &self.header.operations;
        match self.header.routine() {
            Some(routine) => vec![routine.routine],
            None => self.header.types[0]
                .operations
                .iter()
                .map(|&(at, _)| operations[at].routine)
                .collect(),
        }
    }

    fn output(
        &self,
        operation: usize,
        parameter: Option<usize>,
        returned: &Returned,
    ) -> Option<(Held, &Shape)> {
        match self.locate(operation, parameter)? {
            (operation, Some(at)) => {
                Some((returned.arguments[at], &operation.parameters[at].shape))
            }
            (operation, None) => returned.result.zip(operation.result.as_ref()),
        }
    }

    fn work(&self) -> u64 {
        self.runner.harness.machine().ticks()
    }
}

impl Trial {
    pub(super) fn new(inputs: Inputs, answer: Side, model: Option<(Side, Text)>) -> Trial {
        let (model, title) = model.unzip();
        Trial {
            inputs,
            answer,
            model,
            title: title.unwrap_or_default(),
            seeks_leaks: true,
            work: 0,
        }
    }

    pub(super) fn set_limits(&mut self, limits: Limits) {
        for side in [&mut self.answer].into_iter().chain(&mut self.model) {
            side.runner.harness.set_limits(limits);
        }
    }

    pub(super) fn run(&mut self, script: &Script, stop: &dyn Fn() -> bool) -> Outcome {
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
        let outcome = self.run_steps(script, positions, stop);
        self.work += 8 * positions.len() as u64;
        outcome
    }

    fn run_steps(
        &mut self,
        script: &Script,
        positions: &[usize],
        stop: &dyn Fn() -> bool,
    ) -> Outcome {
        let mut performed = Vec::new();
        for &position in positions {
            performed.push(position);
            let step = &script.steps[position];
            let ending = self.run_step(step, stop);
            let is_the_call = self.inputs.header.routine().is_some() && step.stage == Stage::Call;
            match ending {
                StepEnding::Agreed => {}
                StepEnding::Refused if is_the_call => return Outcome::Refused,
                StepEnding::Narrowed if is_the_call => return Outcome::Narrowed(performed),
                StepEnding::Refused | StepEnding::Narrowed => drop(performed.pop()),
                StepEnding::Failed(Cause::Error(error, _))
                    if !self.answers_for(step, error.code) =>
                {
                    return Outcome::Discarded(Some(error));
                }
                StepEnding::Failed(cause) => return Outcome::Failed(Incident { performed, cause }),
                StepEnding::Abandoned(outcome) => return outcome,
            }
        }
        let warning = self.warning().map(|warning| Incident {
            performed,
            cause: Cause::Error(Box::new(warning), None),
        });
        Outcome::Passed(warning)
    }

    /// Whether an error in a step is the fault of what is being tried.
    fn answers_for(&self, step: &Step, code: Code) -> bool {
        let operations = &self.inputs.header.operations;
        let is_itself = operations[step.operation].routine == operations[0].routine;
        code != Code::NotImplemented && (step.stage != Stage::Building || is_itself)
    }

    fn warning(&self) -> Option<Diagnostic> {
        let harness = &self.answer.runner.harness;
        let may_leak = self.seeks_leaks && harness.machine().live_count() > 0;
        let overlap = harness.machine().warnings().first().cloned();
        overlap.or_else(|| may_leak.then(|| harness.leaks().into_iter().next())?)
    }

    fn run_step(&mut self, step: &Step, stop: &dyn Fn() -> bool) -> StepEnding {
        let host = &self.inputs.header;
        let Some(own) = self.answer.translate(host, step) else {
            return StepEnding::Refused;
        };
        let is_the_call = host.routine().is_some() && step.stage == Stage::Call;
        let has_precondition = self.answer.header.operations[own.operation].has_precondition;
        let mut expected = None;
        if let Some(model) = &mut self.model
            && let Some(theirs) = model.translate(host, step)
        {
            // The model must not take a step that the answer will refuse.
            if has_precondition && !is_the_call && self.answer.runner.admits(&own).is_err() {
                return StepEnding::Refused;
            }
            let before = model.work();
            let ending = model.runner.run(&theirs, stop);
            self.work += model.work().saturating_sub(before);
            match ending {
                Ending::Returned(returned) => expected = Some(returned),
                Ending::Refused(_) => return StepEnding::Refused,
                Ending::Failed(error) if is_limit(error.code) => {
                    return StepEnding::Abandoned(Outcome::TooLarge);
                }
                Ending::Failed(_) if is_the_call => return StepEnding::Refused,
                Ending::Failed(_) => return StepEnding::Abandoned(Outcome::Discarded(None)),
                Ending::Cancelled => return StepEnding::Abandoned(Outcome::Cancelled),
            }
        }
        let before = self.answer.work();
        let ending = self.answer.runner.run(&own, stop);
        self.work += self.answer.work().saturating_sub(before);
        match (ending, expected) {
            (Ending::Returned(got), expected) => {
                self.release_destroyed(step, &got);
                expected.map_or(StepEnding::Agreed, |expected| {
                    self.compare(step, &got, &expected, stop)
                })
            }
            (Ending::Refused(Refusal::Precondition | Refusal::Negative { .. }), Some(_))
                if is_the_call =>
            {
                StepEnding::Narrowed
            }
            (Ending::Refused(_), Some(_)) if !is_the_call && self.changes_a_value(step) => {
                StepEnding::Abandoned(Outcome::Discarded(None))
            }
            (Ending::Refused(_), _) => StepEnding::Refused,
            (Ending::Failed(error), expected) => {
                let outputs = self.outputs(step.operation);
                let expected =
                    expected.and_then(|expected| self.expected(step, *outputs.first()?, &expected));
                StepEnding::Failed(Cause::Error(error, expected))
            }
            (Ending::Cancelled, _) => StepEnding::Abandoned(Outcome::Cancelled),
        }
    }

    fn changes_a_value(&self, step: &Step) -> bool {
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

    /// The result, as none, and the parameters that an operation writes, if they can be compared.
    fn outputs(&self, operation: usize) -> Vec<Option<usize>> {
        let host = &self.inputs.header.operations[operation];
        let mut outputs = written(host);
        outputs.retain(|&(_, shape)| self.is_transparent(shape) && !host.is_named_as_destroyer());
        outputs.into_iter().map(|(output, _)| output).collect()
    }

    /// Whether values can be compared part by part. Those of an abstract type are compared by what
    /// its operations show, unless they show nothing and both sides declare it alike.
    fn is_transparent(&self, shape: &Shape) -> bool {
        shape.all().into_iter().all(|part| match part {
            Shape::Abstract(nth) => !self.can_observe(*nth) && self.is_declared_alike(*nth),
            _ => true,
        })
    }

    fn can_observe(&self, nth: usize) -> bool {
        let header = &self.inputs.header;
        let shows = |&(position, kind): &(usize, Kind)| {
            let outputs = written(&header.operations[position]);
            matches!(kind, Kind::Observer | Kind::Remover)
                && outputs
                    .iter()
                    .any(|(_, shape)| !matches!(shape, Shape::Abstract(_)))
        };
        header.types[nth].operations.iter().any(shows)
    }

    fn is_declared_alike(&self, nth: usize) -> bool {
        let declaration = |side: &Side| {
            let name = &self.inputs.header.types[nth].name;
            let ty = side.header.types.iter().find(|ty| ty.name == *name)?;
            let text = side
                .program
                .sources
                .slice(side.program[ty.definition].declaration);
            Some(text.split_whitespace().collect::<String>())
        };
        self.model
            .as_ref()
            .is_some_and(|model| declaration(model) == declaration(&self.answer))
    }

    /// Whether every output of the routine is compared, directly or through operations.
    pub(super) fn compares_every_result(&self) -> bool {
        let routine = &self.inputs.header.operations[0];
        let is_compared = |(_, shape): &(_, &Shape)| {
            self.is_transparent(shape)
                || matches!(shape, Shape::Abstract(nth) if self.can_observe(*nth))
        };
        routine.is_named_as_destroyer() || written(routine).iter().all(is_compared)
    }

    fn compare(
        &mut self,
        step: &Step,
        got: &Returned,
        expected: &Returned,
        stop: &dyn Fn() -> bool,
    ) -> StepEnding {
        if step.stage == Stage::Building {
            return StepEnding::Agreed;
        }
        for output in self.outputs(step.operation) {
            let Some((held, _)) = self.answer.output(step.operation, output, got) else {
                continue;
            };
            let datum = self.answer.runner.harness.read(held);
            if self
                .expected_datum(step, output, expected)
                .is_none_or(|wanted| agrees(&datum, &wanted))
            {
                continue;
            }
            let Some(expected) = self.expected(step, output, expected) else {
                continue;
            };
            let got = Output {
                parameter: expected.parameter,
                shown: self
                    .answer
                    .runner
                    .harness
                    .show(held, super::findings::LONGEST_VALUE),
                datum,
            };
            return match self.is_lawful_choice(step, &got.datum, stop) {
                true if self.changes_a_value(step) => StepEnding::Abandoned(Outcome::Passed(None)),
                true => StepEnding::Agreed,
                false => StepEnding::Failed(Cause::Difference { got, expected }),
            };
        }
        StepEnding::Agreed
    }

    fn expected_datum(
        &self,
        step: &Step,
        output: Option<usize>,
        returned: &Returned,
    ) -> Option<Datum> {
        let model = self.model.as_ref()?;
        let (held, from) = model.output(step.operation, output, returned)?;
        let to = match self.answer.locate(step.operation, output)? {
            (operation, Some(at)) => &operation.parameters[at].shape,
            (operation, None) => operation.result.as_ref()?,
        };
        let datum = model.runner.harness.read(held);
        let between = Between {
            from: &model.header,
            to: &self.answer.header,
        };
        Some(if from.parts().is_empty() {
            datum
        } else {
            between.convert(&datum, from, to)
        })
    }

    fn expected(&self, step: &Step, output: Option<usize>, returned: &Returned) -> Option<Output> {
        let model = self.model.as_ref()?;
        let (held, _) = model.output(step.operation, output, returned)?;
        Some(Output {
            parameter: self.answer.locate(step.operation, output)?.1,
            datum: self.expected_datum(step, output, returned)?,
            shown: model
                .runner
                .harness
                .show(held, super::findings::LONGEST_VALUE),
        })
    }

    /// Whether the step asks a set for any element, and the model has the one that it got.
    fn is_lawful_choice(&mut self, step: &Step, got: &Datum, stop: &dyn Fn() -> bool) -> bool {
        let host = &self.inputs.header;
        let name = host.operations[step.operation].plain_name.as_str();
        let set = step.arguments.iter().find_map(Argument::as_variable);
        let (Some(model), Some(set), true) = (&mut self.model, set, CHOICES.contains(&name)) else {
            return false;
        };
        let is_membership =
            |operation: &Operation| MEMBERSHIP.contains(&operation.plain_name.as_str());
        let Some(operation) = model.header.operations.iter().position(is_membership) else {
            return host
                .types
                .iter()
                .any(|ty| ty.name.eq_ignore_ascii_case(Container::Set.name()));
        };
        if host.operations[step.operation]
            .inputs()
            .any(|input| input.mode == Mode::InOut)
        {
            // The model has taken its own choice out, so the two can no longer be compared.
            return true;
        }
        let argument = |parameter: &crate::inputs::Parameter| match parameter.shape {
            Shape::Abstract(_) => Argument::variable(set),
            _ => Argument::value(got.clone()),
        };
        let question = Step {
            operation,
            arguments: model.header.operations[operation]
                .parameters
                .iter()
                .map(argument)
                .collect(),
            bounds: Vec::new(),
            result: None,
            stage: Stage::Observing,
        };
        match model.runner.run(&question, stop) {
            Ending::Returned(Returned {
                result: Some(held), ..
            }) => model.runner.harness.read(held) == Datum::Bool(true),
            _ => false,
        }
    }
}

enum StepEnding {
    Agreed,
    Refused,
    Narrowed,
    Failed(Cause),
    /// The script cannot go on.
    Abandoned(Outcome),
}

/// The result, as none, and each parameter that is written, with their shapes.
fn written(operation: &Operation) -> Vec<(Option<usize>, &Shape)> {
    let parameters = operation.parameters.iter().enumerate();
    let parameters = parameters.filter(|(_, parameter)| parameter.mode.writes());
    let result = operation.result.iter().map(|shape| (None, shape));
    result
        .chain(parameters.map(|(at, parameter)| (Some(at), &parameter.shape)))
        .collect()
}
