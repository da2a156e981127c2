//! The selected frame's variables, then the watches.

mod axis;
mod entry;
mod graph;
mod grid;
mod row;
mod slices;
mod table;
mod trees;

use std::cmp::Reverse;

use self::entry::{draw_entry, draw_picture, indent};
use super::Ink;
use super::canvas::{Canvas, Flow, Target};
use crate::debugger::scene::{Body, Entry, Picture, Scene};
use crate::debugger::{Place, shorten};
use crate::text::Lang;

/// The most rows that one array takes, and the fewest that it is squeezed into.
const MAX_ARRAY_ROWS: usize = 48;
const MIN_ARRAY_ROWS: usize = 4;
/// The narrowest of two columns.
const MIN_COLUMN: usize = 30;
/// A value is never cut shorter than this, however narrow the pane.
const MIN_VALUE_COLUMNS: usize = 12;

/// The way that a drawing spends its room.
#[derive(Clone, Copy)]
pub struct Fit {
    pub width: usize,
    /// The most rows for one array.
    pub rows: usize,
    /// Whether small values share a row.
    pub is_packed: bool,
    pub has_bars: bool,
    pub lang: Lang,
}

impl Fit {
    pub fn roomy(width: usize, has_bars: bool, lang: Lang) -> Fit {
        Fit {
            width,
            rows: MAX_ARRAY_ROWS,
            is_packed: false,
            has_bars,
            lang,
        }
    }

    #[must_use]
    pub fn packed(self, rows: usize) -> Fit {
        Fit {
            rows: rows.max(MIN_ARRAY_ROWS),
            is_packed: true,
            ..self
        }
    }
}

/// The roomiest drawing that is at most `height` rows tall, or else the tightest.
pub fn fitted(scene: &Scene, roomy: Fit, height: usize) -> Canvas {
    let rows = roomy.rows.min(height).max(MIN_ARRAY_ROWS);
    let canvas = draw(scene, Fit { rows, ..roomy });
    if canvas.height() <= height {
        return canvas;
    }
    let tightest = draw(scene, roomy.packed(MIN_ARRAY_ROWS));
    if tightest.height() > height {
        return tightest;
    }
    let heights: Vec<usize> = (MIN_ARRAY_ROWS..=rows).collect();
    let fits = |&rows: &usize| draw(scene, roomy.packed(rows)).height() <= height;
    let tallest = heights.partition_point(fits).saturating_sub(1);
    draw(scene, roomy.packed(heights[tallest]))
}

pub fn draw(scene: &Scene, fit: Fit) -> Canvas {
    let mut canvas = draw_entries(&scene.variables, fit);
    if scene.variables.is_empty() {
        let note = fit.lang.pick("none yet", "ninguna todavía");
        canvas.put(1, 0, note, Ink::Muted);
    }
    draw_watches(&mut canvas, scene, fit);
    canvas
}

pub(super) fn draw_entries(entries: &[Entry], fit: Fit) -> Canvas {
    let entries: Vec<&Entry> = entries.iter().collect();
    let one_column = draw_column(&entries, fit);
    match draw_two_columns(&entries, fit) {
        Some(two_columns) if two_columns.height() < one_column.height() => two_columns,
        _ => one_column,
    }
}

/// Where rows are scarce, the tallest grid or table goes beside everything else.
fn draw_two_columns(entries: &[&Entry], fit: Fit) -> Option<Canvas> {
    let has_picture = |entry: &&Entry| matches!(entry.picture, Some(Picture::Graph(_)));
    if !fit.is_packed || entries.iter().any(has_picture) {
        return None;
    }
    let has_parts = |nth: usize| entries.get(nth + 1).is_some_and(|next| next.level > 0);
    let (nth, (_, width)) = (0..entries.len())
        .filter(|&nth| entries[nth].level == 0 && !has_parts(nth))
        .filter_map(|nth| Some((nth, table_size(entries[nth])?)))
        .min_by_key(|&(_, (rows, _))| Reverse(rows))?;
    let mut others = entries.to_vec();
    let table = others.remove(nth);
    let left = width.saturating_add(indent(table) + 1).max(MIN_COLUMN);
    let rest = fit
        .width
        .checked_sub(left)
        .filter(|&rest| rest >= MIN_COLUMN)?;
    let mut canvas = draw_column(&[table], Fit { width: left, ..fit });
    let left = left.max(canvas.width());
    canvas.paste(left, 0, draw_column(&others, Fit { width: rest, ..fit }));
    Some(canvas)
}

/// The rows of a grid or a table, and its columns with the room for markers.
fn table_size(entry: &Entry) -> Option<(usize, usize)> {
    match &entry.body {
        Body::Grid(grid) => Some((grid.rows.len, grid::whole_width(grid))),
        Body::Table(table) => Some((table.rows.len, table::width(table))),
        _ => None,
    }
}

fn draw_column(entries: &[&Entry], fit: Fit) -> Canvas {
    let pictures: Vec<_> = entries
        .iter()
        .map(|entry| draw_picture(entry, entries, fit))
        .collect();
    let covered: Vec<Place> = pictures
        .iter()
        .flatten()
        .flat_map(|drawn| drawn.covered.clone())
        .collect();
    let mut canvas = Canvas::default();
    let mut flow = Flow::new(fit.width);
    for (entry, picture) in entries.iter().zip(pictures) {
        if picture.is_none() && covered.contains(&entry.item.place) {
            continue;
        }
        let is_small = entry.body == Body::Closed && picture.is_none();
        if !(is_small && fit.is_packed && entry.level == 0) {
            flow.end_row();
        }
        match picture {
            Some(drawn) => canvas.paste(indent(entry), canvas.height(), drawn.canvas),
            None => draw_entry(&mut canvas, &mut flow, entry, fit),
        }
        if !is_small || entry.level > 0 {
            flow.end_row();
        }
    }
    canvas
}

fn draw_watches(canvas: &mut Canvas, scene: &Scene, fit: Fit) {
    for (expression, value) in &scene.watches {
        let y = canvas.height();
        let end = canvas.put_run(
            1,
            y,
            &[
                ("◊ ".to_owned(), Ink::Accent),
                (expression.clone(), Ink::Code),
            ],
        );
        canvas.spot(1, y, end - 1, Target::Watch(expression.clone()));
        let (sign, text, ink) = match value {
            Ok(value) => (" = ", value.clone(), Ink::Text),
            Err(fault) => (" × ", fault.get(fit.lang).replace('`', ""), Ink::Muted),
        };
        let room = fit.width.saturating_sub(end + 3).max(MIN_VALUE_COLUMNS);
        canvas.put_run(
            end,
            y,
            &[(sign.to_owned(), Ink::Muted), (shorten(&text, room), ink)],
        );
    }
    for watchpoint in &scene.watchpoints {
        let y = canvas.height();
        let end = canvas.put_run(
            1,
            y,
            &[
                ("● ".to_owned(), Ink::Breakpoint),
                (watchpoint.name.clone(), Ink::Code),
            ],
        );
        canvas.spot(1, y, end - 1, Target::Watchpoint(watchpoint.clone()));
        canvas.put(
            end,
            y,
            fit.lang
                .pick("  pauses when written", "  detiene al escribirse"),
            Ink::Muted,
        );
    }
}
