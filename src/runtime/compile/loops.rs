//! Loops. The test comes after the body, so that each turn takes one jump.

use super::builder::Builder;
use super::emit::Label;
use crate::check::{Definition, TypeDefKind, VarId};
use crate::runtime::code::Note;
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::word::Word;
use crate::syntax::ast::{Block, Branch, Expr};

impl Builder<'_> {
    pub fn while_loop(&mut self, Branch { condition, body }: &Branch) {
        let mut test = Label::default();
        let mut again = Label::default();
        self.go_to(&mut test);
        self.place_label(&mut again);
        self.block(body);
        self.place_label(&mut test);
        self.start_step(condition.span);
        self.branch(condition, true, &mut again);
    }

    pub fn for_loop(&mut self, id: VarId, [from, to]: [&Expr; 2], downward: bool, body: &Block) {
        let limit = self.take(1);
        self.value_into(from, self.homes[&id].register());
        self.value_into(to, limit);
        self.count_through(id, limit, downward, body);
    }

    /// Runs `body` for each value from the variable's present one to that in `limit`.
    fn count_through(&mut self, id: VarId, limit: Reg, downward: bool, body: &Block) {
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
        let mut done = Label::default();
        self.jump(
            Instruction::JumpLess {
                left,
                right,
                target,
            },
            &mut done,
        );
        self.note(Note::Write(home));
        self.assigned.insert(id);
        self.turns(id, body, advance, &mut Label::default());
        self.place_label(&mut done);
    }

    pub fn for_in_loop(&mut self, id: VarId, collection: &Expr, body: &Block) {
        if let Some(Definition::Type(def)) =
            self.program.node(collection.without_parens().id).definition
            && let TypeDefKind::Enumeration(constants) = &self.program[def].kind
        {
            self.enumeration_loop(id, constants.len(), body);
        } else {
            self.collection_loop(id, collection, body);
        }
    }

    fn enumeration_loop(&mut self, id: VarId, constants: usize, body: &Block) {
        let limit = self.take(1);
        self.load(self.homes[&id].register(), 0);
        self.load(limit, constants as Word - 1);
        self.count_through(id, limit, false, body);
    }

    fn collection_loop(&mut self, id: VarId, collection: &Expr, body: &Block) {
        let home = self.homes[&id];
        let shape = self.shape_of(collection);
        let array = self.take(2);
        // Flattening copies an element's words but not its arrays, which the body could change.
        if self.layout(home.shape).has_arrays() {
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
        let advance = Instruction::LoopOver {
            variable: home.register(),
            array,
            target: 0,
        };
        let mut again = Label::default();
        let mut done = Label::default();
        self.jump(advance, &mut again);
        self.note_on_jump(Note::Write(home));
        self.go_to(&mut done);
        self.turns(id, body, advance, &mut again);
        self.place_label(&mut done);
    }

    /// Compiles the body of a `for` at `again`, and then the step that advances its variable.
    fn turns(&mut self, variable: VarId, body: &Block, advance: Instruction, again: &mut Label) {
        let header = self.pending.step;
        self.place_label(again);
        self.block(body);
        self.start_step(header);
        self.jump(advance, again);
        self.note_on_jump(Note::Write(self.homes[&variable]));
    }
}
