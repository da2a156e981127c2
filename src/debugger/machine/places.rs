//! From the debugger's places to the machine's values, and back.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::tables::Tables;
use crate::check::{Container, VarId, VarKind};
use crate::debugger::{
    ArrayShape, CellId, Collection, LONGEST_VALUE, Place, Root, Value, Variable, VariableKind,
};
use crate::runtime::{self, Cell, Machine, View};

/// A variable's slot is its id. The slots from here on are the values that an entry gives to `out`
/// parameters.
const FIRST_ARGUMENT: usize = 1 << 30;
/// The slots from here on are the values that a finished run shows.
const FIRST_RESULT: usize = 1 << 31;
const MOST_KNOWN_CELLS: usize = 1 << 16;
/// Of a long list of cells, only the last are drawn.
const MOST_NOTED_AT_ONCE: usize = 4_096;

/// The cells that have been seen, by number. The machine can find one only by walking its heap, and
/// every fork puts a given cell in the same place.
#[derive(Default)]
pub struct CellIndex(Mutex<FxHashMap<CellId, Cell>>);

impl CellIndex {
    fn known(&self) -> MutexGuard<'_, FxHashMap<CellId, Cell>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, cell: Cell) -> CellId {
        let mut known = self.known();
        if known.len() == MOST_KNOWN_CELLS {
            known.clear();
        }
        known.insert(cell.number().into(), cell);
        cell.number().into()
    }

    pub fn note_all(&self, cells: Vec<Cell>) -> Vec<CellId> {
        for &cell in cells.iter().rev().take(MOST_NOTED_AT_ONCE) {
            self.note(cell);
        }
        cells.into_iter().map(|cell| cell.number().into()).collect()
    }

    pub fn find(&self, machine: &Machine, id: CellId) -> Option<Cell> {
        if let Some(&cell) = self.known().get(&id) {
            return Some(cell);
        }
        let cell = machine.cell_numbered(id.try_into().ok()?)?;
        self.note(cell);
        Some(cell)
    }
}

pub fn of_argument(nth: usize) -> Place {
    Place::variable(0, FIRST_ARGUMENT + nth)
}

pub fn is_argument(place: &Place) -> bool {
    matches!(place.root, Root::Variable { slot, .. } if slot >= FIRST_ARGUMENT)
}

pub fn results(machine: &Machine, state: bool) -> Vec<Variable> {
    let shown = machine.result_values(state);
    let mut results = Vec::new();
    for (result, slot) in machine.result_values(true).iter().zip(FIRST_RESULT..) {
        if shown.contains(result) {
            let name = result.0.cloned().unwrap_or_default();
            let place = Place::variable(0, slot);
            results.push(Variable::new(name, VariableKind::Result, place));
        }
    }
    results
}

/// The place of a value, unless the value is a temporary.
pub fn of_value(machine: &Machine, value: runtime::Value) -> Option<Place> {
    let (root, path) = machine.locate(value)?;
    let whole = match root {
        runtime::Root::Variable { frame, variable } => Place::variable(frame, variable.0 as usize),
        runtime::Root::Argument(nth) => of_argument(nth),
        runtime::Root::Cell(cell) => Place::cell(cell.number().into()),
    };
    Some(Place {
        path: path.into(),
        ..whole
    })
}

/// A parameter that shares its value with the caller has the caller's place, which is where its
/// writes are seen.
pub fn of_variable(machine: &Machine, frame: usize, id: VarId) -> Option<Place> {
    let value = machine.variable(frame, id)?;
    if matches!(machine.program()[id].kind, VarKind::Parameter(_))
        && let Some(shared) = of_value(machine, value)
        && !matches!(shared.root, Root::Variable { frame: owner, .. } if owner >= frame)
    {
        return Some(shared);
    }
    Some(Place::variable(frame, id.0 as usize))
}

pub fn resolve(machine: &Machine, cells: &CellIndex, place: &Place) -> Option<runtime::Value> {
    let whole = match place.root {
        Root::Variable { slot, .. } if slot >= FIRST_RESULT => {
            machine.result_values(true).get(slot - FIRST_RESULT)?.1
        }
        Root::Variable { slot, .. } if slot >= FIRST_ARGUMENT => {
            machine.given_arguments().nth(slot - FIRST_ARGUMENT)?.1
        }
        Root::Variable { frame, slot } => machine.variable(frame, VarId(slot as u32))?,
        Root::Cell(id) => machine.cell(cells.find(machine, id)?)?,
    };
    place
        .path
        .iter()
        .try_fold(whole, |value, &position| machine.part(value, position))
}

/// An element's place is in the library's cell that holds it, so it stays the same while others
/// come and go.
pub fn collection(
    machine: &Machine,
    tables: &Tables,
    cells: &CellIndex,
    value: runtime::Value,
    most: usize,
) -> Option<Collection> {
    let View::Container { kind, len } = machine.view(value) else {
        return None;
    };
    if let Container::Tree | Container::Counter | Container::UnionFind = kind {
        return None;
    }
    let place_of = |element| match machine.locate(element)? {
        (runtime::Root::Cell(cell), path) => Some(Place {
            root: Root::Cell(cells.note(cell)),
            path: path.into(),
        }),
        _ => None,
    };
    let elements = match most {
        0 => Vec::new(),
        _ => machine.items(value, 0, most),
    };
    Some(Collection {
        kind,
        len,
        record: machine
            .element_tuple(value)
            .and_then(|def| tables.record(def)),
        elements: elements.into_iter().filter_map(place_of).collect(),
    })
}

pub fn outermost_level(
    machine: &Machine,
    tables: &Tables,
    cells: &CellIndex,
    value: runtime::Value,
) -> Value {
    let text = || machine.show(value, LONGEST_VALUE);
    match machine.view(value) {
        View::Unassigned => Value::Unassigned,
        View::Destroyed => Value::Gone,
        View::Int(integer) if integer.unsigned_abs() == i64::MAX as u64 => {
            Value::Number(text(), integer as f64 * f64::INFINITY)
        }
        View::Int(integer) => Value::Number(integer.to_string(), integer as f64),
        View::Real(real) => Value::Number(text(), real),
        View::Bool(_)
        | View::Char(_)
        | View::String(_)
        | View::Enum(_)
        | View::Container { .. } => Value::Text(text()),
        View::Null => Value::Null("null"),
        View::Pointer(cell) => Value::Pointer(cells.note(cell)),
        View::Array { lower, len, index } => Value::Array(ArrayShape {
            lower,
            len,
            index: tables.index_kind(index),
        }),
        View::Tuple { def } => tables
            .record(def)
            .map_or_else(|| Value::Text(text()), Value::Record),
    }
}
