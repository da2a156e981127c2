//! Makes the calls of scripts on one machine.

use std::sync::Arc;

use super::script::parts_mut;
use super::{Header, Step};
use crate::check::{Program, VarId};
use crate::diagnostic::Diagnostic;
use crate::runtime::{Datum, Ending, Harness, Held, Limits, Options, Prepared, Refusal};
use crate::syntax::ast::Mode;

pub struct Runner {
    pub harness: Harness,
    callees: Vec<Callee>,
    /// The variables of the script that is being run.
    variables: Vec<Option<Held>>,
}

struct Callee {
    prepared: Prepared,
    modes: Vec<Mode>,
    bound_variables: Vec<VarId>,
}

impl Runner {
    /// Compiles the header's operations, or gives the errors that prevent running one.
    pub fn new(
        program: &Arc<Program>,
        header: &Header,
        limits: Limits,
        options: Options,
    ) -> Result<Runner, Vec<Diagnostic>> {
        let mut harness = Harness::new(program, limits, options);
        let mut callees = Vec::new();
        for operation in &header.operations {
            let parameters = operation.parameters.iter();
            callees.push(Callee {
                prepared: harness.prepare_with(operation.routine, &operation.types)?,
                modes: parameters.map(|parameter| parameter.mode).collect(),
                bound_variables: program[operation.routine].bound_variables.clone(),
            });
        }
        Ok(Runner {
            harness,
            callees,
            variables: Vec::new(),
        })
    }

    /// Makes ready for another script.
    pub fn reset(&mut self) {
        self.harness.reset();
        self.variables.clear();
    }

    /// A step that needs the result of a refused one is refused too.
    pub fn run(&mut self, step: &Step, stop: &dyn Fn() -> bool) -> Ending {
        let (prepared, arguments) = match self.prepare(step) {
            Ok(call) => call,
            Err(refusal) => return Ending::Refused(refusal),
        };
        let ending = self.harness.call_until(prepared, &arguments, stop);
        if let Ending::Returned(returned) = &ending {
            for (argument, &held) in step.arguments.iter().zip(&returned.arguments) {
                self.bind(argument.as_variable(), Some(held));
            }
            self.bind(step.result, returned.result);
        }
        ending
    }

    /// Whether the step meets its routine's header and precondition.
    pub fn admits(&mut self, step: &Step) -> Result<(), Refusal> {
        let (prepared, arguments) = self.prepare(step)?;
        self.harness.admits(prepared, &arguments)
    }

    /// The compiled routine of a step and its arguments, for a caller that makes the call itself.
    pub fn prepare(&mut self, step: &Step) -> Result<(Prepared, Vec<Datum>), Refusal> {
        let callee = &self.callees[step.operation];
        let mut arguments = Vec::new();
        for (parameter, argument) in step.arguments.iter().enumerate() {
            let mut datum = argument.datum.clone();
            if !argument.variables.is_empty() && callee.modes[parameter] != Mode::Out {
                self.fill(&mut datum, &mut argument.variables.iter())
                    .ok_or(Refusal::Mistyped { parameter })?;
            }
            arguments.push(datum);
        }
        let variables = callee.bound_variables.iter().copied();
        let bounds: Vec<(VarId, i64)> = variables.zip(step.bounds.iter().copied()).collect();
        self.harness.set_bounds(callee.prepared, &bounds);
        Ok((callee.prepared, arguments))
    }

    fn fill(&self, datum: &mut Datum, variables: &mut std::slice::Iter<usize>) -> Option<()> {
        if *datum == Datum::Unassigned {
            *datum = Datum::Held((*self.variables.get(*variables.next()?)?)?);
        }
        for part in parts_mut(datum) {
            self.fill(part, variables)?;
        }
        Some(())
    }

    fn bind(&mut self, variable: Option<usize>, held: Option<Held>) {
        if let Some(variable) = variable {
            let count = self.variables.len().max(variable + 1);
            self.variables.resize(count, None);
            self.variables[variable] = held;
        }
    }
}
