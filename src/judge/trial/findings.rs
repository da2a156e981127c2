//! Puts an incident into words and into source.

use super::execution::{Cause, Incident, Output, Trial};
use super::{Finding, Target, conditions, definitions};
use crate::diagnostic::{Code, Diagnostic};
use crate::inputs::{Operation, Script, Shape, Source, Step, describe, literal, source};
use crate::text;
use crate::text::Text;

pub(super) const LONGEST_VALUE: usize = 2_000;

impl Trial {
    /// Some steps of a script, as the answer takes them.
    fn own_steps(&self, script: &Script, performed: &[usize]) -> Vec<Step> {
        let translate = |&at: &usize| {
            self.answer
                .translate(&self.inputs.header, &script.steps[at])
        };
        performed
            .iter()
            .filter_map(translate)
            .map(|step| step.into_owned())
            .collect()
    }

    pub(super) fn call(&self, script: &Script, performed: &[usize]) -> String {
        source(&self.answer.header, &self.own_steps(script, performed))
    }

    pub(super) fn finding(&self, script: &Script, incident: Incident) -> Finding {
        let header = &self.answer.header;
        let steps = self.own_steps(script, &incident.performed);
        let operation = &header.operations[steps.last().map_or(0, |step| step.operation)];
        let (mut error, got, expected) = match incident.cause {
            Cause::Error(error, expected) => (*error, None, expected),
            Cause::Difference { got, expected } => (
                self.wrong_result(operation, &got, &expected),
                Some(got),
                Some(expected),
            ),
        };
        let program = &self.answer.program;
        // Text that is in no file has no line to show, and neither has a cell of the input.
        let file = program.sources.get(error.span.file);
        let is_added = file.is_none_or(|file| {
            [conditions::SOURCE_NAME, definitions::SOURCE_NAME].contains(&file.name.as_str())
        });
        if is_added || error.span.is_empty() || error.code == Code::WrongResult {
            let blamed = header.routine().unwrap_or(operation);
            error.span = Target::Routine(blamed.routine).span(program);
        }
        Finding {
            call: source(header, &steps),
            error,
            got: got.map(|got| self.show(operation, &got)),
            test: self.test(operation, &steps, expected.as_ref()),
            expected: expected.map(|expected| self.show(operation, &expected)),
        }
    }

    fn wrong_result(&self, operation: &Operation, got: &Output, expected: &Output) -> Diagnostic {
        let name = &operation.name;
        let model = &self.title;
        let parameter = got.parameter.map(|at| &operation.parameters[at].name);
        let (got, expected) = (self.show(operation, got), self.show(operation, expected));
        let message: Text = match parameter {
            Some(parameter) => text!(
                "`{name}` leaves `{parameter}` as {got}, but {model} leaves {expected}",
                "`{name}` deja `{parameter}` en {got}, pero {model} deja {expected}",
                model
            ),
            None => text!(
                "`{name}` gives {got}, but {model} gives {expected}",
                "`{name}` da {got}, pero {model} da {expected}",
                model
            ),
        };
        Diagnostic::error(
            Code::WrongResult,
            self.answer.program[operation.routine].span,
            message,
        )
    }

    /// A run prints a pointer as the number of its cell, which says nothing here.
    fn show(&self, operation: &Operation, output: &Output) -> String {
        let shape = shape_of(operation, output).filter(|shape| has_pointers(shape));
        let written = shape.and_then(|shape| describe(&output.datum, shape));
        written.unwrap_or_else(|| output.shown.clone())
    }

    fn test(
        &self,
        operation: &Operation,
        steps: &[Step],
        expected: Option<&Output>,
    ) -> Vec<String> {
        let Source {
            mut setup,
            call,
            is_function,
            arguments,
        } = Source::for_routine(&self.answer.header, steps);
        let wanted = expected.and_then(|expected| {
            let shape = shape_of(operation, expected)?;
            Some((expected.parameter, literal(&expected.datum, shape)?))
        });
        match wanted {
            Some((None, wanted)) => setup.push(format!("assert({call} = {wanted})")),
            Some((Some(at), wanted)) => {
                setup.extend([call, format!("assert({} = {wanted})", arguments[at])])
            }
            None if is_function => setup.push(format!("print({call})")),
            None => setup.push(call),
        }
        setup
    }
}

fn shape_of<'o>(operation: &'o Operation, output: &Output) -> Option<&'o Shape> {
    match output.parameter {
        Some(at) => Some(&operation.parameters[at].shape),
        None => operation.result.as_ref(),
    }
}

fn has_pointers(shape: &Shape) -> bool {
    shape
        .all()
        .iter()
        .any(|part| matches!(part, Shape::Pointer(_) | Shape::Linked(_)))
}
