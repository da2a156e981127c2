//! Choosing the part of an array to draw, and placing the variables that index it.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::debugger::scene::{Axis, Item};
use crate::tui::debug::canvas::{Canvas, Target, cell_text, columns};
use crate::tui::theme::Role;

/// At most `count` of the window's elements, around its focus. They are numbered from the window's first.
pub fn around_focus(axis: &Axis, count: usize) -> Range<usize> {
    let count = count.clamp(1, axis.labels.len());
    let start = (axis.focus - axis.first)
        .saturating_sub(count / 2)
        .min(axis.labels.len() - count);
    start..start + count
}

/// The columns that the widest value or index needs.
pub fn cell_width<'i>(axis: &Axis, items: impl Iterator<Item = &'i Item>) -> usize {
    let labels = axis.labels.iter().map(|label| columns(label));
    items
        .map(|item| columns(&cell_text(item)))
        .chain(labels)
        .max()
        .unwrap_or(1)
}

/// The markers' names, joined by position. Positions count from the window's first.
pub fn markers(axis: &Axis) -> BTreeMap<i64, String> {
    let mut names: BTreeMap<i64, Vec<&str>> = BTreeMap::new();
    for marker in &axis.markers {
        names
            .entry(marker.position.saturating_sub(axis.first as i64))
            .or_default()
            .push(&marker.name);
    }
    names
        .into_iter()
        .map(|(position, names)| (position, names.join(",")))
        .collect()
}

/// Puts a marker on row `y` or, if there is no room, on one below.
pub fn put_marker(canvas: &mut Canvas, x: usize, y: usize, text: &str) {
    let row = (y..)
        .find(|&row| canvas.is_free(x, row, columns(text)))
        .unwrap_or(y);
    canvas.put(x, row, text, Role::Accent);
}

/// Puts a marker that points up at column `x`, with its names on the side where they fit within `limit`.
pub fn put_pointing_marker(canvas: &mut Canvas, x: usize, y: usize, names: &str, limit: usize) {
    match x
        .checked_sub(columns(names))
        .filter(|_| x + 1 + columns(names) > limit)
    {
        Some(left) => put_marker(canvas, left, y, &format!("{names}▲")),
        None => put_marker(canvas, x, y, &format!("▲{names}")),
    }
}

/// An ellipsis that stands for the hidden neighbour of `edge` along one dimension. Choosing it scrolls there.
pub fn put_ellipsis(
    canvas: &mut Canvas,
    (x, y): (usize, usize),
    symbol: &str,
    edge: &Item,
    back: usize,
    by: isize,
) {
    let mut place = edge.place.clone();
    let dimension = place.path.len() - back;
    place.path[dimension] = place.path[dimension].saturating_add_signed(by);
    canvas.put(x, y, symbol, Role::Muted);
    canvas.spot(x, y, 1, Target::Place(place));
}
