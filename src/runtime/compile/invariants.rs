//! Invariants, variants and the values that `old` keeps: the contracts that are evaluated aside.

use super::assertions::conjuncts;
use super::builder::Builder;
use super::emit::Label;
use crate::check::{Contract, Snapshot, VarId};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{Aside, AsideKind, Failure, Home, Slot, Subject};
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::ShapeId;
use crate::runtime::word::UNASSIGNED;
use crate::syntax::ast::{BinaryOp, ContractKind, Expr, ExprKind, NodeId};
use crate::text;
use crate::text::{Span, Text};

/// A contract of a loop that has been reached.
pub struct LoopContract<'p> {
    contract: &'p Contract,
    /// Unassigned until the first test. It then holds the value that a variant had at the last.
    previous: Reg,
}

impl<'p> Builder<'p> {
    pub fn checks_contracts(&self) -> bool {
        let is_library = self.program[self.routine_id()].span.file.is_library();
        !self.in_contract && (is_library || self.unit.code.options.checks_contracts)
    }

    /// Compiles `work` to be run aside.
    pub fn aside(&mut self, kind: AsideKind, place: Span, work: impl FnOnce(&mut Self)) {
        let step = self.pending.step;
        let aside = self.unit.code.asides.len() as u32;
        self.emit_at(place, Instruction::Aside { aside });
        let start = self.here() as usize;
        let in_contract = std::mem::replace(&mut self.in_contract, true);
        self.scoped(work);
        self.emit(Instruction::Halt);
        self.in_contract = in_contract;
        let instructions = &self.unit.code.instructions[start..];
        let has_effects = instructions.iter().any(|added| added.has_effects());
        let end = self.here();
        self.unit.code.asides.push(Aside {
            kind,
            place,
            end,
            is_undone: has_effects && kind != AsideKind::Snapshot,
        });
        self.place_label(&mut Label::default());
        self.enter(step);
    }

