//! Choosing the part of an array to draw, and placing the variables that index it.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::{Canvas, Target, cell_text, columns};
use crate::debugger::scene::{Axis, Item, window_start};

/// At most `count` elements around the axis's focus, numbered from the first that the scene has.
pub fn around_focus(axis: &Axis, count: usize) -> Range<usize> {
    let count = count.clamp(1, axis.labels.len());
    let start = window_start(axis.focus - axis.first, count, axis.labels.len());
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

/// The columns that the widest index needs.
pub fn label_width(axis: &Axis) -> usize {
    cell_width(axis, std::iter::empty())
}

/// The markers' names, joined by position. Positions count from the scene's first element.
pub fn markers(axis: &Axis) -> BTreeMap<i64, String> {
    let mut names: BTreeMap<i64, Vec<&str>> = BTreeMap::new();
    for marker in &axis.markers {
        let position = marker.position.saturating_sub(axis.first as i64);
        names.entry(position).or_default().push(&marker.name);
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
    canvas.put(x, row, text, Ink::Accent);
}

/// Puts a marker that points up at column `x`, with its names on the side where they fit.
pub fn put_pointing_marker(canvas: &mut Canvas, x: usize, y: usize, names: &str, limit: usize) {
    let fits_on_right = x + 1 + columns(names) <= limit;
    match x.checked_sub(columns(names)) {
        Some(left) if !fits_on_right => put_marker(canvas, left, y, &format!("{names}▲")),
        _ => put_marker(canvas, x, y, &format!("▲{names}")),
    }
}

/// The side of the drawn part of an array on which more elements lie.
#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
    Above,
    Below,
}

/// Puts an ellipsis for the hidden neighbour of the element `edge`. Choosing it scrolls there.
pub fn put_ellipsis(canvas: &mut Canvas, x: usize, y: usize, edge: &Item, side: Side) {
    let mut place = edge.place.clone();
    let last = place.path.len() - 1;
    let (symbol, dimension, step) = match side {
        Side::Left => ("…", last, -1),
        Side::Right => ("…", last, 1),
        Side::Above => ("…", last - 1, -1),
        Side::Below => ("…", last - 1, 1),
    };
    place.path[dimension] = place.path[dimension].saturating_add_signed(step);
    canvas.put(x, y, symbol, Ink::Muted);
    canvas.spot(x, y, 1, Target::Place(place));
}
