//! The functions that are compiled together, and the calls between them.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use crate::check::{RoutineId, VarId};
use crate::diagnostic::Diagnostic;
use crate::runtime::code::{Code, Function, Instance};
use crate::runtime::instruction::Instruction;
use crate::syntax::ast::NodeId;

/// Further specialisations of one routine wait until a run calls them.
const MOST_EAGER_INSTANCES: usize = 200;

pub struct Unit {
    pub code: Code,
    pub error: Option<Box<Diagnostic>>,
    /// The routines that may change or free an array through a pointer.
    pub heap_writers: OnceCell<FxHashSet<RoutineId>>,
    /// The mentions of constants that cannot lead to a change of their containers.
    pub harmless_mentions: OnceCell<FxHashSet<NodeId>>,
    /// The variables that may be given an element of an array or a container.
    pub element_holders: OnceCell<FxHashSet<VarId>>,
    /// The functions that are specialisations of each routine.
    specialisations: FxHashMap<RoutineId, Vec<u32>>,
    scheduled: VecDeque<u32>,
    /// The instructions from here on are new, and their calls are not linked yet.
    first_instruction: usize,
}

impl Unit {
    pub fn new(mut code: Code) -> Unit {
        // The types are about to grow.
        code.specialised.take();
        let mut specialisations: FxHashMap<RoutineId, Vec<u32>> = FxHashMap::default();
        for (id, function) in (0..).zip(&code.functions) {
            specialisations
                .entry(function.instance.routine)
                .or_default()
                .push(id);
        }
        Unit {
            first_instruction: code.instructions.len(),
            code,
            error: None,
            heap_writers: OnceCell::new(),
            harmless_mentions: OnceCell::new(),
            element_holders: OnceCell::new(),
            specialisations,
            scheduled: VecDeque::new(),
        }
    }

    pub fn compile_root(&mut self, root: Instance, host: Option<&Function>) {
        let program = Arc::clone(&self.code.program);
        let root = self.declare(root, false);
        Builder::new(&program, self, root).root(host);
    }

    pub fn compile_header(&mut self, instance: Instance) -> u32 {
        let program = Arc::clone(&self.code.program);
        let header = self.declare(instance, false);
        Builder::new(&program, self, header).header();
        header
    }

    /// The function for `instance`, which is compiled in its turn or when a run needs it.
    pub fn function_for(&mut self, instance: Instance, caller: u32) -> u32 {
        if let Some(&known) = self.code.instances.get(&instance) {
            return known;
        }
        let is_deferred = self.may_never_end(&instance, caller);
        let id = self.declare(instance.clone(), is_deferred);
        self.specialisations
            .entry(instance.routine)
            .or_default()
            .push(id);
        self.code.instances.insert(instance, id);
        if !is_deferred {
            self.schedule(id);
        }
        id
    }

    /// A recursion that makes its types larger has no last specialisation, so only a run can tell
    /// how many are needed.
    fn may_never_end(&self, instance: &Instance, caller: u32) -> bool {
        let Some(earlier) = self.specialisations.get(&instance.routine) else {
            return false;
        };
        let instance_of = |function: u32| &self.code.functions[function as usize].instance;
        let size = |instance: &Instance| -> u32 {
            instance
                .types
                .iter()
                .map(|&(_, ty)| self.code.shapes.types.size(ty))
                .sum()
        };
        let is_library = self.code.program[instance.routine].span.file.is_library();
        let has_grown = size(instance) > size(instance_of(earlier[0]));
        !is_library
            && !instance_of(caller).types.is_empty()
            && (has_grown || earlier.len() >= MOST_EAGER_INSTANCES)
    }

    fn declare(&mut self, instance: Instance, is_deferred: bool) -> u32 {
        let is_library = self.code.program[instance.routine].span.file.is_library();
        self.code.functions.push(Function {
            hidden: instance.in_contract || is_library,
            instance,
            entry: None,
            precondition: 0..0,
            is_deferred,
            variables: Vec::new(),
            first_temporary: 0,
            shown: Vec::new(),
            kept: Vec::new(),
            last_miss: None,
            missed_guards: Vec::new(),
            remembered: None,
        });
        self.code.functions.len() as u32 - 1
    }

    pub fn schedule(&mut self, function: u32) {
        self.code.functions[function as usize].is_deferred = false;
        self.scheduled.push_back(function);
    }

    /// Compiles the scheduled functions, and all that these schedule.
    pub fn finish(mut self) -> Result<Code, Box<Diagnostic>> {
        let program = Arc::clone(&self.code.program);
        while self.error.is_none()
            && let Some(function) = self.scheduled.pop_front()
        {
            Builder::new(&program, &mut self, function).routine();
        }
        if let Some(error) = self.error {
            return Err(error);
        }
        self.link();
        Ok(self.code)
    }

    /// Until it is linked, a call names its function, whose entry may not have been known.
    fn link(&mut self) {
        let Code {
            instructions,
            functions,
            ..
        } = &mut self.code;
        for pc in 0..instructions.len() {
            let follows_instantiation =
                pc > 0 && matches!(instructions[pc - 1], Instruction::Instantiate { .. });
            if let Instruction::Call { target, .. } = &mut instructions[pc]
                && (follows_instantiation || pc >= self.first_instruction)
                && let Some(entry) = functions[*target as usize].entry
            {
                *target = entry;
                if follows_instantiation {
                    instructions[pc - 1] = Instruction::Nop;
                }
            }
        }
    }
}
