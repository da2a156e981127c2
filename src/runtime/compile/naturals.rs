//! Keeps negative integers out of the places that are declared `nat`.
//!
//! To the checker `nat` and `int` are one type, at any depth. So each place has a *promise* here:
//! its specialised type, with `nat` just where a negative value is refused. An integer is checked
//! when it is stored. A larger value is searched only when it comes from a weaker promise.

use super::builder::Builder;
use super::calls::Argument;
use super::emit::Blame;
use super::routines::{Passing, passing};
use super::specialise::Keep;
use crate::check::{
    Adjustment, ArrayType, CallFacts, Definition, RoutineId, Ty, TypeKind, TypeParamId, Types,
    VarId, VarKind,
};
use crate::runtime::code::Instance;
use crate::runtime::instruction::{Instruction, Place, Reg};
use crate::runtime::shape::Shapes;
use crate::syntax::ast::{Call, Expr, ExprKind, Mode, Name};

impl Builder<'_> {
    /// Checks that `value`, which is in `src`, keeps the promise of the place that gets it.
    pub fn check_naturals(&mut self, promise: Ty, value: &Expr, src: Reg, blame: Blame) {
        if self.is_nat(promise) {
            if self.constant_word(value).is_none_or(|word| word < 0) {
                self.emit_at(blame, Instruction::CheckNat { src });
            }
        } else if self.has_naturals(promise) {
            let known = self.promise_of(value);
            self.search(Place::Register(src), promise, known, blame);
        }
    }

    /// Checks that an argument keeps the promise of the parameter that reads it.
    pub fn check_naturals_before_call(&mut self, argument: &Argument, callee: &Instance) {
        let Argument {
            expr, parameter, ..
        } = *argument;
        if self.program.mode_of(parameter) == Mode::Out {
            return;
        }
        let promise = self.demanded_of_argument(parameter, callee);
        let blame = Blame::on_value(expr, self.program[parameter].span);
        match argument.place() {
            Place::Register(src) => self.check_naturals(promise, expr, src, blame),
            place => {
                let known = self.promise_of(expr);
                self.search(place, promise, known, blame);
            }
        }
    }

    /// A callee that takes an `int` may have left a negative value in a place that is `nat` here.
    pub fn check_naturals_after_call(&mut self, argument: &Argument, callee: &Instance) {
        if argument.passing != Passing::Value && self.is_place(argument.expr) {
            let promise = self.promise_of(argument.expr);
            let known = self.promise_in(argument.parameter, callee);
            let blame = self.blame(argument.expr.span, argument.expr);
            self.search(argument.place(), promise, known, blame);
        }
    }

    fn search(&mut self, place: Place, promise: Ty, known: Ty, blame: Blame) {
        if !self.keeps(known, promise) {
            let shape = self.shape_of_specialised(promise);
            let shapes = &mut self.unit.code.shapes;
            shapes.lay_out_targets(self.program, shape, Shapes::has_naturals);
            self.emit_at(blame, Instruction::CheckNats { place, shape });
        }
    }

    /// The specialisation of `routine` for a call. A type variable is `nat` only where the
    /// arguments promise so, above all those that the routine writes.
    pub fn instance(&mut self, routine: RoutineId, call: &Call, facts: &CallFacts) -> Instance {
        let header = &self.program[routine];
        let mut written = Vec::new();
        let mut read = Vec::new();
        let mut informative = Vec::new();
        for (expr, &parameter) in self.program.arguments(call).zip(&header.parameters) {
            if self.program.mode_of(parameter).writes() {
                written.push((parameter, self.promise_of(expr)));
            } else if !header.type_params.is_empty() {
                let argument = (parameter, self.promise_of(expr));
                read.push(argument);
                if self.is_informative(expr) {
                    informative.push(argument);
                }
            }
        }
        let mut instance = Instance {
            routine,
            types: Vec::new(),
            promises: Vec::new(),
            in_contract: self.in_contract,
        };
        for (&param, fixed) in header.type_params.iter().zip(&facts.types) {
            let mut ty = self.specialise(fixed.value, Keep::Constants);
            if let Some(promised) = self
                .agreed(param, &written)
                .or_else(|| self.agreed(param, &informative))
            {
                ty = combine(self.types(), ty, promised, |_, promised| promised);
            }
            instance.types.push((param, ty));
        }
        for (parameter, promise) in written {
            self.strengthen(&mut instance, parameter, promise);
        }
        for (parameter, promise) in read {
            self.weaken(&mut instance, parameter, promise);
        }
        instance
    }

    /// Has the callee keep the promise of a container or a linked structure that it writes, since
    /// searching one after every call would take quadratic time.
    fn strengthen(&mut self, callee: &mut Instance, parameter: VarId, argument: Ty) {
        let declared = self.promise_in(parameter, callee);
        if !self.keeps(declared, argument) {
            let promise = combine(self.types(), declared, argument, |one, other| one || other);
            let shape = self.shape_of_specialised(promise);
            if self.layout(shape).has_pointers {
                callee.promises.push((parameter, promise));
            }
        }
    }

    /// Tells the callee not to rely on a type variable's `nat` in an argument that does not promise
    /// it.
    fn weaken(&mut self, callee: &mut Instance, parameter: VarId, argument: Ty) {
        let declared = self.promise_in(parameter, callee);
        if self.keeps(argument, declared) {
            return;
        }
        let demanded = self.demanded_of_argument(parameter, callee);
        let promise = combine(self.types(), demanded, argument, |one, other| one || other);
        if !self.keeps(promise, declared) {
            callee.promises.push((parameter, promise));
        }
    }

    /// Whether an `in` argument says anything of its parameter's type variables. A literal takes
    /// its type from them, and an integer says nothing of the places where it may end up.
    fn is_informative(&mut self, argument: &Expr) -> bool {
        let is_literal = matches!(
            argument.without_parens().kind,
            ExprKind::Null | ExprKind::Array(_)
        );
        let ty = self.specialised_type(argument);
        !is_literal && !self.types().is_integer(ty)
    }

    /// The promise that all of `arguments` make for a type variable; none if no parameter has it.
    fn agreed(&mut self, param: TypeParamId, arguments: &[(VarId, Ty)]) -> Option<Ty> {
        let mut agreed = None;
        let mut pending: Vec<(Ty, Ty)> = arguments
            .iter()
            .map(|&(parameter, promise)| (self.program[parameter].ty, promise))
            .collect();
        let program = self.program;
        while let Some((declared, promise)) = pending.pop() {
            let types = self.types();
            if *program.types.kind(declared) == TypeKind::Param(param) {
                agreed = Some(combine(
                    types,
                    agreed.unwrap_or(promise),
                    promise,
                    |one, other| one && other,
                ));
            } else {
                let parts = program.types.parts(program.types.expand(declared));
                pending.extend(parts.zip(types.parts(types.expand(promise))));
            }
        }
        agreed
    }

    /// A parameter's promise, without what only a type variable says: the callee checks such a
    /// value where it stores it, so `member(-1, s)` may ask a set of `nat`.
    fn demanded_of_argument(&mut self, parameter: VarId, callee: &Instance) -> Ty {
        let is_whole_variable = matches!(
            self.program.types.kind(self.program[parameter].ty),
            TypeKind::Param(_)
        );
        let mut lenient = Instance {
            promises: Vec::new(),
            ..callee.clone()
        };
        for (_, ty) in &mut lenient.types {
            if !is_whole_variable || self.is_nat(*ty) {
                *ty = self.without_naturals(*ty);
            }
        }
        self.promise_in(parameter, &lenient)
    }

    pub fn promise_of_variable(&mut self, variable: VarId) -> Ty {
        let instance = self.function().instance.clone();
        self.promise_in(variable, &instance)
    }

    fn promise_in(&mut self, id: VarId, instance: &Instance) -> Ty {
        if let Some(&(_, promise)) = instance.promises.iter().find(|(known, _)| *known == id) {
            return promise;
        }
        let variable = &self.program[id];
        let ty = self.specialise_with(variable.ty, &instance.types, Keep::Constants);
        // An integer's own variable restricts it only if `nat` is written in its declaration.
        let is_generic = matches!(self.program.types.kind(variable.ty), TypeKind::Param(_));
        let is_unwritten = if is_generic {
            passing(self.program, id) == Passing::Value
        } else {
            variable.inferred || variable.kind == VarKind::Loop
        };
        if is_unwritten && self.is_nat(ty) {
            Ty::INT
        } else {
            ty
        }
    }

    /// The promise of a place, or that which the value of any other expression is known to keep.
    pub fn promise_of(&mut self, expr: &Expr) -> Ty {
        let promise = self.unadjusted_promise(expr);
        match self.program.node(expr.id).adjustment {
            Adjustment::Deref => self.types().pointee(promise).unwrap_or(promise),
            _ => promise,
        }
    }

    fn unadjusted_promise(&mut self, expr: &Expr) -> Ty {
        let promise = match &expr.kind {
            ExprKind::Name(_) if let Some(variable) = self.program.variable_of(expr.id) => {
                Some(self.promise_of_variable(variable))
            }
            ExprKind::Paren(_) if let Some(inner) = self.inside_parens(expr) => {
                Some(self.promise_of(inner))
            }
            ExprKind::Deref(inner) if self.star_moved(expr, inner) => Some(self.promise_of(inner)),
            ExprKind::Deref(pointer) => {
                let pointer = self.promise_of(pointer);
                self.types().pointee(pointer)
            }
            ExprKind::Index { base, .. } => {
                let array = self.promise_of(base);
                self.types().as_array(array).map(|array| array.element)
            }
            ExprKind::Field { base, field, .. } => self.promise_of_field(base, field),
            ExprKind::Call(call) => self.promise_of_result(call),
            // The parts of these literals are checked as they are put together.
            ExprKind::Paren(_) | ExprKind::Tuple(_) => return self.specialised_type(expr),
            ExprKind::Array(_) if self.program.container(self.program.type_of(expr)).is_some() => {
                return self.specialised_type(expr);
            }
            ExprKind::Null | ExprKind::Placeholder => return self.specialised_type(expr),
            ExprKind::Name(_)
            | ExprKind::Array(_)
            | ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Fold(_)
            | ExprKind::Unfinished
            | ExprKind::Error => None,
        };
        promise.unwrap_or_else(|| {
            let ty = self.specialised_type(expr);
            self.without_naturals(ty)
        })
    }

    fn promise_of_field(&mut self, base: &Expr, field: &Name) -> Option<Ty> {
        let Definition::Field(_, position) = self.program.node(field.id).definition? else {
            return None;
        };
        let program = self.program;
        let base = self.promise_of(base);
        let tuple = self.types().pointee(base).unwrap_or(base);
        let fields = program.field_types(self.types(), tuple)?;
        fields.get(position as usize).copied()
    }

    fn promise_of_result(&mut self, call: &Call) -> Option<Ty> {
        let facts = self.program.call(call.callee.id)?;
        let routine = facts.callee.routine()?;
        let instance = self.instance(routine, call, facts);
        Some(self.promise_in(self.program[routine].result?, &instance))
    }

    fn specialised_type(&mut self, expr: &Expr) -> Ty {
        self.specialise(self.program.type_of(expr), Keep::Constants)
    }

    fn types(&mut self) -> &mut Types {
        &mut self.unit.code.shapes.types
    }

    fn is_nat(&self, promise: Ty) -> bool {
        *self.unit.code.shapes.types.kind(promise) == TypeKind::Nat
    }

    fn has_naturals(&self, promise: Ty) -> bool {
        self.unit.code.shapes.has_naturals(promise)
    }

    fn without_naturals(&mut self, ty: Ty) -> Ty {
        combine(self.types(), ty, ty, |_, _| false)
    }

    /// Whether a value that keeps the promise `known` keeps `promise` too.
    fn keeps(&mut self, known: Ty, promise: Ty) -> bool {
        if !self.has_naturals(promise) {
            return true;
        }
        let unkept = combine(self.types(), promise, known, |promised, known| {
            promised && !known
        });
        !self.has_naturals(unkept)
    }
}

