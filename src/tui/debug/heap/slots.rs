//! Where the cells of lists stand. A cell keeps its place until a new link needs it elsewhere.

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

    /// Every chained cell, once. Of two that share a successor, the one already on its row keeps it.
    fn chains(&self, graph: &Graph) -> Vec<Vec<CellId>> {
        let row = |cell: &Cell| self.of(cell.id).map(|(row, _)| row);
        let mut cells: Vec<&Cell> = graph
            .cells
            .iter()
            .filter(|cell| graph.is_chained(cell))
            .collect();
        let is_apart = |cell: &Cell| {
            graph
                .successor(cell)
                .is_none_or(|next| row(next) != row(cell))
        };
        cells.sort_by_key(|cell| (is_apart(cell), cell.state == CellState::Leaked));
        let mut followed = FxHashSet::default();
        let link = |cell: &&Cell| {
            graph
                .successor(cell)
                .filter(|next| followed.insert(next.id))
                .map(|it| (cell.id, it.id))
        };
        let successors: FxHashMap<CellId, CellId> = cells.iter().filter_map(link).collect();

        // Leaks come last, and heads first. What is left then lies on cycles, which are cut before their first cell.
        cells.sort_by_key(|cell| {
            let on_cycle = followed
                .contains(&cell.id)
                .then(|| (self.of(cell.id), cell.holders.is_empty()));
            (cell.state == CellState::Leaked, on_cycle, cell.id)
        });
        let mut taken = FxHashSet::default();
        let chain = |head: &&Cell| -> Vec<CellId> {
            let onward = std::iter::successors(Some(head.id), |cell| successors.get(cell).copied());
            onward.take_while(|&cell| taken.insert(cell)).collect()
        };
        cells
            .iter()
            .map(chain)
            .filter(|chain| !chain.is_empty())
            .collect()
    }

    /// Whether the chain stands on one row, running either way: a list that is being reversed stays where it is.
    fn is_in_order(&self, chain: &[CellId]) -> bool {
        let Some(slots) = chain
            .iter()
            .map(|&cell| self.of(cell))
            .collect::<Option<Vec<Slot>>>()
        else {
            return false;
        };
        slots.iter().all(|slot| slot.0 == slots[0].0)
            && (slots.is_sorted() || slots.iter().rev().is_sorted())
    }

    fn lay(&mut self, chain: &[CellId]) {
        let old: Vec<(usize, Slot)> = chain
            .iter()
            .enumerate()
            .filter_map(|(nth, cell)| Some((nth, self.places.remove(cell)?)))
            .collect();
        let on_row = |row: usize| old.iter().filter(move |(_, slot)| slot.0 == row);
        let home = old
            .iter()
            .map(|(_, (row, _))| *row)
            .max_by_key(|&row| (on_row(row).count(), std::cmp::Reverse(row)));
        let anchored = home
            .and_then(|row| on_row(row).next())
            .map(|&(nth, (row, column))| (row, column.saturating_sub(nth)));
        let occupied = self.occupied();
        let is_free = |&(row, column): &Slot| {
            occupied
                .range((row, column)..(row, column + chain.len()))
                .next()
                .is_none()
        };
        let new_row = occupied.last_key_value().map_or(0, |((row, _), _)| row + 1);
        let (row, first) = anchored
            .into_iter()
            .chain(home.map(|row| (row, 0)))
            .find(is_free)
            .unwrap_or((new_row, 0));
        self.places.extend(
            chain
                .iter()
                .zip(first..)
                .map(|(&cell, column)| (cell, (row, column))),
        );
    }
}
