//! Tells the inputs that a routine is meant for from the odd ones: by what its PRE states, and by
//! what any reader of its body would take for granted.

mod assumptions;
mod boundaries;
mod calls;
mod flow;
mod graph;
mod names;
mod positions;
mod stated;
mod structures;
mod subjects;

use rustc_hash::FxHashMap;

pub use self::calls::{is_recursive, reachable_routines};
pub use self::stated::{has_prose_precondition, stated_conditions};
use super::Operation;
use super::term::{Condition, Unknown};
use crate::check::{Program, VarId};
use crate::diagnostic::Code;
use crate::text::Text;

/// What a routine does with a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// It becomes an index into a parameter.
    Position,
    /// It is counted up to or down from, or it sizes an array.
    Amount,
    #[default]
    Plain,
}

/// A property of a whole parameter, which no condition on its numbers states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Demand {
    Sorted(VarId),
    Distinct(VarId),
    SearchTree(VarId),
    ZeroDiagonal(VarId),
    Symmetric(VarId),
    /// The parameter is a matrix of costs, where `inf` means that there is no edge.
    MayBeInfinite(VarId),
}

/// Something that legal inputs most likely keep to.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// What is odd about an input that breaks it, to follow "when".
    pub breach: Text,
    /// The assumption as a PRE, if one can say it; and then looser ones, for a routine whose own
    /// calls go a step beyond it.
    pub preconditions: Vec<String>,
    pub excuse: Excuse,
    pub(super) conditions: Vec<Condition>,
    pub(super) demand: Option<Demand>,
}

impl Assumption {
    /// Whether keeping to it puts elements in another order, rather than limiting the answers.
    pub fn rearranges(&self) -> bool {
        self.demand
            .is_some_and(|demand| !matches!(demand, Demand::Distinct(_)))
    }
}

/// The failures that are no fault on an input that breaks an assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excuse {
    Anything,
    /// Reaching for an element that is not there.
    Absence,
    /// Never ending.
    Endlessness,
    /// The assumption only names a boundary, such as an empty list, that a routine should handle
    /// unless its PRE excludes it.
    Nothing,
}

impl Excuse {
    pub fn covers(self, code: Code) -> bool {
        match self {
            Excuse::Anything => true,
            Excuse::Nothing => false,
            Excuse::Absence => matches!(
                code,
                Code::IndexOutOfRange | Code::NullPointer | Code::Precondition | Code::Assertion
            ),
            Excuse::Endlessness => matches!(
                code,
                Code::StepLimit | Code::StackOverflow | Code::MemoryLimit | Code::Overflow
            ),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Legality {
    pub(super) assumptions: Vec<Assumption>,
    /// The demands that hold for every input.
    pub(super) stated_demands: Vec<Demand>,
    roles: FxHashMap<Unknown, Role>,
}

impl Legality {
    pub(super) fn of(program: &Program, routine: &Operation, stated: &[Condition]) -> Legality {
        let mut legality = assumptions::find(program, routine, stated);
        legality
            .stated_demands
            .extend(stated::demands(program, routine.routine));
        legality
    }

    pub(super) fn role(&self, number: Unknown) -> Role {
        self.roles.get(&number).copied().unwrap_or_default()
    }
}