    pub fn start_loop_contracts(&mut self, statement: NodeId) -> Vec<LoopContract<'p>> {
        let mut started = Vec::new();
        if self.checks_contracts() {
            for contract in self.program.loop_contracts(statement) {
                let previous = self.take(1);
                self.clear(previous, 1);
                started.push(LoopContract { contract, previous });
            }
        }
        started
    }

    pub fn check_loop_contracts(&mut self, contracts: &[LoopContract]) {
        for &LoopContract { contract, previous } in contracts {
            let condition = &contract.condition;
            if contract.kind == ContractKind::Variant {
                self.aside(AsideKind::Variant, condition.span, |this| {
                    this.check_variant(condition, previous)
                });
            } else {
                self.aside(AsideKind::Invariant, condition.span, |this| {
                    this.check_loop_invariant(condition, previous)
                });
            }
        }
    }

    /// Whether one of `contracts` mentions `variable`.
    pub fn mention(&self, contracts: &[LoopContract], variable: VarId) -> bool {
        let mut found = false;
        for LoopContract { contract, .. } in contracts {
            contract.condition.walk(&mut |part| {
                found |= self.program.variable_of(part.id) == Some(variable);
            });
        }
        found
    }

    /// A first test and a later one have different messages, since different code is to blame.
    fn check_loop_invariant(&mut self, condition: &Expr, previous: Reg) {
        let source = self.source(condition.span);
        let mut is_later = Label::default();
        let mut holds = Label::default();
        self.jump_if_assigned(previous, &mut is_later);
        self.load(previous, 0);
        let on_entry = text!(
            "the invariant `{source}` is false when the loop starts",
            "el invariante `{source}` es falso cuando empieza el ciclo"
        );
        self.require_invariant(condition, on_entry, self.values_in(condition));
        self.go_to(&mut holds);
        self.place_label(&mut is_later);
        let after_turn = text!(
            "a turn of the loop breaks the invariant `{source}`",
            "una vuelta del ciclo rompe el invariante `{source}`"
        );
        self.require_invariant(condition, after_turn, self.values_in(condition));
        self.place_label(&mut holds);
    }

    pub fn check_representation(&mut self, condition: &Expr) {
        let name = &self.program[self.routine_id()].name;
        let source = self.source(condition.span);
        let message = text!(
            "`{name}` ends without meeting the invariant `{source}`",
            "`{name}` termina sin cumplir el invariante `{source}`"
        );
        let holders = self.variables_in([condition]).into_iter();
        let values = holders
            .map(|id| (Subject::Target(id), self.homes[&id]))
            .collect();
        self.aside(AsideKind::Invariant, condition.span, |this| {
            this.require_invariant(condition, message, values)
        });
    }

    fn require_invariant(&mut self, condition: &Expr, message: Text, values: Vec<(Subject, Home)>) {
        let mut failure = Failure::new(Diagnostic::error(Code::Invariant, condition.span, message));
        failure.values = values;
        for conjunct in conjuncts(condition) {
            self.require(conjunct, condition.span.into(), failure.clone());
        }
    }

    /// A variant may be negative at the test that ends the loop, as `hi - lo` is in a binary
    /// search. So its sign is judged only once a turn has followed.
    fn check_variant(&mut self, variant: &Expr, previous: Reg) {
        let source = self.source(variant.span);
        let present = self.operand(variant);
        let zero = self.take(1);
        self.load(zero, 0);
        let mut is_later = Label::default();
        let mut holds = Label::default();
        self.jump_if_assigned(previous, &mut is_later);
        self.go_to(&mut holds);
        self.place_label(&mut is_later);
        let negative = text!(
            "the variant `{source}` is negative, and the loop goes on",
            "la cota `{source}` es negativa, y el ciclo sigue"
        );
        let change = [previous, present];
        self.require_variant(
            BinaryOp::LessEqual,
            [zero, previous],
            change,
            variant,
            negative,
        );
        let stuck = text!(
            "the variant `{source}` does not fall",
            "la cota `{source}` no decrece"
        );
        self.require_variant(BinaryOp::Less, [present, previous], change, variant, stuck);
        self.place_label(&mut holds);
        self.copy_registers(previous, present, ShapeId::INT);
    }

    fn require_variant(
        &mut self,
        op: BinaryOp,
        sides: [Reg; 2],
        change: [Reg; 2],
        variant: &Expr,
        message: Text,
    ) {
        let mut holds = Label::default();
        self.compare(op, variant.span, sides.map(integer), &mut holds);
        let mut failure = Failure::new(Diagnostic::error(Code::Variant, variant.span, message));
        failure.change = Some(change.map(integer));
        self.fail(variant.span, failure);
        self.place_label(&mut holds);
    }

    fn jump_if_assigned(&mut self, register: Reg, label: &mut Label) {
        let unassigned = self.take(1);
        self.load(unassigned, UNASSIGNED);
        let sides = [register, unassigned].map(integer);
        self.compare(BinaryOp::NotEqual, self.pending.step, sides, label);
    }

    /// Keeps the values that the contracts ask for with `old`. One that cannot be evaluated stays
    /// unassigned, which matters only if a contract comes to use it.
    pub fn take_snapshots(&mut self) {
        if !self.checks_contracts() {
            return;
        }
        for Snapshot { variable, value } in &self.program[self.routine_id()].snapshots {
            let home = self.homes[variable];
            let shape = home.shape;
            self.clear(home.register(), self.layout(shape).size);
            self.aside(AsideKind::Snapshot, value.span, |this| {
                let copy = this.take_for(shape);
                this.owned_into(value, copy);
                if this.layout(shape).has_pointers {
                    this.emit(Instruction::CopyCells {
                        value: copy,
                        shape,
                        follows_pointers: this.is_passed_by_contracts(*variable),
                    });
                }
                this.copy_registers(home.register(), copy, shape);
            });
        }
    }

    pub fn drop_snapshots(&mut self) {
        let mut snapshots = self.program[self.routine_id()].snapshots.iter();
        if snapshots.any(|kept| self.layout(self.homes[&kept.variable].shape).has_pointers) {
            self.emit(Instruction::FreeCopies);
        }
    }

    /// In `length(old(l))`, the old list is meant. In `p = old(p)`, just the old pointer is.
    fn is_passed_by_contracts(&self, snapshot: VarId) -> bool {
        let program = self.program;
        let routine = self.routine_id();
        let mut contracts: Vec<&Contract> = program[routine].contracts.iter().collect();
        for body in program.bodies(routine) {
            body.walk(&mut |statement| contracts.extend(program.loop_contracts(statement.id)));
        }
        let is_snapshot = |given: &Expr| program.variable_of(given.root().id) == Some(snapshot);
        let mut is_passed = false;
        for contract in contracts {
            contract.condition.walk(&mut |part| {
                if let ExprKind::Call(call) = &part.kind {
                    is_passed |= call.arguments.iter().any(is_snapshot);
                }
            });
        }
        is_passed
    }
}

fn integer(register: Reg) -> Slot {
    let shape = ShapeId::INT;
    Slot { register, shape }
}
