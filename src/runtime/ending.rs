//! The ways in which a call of a harness can end.

use super::datum::Held;
use crate::diagnostic::Diagnostic;

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Returned(Returned),
    Refused(Refusal),
    Failed(Box<Diagnostic>),
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Returned {
    pub result: Option<Held>,
    /// The final value of each parameter.
    pub arguments: Vec<Held>,
}

/// The reason that a routine's own header turns a call away. A parameter is given by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The precondition is false, or evaluating it fails.
    Precondition,
    /// The argument has a negative integer where its type says `nat`.
    Negative { parameter: usize },
    /// The argument's dimension, counted from 0, must have these bounds.
    Bounds {
        parameter: usize,
        dimension: usize,
        expected: (i64, i64),
    },
    /// The argument is missing, or is of another type.
    Mistyped { parameter: usize },
}
