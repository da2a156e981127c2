//! Loops. The test comes after the body, so that each turn takes one jump.

use super::builder::Builder;
use super::emit::Label;
use super::invariants::LoopContract;
use crate::check::{Definition, TypeDefKind, VarId};
use crate::runtime::code::Note;
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::word::{INFINITY, Word};
use crate::syntax::ast::{Block, Branch, Expr, Stmt};

/// A loop over a variable, whose first value has been found.
pub struct Turns {
    variable: VarId,
    /// Jumps to `again` with the next value, if there is one.
    advance: Instruction,
    again: Label,
    done: Label,
}

impl Builder<'_> {
    pub fn while_loop(
        &mut self,
        statement: &Stmt,
        Branch { condition, body }: &Branch,
        contracts: &[LoopContract],
    ) {
        let mut test = Label::default();
        let mut again = Label::default();
        self.go_to(&mut test);
        self.place_label(&mut again);
        self.block(body);
        self.pass_end_of_turn(statement, condition.span);
        self.place_label(&mut test);
        self.check_loop_contracts(contracts);
        self.start_step(condition.span);
        self.branch(condition, true, &mut again);
    }

    /// Evaluates the limits of a counted `for`.
    pub fn start_for(&mut self, id: VarId, [from, to]: [&Expr; 2], downward: bool) -> Turns {
        let limit = self.take(1);
        self.value_into(from, self.homes[&id].register());
        self.value_into(to, limit);
        self.start_counting(id, limit, downward)
    }

    /// Compiles the turns of a `for`. Its contracts hold before each, and once more at the end,
    /// where an integer that is counted has gone one past its limit.
    pub fn for_loop(
        &mut self,
        statement: &Stmt,
        mut turns: Turns,
        body: &Block,
        contracts: &[LoopContract],
    ) {
        let header = self.pending.step;
        self.place_label(&mut turns.again);
        self.check_loop_contracts(contracts);
        self.block(body);
        self.pass_end_of_turn(statement, header);
        self.start_step(header);
        self.advance(&mut turns);
        let is_integer = self
            .program
            .types
            .is_integer(self.program[turns.variable].ty);
        if is_integer && !contracts.is_empty() {
            self.pass_the_limit(turns.advance);
        }
        self.place_label(&mut turns.done);
        if is_integer || !self.mention(contracts, turns.variable) {
            self.check_loop_contracts(contracts);
        }
    }

    /// Compiles the turns of a fold.
    pub fn repeat(&mut self, mut turns: Turns, body: impl FnOnce(&mut Self)) {
        self.place_label(&mut turns.again);
        body(self);
        self.advance(&mut turns);
        self.place_label(&mut turns.done);
    }

    fn advance(&mut self, turns: &mut Turns) {
        self.jump(turns.advance, &mut turns.again);
        self.note_on_jump(Note::Write(self.homes[&turns.variable]));
    }

    /// Advances once more, with the limit out of the way.
    fn pass_the_limit(&mut self, advance: Instruction) {
        match advance {
            Instruction::LoopUp { limit, .. } => self.load(limit, INFINITY),
            Instruction::LoopDown { limit, .. } => self.load(limit, -INFINITY),
            _ => return,
        }
        let mut passed = Label::default();
        self.jump(advance, &mut passed);
        self.place_label(&mut passed);
    }

    /// Starts the turns from the variable's present value to that in `limit`.
    pub fn start_counting(&mut self, id: VarId, limit: Reg, downward: bool) -> Turns {
        let home = self.homes[&id];
        let variable = home.register();
        let target = 0;
        let (left, right) = if downward {
            (variable, limit)
        } else {
            (limit, variable)
        };
        let advance = if downward {
            Instruction::LoopDown {
                variable,
                limit,
                target,
            }
        } else {
            Instruction::LoopUp {
                variable,
                limit,
                target,
            }
        };
        let mut turns = Turns::new(id, advance);
        let is_empty = Instruction::JumpLess {
            left,
            right,
            target,
        };
        self.jump(is_empty, &mut turns.done);
        self.note(Note::Write(home));
        self.assigned.insert(id);
        turns
    }

    /// Starts the turns over a collection, or over the constants of an enumeration.
    pub fn start_visiting(&mut self, id: VarId, collection: &Expr) -> Turns {
        if let Some(Definition::Type(def)) =
            self.program.node(collection.without_parens().id).definition
            && let TypeDefKind::Enumeration(constants) = &self.program[def].kind
        {
            let limit = self.take(1);
            self.load(self.homes[&id].register(), 0);
            self.load(limit, constants.len() as Word - 1);
            return self.start_counting(id, limit, false);
        }
        let advance = Instruction::LoopOver {
            variable: self.homes[&id].register(),
            array: self.elements_to_visit(id, collection),
            target: 0,
        };
        let mut turns = Turns::new(id, advance);
        self.advance(&mut turns);
        self.go_to(&mut turns.done);
        turns
    }

    /// Gives the register of an array of the elements. The next one counts those visited.
    fn elements_to_visit(&mut self, id: VarId, collection: &Expr) -> Reg {
        let shape = self.shape_of(collection);
        let array = self.take(2);
        // Flattening copies an element's words but not its arrays, which the body could change.
        if self.layout(self.homes[&id].shape).has_arrays() {
            self.owned_into(collection, array);
        } else {
            self.value_into(collection, array);
        }
        // The dimensions are those of the written type: an element of type `T` is visited whole.
        let depth = self
            .program
            .types
            .dimensions(self.adjusted_type(collection))
            .count() as u16;
        let flatten = Instruction::Flatten {
            value: array,
            shape,
            depth,
        };
        self.emit_at(collection.span, flatten);
        self.load(array + 1, 0);
        array
    }
}

impl Turns {
    fn new(variable: VarId, advance: Instruction) -> Turns {
        Turns {
            variable,
            advance,
            again: Label::default(),
            done: Label::default(),
        }
    }
}
