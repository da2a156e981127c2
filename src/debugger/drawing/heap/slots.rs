//! Where the cells of lists stand. A cell keeps its place until a new link needs it elsewhere.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Graph;
use crate::debugger::CellId;
use crate::debugger::scene::{Cell, CellState};

/// A row, and a column of it. A long row is drawn in several bands.
pub type Slot = (usize, usize);

#[derive(Default)]
pub struct Slots {
    places: FxHashMap<CellId, Slot>,
    /// The widest box so far, flat and tall, which sets the width of a column.
    pub widest: [usize; 2],
}

impl Slots {
    pub fn of(&self, cell: CellId) -> Option<Slot> {
        self.places.get(&cell).copied()
    }

    pub fn occupied(&self) -> BTreeMap<Slot, CellId> {
        self.places
            .iter()
            .map(|(&cell, &slot)| (slot, cell))
            .collect()
    }

    pub(super) fn place(&mut self, graph: &Graph) {
        self.places
            .retain(|&id, _| graph.cell(id).is_some_and(|cell| graph.is_chained(cell)));
        for chain in self.chains(graph) {
            if !self.is_in_order(&chain) {
                self.lay(&chain);
            }
        }
    }

    /// Sorts every chained cell into one chain.
    fn chains(&self, graph: &Graph) -> Vec<Vec<CellId>> {
        let row = |cell: &Cell| self.of(cell.id).map(|(row, _)| row);
        let mut cells: Vec<&Cell> = graph
            .cells
            .iter()
            .filter(|cell| graph.is_chained(cell))
            .collect();

        // Of two cells that share a successor, the one already on its row keeps it.
        let is_apart = |cell: &Cell| {
            graph
                .successor(cell)
                .is_none_or(|next| row(next) != row(cell))
        };
        cells.sort_by_key(|cell| (is_apart(cell), cell.state == CellState::Leaked));
        let mut successors = FxHashMap::default();
        let mut has_predecessor = FxHashSet::default();
        for cell in &cells {
            if let Some(next) = graph.successor(cell)
                && has_predecessor.insert(next.id)
            {
                successors.insert(cell.id, next.id);
            }
        }

        // Heads come first, and leaks last. Any other cell that starts a chain lies on a cycle,
        // which is cut before the cell that was drawn first.
        cells.sort_by_key(|cell| {
            let order_on_cycle = has_predecessor
                .contains(&cell.id)
                .then(|| (self.of(cell.id), cell.holders.is_empty()));
            (cell.state == CellState::Leaked, order_on_cycle, cell.id)
        });
        let mut taken = FxHashSet::default();
        let mut chains = Vec::new();
        for head in cells {
            let onward = std::iter::successors(Some(head.id), |cell| successors.get(cell).copied());
            let chain: Vec<CellId> = onward.take_while(|&cell| taken.insert(cell)).collect();
            if !chain.is_empty() {
                chains.push(chain);
            }
        }
        chains
    }

    /// Whether the chain stands on one row. Either way counts, so a list being reversed stays put.
    fn is_in_order(&self, chain: &[CellId]) -> bool {
        let slots: Option<Vec<Slot>> = chain.iter().map(|&cell| self.of(cell)).collect();
        let Some(slots) = slots else { return false };
        let is_on_one_row = slots.windows(2).all(|pair| pair[0].0 == pair[1].0);
        is_on_one_row && (slots.is_sorted() || slots.iter().rev().is_sorted())
    }

    /// Puts the chain on one row: as near as it can to where most of it was, or else on a new one.
    fn lay(&mut self, chain: &[CellId]) {
        let mut old_slots: Vec<(usize, Slot)> = Vec::new();
        for (position, cell) in chain.iter().enumerate() {
            if let Some(slot) = self.places.remove(cell) {
                old_slots.push((position, slot));
            }
        }
        let on_row = |wanted: usize| old_slots.iter().filter(move |(_, (row, _))| *row == wanted);
        let old_rows = old_slots.iter().map(|(_, (row, _))| *row);
        let home_row = old_rows.max_by_key(|&row| (on_row(row).count(), Reverse(row)));

        let mut candidates: Vec<Slot> = Vec::new();
        if let Some(&(position, (row, column))) = home_row.and_then(|row| on_row(row).next()) {
            candidates.push((row, column.saturating_sub(position)));
            candidates.push((row, 0));
        }
        let occupied = self.occupied();
        let has_room = |&(row, column): &Slot| {
            occupied
                .range((row, column)..(row, column + chain.len()))
                .next()
                .is_none()
        };
        let new_row = occupied.last_key_value().map_or(0, |((row, _), _)| row + 1);
        let (row, first_column) = candidates
            .into_iter()
            .find(has_room)
            .unwrap_or((new_row, 0));
        for (&cell, column) in chain.iter().zip(first_column..) {
            self.places.insert(cell, (row, column));
        }
    }
}
