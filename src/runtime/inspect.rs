//! Looks into a paused or ended machine, one level of one value at a time.

use std::sync::Arc;

use smol_str::SmolStr;

use super::code::{Function, Home, Loop};
use super::fault::Fault;
use super::heap::Cell;
use super::instruction::{Instruction, Pc, Place};
use super::machine::Machine;
use super::memory::{Address, Value};
use super::print::Printer;
use super::shape::Kind;
use super::word::{self, NULL, UNASSIGNED};
use crate::check::{Container, Program, RoutineId, Ty, TypeDefId, VarId};
use crate::syntax::ast::NodeId;
use crate::text::Span;

/// The most characters of a string that a [`View`] holds.
const LONGEST_STRING: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub routine: RoutineId,
    /// The statement or test that the frame is at.
    pub span: Span,
    /// A number that no other call of the run has.
    pub serial: u64,
    /// The callee's name in the call that made the frame.
    pub call: Option<NodeId>,
    /// Whether the frame belongs to the library or to a contract.
    pub hidden: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum View {
    Unassigned,
    /// `inf` is `i64::MAX`, and `-inf` its negation.
    Int(i64),
    Real(f64),
    Bool(bool),
    Char(char),
    String(String),
    /// An enumeration's constant, by position.
    Enum(i64),
    Null,
    Pointer(Cell),
    Array {
        lower: i64,
        len: usize,
        index: Ty,
    },
    Tuple {
        def: TypeDefId,
    },
    /// A counter's `len` is its count.
    Container {
        kind: Container,
        len: usize,
    },
    /// A destroyed container, or a part of a freed cell.
    Destroyed,
}

impl Machine {
    /// How many frames there are: at least the outermost, which stays when the run ends.
    pub fn depth(&self) -> usize {
        self.memory.stack.calls.len() + 1
    }

    /// The instruction that a frame is at.
    pub(super) fn pc_of(&self, frame: usize) -> Pc {
        self.memory
            .stack
            .calls
            .get(frame)
            .map_or(self.pc, |callee| callee.call)
    }

    pub(super) fn function_of(&self, frame: usize) -> &Function {
        self.code.function_at(self.pc_of(frame))
    }

    /// The outermost frame is 0.
    pub fn frame(&self, frame: usize) -> Option<Frame> {
        if frame >= self.depth() {
            return None;
        }
        let function = self.function_of(frame);
        let made_by = frame
            .checked_sub(1)
            .map(|caller| self.memory.stack.calls[caller]);
        Some(Frame {
            routine: function.instance.routine,
            span: self.code.site(self.pc_of(frame)).step,
            serial: made_by.map_or(0, |activation| activation.serial),
            call: made_by.and_then(|activation| self.code.site(activation.call).callee),
            hidden: self.code.site(self.pc_of(frame)).hidden,
        })
    }

    /// Whether the run is paused at a closer, and not before a step.
    pub fn is_at_closer(&self) -> bool {
        !self.has_ended() && self.code.site(self.pc).is_closer
    }

    /// The loops that have been compiled. One comes before those around it.
    pub fn loops(&self) -> &[Loop] {
        &self.code.loops
    }

    /// The place in the text whose variables a frame has. Between two turns of a `for`, that is
    /// inside the loop.
    pub fn scope(&self, frame: usize) -> Span {
        let pc = self.pc_of(frame);
        let function = self.function_of(frame);
        let loop_variable = match self.code.instructions[pc as usize] {
            Instruction::LoopUp { variable, .. }
            | Instruction::LoopDown { variable, .. }
            | Instruction::LoopOver { variable, .. } => function
                .variables
                .iter()
                .find(|(_, home)| home.register() == variable),
            _ => None,
        };
        loop_variable.map_or(self.code.site(pc).step, |&(id, _)| {
            self.code.program[id].scope.at_start()
        })
    }

    /// A variable in scope in a frame; for an `out` or `in/out` parameter, what it refers to.
    pub fn variable(&self, frame: usize, variable: VarId) -> Option<Value> {
        if frame >= self.depth() {
            return None;
        }
        let variables = &self.function_of(frame).variables;
        let &(_, home) = variables.iter().find(|(id, _)| *id == variable)?;
        self.value_at(self.memory.stack.base_of(frame), home)
    }

    pub(super) fn value_at(&self, base: usize, home: Home) -> Option<Value> {
        let address = match home.place {
            // A reference is not checked, since one into a freed cell is worth showing.
            Place::Reference { reference, offset } => {
                let registers = Address::in_stack(base).plus(reference);
                let words = self.memory.words(registers, 2).ok()?;
                Address::new(words[0], words[1] as usize).plus(offset)
            }
            place => self.memory.resolve(base, place).ok()?,
        };
        Some(address.holding(home.shape))
    }

    /// The type that each type variable of a frame's routine stands for, in the order of
    /// `Routine::type_params`.
    pub fn type_arguments(&self, frame: usize) -> Vec<String> {
        self.function_of(frame)
            .instance
            .types
            .iter()
            .map(|&(_, ty)| self.display(ty))
            .collect()
    }

    pub fn type_name(&self, value: Value) -> String {
        self.display(self.code.shapes[value.shape].ty)
    }

