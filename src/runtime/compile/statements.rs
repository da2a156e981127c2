//! Statements. Each is one step, and so is each test of a condition or of a loop's variable.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::emit::{Blame, Label};
use super::places::Located;
use super::specialise::Keep;
use crate::check::{Ty, VarId};
use crate::runtime::code::{Home, Note, Slot};
use crate::runtime::instruction::{Author, Instruction, Place, Reg};

use crate::syntax::ast::{Block, Branch, Expr, ExprKind, Group, Stmt, StmtKind};
use crate::text::Span;

impl Builder<'_> {
    pub fn statement(&mut self, statement: &Stmt) {
        if self.unit.error.is_some() {
            return;
        }
        let span = statement.span;
        let header_until = |last: &Expr| span.at_start().to(last.span);
        match &statement.kind {
            StmtKind::Var { group, value } => self.declaration(span, group, value.as_ref()),
            StmtKind::Skip => self.start_step(span),
            StmtKind::Assign { target, value } => {
                self.step(span, |this| this.assignment(span, target, value))
            }
            StmtKind::Call(call) => self.step(span, |this| this.call(call, span, None)),
            StmtKind::Alloc(pointer) => self.step(span, |this| this.alloc(span, pointer)),
            StmtKind::Free(pointer) => self.step(span, |this| this.free(span, pointer)),
            StmtKind::Show(expr) => self.step(span, |this| this.show(expr)),
            StmtKind::If {
                branches,
                otherwise,
                ..
            } if self.program.is_definition(self.routine_id()) => {
                self.cases(branches, otherwise.as_ref())
            }
            StmtKind::If {
                branches,
                otherwise,
                guarded,
            } => {
                self.conditional(branches, otherwise.as_ref(), *guarded);
                self.pass_closer(self.closer_of(statement));
            }
            StmtKind::While(branch) => self.scoped(|this| {
                let contracts = this.start_loop_contracts(statement.id);
                this.while_loop(statement, branch, &contracts)
            }),
            StmtKind::For {
                variable,
                from,
                to,
                downward,
                body,
            } => {
                if let Some(variable) = self.program.variable_of(variable.id) {
                    self.step(header_until(to), |this| {
                        let contracts = this.start_loop_contracts(statement.id);
                        let turns = this.start_for(variable, [from, to], *downward);
                        this.for_loop(statement, turns, body, &contracts)
                    });
                }
            }
            StmtKind::ForIn {
                variable,
                collection,
                body,
            } => {
                if let Some(variable) = self.program.variable_of(variable.id) {
                    self.step(header_until(collection), |this| {
                        let contracts = this.start_loop_contracts(statement.id);
                        let turns = this.start_visiting(variable, collection);
                        this.for_loop(statement, turns, body, &contracts)
                    });
                }
            }
            StmtKind::Return(Some(value))
                if let Some(result) = self.program[self.routine_id()].result =>
            {
                self.step(span, |this| this.case_value(result, value))
            }
            StmtKind::Unfinished | StmtKind::Return(_) | StmtKind::Error => {
                self.step(span, |this| this.unfinished(span))
            }
        }
    }

    /// Starts a step, whose temporaries are released after `work`.
    fn step(&mut self, span: Span, work: impl FnOnce(&mut Self)) {
        self.start_step(span);
        self.scoped(work);
    }

    /// Compiles a block, and returns the variables that it surely assigns.
    pub fn block(&mut self, block: &Block) -> FxHashSet<VarId> {
        let assigned = self.assigned.mark();
        let evaluated = self.evaluated.len();
        self.nesting += 1;
        self.scoped(|this| {
            for statement in &block.statements {
                this.statement(statement);
            }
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
            self.evaluate_bounds(group);
            for variable in variables {
                self.create_variable(variable);
            }
            return;
        };
        self.start_step(span);
        self.evaluate_bounds(group);
        self.scoped(|this| this.initialise_all(span, &variables, value));
    }

    fn initialise_all(&mut self, span: Span, variables: &[VarId], value: &Expr) {
        let shape = self.shape_of(value);
        // Copying a handle or a pointer would give one structure several names.
        if variables.len() == 1 || self.layout(shape).has_pointers {
            for &variable in variables {
                self.scoped(|this| {
                    let src = this.value_for(this.homes[&variable], value);
                    this.initialise(span, variable, value, src);
                });
            }
        } else {
            let src = self.operand(value);
            for &variable in variables {
                self.initialise(span, variable, value, src);
            }
        }
    }

    /// Evaluates `value` for storing in `target`: straight into it, if it is a scalar's register.
    fn value_for(&mut self, target: Home, value: &Expr) -> Reg {
        match target.place {
            Place::Register(dst) if self.layout(target.shape).is_scalar() => {
                self.value_into(value, dst);
                dst
            }
            _ => self.operand(value),
        }
    }

    fn initialise(&mut self, span: Span, id: VarId, value: &Expr, src: Reg) {
        let variable = &self.program[id];
        let home @ Home { place, shape } = self.homes[&id];
        if self.layout(shape).has_arrays() {
            if variable.inferred {
                self.clear(home.register(), self.layout(shape).size);
            } else {
                self.create_variable(id);
            }
        }
        let blame = Blame {
            subject: variable.span,
            ..span.into()
        };
        let promise = self.promise_of_variable(id);
        self.check_naturals(promise, value, src, blame);
        self.store(
            Located {
                place,
                shape,
                blame,
            },
            src,
            false,
        );
        self.assigned.insert(id);
        self.note(Note::Write(home));
        self.count(|tally| &mut tally.assignments);
    }

    fn assignment(&mut self, span: Span, target: &Expr, value: &Expr) {
        let mut located = self.locate(target);
        let promise = self.promise_of(target);
        let src = self.value_for(located.home(), value);
        self.check_naturals(promise, value, src, self.blame(span, target));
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
        let pointee = self.pointee(target);
        let shape = self.shape(pointee);
        let mut contents = None;
        if self.layout(shape).has_arrays() {
            let ty = self.specialise(pointee, Keep::All);
            let register = self.take_for(shape);
            self.create(ty, register, span.into());
            contents = Some(register);
        }
        let pointer = match located.place {
            Place::Register(register) => register,
            _ => self.take(1),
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

    fn free(&mut self, span: Span, target: &Expr) {
        let shape = self.shape(self.pointee(target));
        let pointer = self.operand(target);
        // No place of the program lies in a cell of the library, but `for … in` may be visiting
        // one.
        if self.layout(shape).has_arrays() && !span.file.is_library() {
            self.emit(Instruction::FreeArrays { pointer, shape });
        }
        let free = Instruction::Free {
            pointer,
            size: self.layout(shape).size,
            author: self.author(),
        };
        self.emit_at(self.blame(span, target), free);
    }

    fn show(&mut self, expr: &Expr) {
        let inner = expr.without_parens();
        if let ExprKind::Call(call) = &inner.kind
            && self.program.node(inner.id).ty.is_none()
        {
            self.call(call, expr.span, None);
            return;
        }
        let shape = self.shape_of(expr);
        let slot = Slot {
            register: self.take_for(shape),
            shape,
        };
        self.pinned = self.free;
        if let ExprKind::Call(call) = &inner.kind {
            self.outermost_call(call, expr.span, slot);
        } else {
            self.value_into(expr, slot.register);
        }
        self.function_mut().shown.push((None, slot));
        self.function_mut().kept.push(slot);
    }

    fn conditional(&mut self, branches: &[Branch], otherwise: Option<&Block>, guarded: bool) {
        let missed = match otherwise {
            None if guarded => self.first_assigned_in(branches),
            _ => Vec::new(),
        };
        let has_last_path = otherwise.is_some() || !missed.is_empty();
        let mut done = Label::default();
        let mut assigned_in_each = Vec::new();
        for (position, branch) in branches.iter().enumerate() {
            let mut next = Label::default();
            self.start_step(branch.condition.span);
            self.branch(&branch.condition, false, &mut next);
            assigned_in_each.push(self.block(&branch.body));
            if position + 1 < branches.len() || has_last_path {
                self.go_to(&mut done);
            }
            self.place_label(&mut next);
        }
        if !missed.is_empty() {
            self.record_missed_guards(branches, missed);
        }
        let in_last = otherwise.map(|block| self.block(block)).unwrap_or_default();
        self.place_label(&mut done);
        for variable in in_last {
            if assigned_in_each.iter().all(|set| set.contains(&variable)) {
                self.assigned.insert(variable);
            }
        }
    }
}
