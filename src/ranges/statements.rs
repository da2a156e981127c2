//! Runs a routine's statements on ranges instead of values.

use rustc_hash::FxHashMap;

use super::Summaries;
use super::range::{End, Range};
use super::state::{Fact, Pointer, Reachable, State, join};
use crate::check::{BoundKind, Callee, Program, RoutineId, Ty, TypeKind, VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{
    BinaryOp, Block, Branch, Call, Expr, ExprKind, Mode, Name, NodeId, Stmt, StmtKind,
};
use crate::text::Span;

/// Nested loops multiply the passes over a body, so a routine gets this much work for each byte of
/// it.
const WORK_PER_BYTE: usize = 60;

#[derive(Default)]
pub(super) struct Outcome {
    pub result: Option<Range>,
    pub nodes: Vec<(NodeId, Range)>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) struct Analyzer<'a> {
    pub program: &'a Program,
    pub summaries: &'a Summaries,
    routine: RoutineId,
    /// Off while a loop's state is still being sought.
    pub recording: bool,
    pub outcome: Outcome,
    /// The variables that the enclosing loops move by one each turn.
    pub counters: Vec<Counter>,
    /// Every value that each variable is given.
    assigned: FxHashMap<VarId, Range>,
    declarations: Vec<(VarId, NodeId)>,
    work_left: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Counter {
    pub variable: VarId,
    /// Whether its values depend on another counter's.
    pub is_dependent: bool,
}

impl<'a> Analyzer<'a> {
    pub fn run(
        program: &'a Program,
        routine: RoutineId,
        summaries: &'a Summaries,
        recording: bool,
    ) -> Outcome {
        let bodies = program.bodies(routine);
        let mut analyzer = Analyzer {
            program,
            summaries,
            routine,
            recording,
            outcome: Outcome::default(),
            counters: Vec::new(),
            assigned: FxHashMap::default(),
            declarations: Vec::new(),
            work_left: WORK_PER_BYTE
                * bodies
                    .iter()
                    .flat_map(|body| &body.statements)
                    .map(|found| found.span.len() as usize)
                    .sum::<usize>()
                + 1,
        };
        let entry = analyzer.entry_state();
        let end = bodies.into_iter().try_fold(entry, |state, body| {
            analyzer.statements(&body.statements, Some(state))
        });
        if analyzer.work_left == 0 {
            return Outcome {
                result: Some(Range::default()),
                ..Outcome::default()
            };
        }
        let result = end
            .zip(program[routine].result)
            .map(|(end, result)| end.range(result).without_marks());
        let mut outcome = Outcome {
            result,
            ..analyzer.outcome
        };
        let declared = analyzer
            .declarations
            .iter()
            .filter_map(|(variable, node)| Some((*node, *analyzer.assigned.get(variable)?)));
        outcome.nodes.extend(declared);
        let result_name = program
            .declaration(routine)
            .and_then(|decl| decl.result.as_ref()?.names.first());
        outcome
            .nodes
            .extend(result_name.map(|name| name.id).zip(result));
        outcome.nodes.shrink_to_fit();
        outcome
    }

    fn entry_state(&self) -> State {
        let (routine, types) = (&self.program[self.routine], &self.program.types);
        let mut state = State::default();
        routine
            .result
            .iter()
            .filter(|&&id| self.is_tracked(id))
            .for_each(|&id| state.set(id, Some(Fact::Unassigned)));
        for &parameter in &routine.parameters {
            let dimensions =
                std::iter::successors(types.as_array(self.program[parameter].ty), |array| {
                    types.as_array(array.element)
                });
            for array in dimensions {
                if let (Some(lower), BoundKind::Var(upper)) =
                    (types.constant(array.lower), types.bound(array.upper))
                    && self.program[upper].kind == VarKind::Bound
                {
                    state.set(
                        upper,
                        Some(Fact::Integer(Range::between(lower.checked_sub(1), None))),
                    );
                }
            }
        }
        state
    }

    /// Whether `variable` is an integer that nothing can change without naming it.
    pub fn is_tracked(&self, variable: VarId) -> bool {
        let is_plain = |id: VarId| {
            let is_scalar = !matches!(
                self.program.types.kind(self.program[id].ty),
                TypeKind::Pointer(_) | TypeKind::Named { .. } | TypeKind::Array(_)
            );
            id == variable || (is_scalar && self.program[id].kind == VarKind::Parameter(Mode::In))
        };
        let may_be_aliased = matches!(self.program[variable].kind, VarKind::Parameter(mode) if mode.writes())
            && !self.program[self.routine]
                .parameters
                .iter()
                .all(|&id| is_plain(id));
        self.program.types.is_integer(self.program[variable].ty) && !may_be_aliased
    }

    pub fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    fn statements(&mut self, statements: &[Stmt], state: Reachable) -> Reachable {
        statements.iter().try_fold(state?, |state, statement| {
            self.spend(1);
            if self.work_left == 0 {
                None
            } else {
                self.statement(statement, state)
            }
        })
    }

    fn block(&mut self, block: &Block, state: Reachable) -> Reachable {
        let mut end = self.statements(&block.statements, state)?;
        end.facts
            .retain(|variable, _| !block.span.contains(self.program[variable].span));
        Some(end)
    }

    fn statement(&mut self, statement: &Stmt, mut state: State) -> Reachable {
        match &statement.kind {
            StmtKind::Var { group, value } => {
                for name in &group.names {
                    let variable = self.declare(name)?;
                    state.set(
                        variable,
                        self.is_tracked(variable).then_some(Fact::Unassigned),
                    );
                    if let Some(value) = value {
                        let range = self.value_for(self.program[variable].ty, value, &state)?;
                        self.store(variable, value, range, statement.span, &mut state);
                    }
                }
            }
            StmtKind::Assign { target, value } => {
                let range = self.value_for(self.program.type_of(target), value, &state)?;
                match self.variable(target) {
                    Some(variable) => {
                        self.note(target, range);
                        self.store(variable, value, range, statement.span, &mut state);
                    }
                    None => _ = self.evaluate(target, &state)?,
                }
            }
            StmtKind::Call(call)
            | StmtKind::Show(Expr {
                kind: ExprKind::Call(call),
                ..
            }) => {
                self.call(call, &state)?;
                for variable in self.written_arguments(call) {
                    state.set(variable, None);
                    self.account(variable, Range::default());
                }
            }
            StmtKind::Alloc(pointer) => match self.variable(pointer) {
                Some(variable) => self.point(variable, statement.span, &mut state),
                None => _ = self.evaluate(pointer, &state)?,
            },
            StmtKind::Free(pointer) => self.free(pointer, statement.span, &mut state)?,
            StmtKind::If {
                branches,
                otherwise,
                ..
            } => {
                return self.choice(statement, branches, otherwise.as_ref(), state);
            }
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
            } => {
                self.evaluate(collection, &state)?;
                return Some(self.repeat(body, &[], state, &mut |analyzer, state| {
                    analyzer.block(body, Some(state))
                }));
            }
            StmtKind::Show(expr) => _ = self.evaluate(expr, &state)?,
            StmtKind::Skip => {}
            // A run stops here, but what follows should be judged as it will be once this is
            // written.
            StmtKind::Unfinished | StmtKind::Return(_) | StmtKind::Error => {
                state.facts.retain(|id, _| !self.is_mutable(id))
            }
        }
        Some(state)
    }

    fn declare(&mut self, name: &Name) -> Option<VarId> {
        let variable = self.program.variable_of(name.id)?;
        self.declarations
            .extend(self.recording.then_some((variable, name.id)));
        Some(variable)
    }

    fn account(&mut self, variable: VarId, range: Range) {
        if self.recording && self.is_tracked(variable) {
            let known = |symbol: VarId| {
                if self.program[symbol].kind == VarKind::Bound {
                    self.entry_state().range(symbol)
                } else {
                    Range::default()
                }
            };
            let all = self
                .assigned
                .get(&variable)
                .map_or(range, |earlier| earlier.join(range, &known));
            self.assigned.insert(variable, all);
        }
    }

    fn store(&mut self, variable: VarId, value: &Expr, range: Range, at: Span, state: &mut State) {
        self.account(variable, range);
        let source = self
            .variable(value)
            .filter(|&id| self.program.types.pointee(self.program[id].ty).is_some());
        let fact = match (&value.without_parens().kind, source) {
            _ if self.is_tracked(variable) => Some(Fact::Integer(range)),
            (ExprKind::Null, _) => Some(Fact::Pointer(Pointer::Null)),
            (_, Some(source)) => {
                if state.pointer(source).is_none() {
                    self.point(source, at, state);
                }
                state.pointer(source).map(Fact::Pointer)
            }
            _ => None,
        };
        state.set(variable, fact);
    }

    fn point(&self, variable: VarId, at: Span, state: &mut State) {
        // Whatever this statement set on an earlier turn of a loop points elsewhere.
        let fact = Fact::Pointer(Pointer::SetAt(at));
        state.facts.retain(|_, known| *known != fact);
        state.set(variable, Some(fact));
    }

    fn free(&mut self, pointer: &Expr, at: Span, state: &mut State) -> Option<()> {
        self.evaluate(pointer, state)?;
        let Some(variable) = self.variable(pointer) else {
            return Some(());
        };
        match state.pointer(variable) {
            Some(Pointer::Null) => {}
            Some(Pointer::FreedAt(earlier)) => {
                self.warn_of_freed(Code::DoubleFree, pointer, earlier)
            }
            before => {
                let freed = Fact::Pointer(Pointer::FreedAt(at));
                let aliases = state
                    .facts
                    .iter_mut()
                    .filter(|(_, fact)| Some(**fact) == before.map(Fact::Pointer));
                aliases.for_each(|(_, fact)| *fact = freed);
                state.set(variable, Some(freed));
            }
        }
        Some(())
    }

    fn written_arguments(&self, call: &Call) -> Vec<VarId> {
        let Some(Callee::Routine(callee)) =
            self.program.call(call.callee.id).map(|facts| facts.callee)
        else {
            return Vec::new();
        };
        let pairs = self.program[callee].parameters.iter().zip(&call.arguments);
        let is_faulty = self.summaries.faulty.contains(&callee);
        let written = pairs.filter(|&(&parameter, _)| {
            is_faulty || self.program[parameter].kind != VarKind::Parameter(Mode::In)
        });
        written
            .filter_map(|(_, argument)| self.variable(argument))
            .collect()
    }

    /// The whole variables that `statement` changes, at any depth, once for each change.
    fn changed_by(&self, statement: &Stmt, changed: &mut Vec<VarId>) {
        match &statement.kind {
            StmtKind::Assign { target, .. } | StmtKind::Alloc(target) | StmtKind::Free(target) => {
                changed.extend(self.variable(target))
            }
            StmtKind::Call(call) => changed.extend(self.written_arguments(call)),
            _ => statement
                .blocks()
                .flat_map(|block| &block.statements)
                .for_each(|inner| self.changed_by(inner, changed)),
        }
    }

    fn choice(
        &mut self,
        statement: &Stmt,
        branches: &[Branch],
        otherwise: Option<&Block>,
        before: State,
    ) -> Reachable {
        let (mut rest, mut after) = (Some(before.clone()), None);
        for branch in branches {
            let Some(state) = rest else { break };
            let (taken, skipped) = self.guard(&branch.condition, state);
            after = join(after, self.block(&branch.body, taken));
            rest = skipped;
        }
        let last = match otherwise {
            Some(block) => self.block(block, rest),
            None => rest,
        };
        let mut after = join(after, last)?;
        let mut changed = Vec::new();
        self.changed_by(statement, &mut changed);
        after.doubt(|variable| changed.contains(&variable));
        after.restore(&before, &changed);
        Some(after)
    }

    fn while_loop(&mut self, branch: &Branch, entry: State) -> Reachable {
        let mut changed = Vec::new();
        branch
            .body
            .statements
            .iter()
            .for_each(|statement| self.changed_by(statement, &mut changed));
        let stepped = branch
            .body
            .statements
            .iter()
            .filter_map(|statement| self.stepped_by_one(statement));
        let counters: Vec<VarId> = stepped
            .filter(|variable| changed.iter().filter(|other| *other == variable).count() == 1)
            .collect();
        let outer = self.counters.len();
        self.counters
            .extend(counters.iter().map(|&variable| Counter {
                variable,
                is_dependent: true,
            }));
        let head = self.repeat(
            &branch.body,
            &counters,
            entry.clone(),
            &mut |analyzer, state| {
                let taken = analyzer.guard(&branch.condition, state).0;
                analyzer.block(&branch.body, taken)
            },
        );
        self.counters.truncate(outer);
        let recording = std::mem::replace(&mut self.recording, false);
        let exit = self.guard(&branch.condition, head).1;
        self.recording = recording;
        let mut exit = exit?;
        exit.doubt(|variable| changed.contains(&variable));
        exit.restore(&entry, &changed);
        Some(exit)
    }

    /// The variable of `i := i + 1` or `i := i - 1`.
    fn stepped_by_one(&self, statement: &Stmt) -> Option<VarId> {
        let StmtKind::Assign { target, value } = &statement.kind else {
            return None;
        };
        let (variable, step) = self.variable_plus_constant(value)?;
        (self.variable(target) == Some(variable) && step.abs() == 1).then_some(variable)
    }

    fn for_loop(
        &mut self,
        name: &Name,
        low: &Expr,
        high: &Expr,
        body: &Block,
        entry: State,
    ) -> Reachable {
        let (first, last) = (self.evaluate(low, &entry)?, self.evaluate(high, &entry)?);
        let variable = self.declare(name)?;
        let is_integer = self.program.types.expand(self.program[variable].ty) == Ty::INT;
        let range = Range::from_sides(first[End::Low], last[End::High]);
        if range.is_empty() {
            return Some(entry);
        }
        self.account(variable, range);
        let mut changed = Vec::new();
        body.statements
            .iter()
            .for_each(|statement| self.changed_by(statement, &mut changed));
        // Inside, the limits are in order; that says something only of variables that the body
        // leaves alone.
        let mut mentions_changed = false;
        for limit in [low, high] {
            limit.walk(&mut |part| {
                mentions_changed |= self.variable(part).is_some_and(|id| changed.contains(&id))
            });
        }
        self.counters.push(Counter {
            variable,
            is_dependent: first.exact().is_none() || last.exact().is_none(),
        });
        let head = self.repeat(body, &[], entry, &mut |analyzer, state| {
            let mut state = match is_integer && !mentions_changed {
                true => analyzer.compare(BinaryOp::LessEqual, (low, first), (high, last), state)?,
                false => state,
            };
            state.set(variable, is_integer.then_some(Fact::Integer(range)));
            analyzer.block(body, Some(state))
        });
        self.counters.pop();
        Some(head)
    }

    /// The state at the head of a loop whose one turn is `turn`: widened until stable, then
    /// narrowed once.
    fn repeat(
        &mut self,
        body: &Block,
        counters: &[VarId],
        mut entry: State,
        turn: &mut dyn FnMut(&mut Self, State) -> Reachable,
    ) -> State {
        let mut changed = Vec::new();
        body.statements
            .iter()
            .for_each(|statement| self.changed_by(statement, &mut changed));
        changed.sort_unstable();
        changed.dedup();
        let is_unsteady = |variable: VarId| {
            changed.binary_search(&variable).is_ok() && !counters.contains(&variable)
        };
        // A loop may free a cell through another pointer, but that only ever hides a warning.
        let after_turn = |entry: &State, end: Reachable| {
            let mut next = entry.clone();
            if let Some(joined) = end.map(|end| entry.join(&end)) {
                changed
                    .iter()
                    .for_each(|variable| next.set(*variable, joined.facts.get(*variable).copied()));
            }
            next.doubt(is_unsteady);
            next
        };
        let mut head = entry.clone();
        if changed
            .iter()
            .any(|variable| entry.facts.get(*variable).is_some())
        {
            let recording = std::mem::replace(&mut self.recording, false);
            entry = loop {
                self.spend(entry.facts.len());
                let next = after_turn(&entry, turn(self, head.clone()));
                let widened = head.widen(&next);
                if widened == head || self.work_left == 0 {
                    break next;
                }
                head = widened;
            };
            self.recording = recording;
        }
        if self.recording {
            turn(self, entry.clone());
        }
        entry
    }
}
