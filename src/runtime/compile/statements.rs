//! Statements. Each is one step, and so is each test of a condition or of a loop's variable.

use rustc_hash::FxHashSet;

use super::builder::{Builder, Keep};
use super::emit::{Blame, Label};
use super::places::Located;
use crate::check::{Ty, VarId};
use crate::runtime::code::{Note, Slot};
use crate::runtime::instruction::{Author, Instruction, Place, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::syntax::ast::{Block, Branch, Expr, ExprKind, Group, Stmt, StmtKind};
use crate::text::Span;

impl Builder<'_> {
    pub fn statement(&mut self, statement: &Stmt) {
        let span = statement.span;
        match &statement.kind {
            _ if self.unit.error.is_some() => {}
            StmtKind::Var { group, value } => self.declaration(span, group, value.as_ref()),
            StmtKind::If {
                branches,
                otherwise,
                ..
            } => self.conditional(branches, otherwise.as_ref()),
            StmtKind::While(branch) => self.while_loop(branch),
            StmtKind::For {
                variable,
                from,
                to,
                downward,
                body,
            } => {
                if let Some(variable) = self.program.variable_of(variable.id) {
                    self.scoped(|this| {
                        this.for_loop(
                            span.at_start().to(to.span),
                            variable,
                            [from, to],
                            *downward,
                            body,
                        )
                    });
                }
            }
            StmtKind::ForIn {
                variable,
                collection,
                body,
            } => {
                if let Some(variable) = self.program.variable_of(variable.id) {
                    self.scoped(|this| {
                        this.for_in_loop(
                            span.at_start().to(collection.span),
                            variable,
                            collection,
                            body,
                        )
                    });
                }
            }
            simple => {
                self.start_step(span);
                self.scoped(|this| this.simple_statement(simple, span));
            }
        }
    }

    fn simple_statement(&mut self, statement: &StmtKind, span: Span) {
        match statement {
            StmtKind::Skip => {}
            StmtKind::Assign { target, value } => self.assignment(span, target, value),
            StmtKind::Call(call) => self.call(call, span, None),
            StmtKind::Alloc(pointer) => self.alloc(span, pointer),
            StmtKind::Free(pointer) => {
                let shape = self.shape(self.pointee(pointer));
                let free = Instruction::Free {
                    pointer: self.operand(pointer),
                    size: self.layout(shape).size,
                    author: self.author(),
                };
                self.emit_at(self.blame(span, pointer), free);
            }
            StmtKind::Show(expr) => self.show(expr),
            _ => self.unfinished(span),
        }
    }

    /// Compiles a block, and returns the variables that it surely assigns.
    fn block(&mut self, block: &Block) -> FxHashSet<VarId> {
        let (assigned, evaluated) = (self.assigned.mark(), self.evaluated.len());
        self.nesting += 1;
        self.scoped(|this| {
            block
                .statements
                .iter()
                .for_each(|statement| this.statement(statement))
        });
        self.nesting -= 1;
        self.evaluated.truncate(evaluated);
        self.assigned.roll_back(assigned)
    }

    fn declaration(&mut self, span: Span, group: &Group, value: Option<&Expr>) {
        let variables: Vec<VarId> = group
            .names
            .iter()
            .filter_map(|name| self.program.variable_of(name.id))
            .collect();
        let Some(value) = value else {
            self.enter(span);
            self.evaluate_bounds(Some(group));
            return variables
                .into_iter()
                .for_each(|variable| self.create_variable(variable));
        };
        self.start_step(span);
        self.evaluate_bounds(Some(group));
        self.scoped(|this| {
            let only = variables
                .first()
                .map(|id| this.homes[id])
                .filter(|home| variables.len() == 1 && this.layout(home.shape).is_scalar());
            let src = only
                .map(|home| home.register())
                .inspect(|&dst| this.value_into(value, dst))
                .unwrap_or_else(|| this.operand(value));
            variables
                .iter()
                .for_each(|&variable| this.initialise(span, variable, value, src));
        });
    }

    fn initialise(&mut self, span: Span, id: VarId, value: &Expr, src: Reg) {
        let (variable, home) = (&self.program[id], self.homes[&id]);
        let blame = Blame {
            subject: variable.span,
            ..span.into()
        };
        if variable.inferred && !self.layout(home.shape).arrays.is_empty() {
            self.emit(Instruction::Clear {
                dst: home.register(),
                size: self.layout(home.shape).size,
            });
        } else if !self.layout(home.shape).arrays.is_empty() {
            self.create_variable(id);
        }
        self.check_naturals(self.declared_type(id), value, src, blame);
        self.store(
            Located {
                place: home.place,
                shape: home.shape,
                blame,
            },
            src,
            false,
        );
        self.assigned.insert(id);
        self.note(Note::Write(home));
        self.count(|tally| &mut tally.assignments);
    }

    /// A variable's type as far as `nat` goes: only one that is written restricts its values.
    pub fn declared_type(&self, variable: VarId) -> Ty {
        if self.program[variable].inferred {
            Ty::ANY
        } else {
            self.program[variable].ty
        }
    }

    /// The type that restricts what the place `target` may hold.
    pub fn place_type(&self, target: &Expr) -> Ty {
        self.whole_variable(target)
            .filter(|&id| self.program[id].inferred)
            .map_or(self.program.type_of(target), |_| Ty::ANY)
    }

    fn assignment(&mut self, span: Span, target: &Expr, value: &Expr) {
        let mut located = self.locate(target);
        let ty = self.place_type(target);
        let src = match located.place {
            Place::Register(dst) if self.layout(located.shape).is_scalar() => {
                self.value_into(value, dst);
                dst
            }
            _ => self.operand(value),
        };
        self.check_naturals(ty, value, src, self.blame(span, target));
        if matches!(located.place, Place::Register(_)) {
            located.blame = self.blame(span, target);
        }
        self.store(located, src, self.adopts_bounds(target));
        self.written(target, located);
        self.count(|tally| &mut tally.assignments);
    }

    fn written(&mut self, target: &Expr, located: Located) {
        if let Some(variable) = self.whole_variable(target) {
            self.assigned.insert(variable);
        }
        self.note(Note::Write(located.home()));
    }

    fn pointee(&self, pointer: &Expr) -> Ty {
        self.program
            .types
            .pointee(self.program.type_of(pointer))
            .unwrap_or(Ty::ANY)
    }

    fn author(&self) -> Author {
        match (self.in_contract, self.function().hidden) {
            (true, _) => Author::Nobody,
            (false, true) => Author::LibraryCall,
            (false, false) => Author::ThisStatement,
        }
    }

    fn alloc(&mut self, span: Span, target: &Expr) {
        let located = self.locate(target);
        let shape = self.shape(self.pointee(target));
        let has_arrays = !self.layout(shape).arrays.is_empty();
        let contents = has_arrays.then(|| {
            let (ty, contents) = (
                self.specialise(self.pointee(target), Keep::All),
                self.take_for(shape),
            );
            self.create(ty, contents, span.into());
            contents
        });
        let pointer = if let Place::Register(register) = located.place {
            register
        } else {
            self.take(1)
        };
        self.emit(Instruction::Alloc {
            dst: pointer,
            shape,
            size: self.layout(shape).size,
            author: self.author(),
        });
        if let Some(src) = contents {
            self.emit(Instruction::Assign {
                place: Place::Field { pointer, offset: 0 },
                src,
                shape,
                adopts: true,
            });
        }
        self.store(located, pointer, false);
        self.written(target, located);
    }

    fn show(&mut self, expr: &Expr) {
        if let (ExprKind::Call(call), None) = (
            &expr.without_parens().kind,
            self.program.node(expr.without_parens().id).ty,
        ) {
            return self.call(call, expr.span, None);
        }
        let shape = self.shape_of(expr);
        let slot = Slot {
            register: self.take_for(shape),
            shape,
        };
        self.pinned = self.free;
        match &expr.without_parens().kind {
            ExprKind::Call(call) => self.outermost_call(call, expr.span, slot),
            _ => self.value_into(expr, slot.register),
        }
        self.function_mut().shown.push((None, slot));
        self.function_mut().kept.push(slot);
    }

    fn conditional(&mut self, branches: &[Branch], otherwise: Option<&Block>) {
        let mut done = Label::default();
        let mut assigned_in_each = Vec::new();
        for (position, branch) in branches.iter().enumerate() {
            let mut next = Label::default();
            self.start_step(branch.condition.span);
            self.branch(&branch.condition, false, &mut next);
            assigned_in_each.push(self.block(&branch.body));
            if position + 1 < branches.len() || otherwise.is_some() {
                self.go_to(&mut done);
            }
            self.place_label(&mut next);
        }
        let in_last = otherwise.map(|block| self.block(block)).unwrap_or_default();
        self.place_label(&mut done);
        for variable in in_last
            .into_iter()
            .filter(|variable| assigned_in_each.iter().all(|set| set.contains(variable)))
        {
            self.assigned.insert(variable);
        }
    }

    /// The test comes after the body, so that each turn takes one jump.
    fn while_loop(&mut self, Branch { condition, body }: &Branch) {
        let (mut test, mut again) = (Label::default(), Label::default());
        self.go_to(&mut test);
        self.place_label(&mut again);
        self.block(body);
        self.place_label(&mut test);
        self.start_step(condition.span);
        self.branch(condition, true, &mut again);
    }

    fn for_loop(
        &mut self,
        header: Span,
        id: VarId,
        [from, to]: [&Expr; 2],
        downward: bool,
        body: &Block,
    ) {
        let (mut again, mut done) = (Label::default(), Label::default());
        let home = self.homes[&id];
        let (variable, limit) = (home.register(), self.take(1));
        self.start_step(header);
        self.value_into(from, variable);
        self.value_into(to, limit);
        let (left, right) = if downward {
            (variable, limit)
        } else {
            (limit, variable)
        };
        self.jump(
            Instruction::JumpLess {
                left,
                right,
                target: 0,
            },
            &mut done,
        );
        self.note(Note::Write(home));
        self.assigned.insert(id);
        self.place_label(&mut again);
        self.block(body);
        self.start_step(header);
        let advance = if downward {
            Instruction::LoopDown {
                variable,
                limit,
                target: 0,
            }
        } else {
            Instruction::LoopUp {
                variable,
                limit,
                target: 0,
            }
        };
        self.jump(advance, &mut again);
        self.note_on_jump(Note::Write(home));
        self.place_label(&mut done);
    }

    fn for_in_loop(&mut self, header: Span, id: VarId, collection: &Expr, body: &Block) {
        let (mut again, mut done) = (Label::default(), Label::default());
        let (home, shape, array) = (self.homes[&id], self.shape_of(collection), self.take(2));
        self.start_step(header);
        self.owned_into_if_nested(collection, home.shape, array);
        if !matches!(self.layout(shape).kind, Kind::String) {
            self.emit_at(
                collection.span,
                Instruction::Flatten {
                    dst: array,
                    src: array,
                    shape,
                },
            );
        }
        self.emit(Instruction::Load {
            dst: array + 1,
            value: 0,
        });
        let advance = Instruction::LoopOver {
            variable: home.register(),
            array,
            target: 0,
        };
        self.jump(advance, &mut again);
        self.note_on_jump(Note::Write(home));
        self.go_to(&mut done);
        self.place_label(&mut again);
        self.block(body);
        self.start_step(header);
        self.jump(advance, &mut again);
        self.note_on_jump(Note::Write(home));
        self.place_label(&mut done);
    }

    /// Flattening copies an element's words but not its arrays, which the loop's body could change.
    fn owned_into_if_nested(&mut self, collection: &Expr, element: ShapeId, dst: Reg) {
        if self.layout(element).arrays.is_empty() {
            self.value_into(collection, dst)
        } else {
            self.owned_into(collection, dst)
        }
    }
}