    fn display(&self, ty: Ty) -> String {
        let specialised = self.code.specialised.get_or_init(|| {
            let mut program = Program::clone(&self.code.program);
            program.types = self.code.shapes.types.clone();
            Arc::new(program)
        });
        specialised.display(ty)
    }

    pub fn view(&self, value: Value) -> View {
        let Ok(word) = self.memory.word(value.address) else {
            return View::Destroyed;
        };
        match self.code.shapes[value.shape].kind {
            Kind::Tuple { def, .. } => View::Tuple { def },
            _ if word == UNASSIGNED => View::Unassigned,
            Kind::Opaque => View::Unassigned,
            Kind::Int => View::Int(word),
            Kind::Real => View::Real(word::real(word)),
            Kind::Bool => View::Bool(word != 0),
            Kind::Char => word::character(word).map_or(View::Unassigned, View::Char),
            Kind::String => View::String(self.memory.string(word, LONGEST_STRING)),
            Kind::Enumeration => View::Enum(word),
            Kind::Pointer if word == NULL => View::Null,
            Kind::Pointer => View::Pointer(Cell(word)),
            Kind::Array { index, .. } => match self.memory.array(word) {
                Ok(array) => View::Array {
                    lower: array.lower,
                    len: array.len(),
                    index,
                },
                Err(Fault::UseAfterFree(_)) => View::Destroyed,
                Err(_) => View::Unassigned,
            },
            Kind::Container(container) => match self.memory.container_len(container, word) {
                Ok(len) => View::Container {
                    kind: container.kind,
                    len,
                },
                Err(_) => View::Destroyed,
            },
        }
    }

    /// An array's element or a tuple's field, by position from 0.
    pub fn part(&self, value: Value, position: usize) -> Option<Value> {
        match &self.code.shapes[value.shape].kind {
            Kind::Tuple { fields, .. } => Some(value.field(*fields.get(position)?)),
            Kind::Array { element, .. } => {
                let handle = self.memory.word(value.address).ok()?;
                let array = self
                    .memory
                    .arrays
                    .get(handle)
                    .filter(|array| position < array.len())?;
                Some(Value::at(
                    handle,
                    position * usize::from(array.stride),
                    *element,
                ))
            }
            _ => None,
        }
    }

    /// Some of a container's elements, in the order in which they print.
    pub fn items(&self, value: Value, skip: usize, take: usize) -> Vec<Value> {
        let Kind::Container(container) = self.code.shapes[value.shape].kind else {
            return Vec::new();
        };
        let items = self.memory.word(value.address).and_then(|handle| {
            self.memory
                .items(container, handle, skip.saturating_add(take))
        });
        items.unwrap_or_default().into_iter().skip(skip).collect()
    }

    /// The type of a container's elements, if they are tuples. An empty container has one too.
    pub fn element_tuple(&self, value: Value) -> Option<TypeDefId> {
        let Kind::Container(container) = self.code.shapes[value.shape].kind else {
            return None;
        };
        match self.code.shapes[container.element].kind {
            Kind::Tuple { def, .. } => Some(def),
            _ => None,
        }
    }

    /// A value as the language writes it, ending in `…` if it is longer than `most_chars`.
    pub fn show(&self, value: Value, most_chars: usize) -> String {
        Printer::new(&self.code, &self.memory, most_chars).show(value)
    }

    /// The values that an entry gives to `out` and `in/out` parameters, under the parameters'
    /// names.
    pub fn given_arguments(&self) -> impl Iterator<Item = (&SmolStr, Value)> {
        let shown = self.code.functions[0].shown.iter();
        shown.filter_map(|(name, slot)| Some((name.as_ref()?, self.slot_value(0, *slot))))
    }

    /// The value in a cell, unless the cell has been freed.
    pub fn cell(&self, cell: Cell) -> Option<Value> {
        let shape = self
            .memory
            .heap
            .shape(cell)
            .filter(|&shape| self.code.shapes.get(shape).is_some())?;
        Some(Value::at(cell.0, 0, shape))
    }

    /// Walks the heap to find the live cell with this number.
    pub fn cell_numbered(&self, number: u32) -> Option<Cell> {
        self.memory
            .heap
            .cells(&self.code.shapes)
            .find(|cell| cell.number() == number)
    }

    /// Whether a live cell is part of a library container.
    pub fn is_library_cell(&self, cell: Cell) -> bool {
        self.cell(cell).is_some() && !self.code.is_alloc(self.memory.heap.author(cell))
    }

    /// The live cells, in the order in which they were allocated.
    pub fn live_cells(&self) -> Vec<Cell> {
        let mut cells: Vec<Cell> = self.memory.heap.cells(&self.code.shapes).collect();
        cells.sort_unstable();
        cells
    }

    /// How many live cells are no part of a library container. Only a program that has containers
    /// pays for a walk of the heap.
    pub fn own_live_count(&self) -> usize {
        if !self.code.shapes.has_containers() {
            return self.live_count();
        }
        let cells = self.memory.heap.cells(&self.code.shapes);
        cells.filter(|&cell| !self.is_library_cell(cell)).count()
    }

    pub fn live_count(&self) -> usize {
        (self.memory.heap.allocations - self.memory.heap.frees) as usize
    }
}
