//! Definitions by cases.
//!
//! A definition has no written types, and its data are whatever each call has in sight. So it is
//! checked as written, for the mistakes that no call could mend, and then once more for each
//! signature that its calls give it. Only those instances run.

mod cases;
mod data;
mod instances;
mod subscripts;
mod written;

use rustc_hash::{FxHashMap, FxHashSet};

use self::data::Datum;
use self::instances::Signature;
use super::call::Argument;
use super::checker::{Checker, Site};
use super::{CallFacts, Callee, Definition, RoutineId, Ty};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Call, Expr, RoutineForm};
use crate::text::Span;

/// What is known of the definitions. None of it is taken back with a checkpoint.
#[derive(Default)]
pub(super) struct Definitions {
    data: Option<FxHashMap<RoutineId, Vec<Datum>>>,
    /// The errors in each definition as written.
    faults: FxHashMap<RoutineId, Vec<Diagnostic>>,
    /// The signatures whose result turned out to be `real`.
    real: FxHashSet<Signature>,
    /// The signatures whose recursive calls give a real for an integer, with the ones to use.
    widened: FxHashMap<Signature, Signature>,
    /// The signatures that do not check, each with its first error.
    refused: FxHashMap<Signature, Diagnostic>,
    /// How many instances are being checked, one inside another.
    depth: usize,
    attempts: usize,
}

impl Checker {
    /// Checks a call whose callee is `definition`, and gives the type of its result.
    pub fn call_definition(
        &mut self,
        definition: RoutineId,
        call: &Call,
        span: Span,
        arguments: &[Argument],
    ) -> Option<Ty> {
        let wanted = self.program.arity(definition);
        if wanted != arguments.len() {
            self.report_argument_count(call, span, Callee::Routine(definition), wanted);
            return self.give_up(arguments);
        }
        let mut types = Vec::new();
        for &argument in arguments {
            types.push(self.argument_type(argument, None));
        }
        if self.scope.site == Site::DefinitionAsWritten {
            self.record_definition_call(call, definition, Vec::new());
            return Some(self.result_as_written(definition, call));
        }
        let result = self.call_instance(definition, call, types);
        Some(result.unwrap_or(Ty::ERROR))
    }

    /// The result's type; none after a mistake, which has been reported.
    fn call_instance(
        &mut self,
        definition: RoutineId,
        call: &Call,
        arguments: Vec<Ty>,
    ) -> Option<Ty> {
        self.finish_headers(call.callee.span);
        // In a constant, the data are constants. They are checked first, as headers are.
        if self.scope.routine().is_none() {
            let data = self.bind_data(definition, call)?;
            self.signature_for(definition, arguments.clone(), &data)?;
        }
        if self.is_faulty(definition) {
            // A formula's faults are only warnings, which would not keep this call from running.
            if self.program.declaration(definition)?.form == RoutineForm::Formula {
                self.report_faulty_formula(&call.callee, definition);
            }
            return None;
        }
        let data = self.bind_data(definition, call)?;
        let signature = self.signature_for(definition, arguments, &data)?;
        let signature = self.joined_with_caller(signature);
        let instance = match self.instance_for(&signature, call.callee.span) {
            Ok(instance) => instance,
            // The outermost call is the one whose types the user chose.
            Err(fault) if self.scope.site == Site::Instance => {
                self.report(*fault);
                return None;
            }
            Err(fault) => {
                self.report_unfit_call(&call.callee, &signature.parameters, &fault);
                return None;
            }
        };
        for (position, argument) in call.arguments.iter().enumerate() {
            let parameter = self.program[instance].parameters[position];
            let given = self.program.type_of(argument);
            if self.program[parameter].ty == Ty::REAL && self.is_integer(given) {
                self.use_as_real(argument);
            }
        }
        self.mention(Definition::Routine(instance), call.callee.span);
        let data = data.into_iter().map(|(_, given)| given).collect();
        self.record_definition_call(call, instance, data);
        let result = self.program[instance].result?;
        Some(self.resolve(self.program[result].ty))
    }

    fn record_definition_call(&mut self, call: &Call, callee: RoutineId, data: Vec<Expr>) {
        let facts = CallFacts {
            callee: Callee::Routine(callee),
            types: Vec::new(),
            bounds: Vec::new(),
            data,
        };
        self.program.calls.insert(call.callee.id, facts);
        self.unsettled_calls.push(call.callee.id);
    }

    /// A bound in a header may call a definition. The other headers are read first, since one read
    /// for the sake of an instance could be taken back with it.
    fn finish_headers(&mut self, at: Span) {
        if self.scope.site == Site::Code && self.is_declaring {
            for routine in self.program.written_routines() {
                self.check_header(routine, at);
            }
        }
    }

    /// Whether some definition has the name that `call` calls.
    pub fn may_call_definition(&self, call: &Call) -> bool {
        let callees = self
            .program
            .callees_named(&call.callee.text, call.callee.span);
        let mut routines = callees.into_iter().filter_map(Callee::routine);
        routines.any(|routine| self.program.is_definition(routine))
    }

    /// The definition that a call means inside a definition, where definitions come first.
    fn definition_called(&self, call: &Call, from: RoutineId) -> Option<RoutineId> {
        let home = self.program.home_at(self.program[from].span);
        let callees = self.program.callees(&call.callee.text, home);
        let mut routines = callees.into_iter().filter_map(Callee::routine);
        routines.find(|&routine| {
            self.program.is_definition(routine)
                && self.program.arity(routine) == call.arguments.len()
        })
    }
}
