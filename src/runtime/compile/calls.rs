//! Calls to routines. The caller builds the start of the callee's frame in its own topmost
//! registers.

use super::binding::Binding;
use super::builder::Builder;
use super::emit::Blame;
use super::places::Located;
use super::routines::{Passing, passing};
use super::specialise::Keep;
use crate::check::{Adjustment, CallFacts, Callee, RoutineId, Ty, TypeKind, VarId, VarKind};
use crate::runtime::code::{Instance, Slot};
use crate::runtime::instruction::{Instruction, Place, Reg};
use crate::syntax::ast::{Call, Expr, ExprKind, Mode};
use crate::text;
use crate::text::{FileId, Span};

/// The most choices of types for one routine. Only a recursion that makes its type grow gets there.
const MAX_SPECIALISATIONS: usize = 200;

/// An argument in its registers.
pub struct Argument<'e> {
    pub expr: &'e Expr,
    pub parameter: VarId,
    pub passing: Passing,
    pub slot: Slot,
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
        let instance = self.instance(routine, facts);
        let pairs = || call.arguments.iter().zip(&self.program[routine].parameters);
        let temporaries: Vec<Option<Slot>> = pairs()
            .map(|(expr, &id)| self.temporary(expr, id, &instance))
            .collect();
        let frame = self.start_frame(result);
        let mut arguments = Vec::new();
        for ((expr, &parameter), temporary) in pairs().zip(temporaries) {
            arguments.push(self.argument(expr, parameter, temporary, &instance));
        }
        self.pass_bounds(routine, facts);
        self.separate_aliases(routine, &arguments);
        let blame = Blame {
            callee: Some(call.callee.id),
            ..span.into()
        };
        self.enter_callee(instance, frame, blame);
        if let Some(result) = result {
            self.copy_registers(result.register, frame, result.shape);
        }
        for argument in &arguments {
            self.check_after_call(argument);
        }
        if keeps_arguments {
            self.keep_arguments(&arguments);
        }
    }

    fn enter_callee(&mut self, callee: Instance, frame: Reg, blame: Blame) {
        let is_library = self.program[callee.routine].span.file.is_library();
        let call = Instruction::Call {
            frame,
            enters_library: is_library && !blame.span.file.is_library(),
            target: self.function_for(callee),
        };
        self.count(|tally| &mut tally.calls);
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

    fn instance(&mut self, routine: RoutineId, facts: &CallFacts) -> Instance {
        let pairs = self.program[routine].type_params.iter().zip(&facts.types);
        let types = pairs
            .map(|(&param, fixed)| (param, self.specialise(fixed.value, Keep::Constants)))
            .collect();
        Instance {
            routine,
            types,
            in_contract: self.in_contract,
        }
    }

    fn function_for(&mut self, instance: Instance) -> u32 {
        if let Some(&known) = self.unit.code.instances.get(&instance) {
            return known;
        }
        let count = self
            .unit
            .specialisations
            .entry(instance.routine)
            .or_default();
        *count += 1;
        if *count > MAX_SPECIALISATIONS {
            let name = &self.program[instance.routine].name;
            self.exceed_limit(text!(
                "`{name}` cannot be run: it is called with more than {MAX_SPECIALISATIONS} \
                 different types, as when each recursive call makes its type larger",
                "`{name}` no se puede ejecutar: se la llama con más de {MAX_SPECIALISATIONS} \
                 tipos distintos, como cuando cada llamada recursiva agranda su tipo"
            ));
        }
        let id = self.unit.declare(instance.clone());
        self.unit.code.instances.insert(instance, id);
        id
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
            self.check_naturals(
                self.declared_type(parameter),
                expr,
                slot.register,
                Blame::on_value(expr, self.program[parameter].span),
            );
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
        let dst = if passing == Passing::Reference {
            self.take(2)
        } else {
            self.take_for(shape)
        };
        let (declared, blame) = (
            self.declared_type(parameter),
            Blame::on_value(expr, self.program[parameter].span),
        );
        match (passing, temporary) {
            (Passing::Reference, Some(slot)) => self.emit(Instruction::Refer {
                dst,
                place: Place::Register(slot.register),
            }),
            (_, Some(slot)) => {
                self.emit_at(expr.span, Instruction::CheckAssigned { src: slot.register });
                self.copy_registers(dst, slot.register, shape);
            }
            (Passing::Reference, None) => self.scoped(|this| {
                let Located {
                    place,
                    blame: missing,
                    ..
                } = this.locate(expr);
                this.emit_at(missing, Instruction::Refer { dst, place });
                if this.is_nat(declared)
                    && !this.is_nat(this.place_type(expr))
                    && this.is_read(parameter)
                {
                    this.check_referenced_nat(dst, blame);
                }
            }),
            (_, None) => {
                self.value_into(expr, dst);
                if self.is_read(parameter) {
                    self.check_naturals(declared, expr, dst, blame);
                }
            }
        }
        Argument {
            expr,
            parameter,
            passing,
            slot: Slot {
                register: dst,
                shape,
            },
        }
    }

    fn is_nat(&self, ty: Ty) -> bool {
        *self.program.types.kind(ty) == TypeKind::Nat
    }

    fn is_read(&self, parameter: VarId) -> bool {
        self.program[parameter].kind != VarKind::Parameter(Mode::Out)
    }

    fn check_referenced_nat(&mut self, reference: Reg, blame: Blame) {
        let dst = self.take(1);
        self.emit_at(
            blame,
            Instruction::Read {
                dst,
                place: Place::Reference {
                    reference,
                    offset: 0,
                },
                size: 1,
            },
        );
        self.emit_at(blame, Instruction::CheckNat { src: dst });
    }

    /// A callee that takes an `int` or a `T` may have left a negative value in a place that the
    /// caller declares `nat`.
    fn check_after_call(&mut self, argument: &Argument) {
        let types = &self.program.types;
        let innermost = |ty: Ty| {
            std::iter::successors(Some(ty), |&ty| Some(types.as_array(ty)?.element))
                .last()
                .unwrap_or(ty)
        };
        let declared = self.program[argument.parameter].ty;
        let takes_any = matches!(types.kind(declared), TypeKind::Param(_))
            && argument.passing == Passing::Reference;
        let takes_integers = takes_any || *types.kind(innermost(declared)) == TypeKind::Int;
        let writes = matches!(self.program[argument.parameter].kind, VarKind::Parameter(mode) if mode.writes());
        let may_store = writes && takes_integers && self.is_place(argument.expr);
        if !may_store || !self.is_nat(innermost(self.place_type(argument.expr))) {
            return;
        }
        let blame = self.blame(argument.expr.span, argument.expr);
        match argument.passing {
            Passing::Value => {}
            Passing::Handle => self.emit_at(
                blame,
                Instruction::CheckNats {
                    array: argument.slot.register,
                },
            ),
            Passing::Reference => {
                self.scoped(|this| this.check_referenced_nat(argument.slot.register, blame))
            }
        }
    }

    fn pass_bounds(&mut self, routine: RoutineId, facts: &CallFacts) {
        let passed = Binding::of(self.program, routine).passed;
        for (variable, fixed) in self.program[routine]
            .bound_variables
            .iter()
            .zip(&facts.bounds)
        {
            let dst = self.take(1);
            if passed.contains(variable) {
                let bound = self.specialise_bound(fixed.value, Keep::All);
                self.bound_into(bound, dst, self.pending.step.into());
            }
        }
    }
}
