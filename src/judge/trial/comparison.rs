//! Compares what the answer gives for a step with what the model gives.

use super::agreement::{Between, agrees};
use super::execution::{Cause, Outcome, Output, StepEnding, Trial};
use super::side::Side;
use crate::inputs::{Kind, Operation, Shape, Stage, Step};
use crate::runtime::{Datum, Held, Returned};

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
                false if self.is_right_in_another_order(step, output, [&got, &expected], stop) => {
                    StepEnding::Abandoned(Outcome::Passed(None))
                }
                false => StepEnding::Failed(Cause::Difference { got, expected }),
            };
        }
        StepEnding::Agreed
    }

    pub(super) fn expected_datum(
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
