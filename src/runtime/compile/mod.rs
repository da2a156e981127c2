//! From a checked program to register code. Each generic routine is compiled once for each choice
//! of its types, and only what the root reaches is compiled at all.

mod aliasing;
mod assertions;
mod binding;
mod bounds;
mod builder;
mod builtins;
mod calls;
mod closers;
mod conditions;
mod constants;
mod definitions;
mod elements;
mod emit;
mod expressions;
mod folds;
mod guards;
mod invariants;
mod linked;
mod literals;
mod loops;
mod naturals;
mod operators;
mod places;
mod recursion;
mod routines;
mod shortcuts;
mod specialise;
mod statements;
mod unit;

use std::sync::Arc;

pub use self::recursion::is_recursive;
use self::unit::Unit;
use super::code::{Code, Instance, Options};
use crate::check::{Program, RoutineId, Ty};
use crate::diagnostic::{self, Diagnostic};
use crate::text;

/// Compiles `root`, a routine with no parameters whose `blocking_errors` are none. It fails only on
/// a program beyond the machine's limits.
pub fn compile(program: &Arc<Program>, root: RoutineId) -> Result<Arc<Code>, Box<Diagnostic>> {
    compile_with(program, root, Options::default())
}

pub fn compile_with(
    program: &Arc<Program>,
    root: RoutineId,
    options: Options,
) -> Result<Arc<Code>, Box<Diagnostic>> {
    if !program[root].parameters.is_empty() {
        let name = &program[root].name;
        let message = text!(
            "`{name}` cannot be run by itself: it takes arguments",
            "`{name}` no se puede ejecutar solo: lleva argumentos"
        );
        let code = diagnostic::Code::ArgumentCount;
        return Err(Diagnostic::error(code, program[root].span, message).into());
    }
    let root = Instance {
        routine: root,
        types: Vec::new(),
        promises: Vec::new(),
        in_contract: false,
    };
    let mut unit = Unit::new(Code::new(Arc::clone(program), options));
    unit.compile_root(root, None);
    unit.finish().map(Arc::new)
}

/// `code` with one more function: the start of `probe`, which sees the variables of function
/// `host`.
pub(super) fn compile_probe(
    code: &Code,
    probe: &Arc<Program>,
    host: u32,
) -> Result<Code, Box<Diagnostic>> {
    let host = &code.functions[host as usize];
    let root = Instance {
        routine: probe.start.unwrap_or(host.instance.routine),
        ..host.instance.clone()
    };
    let mut unit = Unit::new(Code {
        program: Arc::clone(probe),
        ..code.clone()
    });
    unit.compile_root(root, Some(host));
    unit.finish()
}

/// `code` with two more functions: `routine`, and one that only checks its header. A type variable
/// beyond `types` is `int`.
pub(super) fn compile_callable(
    code: &Code,
    routine: RoutineId,
    types: &[Ty],
) -> Result<(Code, [u32; 2]), Box<Diagnostic>> {
    let parameters = code.program[routine].type_params.iter().copied();
    let types = types.iter().copied().chain(std::iter::repeat(Ty::INT));
    let instance = Instance {
        routine,
        types: parameters.zip(types).collect(),
        promises: Vec::new(),
        in_contract: false,
    };
    let mut unit = Unit::new(code.clone());
    let header = unit.compile_header(instance.clone());
    let function = unit.function_for(instance, header);
    if unit.code.functions[function as usize].is_deferred {
        unit.schedule(function);
    }
    Ok((unit.finish()?, [function, header]))
}

/// `code` with a deferred function compiled.
pub(super) fn compile_deferred(code: &Code, function: u32) -> Result<Code, Box<Diagnostic>> {
    let mut unit = Unit::new(code.clone());
    unit.schedule(function);
    unit.finish()
}
