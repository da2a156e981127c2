//! Folds, which are loops that change nothing.

use super::analyzer::{Analyzer, Counter};
use super::range::{End, Range};
use super::state::{Fact, Reachable, State};
use crate::syntax::ast::{BinaryOp, Binder, Fold, FoldOp, Source};

impl Analyzer<'_> {
    /// A fold may be empty, so it has a value whatever becomes of its term.
    pub fn fold(&mut self, fold: &Fold, state: &State) -> Range {
        let outer = self.counters.len();
        if let Some(inside) = self.state_at_term(fold, state.clone()) {
            self.evaluate(&fold.term, &inside);
        }
        self.counters.truncate(outer);
        if fold.op == FoldOp::Count {
            Range::between(Some(0), None)
        } else {
            Range::default()
        }
    }

    fn state_at_term(&mut self, fold: &Fold, mut state: State) -> Reachable {
        self.spend(1 + state.facts.len() / 4);
        let stops_early = matches!(fold.op, FoldOp::Forall | FoldOp::Exists);
        for binder in &fold.binders {
            state = self.bind(binder, stops_early, state)?;
        }
        for filter in &fold.filters {
            let (holds, _) = self.guard(filter, state);
            state = holds?;
        }
        Some(state)
    }

    fn bind(&mut self, binder: &Binder, stops_early: bool, mut state: State) -> Reachable {
        let (from, to, excludes_from, excludes_to) = match &binder.source {
            Source::Each(collection) => {
                self.evaluate(collection, &state)?;
                return Some(state);
            }
            Source::Range {
                from,
                to,
                excludes_from,
                excludes_to,
            } => (from, to, *excludes_from, *excludes_to),
        };
        let lower = self.evaluate(from, &state)?;
        let upper = self.evaluate(to, &state)?;
        let variable = self.declare(&binder.variable)?;
        if !self.is_tracked(variable) {
            return Some(state);
        }
        let first = lower.shifted(excludes_from.into());
        let last = upper.shifted(-i64::from(excludes_to));
        let mut range = Range::from_sides(first[End::Low], last[End::High]);
        if range.is_empty() {
            return None;
        }
        // Over a fixed range, a quantifier may count on a term that decides before the last.
        if stops_early && last.exact().is_some_and(|limit| limit.symbol.is_none()) {
            range[End::High].forget_reached();
        }
        self.account(variable, range);
        self.counters.push(Counter {
            variable,
            is_dependent: first.exact().is_none() || last.exact().is_none(),
        });
        let order = if excludes_from || excludes_to {
            BinaryOp::Less
        } else {
            BinaryOp::LessEqual
        };
        state = self.compare(order, (from, lower), (to, upper), state)?;
        state.set(variable, Fact::Integer(range));
        Some(state)
    }
}
