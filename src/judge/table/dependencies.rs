//! Which cells a cell depends on, and the loops that respect it.

use rustc_hash::FxHashSet;

use super::{CallTable, Dimension, Position};

/// The nestings of more loops than this are too many to list, so only the header's is tried.
const MOST_PERMUTED: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    Any,
}

impl Direction {
    /// The direction's name for scripts.
    pub fn name(self) -> &'static str {
        match self {
            Direction::Up => "up",
            Direction::Down => "down",
            Direction::Any => "any",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loop {
    /// A position in [`CallTable::dimensions`].
    pub dimension: usize,
    pub direction: Direction,
}

/// In rising order.
pub(super) fn offsets(table: &CallTable) -> Vec<Position> {
    let mut offsets = FxHashSet::default();
    for &cell in &table.cells {
        let position = table.position(cell);
        for needed in table.needs(cell) {
            let pairs = table.position(needed).into_iter().zip(&position);
            offsets.insert(pairs.map(|(to, &from)| to.saturating_sub(from)).collect());
        }
    }
    let mut offsets = Vec::from_iter(offsets);
    offsets.sort_unstable();
    offsets
}

/// Every right nesting, starting with those nearest to the order of the header.
pub(super) fn orders(offsets: &[Position], dimensions: &[Dimension]) -> Vec<Vec<Loop>> {
    let mut signs: Vec<Position> = offsets
        .iter()
        .map(|offset| offset.iter().map(|step| step.signum()).collect())
        .collect();
    signs.sort_unstable();
    signs.dedup();
    for (at, dimension) in dimensions.iter().enumerate() {
        if dimension.jumps {
            let mut mirrored = signs.clone();
            for sign in &mut mirrored {
                sign[at] = -sign[at];
            }
            signs.extend(mirrored);
            signs.sort_unstable();
            signs.dedup();
        }
    }
    nest(&signs, &Vec::from_iter(0..dimensions.len()))
}

/// The right nestings of loops over the `free` dimensions. `unmet` has the offsets that the loops
/// outside these do not take care of, since the two cells are in the same turn of them.
fn nest(unmet: &[Position], free: &[usize]) -> Vec<Vec<Loop>> {
    if free.is_empty() {
        return vec![Vec::new()];
    }
    let mut orders = Vec::new();
    let outermost = if free.len() > MOST_PERMUTED {
        &free[..1]
    } else {
        free
    };
    for &dimension in outermost {
        let looks_back = unmet.iter().any(|offset| offset[dimension] < 0);
        let looks_ahead = unmet.iter().any(|offset| offset[dimension] > 0);
        let direction = match (looks_back, looks_ahead) {
            (true, true) => continue,
            (true, false) => Direction::Up,
            (false, true) => Direction::Down,
            (false, false) => Direction::Any,
        };
        let mut still_unmet = unmet.to_vec();
        still_unmet.retain(|offset| offset[dimension] == 0);
        let mut others = free.to_vec();
        others.retain(|&other| other != dimension);
        for mut loops in nest(&still_unmet, &others) {
            let outer = Loop {
                dimension,
                direction,
            };
            loops.insert(0, outer);
            orders.push(loops);
        }
    }
    orders
}
