//! Looks into a paused or ended machine, one level of one value at a time.

use std::sync::Arc;

use smol_str::SmolStr;

use super::arrays::is_handle;
use super::code::{Function, Home};
use super::heap::{Cell, NO_AUTHOR};
use super::instruction::{Instruction, Pc, Place};
use super::machine::Machine;
use super::memory::{Address, Value};
use super::print::Printer;
use super::shape::{Kind, ShapeId};
use super::word::{self, NULL, UNASSIGNED, Word};
use crate::check::{Container, Program, RoutineId, Ty, TypeDefId, VarId};
use crate::syntax::ast::NodeId;
use crate::text::Span;

/// The most characters of a string that a [`View`] holds.
const LONGEST_STRING: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub routine: RoutineId,
    /// The statement or test that it is at.
    pub span: Span,
    /// No other call of the run has it.
    pub serial: u64,
    /// The callee's name in the call that made it.
    pub call: Option<NodeId>,
    /// Whether it belongs to the library or to a contract.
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

/// What a value is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    Variable {
        frame: usize,
        variable: VarId,
    },
    /// One of [`Machine::given_arguments`].
    Argument(usize),
    Cell(Cell),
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
        let calls = &self.memory.stack.calls;
        let made_by = frame.checked_sub(1).and_then(|caller| calls.get(caller));
        (frame <= calls.len()).then(|| Frame {
            routine: self.function_of(frame).instance.routine,
            span: self.code.site(self.pc_of(frame)).step,
            serial: made_by.map_or(0, |activation| activation.serial),
            call: made_by.and_then(|activation| self.code.site(activation.call).callee),
            hidden: self.function_of(frame).hidden,
        })
    }

    /// The place in the text whose variables a frame has. Between two turns of a `for`, that is inside the loop.
    pub fn scope(&self, frame: usize) -> Span {
        let (pc, function) = (self.pc_of(frame), self.function_of(frame));
        let turning = match self.code.instructions[pc as usize] {
            Instruction::LoopUp { variable, .. }
            | Instruction::LoopDown { variable, .. }
            | Instruction::LoopOver { variable, .. } => function
                .variables
                .iter()
                .find(|it| it.1.register() == variable),
            _ => None,
        };
        turning.map_or(self.code.site(pc).step, |&(id, _)| {
            self.code.program[id].scope.at_start()
        })
    }

    /// A variable in scope in a frame; for an `out` or `in/out` parameter, what it refers to.
    pub fn variable(&self, frame: usize, variable: VarId) -> Option<Value> {
        let variables = &(frame < self.depth())
            .then(|| self.function_of(frame))?
            .variables;
        let &(_, home) = variables.iter().find(|(id, _)| *id == variable)?;
        self.value_at(self.memory.stack.base_of(frame), home)
    }

    pub(super) fn value_at(&self, base: usize, home: Home) -> Option<Value> {
        let address = match (home.place, self.memory.resolve(base, home.place)) {
            // It may refer into a freed cell, which is worth showing.
            (Place::Reference { reference, offset }, _) => {
                let words = self
                    .memory
                    .words(Address::in_stack(base).plus(reference), 2)
                    .ok()?;
                Address {
                    owner: words[0],
                    offset: words[1] as usize,
                }
                .plus(offset)
            }
            (_, address) => address.ok()?,
        };
        Some(Value {
            address,
            shape: home.shape,
        })
    }

    /// What each type variable of a frame's routine stands for, in the order of `Routine::type_params`.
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
            Kind::Array { index, .. } => match self.memory.arrays.get(word) {
                Some(array) => View::Array {
                    lower: array.lower,
                    len: array.len(),
                    index,
                },
                None => View::Unassigned,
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

    /// A value as the language writes it, ending in `…` if it is longer than `most_chars`.
    pub fn show(&self, value: Value, most_chars: usize) -> String {
        Printer::new(&self.code, &self.memory, most_chars).show(value)
    }

    /// The variable or cell that a value is part of, and the position of each field or element on the way in.
    /// An array passed to a routine is found in the variable that it came from. A temporary has no owner.
    pub fn locate(&self, value: Value) -> Option<(Root, Vec<usize>)> {
        let (mut address, mut target) = (value.address, Some(value.shape));
        if let Kind::Array { .. } = self.code.shapes[value.shape].kind {
            address = self
                .home_of(self.memory.word(address).ok()?)
                .unwrap_or(address);
        }
        let mut reversed = Vec::new();
        while is_handle(address.owner) {
            let array = self.memory.arrays.get(address.owner)?;
            let stride = usize::from(array.stride.max(1));
            let element = Value::at(
                address.owner,
                address.offset / stride * stride,
                self.code.shapes.element(array.shape),
            );
            reversed.extend(
                self.fields_to(element, address, target.take())
                    .into_iter()
                    .rev(),
            );
            reversed.push(address.offset / stride);
            address = self.home_of(address.owner)?;
        }
        let (root, whole) = match address.owner {
            Address::STACK => self.variable_around(address)?,
            pointer => (Root::Cell(Cell(pointer)), self.cell(Cell(pointer))?),
        };
        let mut path = self.fields_to(whole, address, target);
        path.extend(reversed.into_iter().rev());
        Some((root, path))
    }

    /// Where an array belongs or, if it came from a temporary, the variable of the innermost frame that has it.
    fn home_of(&self, handle: Word) -> Option<Address> {
        let holds_it = |address: &Address| self.memory.word(*address).ok() == Some(handle);
        let is_named =
            |&home: &Address| home.owner != Address::STACK || self.variable_around(home).is_some();
        Some(self.memory.arrays.get(handle)?.home)
            .filter(holds_it)
            .filter(is_named)
            .or_else(|| {
                let variables = self.function_of(self.depth() - 1).variables.iter();
                let arrays = variables.filter(|(_, home)| {
                    matches!(self.code.shapes[home.shape].kind, Kind::Array { .. })
                });
                arrays
                    .map(|(_, home)| self.memory.register_address(home.register()))
                    .find(holds_it)
            })
    }

    /// The values that an entry gives to `out` and `in/out` parameters, under the parameters' names.
    pub fn given_arguments(&self) -> impl Iterator<Item = (&SmolStr, Value)> {
        let shown = self.code.functions[0].shown.iter();
        shown.filter_map(|(name, slot)| Some((name.as_ref()?, self.slot_value(0, *slot))))
    }

    /// The fields that lead from `outer` to the part at `address`: the innermost, unless it is like `target`.
    fn fields_to(&self, mut outer: Value, address: Address, target: Option<ShapeId>) -> Vec<usize> {
        let shapes = &self.code.shapes;
        let mut path = Vec::new();
        while let Kind::Tuple { def, fields } = &shapes[outer.shape].kind {
            let is_target = |shape| matches!(&shapes[shape].kind, Kind::Tuple { def: other, .. } if other == def);
            let position = fields
                .iter()
                .rposition(|&field| outer.field(field).address.offset <= address.offset);
            match position {
                Some(position) if outer.address != address || !target.is_some_and(is_target) => {
                    path.push(position);
                    outer = outer.field(fields[position]);
                }
                _ => break,
            }
        }
        path
    }

    fn variable_around(&self, address: Address) -> Option<(Root, Value)> {
        let stack = &self.memory.stack;
        let callers = stack
            .calls
            .partition_point(|callee| callee.caller_base as usize <= address.offset);
        let frame = if address.offset >= stack.base {
            stack.calls.len()
        } else {
            callers.checked_sub(1)?
        };
        let base = stack.base_of(frame);
        let words = |value: Value| {
            value.address.offset
                ..value
                    .address
                    .plus(self.code.shapes[value.shape].size)
                    .offset
        };
        let mut given = self.given_arguments().enumerate();
        if let Some((nth, (_, whole))) =
            given.find(|(_, (_, whole))| frame == 0 && words(*whole).contains(&address.offset))
        {
            return Some((Root::Argument(nth), whole));
        }
        let variables = &self.function_of(frame).variables;
        let after = variables
            .partition_point(|(_, home)| base + usize::from(home.register()) <= address.offset);
        let &(variable, home) = variables[..after].last()?;
        let whole = self
            .value_at(base, home)
            .filter(|_| matches!(home.place, Place::Register(_)))?;
        words(whole)
            .contains(&address.offset)
            .then_some((Root::Variable { frame, variable }, whole))
    }

    /// What a cell holds, unless it has been freed.
    pub fn cell(&self, cell: Cell) -> Option<Value> {
        let shape = self
            .memory
            .heap
            .shape(cell)
            .filter(|&shape| self.code.shapes.get(shape).is_some())?;
        Some(Value::at(cell.0, 0, shape))
    }

    /// The live cell with this number. It walks the heap.
    pub fn cell_numbered(&self, number: u32) -> Option<Cell> {
        self.memory
            .heap
            .cells(&self.code.shapes)
            .find(|cell| cell.number() == number)
    }

    /// Whether a live cell is part of a library container.
    pub fn is_library_cell(&self, cell: Cell) -> bool {
        self.cell(cell).is_some()
            && match self.memory.heap.author(cell) {
                NO_AUTHOR => true,
                pc => !matches!(
                    self.code.instructions.get(pc as usize),
                    Some(Instruction::Alloc { .. })
                ),
            }
    }

    /// In the order in which they were allocated.
    pub fn live_cells(&self) -> Vec<Cell> {
        let mut cells: Vec<Cell> = self.memory.heap.cells(&self.code.shapes).collect();
        cells.sort_unstable();
        cells
    }

    pub fn live_count(&self) -> usize {
        (self.memory.heap.allocations - self.memory.heap.frees) as usize
    }
}
