//! The heap cells nearest to the variables, with those that have leaked.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::item::{Reader, is_freed};
use super::{Item, Viewport};
use crate::debugger::names::name_of_part;
use crate::debugger::{CellId, Execution, Place, Root, Session, Value};

const MOST_CELLS: usize = 160;
const MOST_LEAKED: usize = 40;
/// How many of the innermost frames are searched for pointers, beside the selected and the outermost.
const NEAR_FRAMES: usize = 8;
/// How many values are looked at inside one variable or cell.
const MOST_PARTS: usize = 200;
const MOST_FIELDS: usize = 12;
const LONGEST_FIELD: usize = 14;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heap {
    pub live: usize,
    pub leaked: usize,
    /// In the order allocated.
    pub cells: Vec<Cell>,
    /// Whether the live cells that are left out all belong to the library's containers.
    pub has_every_own_cell: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub id: CellId,
    pub state: CellState,
    /// Its record's name; empty if it holds something else.
    pub kind: SmolStr,
    pub fields: Vec<(String, Item)>,
    /// The variables that point to it.
    pub holders: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellState {
    Live,
    Leaked,
    /// Shown while something still points to it.
    Freed,
}

/// Up to `limit` live cells that the variables of the nearest frames lead to, in the order allocated.
pub fn reachable_cells(execution: &dyn Execution, limit: usize) -> Vec<CellId> {
    let roots = roots(
        execution,
        execution.depth().saturating_sub(1),
        execution.depth(),
    );
    let mut cells = spread(execution, roots.into_iter().map(|(_, cell)| cell), limit);
    cells.retain(|&cell| !is_freed(execution, cell));
    cells.sort_unstable();
    cells
}

pub(super) fn heap(session: &Session, reader: &Reader, viewport: &Viewport) -> Heap {
    let execution = session.execution();
    let roots = roots(execution, session.selected_frame(), session.visible_depth());
    let leaks = session.known_leaks().unwrap_or_default();
    let selected = viewport
        .selected
        .iter()
        .filter_map(|place| match place.root {
            Root::Cell(cell) if !is_freed(execution, cell) => Some(cell),
            _ => None,
        });
    let mut ids = spread(
        execution,
        selected.chain(roots.iter().map(|&(_, cell)| cell)),
        MOST_CELLS,
    );
    let own = session
        .is_small()
        .then(|| execution.own_cells())
        .filter(|own| own.len() <= MOST_CELLS);
    ids.extend(own.iter().flatten());
    ids.extend(leaks.iter().rev().take(MOST_LEAKED));
    ids.sort_unstable();
    ids.dedup();
    let mut holders: FxHashMap<CellId, Vec<String>> = FxHashMap::default();
    for (name, cell) in roots {
        holders.entry(cell).or_default().push(name);
    }
    let cells = ids.into_iter().map(|id| {
        let place = Place::cell(id);
        let (state, kind) = match execution.value(&place) {
            Value::Gone => (CellState::Freed, SmolStr::default()),
            value => (
                if leaks.binary_search(&id).is_ok() {
                    CellState::Leaked
                } else {
                    CellState::Live
                },
                if let Value::Record(shape) = value {
                    shape.name.clone()
                } else {
                    SmolStr::default()
                },
            ),
        };
        let fields = if state == CellState::Freed {
            Vec::new()
        } else {
            fields(reader, &place)
        };
        Cell {
            id,
            state,
            kind,
            fields,
            holders: holders.remove(&id).unwrap_or_default(),
        }
    });
    Heap {
        live: execution.live_cells(),
        leaked: leaks.len(),
        cells: cells.collect(),
        has_every_own_cell: own.is_some(),
    }
}

/// The named pointers into the heap. One in another frame is listed only if nothing nearer points to its cell.
fn roots(execution: &dyn Execution, selected: usize, depth: usize) -> Vec<(String, CellId)> {
    let mut frames: Vec<usize> = std::iter::once(0)
        .chain(depth.saturating_sub(NEAR_FRAMES).max(1)..depth)
        .collect();
    frames.retain(|&frame| frame != selected);
    let pointers_of = |frame: usize| {
        let variables = execution.variables(frame).into_iter();
        variables.flat_map(|variable| pointers(execution, &variable.name, &variable.place))
    };
    let mut roots: Vec<(String, CellId)> = pointers_of(selected)
        .map(|(name, _, cell)| (name, cell))
        .collect();
    let mut held: FxHashSet<CellId> = roots.iter().map(|&(_, cell)| cell).collect();
    for frame in frames {
        let routine = execution.frame(frame).name;
        let is_own = |place: &Place| matches!(place.root, Root::Variable { frame: owner, .. } if owner == frame);
        let new = pointers_of(frame).filter(|(_, place, cell)| is_own(place) && held.insert(*cell));
        roots.extend(new.map(|(name, _, cell)| (format!("{routine}:{name}"), cell)));
    }
    roots
}

/// Up to `limit` cells, nearest to `roots` first.
fn spread(
    execution: &dyn Execution,
    roots: impl Iterator<Item = CellId>,
    limit: usize,
) -> Vec<CellId> {
    let (mut pending, mut seen, mut cells) =
        (VecDeque::from_iter(roots), FxHashSet::default(), Vec::new());
    while let Some(cell) = pending.pop_front().filter(|_| cells.len() < limit) {
        if seen.insert(cell) {
            cells.push(cell);
            pending.extend(
                pointers(execution, "", &Place::cell(cell))
                    .into_iter()
                    .map(|(_, _, target)| target),
            );
        }
    }
    cells
}

/// The pointers inside a value, each with its name and its place.
fn pointers(execution: &dyn Execution, name: &str, place: &Place) -> Vec<(String, Place, CellId)> {
    let (mut pending, mut found, mut room) = (
        VecDeque::from([(name.to_owned(), place.clone())]),
        Vec::new(),
        MOST_PARTS,
    );
    while let Some((name, place)) = pending.pop_front() {
        let value = execution.value(&place);
        let parts = match &value {
            Value::Pointer(cell) => {
                found.push((name, place, *cell));
                continue;
            }
            Value::Array(_)
                if matches!(
                    execution.value(&place.part(0)),
                    Value::Number(..) | Value::Text(_)
                ) =>
            {
                0
            }
            Value::Array(shape) => shape.len.min(room),
            Value::Record(shape) => shape.fields.len().min(room),
            _ => 0,
        };
        room -= parts;
        pending.extend((0..parts).map(|nth| (name_of_part(&name, &value, nth), place.part(nth))));
    }
    found
}

/// A cell's fields. One that holds pointers deeper in is followed by them, so that each can have its arrow.
fn fields(reader: &Reader, cell: &Place) -> Vec<(String, Item)> {
    let outer: Vec<(String, Place)> = match reader.execution.value(cell) {
        Value::Record(shape) => shape
            .fields
            .iter()
            .zip(0..)
            .map(|(it, nth)| (it.to_string(), cell.part(nth)))
            .collect(),
        _ => vec![(String::new(), cell.clone())],
    };
    let mut fields = Vec::new();
    for (name, place) in outer {
        let inner = pointers(reader.execution, &name, &place)
            .into_iter()
            .filter(|(_, part, _)| *part != place);
        let inner: Vec<_> = inner
            .map(|(name, part, _)| (name, reader.item(part, LONGEST_FIELD)))
            .collect();
        fields.push((name, reader.item(place, LONGEST_FIELD)));
        fields.extend(
            inner
                .into_iter()
                .take(MOST_FIELDS.saturating_sub(fields.len())),
        );
    }
    fields
}
