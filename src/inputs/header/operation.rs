//! One routine's header, and the part that the routine plays in an abstract type.

use smol_str::SmolStr;

use super::shape::Array;
use super::{Scalar, Shape};
use crate::check::{RoutineId, Ty, VarId};
use crate::syntax::ast::Mode;

const DESTROYERS: &[&str] = &["destroy", "destru", "free", "liberar", "dispose"];
const COPIERS: &[&str] = &["copy", "copia", "clon"];
/// The operations that the course defines only where there is an element.
const PARTIAL: &[&str] = &[
    "head", "tail", "top", "pop", "first", "dequeue", "get", "root", "left", "right", "last", "dec",
];
/// Operations that take a value and yet add nothing.
const REMOVERS: &[&str] = &[
    "elim", "remov", "del", "take", "drop", "borr", "sac", "quit", "tom", "tir",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    pub routine: RoutineId,
    pub name: SmolStr,
    /// The name without that of its abstract type: `empty` for `empty_stack`.
    pub plain_name: String,
    /// The value of each type variable.
    pub types: Vec<Ty>,
    pub parameters: Vec<Parameter>,
    /// How many parameters a call writes. The rest are a definition's data, passed by name.
    pub arity: usize,
    pub result: Option<Shape>,
    pub bound_variables: Vec<VarId>,
    /// The variables that only say where arrays start.
    pub low_bounds: Vec<(VarId, Scalar)>,
    pub sizes: Vec<Size>,
    pub has_precondition: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub variable: VarId,
    pub name: SmolStr,
    pub mode: Mode,
    pub shape: Shape,
}

/// A length that varies by itself: a variable in upper bounds, or a parameter such as a list.
#[derive(Clone, Debug, PartialEq)]
pub struct Size {
    pub name: SmolStr,
    /// The variable in the bounds, if the size is one.
    pub variable: Option<VarId>,
    /// The first parameter that has this size.
    pub parameter: VarId,
    /// The type of the variable.
    pub scalar: Scalar,
}

/// What an operation does to the values of its abstract type. Sequences prefer the earlier kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Adder,
    /// Changes a value, and takes nothing else.
    Remover,
    /// Changes a value in any other way.
    Mutator,
    /// Makes a value of others, which it may share.
    Combiner,
    Copier,
    Observer,
    Constructor,
    Destroyer,
}

impl Operation {
    pub fn inputs(&self) -> impl Iterator<Item = &Parameter> {
        let parameters = self.parameters.iter();
        parameters.filter(|parameter| parameter.mode != Mode::Out)
    }

    /// Every dimension of every parameter.
    pub fn arrays(&self) -> Vec<&Array> {
        let parameters = self.parameters.iter();
        parameters.flat_map(|each| each.shape.arrays()).collect()
    }

    /// The scalar parameters that no bound fixes.
    pub fn numbers(&self) -> impl Iterator<Item = (VarId, Scalar)> {
        let is_in_bounds = |variable: VarId| {
            self.low_bounds.iter().any(|&(low, _)| low == variable)
                || self
                    .sizes
                    .iter()
                    .any(|size| size.variable == Some(variable))
        };
        let free = self
            .inputs()
            .filter(move |input| !is_in_bounds(input.variable));
        free.filter_map(|input| Some((input.variable, input.shape.scalar()?)))
    }

    /// Whether the routine, by its name, frees its one parameter.
    pub fn is_named_as_destroyer(&self) -> bool {
        self.parameters.len() == 1 && self.result.is_none() && self.is_named(DESTROYERS)
    }

    /// Whether the routine is named like one that the course defines only on what is not empty.
    pub fn is_named_as_partial(&self) -> bool {
        let first_word = self.name.split('_').next().unwrap_or_default();
        self.inputs().count() == 1
            && (PARTIAL.contains(&first_word) || PARTIAL.contains(&self.plain_name.as_str()))
    }

    fn is_named(&self, stems: &[&str]) -> bool {
        stems.iter().any(|stem| self.plain_name.starts_with(stem))
    }

    /// The part that the operation plays in the `nth` abstract type.
    pub fn kind(&self, nth: usize) -> Kind {
        let own = Shape::Abstract(nth);
        let has = |mode| {
            let mut parameters = self.parameters.iter();
            parameters.any(|parameter| parameter.shape == own && parameter.mode == mode)
        };

        let makes_one = self.result.as_ref() == Some(&own) || has(Mode::Out);
        let takes_others = self.inputs().any(|input| input.shape != own);
        let is_unary = self.inputs().count() == 1;
        if !has(Mode::In) && !has(Mode::InOut) {
            Kind::Constructor
        } else if self.is_named_as_destroyer() {
            Kind::Destroyer
        } else if has(Mode::InOut) {
            if self.plain_name.starts_with("inc") || (takes_others && !self.is_named(REMOVERS)) {
                Kind::Adder
            } else if is_unary {
                Kind::Remover
            } else {
                Kind::Mutator
            }
        } else if makes_one && is_unary && self.is_named(COPIERS) {
            Kind::Copier
        } else if makes_one {
            Kind::Combiner
        } else {
            Kind::Observer
        }
    }
}

/// The name of an operation of the type `owner`, without the affixes that the library allows.
pub fn canonical_name(name: &str, owner: &str) -> String {
    let name = name.to_lowercase().replace('_', "");
    let owner = owner.to_lowercase().replace('_', "");
    let stripped = name.strip_suffix(&owner).or(name.strip_prefix(&owner));
    match stripped.filter(|rest| !rest.is_empty()).unwrap_or(&name) {
        "incr" => "inc".to_owned(),
        "decr" => "dec".to_owned(),
        plain => plain.to_owned(),
    }
}
