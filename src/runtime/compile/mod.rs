//! From a checked program to register code. Each generic routine is compiled once for each choice
//! of its types, and only what the root reaches is compiled at all.

mod aliasing;
mod assertions;
mod binding;
mod bounds;
mod builder;
mod builtins;
mod calls;
mod conditions;
mod constants;
mod emit;
mod expressions;
mod guards;
mod literals;
mod loops;
mod naturals;
mod operators;
mod places;
mod routines;
mod shortcuts;
mod specialise;
mod statements;
mod unit;

use std::sync::Arc;

use self::unit::Unit;
use super::code::{Code, Instance};
use crate::check::{Program, RoutineId};
use crate::diagnostic::{self, Diagnostic};
use crate::text;

/// Compiles `root`, a routine with no parameters whose `blocking_errors` are none. It fails only on
/// a program beyond the machine's limits.
pub fn compile(program: &Arc<Program>, root: RoutineId) -> Result<Arc<Code>, Box<Diagnostic>> {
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
    let mut unit = Unit::new(Code::new(Arc::clone(program)));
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

/// `code` with a deferred function compiled.
pub(super) fn compile_deferred(code: &Code, function: u32) -> Result<Code, Box<Diagnostic>> {
    let mut unit = Unit::new(code.clone());
    unit.schedule(function);
    unit.finish()
}
