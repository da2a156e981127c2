//! Guesses what each number among the parameters stands for, in an input of some size.
//!
//! The guess goes by names, so whoever relies on it shows the call that it led to.

use super::{Inputs, Operation, Parameter};
use crate::check::{Program, TypeKind};

const LOW_INDEX: &[&str] = &[
    "lo", "low", "l", "lft", "left", "i", "from", "first", "start", "begin", "izq", "ini",
    "inicio", "desde", "source", "origen", "v", "s",
];
const MIDDLE_INDEX: &[&str] = &["mid", "middle", "med", "medio"];
const SOUGHT: &[&str] = &[
    "x", "e", "key", "elem", "value", "target", "wanted", "clave", "valor", "buscado",
];
const SIZE: &[&str] = &[
    "n", "size", "k", "m", "exp", "exponent", "count", "cant", "cantidad",
];

/// Where a number stands among the numbers from 1 to the size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    Zero,
    First,
    Middle,
    BeforeLast,
    Last,
    Beyond,
}

impl Placement {
    pub fn at(self, size: u64) -> i64 {
        let size = i64::try_from(size).unwrap_or(i64::MAX - 1);
        match self {
            Placement::Zero => 0,
            Placement::First => 1,
            Placement::Middle => size - size / 2,
            Placement::BeforeLast => size - 1,
            Placement::Last => size,
            Placement::Beyond => size.saturating_add(1),
        }
    }
}

impl Inputs {
    /// A placement for each of [`Inputs::numbers`]. Beside a collection, a number is an end or the
    /// middle of it, a value that it lacks, or else the size. With none, one number is the size
    /// and the others are 1. All the numbers of a definition are the size, since most count down.
    pub fn placements(&self, program: &Program) -> Vec<Placement> {
        let Some(routine) = self.header.routine() else {
            return Vec::new();
        };
        let variables = self.numbers();
        let mut numbers: Vec<&Parameter> = routine.inputs().collect();
        numbers.retain(|parameter| variables.contains(&parameter.variable));
        let size = size_among(&numbers);
        let place = |number: &Parameter| match has_collection(routine) {
            _ if program.is_definition(routine.routine) => Placement::Last,
            true => beside_collection(program, number),
            false if size == Some(number) => Placement::Last,
            false => Placement::First,
        };
        numbers.iter().map(|number| place(number)).collect()
    }
}

fn has_collection(routine: &Operation) -> bool {
    !routine.sizes.is_empty()
}

fn is_named(parameter: &Parameter, names: &[&str]) -> bool {
    names.contains(&parameter.name.to_lowercase().as_str())
}

fn beside_collection(program: &Program, number: &Parameter) -> Placement {
    let ty = program[number.variable].ty;
    if is_named(number, SOUGHT) {
        Placement::Beyond
    } else if is_named(number, LOW_INDEX) {
        Placement::First
    } else if is_named(number, MIDDLE_INDEX) {
        Placement::Middle
    } else if matches!(program.types.kind(ty), TypeKind::Param(_)) {
        Placement::Beyond
    } else {
        Placement::Last
    }
}

fn size_among<'p>(numbers: &[&'p Parameter]) -> Option<&'p Parameter> {
    let integers = || numbers.iter().filter(|number| number.shape.is_integer());
    let mut names = SIZE.iter();
    let named = names.find_map(|&name| integers().find(|number| is_named(number, &[name])));
    named.or_else(|| integers().next_back()).copied()
}
