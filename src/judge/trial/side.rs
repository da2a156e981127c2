//! The answer or its model, compiled and ready for calls.

use std::borrow::Cow;
use std::sync::Arc;

use super::agreement::Between;
use super::definitions;
use super::inquiry::QUICK;
use super::pairing::Pairing;
use crate::check::{Program, RoutineId};
use crate::diagnostic::Diagnostic;
use crate::inputs::{Header, Operation, Runner, Step};
use crate::runtime::{Ending, Options};

/// Starting a call, and wording an error, take about as long as so many steps of the machine.
const WORK_PER_CALL: u64 = 50;
const WORK_PER_ERROR: u64 = 1_000;

pub(super) struct Side {
    pub(super) program: Arc<Program>,
    pub(super) header: Header,
    pub(super) runner: Runner,
    /// Absent if the inputs are made for this very header.
    pub(super) pairing: Option<Pairing>,
}

impl Side {
    pub(super) fn new(
        program: &Arc<Program>,
        mut header: Header,
        pairing: Option<Pairing>,
    ) -> Result<Side, Vec<Diagnostic>> {
        if let Some(operation) = header.operations.first_mut()
            && let Some(definition) = definitions::wrapped(program, operation.routine)
        {
            operation.name = program[definition].name.clone();
            operation.arity = program.arity(definition);
        }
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

    /// Makes a call, and gives the work that it took.
    pub(super) fn run(&mut self, step: &Step, stop: &dyn Fn() -> bool) -> (Ending, u64) {
        let before = self.runner.harness.machine().ticks();
        let ending = self.runner.run(step, stop);
        let steps = self.runner.harness.machine().ticks().saturating_sub(before);
        let report = if matches!(ending, Ending::Failed(_)) {
            WORK_PER_ERROR
        } else {
            0
        };
        (ending, WORK_PER_CALL + steps + report)
    }
}
