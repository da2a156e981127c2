//! Compares what the answer gives for a step with what the model gives.

use super::agreement::{Between, agrees};
use super::execution::{Cause, Outcome, Output, Side, StepEnding, Trial};
use crate::check::Container;
use crate::inputs::{Argument, Kind, Operation, Shape, Stage, Step};
use crate::runtime::{Datum, Ending, Held, Returned};
use crate::syntax::ast::Mode;

/// The observers that may give any element, and those that say whether a value is one.
const CHOICES: &[&str] = &["get", "choose", "pick", "any", "elegir", "obtener"];
const MEMBERSHIP: &[&str] = &["member", "pertenece", "contains", "contiene", "belongs"];
/// The names of a field that says how much of an array is in use.
const COUNTS: &[&str] = &["size", "len", "count", "tam", "cant", "largo"];

impl Side {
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
}

impl Trial {
    /// The result, as none, and the parameters that an operation writes, if they can be compared.
    pub(super) fn outputs(&self, operation: usize) -> Vec<Option<usize>> {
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

    pub(super) fn compare(
        &mut self,
        step: &Step,
        got: &Returned,
        expected: &Returned,
        stop: &dyn Fn() -> bool,
    ) -> StepEnding {
        if step.stage == Stage::Building {
            return StepEnding::Agreed;
        }
        for nth in 0..self.compared[step.operation].len() {
            let output = self.compared[step.operation][nth];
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
                false if self.depends_on_order_of_sets(step, output, &expected.datum, stop) => {
                    StepEnding::Abandoned(Outcome::Passed(None))
                }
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
        Some(match from {
            Shape::Scalar(_) => datum,
            _ => without_leftovers(between.convert(&datum, from, to), to, &self.answer),
        })
    }

    pub(super) fn expected(
        &self,
        step: &Step,
        output: Option<usize>,
        returned: &Returned,
    ) -> Option<Output> {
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

    /// Whether the model itself answers otherwise when a set's elements come in another order. Its
    /// answer is then one choice among several, which the answer need not make.
    fn depends_on_order_of_sets(
        &mut self,
        step: &Step,
        output: Option<usize>,
        expected: &Datum,
        stop: &dyn Fn() -> bool,
    ) -> bool {
        if !self.is_the_call(step)
            || step
                .arguments
                .iter()
                .any(|argument| !argument.variables.is_empty())
        {
            return false;
        }
        let reorderings: [fn(&mut [Datum]); 3] = [
            <[_]>::reverse,
            |items| items.rotate_left(1),
            |items| items.rotate_right(1),
        ];
        reorderings.into_iter().any(|reorder| {
            let mut reordered = step.clone();
            for argument in &mut reordered.arguments {
                if let Datum::Container {
                    kind: Container::Set,
                    items,
                } = &mut argument.datum
                    && items.len() > 1
                {
                    reorder(items);
                }
            }
            let model = self.model.as_mut().filter(|_| reordered != *step);
            let Some((Ending::Returned(returned), _)) =
                model.map(|model| model.run(&reordered, stop))
            else {
                return false;
            };
            let other = self.expected_datum(step, output, &returned);
            other.is_some_and(|other| !agrees(&other, expected))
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

/// The result, as none, and each parameter that is written, with their shapes.
fn written(operation: &Operation) -> Vec<(Option<usize>, &Shape)> {
    let parameters = operation.parameters.iter().enumerate();
    let parameters = parameters.filter(|(_, parameter)| parameter.mode.writes());
    let result = operation.result.iter().map(|shape| (None, shape));
    result
        .chain(parameters.map(|(at, parameter)| (Some(at), &parameter.shape)))
        .collect()
}

/// A tuple such as `(elems, size)`, with no value in the part of its array that is not in use.
fn without_leftovers(mut datum: Datum, shape: &Shape, side: &Side) -> Datum {
    let definition = match shape {
        Shape::Tuple(record) => record.definition,
        Shape::Abstract(nth) => side.header.types[*nth].definition,
        _ => return datum,
    };
    let mut names = side.program[definition]
        .fields()
        .iter()
        .map(|field| field.name.to_lowercase());
    let has_count = names.any(|name| COUNTS.iter().any(|stem| name.starts_with(stem)));
    if let Datum::Tuple(fields) = &mut datum
        && let [Datum::Array { items, .. }, Datum::Int(count)]
        | [Datum::Int(count), Datum::Array { items, .. }] = &mut fields[..]
        && let Some(unused) = items.get_mut(*count as usize..).filter(|_| has_count)
    {
        unused.fill(Datum::Unassigned);
    }
    datum
}
