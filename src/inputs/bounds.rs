//! Solves the bounds of a header's arrays for the variables in them.

use super::Operation;
use super::header::Array;
use super::term::{Lookup, Term, Unknown};
use crate::check::VarId;

/// How many values of a variable to try before its arrays have an element.
const LONGEST_SCAN: i64 = 256;

fn length_of(array: &Array, known: Lookup) -> Option<i64> {
    let upper = array.upper.as_ref()?.value(known)?;
    upper
        .checked_sub(array.lower.as_ref()?.value(known)?)?
        .checked_add(1)
}

fn arrays_sized_by(operation: &Operation, variable: VarId) -> Vec<&Array> {
    let mut arrays = operation.arrays();
    arrays.retain(|array| {
        let upper = array.upper.as_ref();
        upper.is_some_and(|upper| upper.mentions(Unknown::Number(variable)))
    });
    arrays
}

/// The least value of `variable` that leaves an element in each array that it sizes.
pub(super) fn least_value(operation: &Operation, variable: VarId, known: Lookup) -> i64 {
    let arrays = arrays_sized_by(operation, variable);
    let lower_of = |array: &&Array| array.lower.as_ref()?.value(known);
    let is_plain = |array: &&&Array| array.upper == Some(Term::number(variable));
    let start = arrays.iter().filter(is_plain).filter_map(lower_of).max();
    let start = start.unwrap_or(0);
    let fills_all = |&value: &i64| {
        let supposed = |other| match other {
            Unknown::Number(id) if id == variable => Some(value),
            _ => known(other).or(Some(1)),
        };
        let mut lengths = arrays
            .iter()
            .filter_map(|array| length_of(array, &supposed));
        lengths.all(|length| length >= 1)
    };
    let mut values = start..start.saturating_add(LONGEST_SCAN);
    values.find(fills_all).unwrap_or(start)
}

/// The answer for the `nth` size that gives its first array `length` elements, when every other
/// variable is 1.
pub(super) fn size_with_length(operation: &Operation, nth: usize, length: i64) -> Option<i64> {
    let Some(variable) = operation.sizes.get(nth)?.variable else {
        return Some(length);
    };
    let array = *arrays_sized_by(operation, variable).first()?;
    let least = least_value(operation, variable, &|_| Some(1));
    let length_at = |value: i64| {
        let supposed = |other| {
            Some(if other == Unknown::Number(variable) {
                value
            } else {
                1
            })
        };
        length_of(array, &supposed).unwrap_or(i64::MAX)
    };
    let mut values = least..least.saturating_add(4 * length + 4);
    let value = values.find(|&value| length_at(value) >= length)?;
    (length_at(value) == length).then_some(value - least + 1)
}
