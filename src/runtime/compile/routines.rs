//! A whole function: its frame, what it checks on entry and on exit, and its body.

use super::builder::Builder;
use super::emit::{Blame, Label};
use crate::check::{Contract, Program, RoutineId, RoutineSyntax, VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{Function, Home};
use crate::runtime::instruction::{Instruction, Place};
use crate::syntax::ast::{ContractKind, Mode};
use crate::text;

/// How an argument reaches its parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// Its words are copied; its arrays are shared, unless the callee could see them change.
    Value,
    /// An `out` or `in/out` array, which is shared.
    Handle,
    Reference,
}

pub fn passing(program: &Program, variable: VarId) -> Passing {
    match program[variable].kind {
        VarKind::Parameter(Mode::Out | Mode::InOut)
            if program.types.as_array(program[variable].ty).is_some() =>
        {
            Passing::Handle
        }
        VarKind::Parameter(Mode::Out | Mode::InOut) => Passing::Reference,
        _ => Passing::Value,
    }
}

impl Builder<'_> {
    fn routine_id(&self) -> RoutineId {
        self.function().instance.routine
    }

    /// Compiles the function that a run starts with. A probe starts with the variables of its `host`.
    pub fn root(mut self, host: Option<&Function>) {
        if let Some(host) = host {
            self.take(host.first_temporary);
            self.homes.extend(host.variables.iter().copied());
            self.function_mut().variables.clone_from(&host.variables);
        }
        self.lay_out_frame();
        self.body();
        self.emit(Instruction::Halt);
    }

    pub fn routine(mut self) {
        self.lay_out_frame();
        self.body();
        self.emit(Instruction::Return);
    }

    /// A frame is the result (a word even if there is none), parameters, bound variables and locals.
    fn lay_out_frame(&mut self) {
        let routine = &self.program[self.routine_id()];
        if routine.result.is_none() {
            self.take(1);
        }
        for &id in routine
            .result
            .iter()
            .chain(&routine.parameters)
            .chain(&routine.bound_variables)
            .chain(&routine.locals)
        {
            let shape = self.shape(self.program[id].ty);
            let place = match passing(self.program, id) {
                Passing::Reference => Place::Reference {
                    reference: self.take(2),
                    offset: 0,
                },
                Passing::Value | Passing::Handle => Place::Register(self.take_for(shape)),
            };
            self.homes.insert(id, Home { place, shape });
            self.function_mut()
                .variables
                .push((id, Home { place, shape }));
        }
        self.pinned = self.free;
        self.function_mut().first_temporary = self.free;
    }

    fn body(&mut self) {
        let (program, id) = (self.program, self.routine_id());
        let bodies = program.bodies(id);
        let declaration = program.declaration(id);
        program[id]
            .parameters
            .iter()
            .for_each(|&parameter| self.assigned.insert(parameter));
        self.bind_bounds(id);
        if let Some(result) = program[id].result {
            self.evaluate_bounds(declaration.and_then(|declaration| declaration.result.as_ref()));
            // The call has already left the first word unassigned.
            if !self.layout(self.homes[&result].shape).is_scalar() {
                self.create_variable(result);
            }
        }
        self.check_contracts(ContractKind::Pre);
        if bodies.is_empty() && matches!(program[id].syntax, RoutineSyntax::Declared(..)) {
            self.not_implemented();
        }
        for statement in bodies.iter().flat_map(|body| &body.statements) {
            self.statement(statement);
        }
        let end = declaration
            .map(|declaration| declaration.closer)
            .or(bodies.last().map(|body| body.span.at_end()));
        self.enter(end.unwrap_or(program[id].span));
        if let Some(result) = program[id]
            .result
            .filter(|&result| !self.assigned.contains(result))
            && self.is_one_word(self.homes[&result].shape)
        {
            let src = self.homes[&result].register();
            self.emit_at(
                Blame::on_caller(program[result].span),
                Instruction::CheckAssigned { src },
            );
        }
        self.check_contracts(ContractKind::Post);
    }

    fn not_implemented(&mut self) {
        let routine = &self.program[self.routine_id()];
        let name = &routine.name;
        let message = text!(
            "`{name}` is specified but not implemented",
            "`{name}` está especificada pero no implementada"
        );
        let diagnostic = Diagnostic::error(Code::NotImplemented, routine.span, message)
            .with_related(routine.span, text!("specified here", "se especifica acá"))
            .with_help(text!(
                "write its body in an `implement` block",
                "escribí su cuerpo en un bloque `implement`"
            ));
        self.fail(Blame::on_caller(routine.span), diagnostic, Vec::new());
    }

    fn check_contracts(&mut self, kind: ContractKind) {
        if self.in_contract {
            return;
        }
        let (contracts, step) = (
            &self.program[self.routine_id()].contracts,
            self.pending.step,
        );
        for contract in contracts.iter().filter(|contract| contract.kind == kind) {
            self.in_contract = true;
            self.check_contract(contract);
            self.in_contract = false;
        }
        self.enter(step);
    }

    fn check_contract(&mut self, Contract { kind, condition }: &Contract) {
        let (name, span) = (&self.program[self.routine_id()].name, condition.span);
        let source = self.source(span);
        let (blame, diagnostic) = match kind {
            ContractKind::Pre => {
                let message = text!(
                    "this call breaks the precondition of `{name}`, `{source}`",
                    "esta llamada no cumple la precondición de `{name}`, `{source}`"
                );
                let label = text!("the precondition is here", "la precondición está acá");
                (
                    Blame::on_caller(span),
                    Diagnostic::error(Code::Precondition, span, message).with_related(span, label),
                )
            }
            ContractKind::Post => {
                let message = text!(
                    "`{name}` ends without meeting its postcondition `{source}`",
                    "`{name}` termina sin cumplir su postcondición `{source}`"
                );
                (
                    span.into(),
                    Diagnostic::error(Code::Postcondition, span, message),
                )
            }
        };
        let mut holds = Label::default();
        self.branch(condition, true, &mut holds);
        self.fail(blame, diagnostic, self.variables_in(condition));
        self.place_label(&mut holds);
    }
}
