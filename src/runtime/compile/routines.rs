//! A whole function: its frame, what it checks on entry and on exit, and its body.

use super::builder::Builder;
use super::emit::Blame;
use crate::check::{Program, RoutineId, RoutineSyntax, VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{Failure, Function, Home};
use crate::runtime::instruction::{Instruction, Place};
use crate::syntax::ast::{ContractKind, Mode};
use crate::text;

/// How an argument reaches its parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// The argument's words are copied; its arrays are shared, unless the callee could see them
    /// change.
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
    pub fn routine_id(&self) -> RoutineId {
        self.function().instance.routine
    }

    /// Compiles the function that a run starts with. A probe starts with the variables of its
    /// `host`.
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
        self.receive_arguments();
        self.unless_remembered(Builder::body);
        self.emit(Instruction::Return);
    }

    /// Compiles just the checks of the arguments, for a harness that may give any value to them.
    pub fn header(mut self) {
        self.lay_out_frame();
        for (_, home) in self.function().variables.clone() {
            let shapes = &mut self.unit.code.shapes;
            shapes.lay_out_targets(self.program, home.shape, |_, _| true);
        }
        self.receive_arguments();
        self.check_precondition(true);
        self.emit(Instruction::Halt);
    }

    fn receive_arguments(&mut self) {
        let id = self.routine_id();
        for &parameter in &self.program[id].parameters {
            self.assigned.insert(parameter);
        }
        self.bind_bounds(id);
    }

    fn check_precondition(&mut self, is_wanted: bool) {
        let start = self.here();
        if is_wanted {
            self.check_contracts(ContractKind::Pre);
        }
        self.function_mut().precondition = start..self.here();
    }

    /// A frame is the result (a word even if there is none), parameters, bound variables, the
    /// registers of the memo, and locals.
    fn lay_out_frame(&mut self) {
        let routine = &self.program[self.routine_id()];
        if routine.result.is_none() {
            self.take(1);
        }
        let variables = [
            routine.result.as_slice(),
            &routine.parameters,
            &routine.bound_variables,
        ];
        for &id in variables.into_iter().flatten() {
            self.lay_out_variable(id);
        }
        self.lay_out_memo();
        for &id in &routine.locals {
            self.lay_out_variable(id);
        }
        self.reserve_for_missed_guards();
        self.pinned = self.free;
        self.function_mut().first_temporary = self.free;
    }

    fn lay_out_variable(&mut self, id: VarId) {
        let shape = self.shape(self.program[id].ty);
        let place = match passing(self.program, id) {
            Passing::Reference => Place::Reference {
                reference: self.take(2),
                offset: 0,
            },
            Passing::Value | Passing::Handle => Place::Register(self.take_for(shape)),
        };
        let home = Home { place, shape };
        self.homes.insert(id, home);
        self.function_mut().variables.push((id, home));
    }

    fn body(&mut self) {
        let id = self.routine_id();
        let routine = &self.program[id];
        let bodies = self.program.bodies(id);
        let declaration = self.program.declaration(id);
        if let Some(result) = routine.result {
            if let Some(group) = declaration.and_then(|declaration| declaration.result.as_ref()) {
                self.evaluate_bounds(group);
            }
            // The call has already left the first word unassigned.
            if !self.layout(self.homes[&result].shape).is_scalar() {
                self.create_variable(result);
            }
        }
        self.check_precondition(self.checks_contracts());
        self.take_snapshots();
        if bodies.is_empty() && !matches!(routine.syntax, RoutineSyntax::Main(_)) {
            self.not_implemented();
        }
        for statement in bodies.iter().flat_map(|body| &body.statements) {
            self.statement(statement);
        }
        let closer = declaration.map(|declaration| declaration.closer);
        let end = closer.or(bodies.last().map(|body| body.span.at_end()));
        self.enter(end.unwrap_or(routine.span));
        if let Some(result) = routine.result {
            self.check_result(result);
        }
        if self.checks_contracts() {
            self.check_contracts(ContractKind::Invariant);
        }
        // A result that is remembered passes the closer too, so that comes later.
        if let Some(closer) = closer
            && self.function().remembered.is_none()
        {
            self.pass_closer(closer);
        }
        if self.checks_contracts() {
            self.check_contracts(ContractKind::Post);
            self.drop_snapshots();
        }
    }

    fn check_result(&mut self, result: VarId) {
        let home = self.homes[&result];
        if !self.assigned.contains(result) && self.is_one_word(home.shape) {
            let blame = Blame::on_caller(self.program[result].span);
            let src = home.register();
            self.emit_at(blame, Instruction::CheckAssigned { src });
        }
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
        self.fail(Blame::on_caller(routine.span), Failure::new(diagnostic));
    }
}
