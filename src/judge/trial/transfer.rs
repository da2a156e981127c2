//! Makes inputs for the reference's header, and hands them to an answer.

use super::Reference;
use super::agreement::Between;
use super::pairing::Pairing;
use super::setup::{broken_reference, fitting_headers};
use crate::check::{Program, RoutineId};
use crate::inputs::{Header, Inputs, Step};
use crate::text::Text;

pub struct Transfer {
    /// The inputs of the reference's routine, built only by operations that the answer has too.
    pub inputs: Inputs,
    /// The answer's header.
    pub header: Header,
    pub(super) pairing: Pairing,
}

impl Transfer {
    /// `model` is the reference's routine, and `routine` the answer's.
    pub fn new(
        program: &Program,
        routine: RoutineId,
        reference: &Reference,
        model: RoutineId,
    ) -> Result<Transfer, Text> {
        if !reference.program.blocking_errors(model).is_empty() {
            return Err(broken_reference(Vec::new()));
        }
        let (mut host, header, order) = fitting_headers(program, routine, reference, model)?;
        let between = Between {
            from: &host,
            to: &header,
        };
        let pairing = Pairing::new(between, Some(order));
        for ty in &mut host.types {
            ty.operations
                .retain(|&(operation, _)| pairing.counterparts[operation].is_some());
        }
        Ok(Transfer {
            inputs: Inputs::of(&reference.program, host)?,
            header,
            pairing,
        })
    }

    /// The steps of one of the inputs, as the answer takes them.
    pub fn translate(&self, steps: &[Step]) -> Option<Vec<Step>> {
        let between = Between {
            from: &self.inputs.header,
            to: &self.header,
        };
        let translate = |step| self.pairing.translate(between, step);
        steps.iter().map(translate).collect()
    }
}
