//! Loops: the search for the state at the head of each.

use super::analyzer::{Analyzer, Counter};
use super::range::{End, Range};
use super::state::{Changes, Fact, Reachable, State};
use crate::check::{Ty, VarId};
use crate::syntax::ast::{BinaryOp, Block, Branch, Expr, Name, Stmt, StmtKind};

impl Analyzer<'_> {
    pub fn while_loop(&mut self, Branch { condition, body }: &Branch, entry: State) -> Reachable {
        let changes = self.changes_in([body]);
        let stepped = body
            .statements
            .iter()
            .filter_map(|statement| self.stepped_by_one(statement));
        let counters: Vec<VarId> = stepped
            .filter(|variable| changes.get(variable) == Some(&1))
            .collect();
        let outer = self.counters.len();
        for &variable in &counters {
            self.counters.push(Counter {
                variable,
                is_dependent: true,
            });
        }
        let head = self.repeat(
            &changes,
            &counters,
            entry.clone(),
            &mut |analyzer, state| {
                let (taken, _) = analyzer.guard(condition, state);
                analyzer.block(body, taken)
            },
        );
        self.counters.truncate(outer);
        let (_, exit) = self.silently(|analyzer| analyzer.guard(condition, head));
        let mut exit = exit?;
        exit.leave(&entry, &changes);
        Some(exit)
    }

    /// The variable of `i := i + 1` or `i := i - 1`.
    fn stepped_by_one(&self, statement: &Stmt) -> Option<VarId> {
        let StmtKind::Assign { target, value } = &statement.kind else {
            return None;
        };
        match self.variable_plus_constant(value)? {
            (variable, 1 | -1) if self.variable(target) == Some(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn for_loop(
        &mut self,
        name: &Name,
        low: &Expr,
        high: &Expr,
        body: &Block,
        entry: State,
    ) -> Reachable {
        let first = self.evaluate(low, &entry)?;
        let last = self.evaluate(high, &entry)?;
        let variable = self.declare(name)?;
        let is_integer = self.program.types.expand(self.program[variable].ty) == Ty::INT;
        let range = Range::from_sides(first[End::Low], last[End::High]);
        if range.is_empty() {
            return Some(entry);
        }
        self.account(variable, range);
        let changes = self.changes_in([body]);
        // Inside, the limits are in order, which says something only if the body leaves them alone.
        let mut limits_change = false;
        for limit in [low, high] {
            limit.walk(&mut |part| {
                limits_change |= self
                    .variable(part)
                    .is_some_and(|id| changes.contains_key(&id))
            });
        }
        self.counters.push(Counter {
            variable,
            is_dependent: first.exact().is_none() || last.exact().is_none(),
        });
        let head = self.repeat(&changes, &[], entry, &mut |analyzer, mut state| {
            if is_integer {
                if !limits_change {
                    state =
                        analyzer.compare(BinaryOp::LessEqual, (low, first), (high, last), state)?;
                }
                state.set(variable, Fact::Integer(range));
            }
            analyzer.block(body, Some(state))
        });
        self.counters.pop();
        Some(head)
    }

    pub fn for_in_loop(&mut self, collection: &Expr, body: &Block, entry: State) -> Reachable {
        self.evaluate(collection, &entry)?;
        let changes = self.changes_in([body]);
        let mut turn = |analyzer: &mut Self, state| analyzer.block(body, Some(state));
        Some(self.repeat(&changes, &[], entry, &mut turn))
    }

    /// The state at the head of a loop whose one turn is `turn`: widened until stable, then
    /// narrowed once.
    fn repeat(
        &mut self,
        changes: &Changes,
        counters: &[VarId],
        entry: State,
        turn: &mut dyn FnMut(&mut Self, State) -> Reachable,
    ) -> State {
        let mut head = entry.clone();
        if changes
            .keys()
            .any(|variable| entry.facts.contains_key(variable))
        {
            head = self.silently(|analyzer| {
                loop {
                    analyzer.spend(entry.facts.len());
                    let end = turn(analyzer, head.clone());
                    let next = after_turn(&entry, end, changes, counters);
                    let widened = head.widen(&next);
                    if widened == head || analyzer.is_exhausted() {
                        break next;
                    }
                    head = widened;
                }
            });
        }
        if self.recording {
            turn(self, head.clone());
        }
        head
    }
}

/// The state at a loop's head, given one at the `end` of its body. The body may free a cell through
/// another pointer, but missing that only ever hides a warning.
fn after_turn(entry: &State, end: Reachable, changes: &Changes, counters: &[VarId]) -> State {
    let mut next = entry.clone();
    if let Some(end) = end {
        let joined = entry.join(&end);
        for &variable in changes.keys() {
            match joined.facts.get(&variable) {
                Some(&fact) => next.set(variable, fact),
                None => next.forget(variable),
            }
        }
    }
    next.doubt(|variable| changes.contains_key(&variable) && !counters.contains(&variable));
    next
}
