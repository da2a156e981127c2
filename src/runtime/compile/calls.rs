//! Calls to routines. The caller builds the start of the callee's frame in its own topmost
//! registers.

use super::binding::Binding;
use super::builder::Builder;
use super::emit::Blame;
use super::routines::{Passing, passing};
use super::specialise::Keep;
use crate::check::{Adjustment, BoundKind, CallFacts, Callee, RoutineId, VarId};
use crate::runtime::code::{Instance, Slot};
use crate::runtime::instruction::{Instruction, Place, Reg};
use crate::syntax::ast::{Call, Expr, ExprKind};
use crate::text::{FileId, Span};

/// An argument in its registers.
pub struct Argument<'e> {
    pub expr: &'e Expr,
    pub parameter: VarId,
    pub passing: Passing,
    pub slot: Slot,
}

impl Argument<'_> {
    /// The place of the argument's value, which for a reference is not its own registers.
    pub fn place(&self) -> Place {
        match self.passing {
            Passing::Value | Passing::Handle => Place::Register(self.slot.register),
            Passing::Reference => Place::Reference {
                reference: self.slot.register,
                offset: 0,
            },
        }
    }
}

impl Builder<'_> {
    /// Compiles a call whose result, if it has one, goes to `result`.
    pub fn call(&mut self, call: &Call, span: Span, result: Option<Slot>) {
        // The arguments of the entry's own statements may hold the only pointers to some cells.
        let is_outermost = result.is_none() && self.nesting == 0 && span.file == FileId::ENTRY;
        self.any_call(call, span, result, is_outermost);
    }

    /// Compiles the call that an entry shows, whose arguments are kept to the end of the run.
    pub fn outermost_call(&mut self, call: &Call, span: Span, result: Slot) {
        self.any_call(call, span, Some(result), true);
    }

    fn any_call(&mut self, call: &Call, span: Span, result: Option<Slot>, keeps_arguments: bool) {
        let Some(facts) = self.program.call(call.callee.id) else {
            self.unfinished(span);
            return;
        };
        let routine = match facts.callee {
            Callee::Routine(routine) => routine,
            Callee::Builtin(builtin) => {
                self.builtin(builtin, &call.arguments, span, result);
                return;
            }
        };
        let instance = self.instance(routine, call, facts);
        let program = self.program;
        let pairs = || program.arguments(call).zip(&program[routine].parameters);
        let temporaries: Vec<Option<Slot>> = pairs()
            .map(|(expr, &id)| self.temporary(expr, id, &instance))
            .collect();
        let frame = self.start_frame(result);
        let mut arguments = Vec::new();
        for ((expr, &parameter), temporary) in pairs().zip(temporaries) {
            // Like a contract, a definition's datum is no part of the statement's text.
            let in_contract = self.in_contract;
            self.in_contract |= arguments.len() >= call.arguments.len();
            let argument = self.argument(expr, parameter, temporary, &instance);
            self.in_contract = in_contract;
            self.check_naturals_before_call(&argument, &instance);
            let later = call
                .arguments
                .get(arguments.len() + 1..)
                .unwrap_or_default();
            self.separate_from_heap(&argument, routine, later);
            arguments.push(argument);
        }
        self.pass_bounds(routine, facts, &arguments);
        self.pass_identities(routine, &arguments);
        self.separate_aliases(&arguments);
        let blame = Blame {
            callee: Some(call.callee.id),
            ..span.into()
        };
        self.count(|tally| &mut tally.calls);
        self.offer_shortcut(&instance, frame, &arguments, span);
        self.enter_callee(instance.clone(), frame, blame);
        if let Some(result) = result {
            self.copy_registers(result.register, frame, result.shape);
        }
        for argument in &arguments {
            self.check_naturals_after_call(argument, &instance);
        }
        if keeps_arguments {
            self.keep_arguments(&arguments);
        }
    }

    fn enter_callee(&mut self, callee: Instance, frame: Reg, blame: Blame) {
        let is_library = self.program[callee.routine].span.file.is_library();
        let function = self.unit.function_for(callee, self.id);
        if self.unit.code.functions[function as usize].is_deferred {
            self.emit_at(blame, Instruction::Instantiate { function });
        }
        let call = Instruction::Call {
            frame,
            enters_library: is_library && !blame.span.file.is_library(),
            target: function,
        };
        self.emit_at(blame, call);
    }

    fn keep_arguments(&mut self, arguments: &[Argument]) {
        self.pinned = self.free;
        for argument in arguments {
            if argument.passing == Passing::Value {
                self.function_mut().kept.push(argument.slot);
            }
        }
    }

    /// A result that is wanted in the topmost temporary is left there, with no copy.
    fn start_frame(&mut self, result: Option<Slot>) -> Reg {
        match result {
            Some(Slot { register, shape })
                if register >= self.function().first_temporary
                    && register + self.layout(shape).size == self.free =>
            {
                register
            }
            Some(Slot { shape, .. }) => self.take_for(shape),
            None => self.take(1),
        }
    }

    /// Makes the variable for a value or `_` that an entry gives to an `out` or `in/out` parameter.
    fn temporary(&mut self, expr: &Expr, parameter: VarId, callee: &Instance) -> Option<Slot> {
        if self.program.node(expr.id).adjustment != Adjustment::Temporary {
            return None;
        }
        let declared =
            self.specialise_with(self.program[parameter].ty, &callee.types, Keep::Constants);
        let shape = self.shape_of_specialised(declared);
        let slot = Slot {
            register: self.take_for(shape),
            shape,
        };
        if let ExprKind::Placeholder = expr.without_parens().kind {
            let ty = self
                .program
                .node(expr.id)
                .ty
                .map_or(declared, |ty| self.specialise(ty, Keep::All));
            self.create(ty, slot.register, expr.span.into());
        } else {
            self.item_into(expr, shape, slot.register);
        }
        if self.nesting == 0 {
            self.pinned = self.free;
            let name = self.program[parameter].name.clone();
            self.function_mut().shown.push((Some(name), slot));
            self.function_mut().kept.push(slot);
        }
        Some(slot)
    }

    fn argument<'e>(
        &mut self,
        expr: &'e Expr,
        parameter: VarId,
        temporary: Option<Slot>,
        callee: &Instance,
    ) -> Argument<'e> {
        let passing = passing(self.program, parameter);
        let ty = self.specialise_with(self.program[parameter].ty, &callee.types, Keep::Constants);
        let shape = self.shape_of_specialised(ty);
        let dst = match passing {
            Passing::Reference => self.take(2),
            Passing::Value | Passing::Handle => self.take_for(shape),
        };
        match (passing, temporary) {
            (Passing::Reference, Some(slot)) => {
                let place = Place::Register(slot.register);
                self.emit(Instruction::Refer { dst, place });
            }
            (Passing::Reference, None) => self.scoped(|this| {
                let located = this.locate(expr);
                let place = located.place;
                this.emit_at(located.blame, Instruction::Refer { dst, place });
            }),
            (_, Some(slot)) => {
                self.emit_at(expr.span, Instruction::CheckAssigned { src: slot.register });
                self.copy_registers(dst, slot.register, shape);
            }
            (_, None) => self.value_into(expr, dst),
        }
        let slot = Slot {
            register: dst,
            shape,
        };
        Argument {
            expr,
            parameter,
            passing,
            slot,
        }
    }

    /// Gives the callee the bound variables that its array arguments do not show.
    fn pass_bounds(&mut self, routine: RoutineId, facts: &CallFacts, arguments: &[Argument]) {
        let passed = Binding::of(self.program, routine).passed;
        for (&variable, fixed) in self.program[routine]
            .bound_variables
            .iter()
            .zip(&facts.bounds)
        {
            let dst = self.take(1);
            if passed.contains(&variable) {
                let bound = self.specialise_bound(fixed.value, Keep::All);
                self.bound_into(bound, dst, self.pending.step.into());
                if !self.can_evaluate(bound) {
                    self.bind_through_pointer(variable, dst, arguments);
                }
            }
        }
    }

    /// Takes a bound that the checker does not know from the array that an argument points to.
    fn bind_through_pointer(&mut self, variable: VarId, dst: Reg, arguments: &[Argument]) {
        let types = &self.program.types;
        for argument in arguments {
            let target = types.pointee(self.program[argument.parameter].ty);
            let Some(array) = target.and_then(|target| types.as_array(target)) else {
                continue;
            };
            let ends =
                [array.lower, array.upper].map(|end| types.bound(end) == BoundKind::Var(variable));
            if ends.contains(&true) {
                let place = argument.place();
                self.emit_at(
                    argument.expr.span,
                    Instruction::Read {
                        dst,
                        place,
                        size: 1,
                    },
                );
                self.emit(Instruction::BindThrough {
                    dst,
                    pointer: dst,
                    is_upper: ends[1],
                });
                return;
            }
        }
    }
}
