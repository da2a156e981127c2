//! Definitions by cases, and the results that they remember.

use super::builder::Builder;
use super::calls::Argument;
use super::emit::{Blame, Label};
use super::recursion::{is_recursive, may_be_slow};
use crate::check::{RoutineId, VarId};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{AsideKind, Failure, Note, Remembered, Slot};
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::ShapeId;
use crate::syntax::ast::{BinaryOp, Block, Branch, Expr, StmtKind};
use crate::text;
use crate::text::Span;

impl Builder<'_> {
    fn is_remembered(&self, routine: RoutineId) -> bool {
        let program = self.program;
        let options = self.unit.code.options;
        if options.tabulates {
            let header = &program[routine];
            let is_function = header.result.is_some() && !header.span.file.is_library();
            is_function && is_recursive(program, routine)
        } else {
            options.remembers && program.is_definition(routine) && may_be_slow(program, routine)
        }
    }

    /// Takes the registers that follow the arguments: an identity for each argument that needs one,
    /// and the position of the call's entry.
    pub fn lay_out_memo(&mut self) {
        let routine = &self.program[self.routine_id()];
        let Some(result) = routine.result.map(|result| self.homes[&result].shape) else {
            return;
        };
        // The caller may change or destroy the cells of a result, which so cannot be given twice.
        if !self.is_remembered(self.routine_id()) || self.layout(result).has_pointers {
            return;
        }
        let mut key = Vec::new();
        let mut identities = Vec::new();
        for parameter in &routine.parameters {
            let home = self.homes[parameter];
            let (register, shape) = (home.register(), home.shape);
            if self.layout(shape).is_plain() {
                key.extend(register..register + self.layout(shape).size);
            } else {
                let identity = self.take(1);
                key.push(identity);
                identities.push((identity, Slot { register, shape }));
            }
        }
        let entry = self.take(1);
        self.function_mut().remembered = Some(Remembered {
            key,
            identities,
            entry,
            result,
        });
    }

    /// Gives the callee the identity of each argument that is a parameter here.
    pub fn pass_identities(&mut self, callee: RoutineId, arguments: &[Argument]) {
        if !self.is_remembered(callee) {
            return;
        }
        for argument in arguments {
            if !self.layout(argument.slot.shape).is_plain() {
                let dst = self.take(1);
                match self.identity_of(argument.expr) {
                    Some(src) => self.emit(Instruction::Move { dst, src }),
                    None => self.clear(dst, 1),
                }
            }
        }
    }

    fn identity_of(&self, expr: &Expr) -> Option<Reg> {
        let register = self.home_of(self.ungrouped(expr))?.register();
        let mut identities = self.function().remembered.as_ref()?.identities.iter();
        let &(identity, _) = identities.find(|(_, slot)| slot.register == register)?;
        Some(identity)
    }

    /// Compiles `body` to run only if its result is not remembered.
    pub fn unless_remembered(&mut self, body: impl FnOnce(&mut Self)) {
        let Some(Remembered { result: shape, .. }) = self.function().remembered else {
            body(self);
            return;
        };
        let mut known = Label::default();
        let blame = Blame::on_caller(self.program[self.routine_id()].span);
        self.jump_at(blame, Instruction::Consult { target: 0 }, &mut known);
        body(self);
        self.emit(Instruction::Record);
        self.place_label(&mut known);
        if self.layout(shape).has_arrays() {
            self.emit(Instruction::Duplicate { value: 0, shape });
        }
        if let Some(declaration) = self.program.declaration(self.routine_id()) {
            self.pass_closer(declaration.closer);
        }
    }

    /// Compiles the cases of a definition. Each guard is a step, and so is the value that is taken.
    pub fn cases(&mut self, branches: &[Branch], otherwise: Option<&Block>) {
        let mut done = Label::default();
        for (position, case) in branches.iter().enumerate() {
            let mut next = Label::default();
            self.start_step(case.condition.span);
            self.branch(&case.condition, false, &mut next);
            self.block(&case.body);
            if self.unit.code.options.finds_overlaps && !self.in_contract {
                for later in &branches[position + 1..] {
                    self.check_overlap(case, later);
                }
            }
            self.go_to(&mut done);
            self.place_label(&mut next);
        }
        if let Some(last) = otherwise {
            self.block(last);
        } else {
            let header = self.program[self.routine_id()].span;
            self.emit_at(header, Instruction::NoCase);
        }
        self.place_label(&mut done);
    }

    /// Makes `value` the result of a definition.
    pub fn case_value(&mut self, result: VarId, value: &Expr) {
        let home = self.homes[&result];
        if self.is_real(home.shape) {
            let src = self.operand_as(value, home.shape);
            self.copy_registers(home.register(), src, home.shape);
        } else {
            self.owned_into(value, home.register());
        }
        self.assigned.insert(result);
        self.note(Note::Write(home));
    }

    fn check_overlap(&mut self, taken: &Branch, later: &Branch) {
        let routine = &self.program[self.routine_id()];
        let values = value_of(&taken.body).zip(value_of(&later.body));
        let (Some((value, other)), Some(result)) = (values, routine.result) else {
            return;
        };
        let home = self.homes[&result];
        let place = later.condition.span;
        self.aside(AsideKind::Overlap, place, |this| {
            let mut agrees = Label::default();
            this.branch(&later.condition, false, &mut agrees);
            let registers = [home.register(), this.operand_as(other, home.shape)];
            let shape = home.shape;
            let sides = registers.map(|register| Slot { register, shape });
            this.compare(BinaryOp::Equal, place, sides, &mut agrees);
            let mut failure = Failure::new(this.overlap(taken.condition.span, place));
            failure.show(value, sides[0]);
            failure.show(other, sides[1]);
            this.fail(place, failure);
            this.place_label(&mut agrees);
        });
    }

    fn overlap(&self, taken: Span, later: Span) -> Diagnostic {
        let [first, second] = [taken, later].map(|guard| self.source(guard));
        let message = text!(
            "`{first}` and `{second}` both hold, and their cases give different values",
            "`{first}` y `{second}` valen a la vez, y sus casos dan valores distintos"
        );
        let label = text!("this case is taken", "se toma este caso");
        Diagnostic::error(Code::OverlappingCases, later, message).with_related(taken, label)
    }

    /// Notes a part of a `min` or a `max`, if a table is to show which operand won.
    pub fn note_choice(&mut self, note: Note) {
        if self.unit.code.options.tabulates {
            self.note(note);
        }
    }

    /// Notes that an operand of a `min` or a `max` has been evaluated.
    pub fn offer(&mut self, operand: &Expr, register: Reg, shape: ShapeId) {
        self.note_choice(Note::Offered(operand.span, Slot { register, shape }));
    }
}

fn value_of(case: &Block) -> Option<&Expr> {
    match &case.statements.first()?.kind {
        StmtKind::Return(value) => value.as_ref(),
        _ => None,
    }
}
