//! What the calls of a recursive routine have in common: arguments that never change, and whole
//! subproblems that are solved again.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::debugger::{Execution, VariableKind, print};
use crate::syntax::ast::Mode;

/// Arguments are compared as text. One that is longer than this cannot be compared.
const LONGEST_COMPARED: usize = 500;

/// The calls of one routine so far. Each fact has the tick at which it came to hold, so that the
/// same moment looks the same however far the replay has gone.
pub(super) struct Subproblems {
    pub routine: SmolStr,
    parameters: Vec<Parameter>,
    /// A hash of each distinct list of arguments.
    seen: FxHashSet<u64>,
    /// The tick of each call, with how many of the calls up to it were distinct.
    calls: Vec<(u64, usize)>,
    recursive_from: Option<u64>,
    incomparable_from: Option<u64>,
}

struct Parameter {
    name: SmolStr,
    /// The argument of the first call; none if it is `out` or cannot be compared.
    first: Option<String>,
    varies_from: Option<u64>,
}

/// The summary of a recursive routine's calls at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recursion {
    pub routine: SmolStr,
    pub calls: usize,
    /// Absent if some arguments were too long to compare.
    pub distinct: Option<usize>,
    pub fixed: Vec<FixedArgument>,
}

/// An argument that is the same in every call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FixedArgument {
    pub position: usize,
    pub name: SmolStr,
    pub value: String,
}

impl Subproblems {
    pub fn new(routine: SmolStr) -> Subproblems {
        Subproblems {
            routine,
            parameters: Vec::new(),
            seen: FxHashSet::default(),
            calls: Vec::new(),
            recursive_from: None,
            incomparable_from: None,
        }
    }

    pub fn is_recursive(&self) -> bool {
        self.recursive_from.is_some()
    }

    pub fn note_recursion(&mut self, tick: u64) {
        self.recursive_from.get_or_insert(tick);
    }

    /// Notes the call that made `frame`, and tells whether an earlier one had the same arguments.
    pub fn note_call(&mut self, execution: &dyn Execution, frame: usize, tick: u64) -> bool {
        let mut hasher = DefaultHasher::new();
        let mut is_comparable = true;
        let mut variables = execution.variables(frame);
        variables.retain(|variable| matches!(variable.kind, VariableKind::Parameter(_)));
        for (position, variable) in variables.into_iter().enumerate() {
            let is_given = variable.kind != VariableKind::Parameter(Mode::Out);
            let text = is_given.then(|| print(execution, &variable.place, LONGEST_COMPARED));
            let argument = text.filter(|text| !text.ends_with('…'));
            is_comparable &= argument.is_some() || !is_given;
            argument.hash(&mut hasher);
            self.note_argument(position, variable.name, argument, tick);
        }
        if !is_comparable {
            self.incomparable_from.get_or_insert(tick);
        }
        let is_new = self.seen.insert(hasher.finish());
        self.calls.push((tick, self.seen.len()));
        is_comparable && !is_new
    }

    fn note_argument(&mut self, position: usize, name: SmolStr, text: Option<String>, tick: u64) {
        match self.parameters.get_mut(position) {
            Some(parameter) if parameter.first == text => {}
            Some(parameter) => {
                parameter.varies_from.get_or_insert(tick);
            }
            None => self.parameters.push(Parameter {
                name,
                first: text,
                varies_from: None,
            }),
        }
    }

    /// The calls made by `tick`, if the routine is recursive. What is recursive and what is fixed
    /// are judged at the later `horizon`, so that rows do not change form from step to step.
    pub fn summary(&self, tick: u64, horizon: u64) -> Option<Recursion> {
        let holds = |from: Option<u64>| from.is_some_and(|from| from <= horizon);
        let calls = self.calls.partition_point(|&(made, _)| made <= tick);
        let &(_, distinct) = self.calls[..calls].last()?;
        let mut fixed = Vec::new();
        for (position, parameter) in self.parameters.iter().enumerate() {
            if let Some(value) = &parameter.first
                && !holds(parameter.varies_from)
            {
                fixed.push(FixedArgument {
                    position,
                    name: parameter.name.clone(),
                    value: value.clone(),
                });
            }
        }
        // Rows with no arguments left would not show why a recursion fails to end.
        if fixed.len() == self.parameters.len() {
            fixed.clear();
        }
        holds(self.recursive_from).then(|| Recursion {
            routine: self.routine.clone(),
            calls,
            distinct: (!holds(self.incomparable_from)).then_some(distinct),
            fixed,
        })
    }
}
