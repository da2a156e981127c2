//! Array bounds at run time: evaluating them, and making the arrays of a new variable or cell.

use super::builder::Builder;
use super::emit::Blame;
use super::specialise::Keep;
use crate::check::{Bound, BoundKind, Ty, Types, VarId};
use crate::runtime::arithmetic::Operation;
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::Kind;
use crate::syntax::ast::Group;
use crate::text::Span;

impl Builder<'_> {
    /// Evaluates those bounds of a declaration that may change later, into registers that last for
    /// the block.
    pub fn evaluate_bounds(&mut self, group: &Group) {
        let first = group
            .names
            .first()
            .and_then(|name| self.program.variable_of(name.id));
        let (Some(variable), Some(written)) = (first, &group.ty) else {
            return;
        };
        let mut spans = Vec::new();
        add_evaluated(&self.program.types, self.program[variable].ty, &mut spans);
        for bound in written.bounds() {
            if spans.contains(&bound.span) {
                let register = self.take(1);
                self.value_into(bound, register);
                self.evaluated.push((bound.span, register));
            }
        }
    }

    fn evaluated_register(&self, bound: Span) -> Option<Reg> {
        let &(_, register) = self.evaluated.iter().rfind(|&&(span, _)| span == bound)?;
        Some(register)
    }

    /// Whether a specialised bound has a value here.
    pub fn can_evaluate(&self, bound: Bound) -> bool {
        match self.unit.code.shapes.types.bound(bound) {
            BoundKind::Const(_) => true,
            BoundKind::Var(variable) => self.homes.contains_key(&variable),
            BoundKind::Evaluated(span) => self.evaluated_register(span).is_some(),
            BoundKind::Binary(_, left, right) => {
                self.can_evaluate(left) && self.can_evaluate(right)
            }
            BoundKind::Unknown | BoundKind::Infer(_) => false,
        }
    }

    /// Evaluates a specialised bound; one that has no value here leaves `dst` unassigned.
    pub fn bound_into(&mut self, bound: Bound, dst: Reg, blame: Blame) {
        match self.unit.code.shapes.types.bound(bound) {
            BoundKind::Const(value) => self.load(dst, value),
            BoundKind::Var(variable) if let Some(home) = self.homes.get(&variable) => {
                let src = home.register();
                if !self.assigned.contains(variable) {
                    let name = self.program[variable].span;
                    self.emit_at(name, Instruction::CheckAssigned { src });
                }
                self.emit(Instruction::Move { dst, src });
            }
            BoundKind::Evaluated(span) if let Some(src) = self.evaluated_register(span) => {
                self.emit(Instruction::Move { dst, src });
            }
            BoundKind::Binary(op, left, right) if self.can_evaluate(bound) => self.scoped(|this| {
                this.bound_into(left, dst, blame);
                let other = this.take(1);
                this.bound_into(right, other, blame);
                let calculate = Instruction::Calculate {
                    operation: Operation::Integer(op),
                    dst,
                    left: dst,
                    right: other,
                };
                this.emit_at(blame, calculate);
            }),
            _ => self.clear(dst, 1),
        }
    }

    /// Makes a variable unassigned, with its arrays in place if their bounds are known.
    pub fn create_variable(&mut self, variable: VarId) {
        let ty = self.specialise(self.program[variable].ty, Keep::All);
        let dst = self.homes[&variable].register();
        if self.create(ty, dst, self.program[variable].span.into()) {
            self.assigned.insert(variable);
        }
    }

    /// Makes an unassigned value of a specialised type, and says whether that is a new array.
    pub fn create(&mut self, ty: Ty, dst: Reg, blame: Blame) -> bool {
        let shape = self.shape_of_specialised(ty);
        if let Some(array) = self.unit.code.shapes.types.as_array(ty)
            && self.can_evaluate(array.lower)
            && self.can_evaluate(array.upper)
        {
            self.scoped(|this| {
                let bounds = this.take(2);
                let element = this.take_for(this.unit.code.shapes.element(shape));
                this.bound_into(array.lower, bounds, blame);
                this.bound_into(array.upper, bounds + 1, blame);
                this.create(array.element, element, blame);
                this.emit_at(
                    blame,
                    Instruction::NewArray {
                        dst,
                        bounds,
                        element,
                        shape,
                    },
                );
            });
            return true;
        }
        let layout = self.layout(shape).clone();
        match &layout.kind {
            Kind::Tuple { fields, .. } if layout.has_arrays() => {
                for &(offset, field) in fields {
                    self.create(self.layout(field).ty, dst + offset, blame);
                }
            }
            _ => self.clear(dst, layout.size),
        }
        false
    }
}

/// Adds the text of each bound in `ty` that is evaluated where it is declared.
fn add_evaluated(types: &Types, ty: Ty, spans: &mut Vec<Span>) {
    let mut bounds: Vec<Bound> = types
        .as_array(ty)
        .map(|array| vec![array.lower, array.upper])
        .unwrap_or_default();
    while let Some(bound) = bounds.pop() {
        match types.bound(bound) {
            BoundKind::Evaluated(span) => spans.push(span),
            BoundKind::Binary(_, left, right) => bounds.extend([left, right]),
            _ => {}
        }
    }
    for part in types.parts(types.expand(ty)) {
        add_evaluated(types, part, spans);
    }
}
