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
mod emit;
mod expressions;
mod literals;
mod loops;
mod operators;
mod places;
mod routines;
mod specialise;
mod statements;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use self::builder::Builder;
use super::code::{Code, Function, Instance};
use super::instruction::Instruction;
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
        in_contract: false,
    };
    Unit::new(Code::new(Arc::clone(program)))
        .finish(root, None)
        .map(Arc::new)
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
    let extended = Code {
        program: Arc::clone(probe),
        specialised: OnceLock::new(),
        ..code.clone()
    };
    Unit::new(extended).finish(root, Some(host))
}

/// The state that the functions being compiled share.
struct Unit {
    code: Code,
    /// How many specialisations each routine has.
    specialisations: FxHashMap<RoutineId, usize>,
    /// Whether each routine may change an array through a pointer.
    heap_writers: FxHashMap<RoutineId, bool>,
    error: Option<Box<Diagnostic>>,
}

impl Unit {
    fn new(code: Code) -> Unit {
        Unit {
            code,
            specialisations: FxHashMap::default(),
            heap_writers: FxHashMap::default(),
            error: None,
        }
    }

    /// Adds a function, to be compiled in its turn.
    fn declare(&mut self, instance: Instance) -> u32 {
        let hidden =
            instance.in_contract || self.code.program[instance.routine].span.file.is_library();

        self.code.functions.push(Function {
            instance,
            entry: 0,
            hidden,
            variables: Vec::new(),
            first_temporary: 0,
            shown: Vec::new(),
            kept: Vec::new(),
        });
        self.code.functions.len() as u32 - 1
    }

    fn finish(mut self, root: Instance, host: Option<&Function>) -> Result<Code, Box<Diagnostic>> {
        let program = Arc::clone(&self.code.program);
        let first_instruction = self.code.instructions.len();
        let root = self.declare(root);
        let mut next = root;
        while (next as usize) < self.code.functions.len() && self.error.is_none() {
            let builder = Builder::new(&program, &mut self, next);
            if next == root {
                builder.root(host)
            } else {
                builder.routine()
            }
            next += 1;
        }
        // Until now a call has named its function, whose entry may not have been known.
        for instruction in &mut self.code.instructions[first_instruction..] {
            if let Instruction::Call { target, .. } = instruction {
                *target = self.code.functions[*target as usize].entry;
            }
        }
        self.error.map_or(Ok(self.code), Err)
    }
}
