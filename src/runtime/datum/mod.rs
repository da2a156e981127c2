//! Plain values, which can be put on a machine and read back from one.

mod read;
mod write;

use std::cmp::Ordering;

pub(super) use self::write::MISTYPED;
use super::memory::Value;
use crate::check::Container;

/// A value that needs no machine. Two that are read back are equal if a program cannot tell them
/// apart, but for the order of a set.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Datum {
    /// Given in the place of arrays with constant bounds, it makes them.
    Unassigned,
    /// `inf` is `i64::MAX`, and `-inf` its negation.
    Int(i64),
    Real(f64),
    Bool(bool),
    Char(char),
    String(String),
    /// An enumeration's constant, by position.
    Enum(i64),
    Array {
        lower: i64,
        items: Vec<Datum>,
    },
    Tuple(Vec<Datum>),
    Null,
    /// A pointer to a cell of its own, which holds this.
    Pointer(Box<Datum>),
    /// The items are in the order of the container's literal, and only a tree or a container that
    /// has one can be given. A set is read sorted, a counter as its count, a tree as nothing or as
    /// `[left, element, right]`, a priority queue as tuples of an element and its priority, and a
    /// union-find as sets.
    Container {
        kind: Container,
        items: Vec<Datum>,
    },
    /// Only given: a value that is on the machine already.
    Held(Held),
    /// A pointer to the same cell as an earlier [`Datum::Pointer`] of this value, by its position
    /// among them, from 0.
    Shared(usize),
    /// Only read: a dangling pointer, or a destroyed container.
    Freed,
    /// Only read: a part beyond the size that is read.
    TooDeep,
}

/// A value that a [`Harness`](super::Harness) keeps until it is reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Held(pub(super) Value);

impl PartialOrd for Held {
    fn partial_cmp(&self, other: &Held) -> Option<Ordering> {
        (self == other).then_some(Ordering::Equal)
    }
}

impl PartialOrd for Container {
    fn partial_cmp(&self, other: &Container) -> Option<Ordering> {
        self.name().partial_cmp(other.name())
    }
}
