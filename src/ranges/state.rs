//! The facts known of each variable at one point of a routine.

use std::collections::BTreeMap;

use super::range::Range;
use crate::check::VarId;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pointer {
    Null,
    /// Points where the statement written there made it point. Pointers that agree on this are
    /// equal.
    SetAt(Span),
    FreedAt(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fact {
    /// Declared and not assigned yet, so there is no value to account for.
    Unassigned,
    Integer(Range),
    Pointer(Pointer),
}

/// Nothing is known of a variable that has no entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    pub facts: BTreeMap<VarId, Fact>,
}

/// The state at a point, or none if no run gets there.
pub(super) type Reachable = Option<State>;

/// How many times a piece of code changes each variable that it changes.
pub(super) type Changes = BTreeMap<VarId, usize>;

impl State {
    pub fn range(&self, variable: VarId) -> Range {
        match self.facts.get(&variable) {
            Some(Fact::Integer(range)) => *range,
            _ => Range::default(),
        }
    }

    pub fn pointer(&self, variable: VarId) -> Option<Pointer> {
        match self.facts.get(&variable) {
            Some(Fact::Pointer(pointer)) => Some(*pointer),
            _ => None,
        }
    }

    pub fn set(&mut self, variable: VarId, fact: Fact) {
        self.facts.insert(variable, fact);
    }

    pub fn forget(&mut self, variable: VarId) {
        self.facts.remove(&variable);
    }

    /// Ends a choice or a loop that started in `before`. The variables that it changed may not
    /// reach their limits, and the others are as they were.
    pub fn leave(&mut self, before: &State, changes: &Changes) {
        self.doubt(|variable| changes.contains_key(&variable));
        for (&variable, &fact) in &before.facts {
            if matches!(fact, Fact::Integer(_)) && !changes.contains_key(&variable) {
                self.set(variable, fact);
            }
        }
    }

    /// Stops counting on the limits of the chosen variables being reached.
    pub fn doubt(&mut self, is_chosen: impl Fn(VarId) -> bool) {
        for (&variable, fact) in &mut self.facts {
            if let Fact::Integer(range) = fact
                && range.has_marks()
                && is_chosen(variable)
            {
                *range = range.unreached();
            }
        }
    }

    fn merge(&self, other: &State, merge_ranges: impl Fn(Range, Range) -> Range) -> State {
        let mut merged = State::default();
        for (&variable, &fact) in &self.facts {
            let fact = match (fact, other.facts.get(&variable).copied()) {
                (first, Some(second)) if first == second => first,
                (Fact::Integer(first), Some(Fact::Integer(second))) => {
                    Fact::Integer(merge_ranges(first, second))
                }
                (Fact::Unassigned, Some(only @ Fact::Integer(_)))
                | (only @ Fact::Integer(_), Some(Fact::Unassigned)) => only,
                _ => continue,
            };
            merged.set(variable, fact);
        }
        merged
    }

    pub fn join(&self, other: &State) -> State {
        let known = |symbol: VarId| {
            self.range(symbol)
                .join(other.range(symbol), &|_| Range::default())
        };
        self.merge(other, |first, second| first.join(second, &known))
    }

    pub fn widen(&self, next: &State) -> State {
        self.merge(next, Range::widen)
    }
}

pub(super) fn join(first: Reachable, second: Reachable) -> Reachable {
    match (first, second) {
        (Some(first), Some(second)) => Some(first.join(&second)),
        (only, None) | (None, only) => only,
    }
}
