//! The program's own cells that are nearest to the variables, with those that have leaked.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::item::{Reader, is_freed};
use super::{Item, Viewport};
use crate::debugger::names::name_of_part;
use crate::debugger::{CellId, Execution, Leaks, Place, Root, Session, Trace, Value};

const MOST_CELLS: usize = 160;
const MOST_LEAKED: usize = 40;
/// How many of the innermost frames are searched for pointers, beside the selected and the
/// outermost.
const NEAR_FRAMES: usize = 8;
/// How many values are looked at inside one variable or cell.
const MOST_PARTS: usize = 200;
const MOST_FIELDS: usize = 12;
const LONGEST_FIELD: usize = 14;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heap {
    /// Whether the program has cells of its own, now or at another step.
    pub is_used: bool,
    /// The counts leave out the cells of the library's containers.
    pub live: usize,
    pub leaked: usize,
    pub has_leaked_container: bool,
    /// The cells to draw, in the order allocated.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub id: CellId,
    pub state: CellState,
    /// The name of the cell's record; empty if the cell holds something else.
    pub kind: SmolStr,
    pub fields: Vec<(String, Item)>,
    /// The variables that point to the cell.
    pub holders: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellState {
    Live,
    Leaked,
    /// A freed cell is shown while something still points to it.
    Freed,
}

/// Up to `limit` live cells that the variables of the nearest frames lead to, in the order
/// allocated.
pub fn reachable_cells(execution: &dyn Execution, limit: usize) -> Vec<CellId> {
    let depth = execution.depth();
    let roots = roots(execution, depth.saturating_sub(1), depth);
    let mut cells = nearest_cells(execution, roots.into_iter().map(|(_, cell)| cell), limit);
    cells.retain(|&cell| !is_freed(execution, cell));
    cells.sort_unstable();
    cells
}

/// The cells that the results of a finished run lead to, unless they have all been freed. With
/// `state`, all of the main body's variables count as results.
pub fn result_cells(execution: &dyn Execution, state: bool) -> Vec<Cell> {
    let mut roots = Vec::new();
    for result in execution.result_variables(state) {
        let found = pointers(execution, &result.name, &result.place);
        roots.extend(found.into_iter().map(|found| (found.name, found.target)));
    }
    let ids = nearest_cells(execution, roots.iter().map(|&(_, cell)| cell), MOST_CELLS);
    if ids.iter().all(|&id| is_freed(execution, id)) {
        return Vec::new();
    }
    let trace = Trace::default();
    let reader = Reader::new(execution, &trace);
    cells(&reader, ids.into_iter().collect(), roots, &[])
}

pub(super) fn heap(session: &Session, reader: &Reader, viewport: &Viewport) -> Heap {
    let execution = session.execution();
    let roots = roots(execution, session.selected_frame(), session.visible_depth());
    let none = Leaks::default();
    let leaks = session.known_leaks().unwrap_or(&none);
    let is_own = |cell| !is_freed(execution, cell) && !execution.is_library_cell(cell);
    let selected = match viewport.selected.as_ref().map(|place| place.root) {
        Some(Root::Cell(cell)) if is_own(cell) => Some(cell),
        _ => None,
    };
    let starts = selected
        .into_iter()
        .chain(roots.iter().map(|&(_, cell)| cell));
    let mut ids = BTreeSet::from_iter(nearest_cells(execution, starts, MOST_CELLS));
    let live = execution.own_cell_count();
    if (1..=MOST_CELLS).contains(&live) && session.is_small() {
        ids.extend(execution.own_cells());
    }
    ids.extend(leaks.cells.iter().rev().take(MOST_LEAKED));
    Heap {
        is_used: execution.allocates() || !ids.is_empty(),
        live,
        leaked: leaks.cells.len(),
        has_leaked_container: leaks.has_container,
        cells: cells(reader, ids, roots, &leaks.cells),
    }
}

fn cells(
    reader: &Reader,
    ids: BTreeSet<CellId>,
    roots: Vec<(String, CellId)>,
    leaks: &[CellId],
) -> Vec<Cell> {
    let mut holders: FxHashMap<CellId, Vec<String>> = FxHashMap::default();
    for (name, cell) in roots {
        holders.entry(cell).or_default().push(name);
    }
    let describe = |id| cell(reader, id, leaks, holders.remove(&id).unwrap_or_default());
    ids.into_iter().map(describe).collect()
}

fn cell(reader: &Reader, id: CellId, leaks: &[CellId], holders: Vec<String>) -> Cell {
    let place = Place::cell(id);
    let value = reader.execution.value(&place);
    let state = match value {
        Value::Gone => CellState::Freed,
        _ if leaks.binary_search(&id).is_ok() => CellState::Leaked,
        _ => CellState::Live,
    };
    let kind = match value {
        Value::Record(shape) => shape.name.clone(),
        _ => SmolStr::default(),
    };
    let fields = match state {
        CellState::Freed => Vec::new(),
        CellState::Live | CellState::Leaked => fields(reader, &place),
    };
    Cell {
        id,
        state,
        kind,
        fields,
        holders,
    }
}

/// The named pointers into the heap. One in another frame is listed only if nothing nearer points
/// to its cell.
fn roots(execution: &dyn Execution, selected: usize, depth: usize) -> Vec<(String, CellId)> {
    let pointers_of = |frame: usize| {
        let variables = execution.variables(frame).into_iter();
        variables.flat_map(|variable| pointers(execution, &variable.name, &variable.place))
    };
    let mut roots: Vec<(String, CellId)> = pointers_of(selected)
        .map(|pointer| (pointer.name, pointer.target))
        .collect();
    let mut held: FxHashSet<CellId> = roots.iter().map(|&(_, cell)| cell).collect();
    let near = depth.saturating_sub(NEAR_FRAMES).max(1)..depth;
    for frame in std::iter::once(0)
        .chain(near)
        .filter(|&frame| frame != selected)
    {
        let routine = execution.frame(frame).name;
        for Pointer {
            name,
            place,
            target,
        } in pointers_of(frame)
        {
            let is_in_frame =
                matches!(place.root, Root::Variable { frame: owner, .. } if owner == frame);
            if is_in_frame && held.insert(target) {
                roots.push((format!("{routine}:{name}"), target));
            }
        }
    }
    roots
}

/// Up to `limit` cells, nearest to `roots` first.
fn nearest_cells(
    execution: &dyn Execution,
    roots: impl Iterator<Item = CellId>,
    limit: usize,
) -> Vec<CellId> {
    let mut pending = VecDeque::from_iter(roots);
    let mut seen = FxHashSet::default();
    let mut cells = Vec::new();
    while cells.len() < limit
        && let Some(cell) = pending.pop_front()
    {
        if seen.insert(cell) {
            cells.push(cell);
            let inside = pointers(execution, "", &Place::cell(cell));
            pending.extend(inside.iter().map(|pointer| pointer.target));
        }
    }
    cells
}

struct Pointer {
    name: String,
    place: Place,
    target: CellId,
}

/// The pointers inside the value at `place`, which is called `name`.
fn pointers(execution: &dyn Execution, name: &str, place: &Place) -> Vec<Pointer> {
    let holds_scalars = |array: &Place| {
        matches!(
            execution.value(&array.part(0)),
            Value::Number(..) | Value::Text(_)
        )
    };
    let mut pending = VecDeque::from([(name.to_owned(), place.clone())]);
    let mut found = Vec::new();
    let mut room = MOST_PARTS;
    while let Some((name, place)) = pending.pop_front() {
        let value = execution.value(&place);
        let parts = match &value {
            &Value::Pointer(target) => {
                found.push(Pointer {
                    name,
                    place,
                    target,
                });
                continue;
            }
            Value::Array(shape) if !holds_scalars(&place) => shape.len.min(room),
            Value::Record(shape) => shape.fields.len().min(room),
            _ => 0,
        };
        room -= parts;
        pending.extend((0..parts).map(|nth| (name_of_part(&name, &value, nth), place.part(nth))));
    }
    found
}

/// A cell's fields. One that holds pointers deeper in is followed by them, so that each can have
/// its arrow.
fn fields(reader: &Reader, cell: &Place) -> Vec<(String, Item)> {
    let outer: Vec<(String, Place)> = match reader.execution.value(cell) {
        Value::Record(shape) => shape
            .fields
            .iter()
            .zip(0..)
            .map(|(field, nth)| (field.to_string(), cell.part(nth)))
            .collect(),
        _ => vec![(String::new(), cell.clone())],
    };
    let mut fields = Vec::new();
    for (name, place) in outer {
        let inner = pointers(reader.execution, &name, &place);
        fields.push((name, reader.item(place.clone(), LONGEST_FIELD)));
        for pointer in inner {
            if pointer.place != place && fields.len() < MOST_FIELDS {
                fields.push((pointer.name, reader.item(pointer.place, LONGEST_FIELD)));
            }
        }
    }
    fields
}
