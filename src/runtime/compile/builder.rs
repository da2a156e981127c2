//! The state of compiling one function: its registers, and which variables surely have values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::emit::Pending;
use super::unit::Unit;
use crate::check::{Program, Ty, VarId};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{Function, Home};
use crate::runtime::instruction::Reg;
use crate::runtime::shape::{Kind, MAX_TUPLE_WORDS, Shape, ShapeId};

use crate::syntax::ast::NodeId;
use crate::text;
use crate::text::{Span, Text};

/// Leaves room for a whole tuple after the last register, so that no register's number can wrap.
const MAX_REGISTERS: usize = Reg::MAX as usize - 2 * MAX_TUPLE_WORDS;

pub struct Builder<'u> {
    pub program: &'u Program,
    pub unit: &'u mut Unit,
    pub id: u32,
    pub homes: FxHashMap<VarId, Home>,
    /// The registers that hold the bounds evaluated at declarations still in scope.
    pub evaluated: Vec<(Span, Reg)>,
    /// The register that each index was last evaluated into.
    pub indices: FxHashMap<NodeId, Reg>,
    /// The first free register. Temporaries are taken and released like a stack.
    pub free: Reg,
    /// No register below this one is released.
    pub pinned: Reg,
    pub assigned: Assigned,
    pub in_contract: bool,
    /// How many blocks enclose the statement being compiled.
    pub nesting: usize,
    /// How many expressions and constants enclose the expression being compiled.
    pub depth: usize,
    pub pending: Pending,
    /// The shapes of the program's types that this function has asked for.
    pub shapes: FxHashMap<Ty, ShapeId>,
}

/// The variables that have a value on every path to this point, and so need no check.
#[derive(Default)]
pub struct Assigned {
    set: FxHashSet<VarId>,
    order: Vec<VarId>,
}

impl Assigned {
    pub fn contains(&self, variable: VarId) -> bool {
        self.set.contains(&variable)
    }

    pub fn insert(&mut self, variable: VarId) {
        if self.set.insert(variable) {
            self.order.push(variable);
        }
    }

    pub fn mark(&self) -> usize {
        self.order.len()
    }

    /// Forgets the variables inserted since `mark`, and returns them.
    pub fn roll_back(&mut self, mark: usize) -> FxHashSet<VarId> {
        let undone: FxHashSet<VarId> = self.order.drain(mark..).collect();
        for variable in &undone {
            self.set.remove(variable);
        }
        undone
    }
}

impl<'u> Builder<'u> {
    pub fn new(program: &'u Program, unit: &'u mut Unit, id: u32) -> Builder<'u> {
        let function = &mut unit.code.functions[id as usize];
        let entry = unit.code.instructions.len() as u32;
        function.entry = Some(entry);
        Builder {
            pending: Pending::new(program[function.instance.routine].span, entry),
            in_contract: function.instance.in_contract,
            program,
            unit,
            id,
            homes: FxHashMap::default(),
            evaluated: Vec::new(),
            indices: FxHashMap::default(),
            free: 0,
            pinned: 0,
            assigned: Assigned::default(),
            nesting: 0,
            depth: 0,
            shapes: FxHashMap::default(),
        }
    }

    pub fn function(&self) -> &Function {
        &self.unit.code.functions[self.id as usize]
    }

    pub fn function_mut(&mut self) -> &mut Function {
        &mut self.unit.code.functions[self.id as usize]
    }

    /// Records that the program is beyond a limit. Compiling goes on, but its result is dropped.
    pub fn exceed_limit(&mut self, message: Text) {
        let span = self.pending.step;
        self.unit
            .error
            .get_or_insert_with(|| Box::new(Diagnostic::error(Code::TooComplex, span, message)));
    }

    pub fn take(&mut self, size: u16) -> Reg {
        let first = self.free;
        let end = usize::from(first) + usize::from(size);
        if end > MAX_REGISTERS {
            self.exceed_limit(text!(
                "this routine is too large to run: its variables take more than {MAX_REGISTERS} \
                 words",
                "esta rutina es demasiado grande para ejecutarla: sus variables ocupan más de \
                 {MAX_REGISTERS} palabras"
            ));
            return 0;
        }
        self.free = end as Reg;
        self.unit.code.widest_frame = self.unit.code.widest_frame.max(end);
        first
    }

    pub fn take_for(&mut self, shape: ShapeId) -> Reg {
        self.take(self.layout(shape).size)
    }

    /// Runs `work`, and then releases the registers that it took.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let free = self.free;
        let result = work(self);
        self.free = free.max(self.pinned);
        result
    }

    pub fn layout(&self, shape: ShapeId) -> &Shape {
        &self.unit.code.shapes[shape]
    }

    pub fn is_real(&self, shape: ShapeId) -> bool {
        matches!(self.layout(shape).kind, Kind::Real)
    }
}