/// `ty`, in which each integer is a `nat` if `rule` says so, given whether it is one in `ty` and in
/// `other`.
fn combine(types: &mut Types, ty: Ty, other: Ty, rule: fn(bool, bool) -> bool) -> Ty {
    let kind = match (types.kind(ty).clone(), types.kind(other).clone()) {
        (one @ (TypeKind::Int | TypeKind::Nat), other) => {
            let is_nat = rule(one == TypeKind::Nat, other == TypeKind::Nat);
            return if is_nat { Ty::NAT } else { Ty::INT };
        }
        (TypeKind::Pointer(target), TypeKind::Pointer(other)) => {
            TypeKind::Pointer(combine(types, target, other, rule))
        }
        (TypeKind::Array(array), TypeKind::Array(other)) => TypeKind::Array(ArrayType {
            element: combine(types, array.element, other.element, rule),
            ..array
        }),
        (
            TypeKind::Named { def, arguments },
            TypeKind::Named {
                arguments: others, ..
            },
        ) if arguments.len() == others.len() => {
            let pairs = arguments.iter().zip(&others);
            TypeKind::Named {
                def,
                arguments: pairs
                    .map(|(&one, &other)| combine(types, one, other, rule))
                    .collect(),
            }
        }
        _ => return ty,
    };
    types.intern(kind)
}
