//! What is known of each variable at one point of a routine.

use std::collections::BTreeMap;

use super::range::Range;
use crate::check::VarId;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pointer {
    Null,
    /// Points where the statement written there made it point; pointers that agree on this are equal.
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
    pub facts: BTreeMap<VarId, Fact>,
}

/// The state at a point, or none if no run gets there.
pub(super) type Reachable = Option<State>;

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

    pub fn set(&mut self, variable: VarId, fact: Option<Fact>) {
        match fact {
            Some(fact) => self.facts.insert(variable, fact),
            None => self.facts.remove(&variable),
        };
    }

    /// Stops counting on the limits of the chosen variables being reached.
    pub fn doubt(&mut self, chosen: impl Fn(VarId) -> bool) {
        for (_, fact) in self.facts.iter_mut().filter(|(variable, _)| chosen(**variable)) {
            if let Fact::Integer(range) = fact {
                *range = range.unreached();
            }
        }
    }

    fn merge(&self, other: &State, ranges: impl Fn(Range, Range) -> Range) -> State {
        let merged = |(&variable, &fact): (&VarId, &Fact)| match (fact, *other.facts.get(&variable)?) {
            (first, second) if first == second => Some((variable, first)),
            (Fact::Integer(first), Fact::Integer(second)) => Some((variable, Fact::Integer(ranges(first, second)))),
            (Fact::Unassigned, only @ Fact::Integer(_)) | (only @ Fact::Integer(_), Fact::Unassigned) => {
                Some((variable, only))
            }
            _ => None,
        };
        State { facts: self.facts.iter().filter_map(merged).collect() }
    }

    pub fn join(&self, other: &State) -> State {
        let known = |symbol: VarId| self.range(symbol).join(other.range(symbol), &|_| Range::default());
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
