//! Traces a value back to the variable or cell that it is part of.

use super::arrays::is_handle;
use super::heap::Cell;
use super::instruction::Place;
use super::machine::Machine;
use super::memory::{Address, Value};
use super::shape::{Kind, ShapeId};
use super::word::Word;
use crate::check::VarId;

/// The whole that a value is a part of.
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
    /// The variable or cell that a value is part of, and the position of each field or element on
    /// the way in. An array passed to a routine is found in the variable that it came from. A
    /// temporary has no owner.
    pub fn locate(&self, value: Value) -> Option<(Root, Vec<usize>)> {
        let shapes = &self.code.shapes;
        let mut address = value.address;
        if shapes[value.shape].is_array() {
            let handle = self.memory.word(address).ok()?;
            address = self.home_of(handle).unwrap_or(address);
        }
        let mut target = Some(value.shape);
        let mut way_out = Vec::new();
        while is_handle(address.owner) {
            let array = self.memory.arrays.get(address.owner)?;
            let stride = usize::from(array.stride.max(1));
            let position = address.offset / stride;
            let element = Value::at(
                address.owner,
                position * stride,
                shapes.element(array.shape),
            );
            let fields = self.fields_to(element, address, target.take());
            way_out.extend(fields.into_iter().rev());
            way_out.push(position);
            address = self.home_of(address.owner)?;
        }
        let (root, whole) = match address.owner {
            Address::STACK => self.variable_around(address)?,
            pointer => (Root::Cell(Cell(pointer)), self.cell(Cell(pointer))?),
        };
        let mut path = self.fields_to(whole, address, target);
        path.extend(way_out.into_iter().rev());
        Some((root, path))
    }

    /// The word that an array belongs to. For an array that came from a temporary, that is the
    /// variable of the innermost frame that has it.
    fn home_of(&self, handle: Word) -> Option<Address> {
        let holds_array = |address: Address| self.memory.word(address).ok() == Some(handle);
        let home = self.memory.arrays.get(handle)?.home;
        if holds_array(home)
            && (home.owner != Address::STACK || self.variable_around(home).is_some())
        {
            return Some(home);
        }
        self.function_of(self.depth() - 1)
            .variables
            .iter()
            .filter(|(_, home)| self.code.shapes[home.shape].is_array())
            .map(|(_, home)| self.memory.register_address(home.register()))
            .find(|&address| holds_array(address))
    }

    /// The fields that lead from `outer` to the part at `address`. Of the parts that start there,
    /// the innermost is taken, unless an outer one is a tuple of the same type as `target`.
    fn fields_to(&self, mut outer: Value, address: Address, target: Option<ShapeId>) -> Vec<usize> {
        let shapes = &self.code.shapes;
        let target = match target.map(|shape| &shapes[shape].kind) {
            Some(Kind::Tuple { def, .. }) => Some(def),
            _ => None,
        };
        let mut path = Vec::new();
        while let Kind::Tuple { def, fields } = &shapes[outer.shape].kind {
            if outer.address == address && target == Some(def) {
                break;
            }
            let starts_by_address = |&field| outer.field(field).address.offset <= address.offset;
            let Some(position) = fields.iter().rposition(starts_by_address) else {
                break;
            };
            path.push(position);
            outer = outer.field(fields[position]);
        }
        path
    }

    /// The variable, or the argument of an entry, that a word of the stack is part of.
    fn variable_around(&self, address: Address) -> Option<(Root, Value)> {
        let covers_address = |whole: Value| {
            let start = whole.address.offset;
            let size = usize::from(self.code.shapes[whole.shape].size);
            (start..start + size).contains(&address.offset)
        };
        let frame = self.frame_around(address)?;
        for (nth, (_, whole)) in self.given_arguments().enumerate() {
            if frame == 0 && covers_address(whole) {
                return Some((Root::Argument(nth), whole));
            }
        }
        let base = self.memory.stack.base_of(frame);
        let variables = &self.function_of(frame).variables;
        let after = variables
            .partition_point(|(_, home)| base + usize::from(home.register()) <= address.offset);
        let &(variable, home) = variables[..after].last()?;
        let whole = self.value_at(base, home)?;
        let is_found = matches!(home.place, Place::Register(_)) && covers_address(whole);
        is_found.then_some((Root::Variable { frame, variable }, whole))
    }

    fn frame_around(&self, address: Address) -> Option<usize> {
        let stack = &self.memory.stack;
        if address.offset >= stack.base {
            return Some(stack.calls.len());
        }
        let callers = stack
            .calls
            .partition_point(|callee| callee.caller_base as usize <= address.offset);
        callers.checked_sub(1)
    }
}
