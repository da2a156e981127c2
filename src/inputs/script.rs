//! An input as plain data: calls to make one after another.

use super::Choices;
use crate::runtime::Datum;

/// Most scripts are one call. Values of abstract types are built by the calls before it.
#[derive(Clone, Debug, Default)]
pub struct Script {
    pub steps: Vec<Step>,
    /// The answers that the script was made from.
    pub choices: Choices,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// A position in `Header::operations`.
    pub operation: usize,
    pub arguments: Vec<Argument>,
    /// The values of the routine's bound variables, in order.
    pub bounds: Vec<i64>,
    /// The variable that keeps a result of an abstract type.
    pub result: Option<usize>,
    pub stage: Stage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The step makes an argument for the call.
    Building,
    /// The call itself, or one of a sequence of operations.
    Call,
    /// The step only shows what the calls have done.
    Observing,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub datum: Datum,
    /// The variables that stand for the unassigned parts of `datum`, in order. For an `out`
    /// parameter of an abstract type, the variable that receives the value.
    pub variables: Vec<usize>,
}

impl Argument {
    pub fn value(datum: Datum) -> Argument {
        Argument {
            datum,
            variables: Vec::new(),
        }
    }

    pub fn variable(variable: usize) -> Argument {
        Argument {
            datum: Datum::Unassigned,
            variables: vec![variable],
        }
    }

    /// The variable that is the whole argument.
    pub fn as_variable(&self) -> Option<usize> {
        match (&self.datum, &self.variables[..]) {
            (Datum::Unassigned, &[variable]) => Some(variable),
            _ => None,
        }
    }
}

/// The values directly inside `datum`.
pub(super) fn parts_mut(datum: &mut Datum) -> &mut [Datum] {
    match datum {
        Datum::Array { items, .. } | Datum::Tuple(items) | Datum::Container { items, .. } => items,
        Datum::Pointer(cell) => std::slice::from_mut(cell),
        _ => &mut [],
    }
}
