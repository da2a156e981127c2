//! What is known of each variable at one point of a routine.

use super::facts::Facts;
use super::range::Range;
use crate::check::VarId;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pointer {
    Null,
    /// Points where the statement written there made it point; pointers that agree on this are
    /// equal.
    SetAt(Span),
    FreedAt(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fact {
    /// Declared and not assigned yet, so it has no value to account for.
    Unassigned,
    Integer(Range),
    Pointer(Pointer),
}

/// Nothing is known of a variable that has no entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    pub facts: Facts,
}

/// The state at a point, or none if no run gets there.
pub(super) type Reachable = Option<State>;

impl State {
    pub fn range(&self, variable: VarId) -> Range {
        match self.facts.get(variable) {
            Some(Fact::Integer(range)) => *range,
            _ => Range::default(),
        }
    }

    pub fn pointer(&self, variable: VarId) -> Option<Pointer> {
        match self.facts.get(variable) {
            Some(Fact::Pointer(pointer)) => Some(*pointer),
            _ => None,
        }
    }

    pub fn set(&mut self, variable: VarId, fact: Option<Fact>) {
        self.facts.set(variable, fact);
    }

    /// Takes from `before` the ranges of the variables that have not `changed`, with the limits
    /// known to be reached.
    pub fn restore(&mut self, before: &State, changed: &[VarId]) {
        for (variable, fact) in before.facts.iter() {
            if matches!(fact, Fact::Integer(_)) && !changed.contains(&variable) {
                self.set(variable, Some(*fact));
            }
        }
    }

    /// Stops counting on the limits of the chosen variables being reached.
    pub fn doubt(&mut self, chosen: impl Fn(VarId) -> bool) {
        for (variable, fact) in self.facts.iter_mut() {
            if let Fact::Integer(range) = fact
                && range.has_marks()
                && chosen(variable)
            {
                *range = range.unreached();
            }
        }
    }

    fn merge(&self, other: &State, ranges: impl Fn(Range, Range) -> Range) -> State {
        let mut merged = self.clone();
        merged.facts.retain(|variable, fact| {
            match (&mut *fact, other.facts.get(variable)) {
                (first, Some(second)) if first == second => {}
                (Fact::Integer(first), Some(Fact::Integer(second))) => {
                    *first = ranges(*first, *second)
                }
                (Fact::Unassigned, Some(only @ Fact::Integer(_))) => *fact = *only,
                (Fact::Integer(_), Some(Fact::Unassigned)) => {}
                _ => return false,
            }
            true
        });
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
        (Some(first), Some(second)) if first != second => Some(first.join(&second)),
        (Some(same), Some(_)) => Some(same),
        (only, None) | (None, only) => only,
    }
}
