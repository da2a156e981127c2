//! Runs statements on ranges instead of values.

use super::analyzer::Analyzer;
use super::range::Range;
use super::state::{Changes, Fact, Pointer, Reachable, State, join};
use crate::check::{Callee, VarId};
use crate::diagnostic::Code;
use crate::syntax::ast::{Block, Branch, Call, Expr, ExprKind, Group, Stmt, StmtKind};
use crate::text::Span;

/// Branches copy the state. With more facts than this, a statement gets only those about its own
/// variables, so that a long body takes linear time. That loses nothing but the other names of a
/// freed cell.
const MAX_COPIED_FACTS: usize = 64;

impl Analyzer<'_> {
    pub fn statements(&mut self, statements: &[Stmt], state: Reachable) -> Reachable {
        let mut state = state?;
        for statement in statements {
            self.spend(1);
            if self.is_exhausted() {
                return None;
            }
            if state.facts.len() > MAX_COPIED_FACTS
                && let Some(variables) = self.variables_needed_by(statement)
            {
                let mut part = State::default();
                for variable in variables {
                    part.facts.extend(state.facts.remove_entry(&variable));
                }
                state.facts.extend(self.statement(statement, part)?.facts);
            } else {
                state = self.statement(statement, state)?;
            }
        }
        Some(state)
    }

    /// The variables that `statement` names and those that limits may mention; none if it is
    /// unfinished code, which could change any.
    fn variables_needed_by(&self, statement: &Stmt) -> Option<Vec<VarId>> {
        if matches!(
            statement.kind,
            StmtKind::Unfinished | StmtKind::Return(_) | StmtKind::Error
        ) {
            return None;
        }
        let routine = &self.program[self.routine];
        let mut variables = [&routine.parameters[..], &routine.bound_variables].concat();

        let mut note = |statement: &Stmt| {
            for expr in statement.expressions() {
                expr.walk(&mut |part| variables.extend(self.program.variable_of(part.id)));
            }
        };
        note(statement);
        for block in statement.blocks() {
            block.walk(&mut note);
        }
        Some(variables)
    }

    pub fn block(&mut self, block: &Block, state: Reachable) -> Reachable {
        let mut end = self.statements(&block.statements, state)?;
        end.facts
            .retain(|&variable, _| !block.span.contains(self.program[variable].span));
        Some(end)
    }

    fn statement(&mut self, statement: &Stmt, mut state: State) -> Reachable {
        let at = statement.span;
        match &statement.kind {
            StmtKind::Var { group, value } => {
                self.declare_group(group, value.as_ref(), at, &mut state)?
            }
            StmtKind::Assign { target, value } => {
                let range = self.value_for(self.program.type_of(target), value, &state)?;
                if let Some(variable) = self.variable(target) {
                    self.note(target, range);
                    self.store(variable, value, range, at, &mut state);
                } else {
                    self.evaluate(target, &state)?;
                }
            }
            StmtKind::Call(call) => self.call_procedure(call, &mut state)?,
            StmtKind::Alloc(pointer) => {
                if let Some(variable) = self.variable(pointer) {
                    point(variable, at, &mut state);
                } else {
                    self.evaluate(pointer, &state)?;
                }
            }
            StmtKind::Free(pointer) => self.free(pointer, at, &mut state)?,
            StmtKind::If {
                branches,
                otherwise,
                ..
            } => return self.choice(statement, branches, otherwise.as_ref(), state),
            StmtKind::While(branch) => return self.while_loop(branch, state),
            StmtKind::For {
                variable,
                from,
                to,
                downward,
                body,
            } => {
                let (low, high) = if *downward { (to, from) } else { (from, to) };
                return self.for_loop(variable, low, high, body, state);
            }
            StmtKind::ForIn {
                collection, body, ..
            } => return self.for_in_loop(collection, body, state),
            StmtKind::Show(expr) => {
                if let ExprKind::Call(call) = &expr.kind {
                    self.call_procedure(call, &mut state)?;
                } else {
                    self.evaluate(expr, &state)?;
                }
            }
            StmtKind::Return(Some(value)) if self.program.is_definition(self.routine) => {
                let range = self.evaluate(value, &state)?;
                self.store(
                    self.program[self.routine].result?,
                    value,
                    range,
                    at,
                    &mut state,
                );
            }
            StmtKind::Skip => {}
            // A run stops here, but what follows should be judged as it will be once this is
            // written.
            StmtKind::Unfinished | StmtKind::Return(_) | StmtKind::Error => state
                .facts
                .retain(|&variable, _| !self.is_mutable(variable)),
        }
        Some(state)
    }

    fn declare_group(
        &mut self,
        group: &Group,
        value: Option<&Expr>,
        at: Span,
        state: &mut State,
    ) -> Option<()> {
        for name in &group.names {
            let variable = self.declare(name)?;
            if self.is_tracked(variable) {
                state.set(variable, Fact::Unassigned);
            } else {
                state.forget(variable);
            }
            if let Some(value) = value {
                let range = self.value_for(self.program[variable].ty, value, state)?;
                self.store(variable, value, range, at, state);
            }
        }
        Some(())
    }

    fn store(&mut self, variable: VarId, value: &Expr, range: Range, at: Span, state: &mut State) {
        self.account(variable, range);
        let is_pointer = self
            .program
            .types
            .pointee(self.program.type_of(value))
            .is_some();
        if self.is_tracked(variable) {
            state.set(variable, Fact::Integer(range));
        } else if is_pointer && matches!(value.without_parens().kind, ExprKind::Null) {
            state.set(variable, Fact::Pointer(Pointer::Null));
        } else if is_pointer && let Some(source) = self.variable(value) {
            let pointer = state
                .pointer(source)
                .unwrap_or_else(|| point(source, at, state));
            state.set(variable, Fact::Pointer(pointer));
        } else {
            state.forget(variable);
        }
    }

    fn free(&mut self, pointer: &Expr, at: Span, state: &mut State) -> Option<()> {
        self.evaluate(pointer, state)?;
        let Some(variable) = self.variable(pointer) else {
            return Some(());
        };
        let freed = Fact::Pointer(Pointer::FreedAt(at));
        match state.pointer(variable) {
            Some(Pointer::Null) => {}
            Some(Pointer::FreedAt(earlier)) => {
                self.warn_of_freed(Code::DoubleFree, pointer, earlier)
            }
            Some(shared @ Pointer::SetAt(_)) => {
                for fact in state.facts.values_mut() {
                    if *fact == Fact::Pointer(shared) {
                        *fact = freed;
                    }
                }
            }
            None => state.set(variable, freed),
        }
        Some(())
    }

    fn call_procedure(&mut self, call: &Call, state: &mut State) -> Option<()> {
        self.call(call, state)?;
        for variable in self.written_arguments(call) {
            state.forget(variable);
            self.account(variable, Range::default());
        }
        Some(())
    }

    fn written_arguments(&self, call: &Call) -> Vec<VarId> {
        let Some(Callee::Routine(callee)) =
            self.program.call(call.callee.id).map(|facts| facts.callee)
        else {
            return Vec::new();
        };
        let is_faulty = self.summaries.faulty.contains(&callee);
        let mut written = Vec::new();
        for (&parameter, argument) in self.program[callee].parameters.iter().zip(&call.arguments) {
            if is_faulty || self.program.mode_of(parameter).writes() {
                written.extend(self.variable(argument));
            }
        }
        written
    }

    /// The whole variables that `blocks` change, at any depth.
    pub fn changes_in<'b>(&self, blocks: impl IntoIterator<Item = &'b Block>) -> Changes {
        let mut changed = Vec::new();
        for block in blocks {
            block.walk(&mut |statement| match &statement.kind {
                StmtKind::Assign { target, .. }
                | StmtKind::Alloc(target)
                | StmtKind::Free(target) => changed.extend(self.variable(target)),
                StmtKind::Call(call) => changed.extend(self.written_arguments(call)),
                StmtKind::Var { .. }
                | StmtKind::Skip
                | StmtKind::If { .. }
                | StmtKind::While(_)
                | StmtKind::For { .. }
                | StmtKind::ForIn { .. }
                | StmtKind::Unfinished
                | StmtKind::Show(_)
                | StmtKind::Return(_)
                | StmtKind::Error => {}
            });
        }
        let mut changes = Changes::new();
        for variable in changed {
            *changes.entry(variable).or_default() += 1;
        }
        changes
    }

    fn choice(
        &mut self,
        statement: &Stmt,
        branches: &[Branch],
        otherwise: Option<&Block>,
        before: State,
    ) -> Reachable {
        let mut untaken = Some(before.clone());
        let mut after = None;
        for branch in branches {
            let Some(state) = untaken else { break };
            let (taken, skipped) = self.guard(&branch.condition, state);
            after = join(after, self.block(&branch.body, taken));
            untaken = skipped;
        }
        if let Some(block) = otherwise {
            untaken = self.block(block, untaken);
        }
        let mut after = join(after, untaken)?;
        after.leave(&before, &self.changes_in(statement.blocks()));
        Some(after)
    }
}

/// Makes `variable` point to a cell that no other is known to.
fn point(variable: VarId, at: Span, state: &mut State) -> Pointer {
    let pointer = Pointer::SetAt(at);
    // Whatever this statement set on an earlier turn of a loop points elsewhere.
    state
        .facts
        .retain(|_, known| *known != Fact::Pointer(pointer));
    state.set(variable, Fact::Pointer(pointer));
    pointer
}
