//! Lists: boxes in their slots, arrows between neighbours, and arcs beneath for the other links.

use std::collections::BTreeMap;

use super::boxes::{CellBox, label};
use super::graph::{Form, Graph};
use super::slots::Slots;
use crate::debugger::CellId;
use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::{Canvas, columns, ink_of};
use crate::debugger::scene::{Cell, CellState, Item};
use crate::text::Lang;

/// The room for an arrow.
const GAP: usize = 2;
/// A field nearer than this to the left edge has no room for a label on its left.
const LABEL_COLUMNS: usize = 8;

/// Gives the cells whose labels found no room.
pub fn draw<'h>(
    canvas: &mut Canvas,
    graph: &Graph<'h>,
    slots: &mut Slots,
    width: usize,
    is_tall: bool,
    lang: Lang,
) -> Vec<&'h Cell> {
    let mut boxes = Vec::new();
    for (slot, id) in slots.occupied() {
        if let Some(cell) = graph.cell(id) {
            boxes.push((slot, CellBox::chained(cell, is_tall, lang)));
        }
    }
    let widest = &mut slots.widest[usize::from(is_tall)];
    for (_, cell_box) in &boxes {
        *widest = cell_box.width().max(*widest);
    }
    let pitch = *widest + GAP + usize::from(is_tall);
    let per_band = (width.saturating_sub(1) / pitch).max(1);

    // A row of slots that is wider than the pane goes on in further bands.
    let mut bands: BTreeMap<(usize, usize), Vec<PlacedBox>> = BTreeMap::new();
    for ((row, column), cell_box) in boxes {
        let placed = PlacedBox {
            x: 1 + column % per_band * pitch,
            cell_box,
        };
        bands
            .entry((row, column / per_band))
            .or_default()
            .push(placed);
    }
    let mut unlabelled = Vec::new();
    let mut is_continued = false;
    let mut bands = bands.into_iter().peekable();
    while let Some(((row, _), boxes)) = bands.next() {
        let follower = match bands.peek() {
            Some(((next_row, _), next)) if *next_row == row => Some(next[0].cell_box.cell.id),
            _ => None,
        };
        let margin = usize::from(is_tall);
        let band = Band {
            graph,
            boxes,
            follower,
            y: canvas.height() + 1 + margin,
            margin,
        };
        for PlacedBox { x, cell_box } in &band.boxes {
            cell_box.draw(canvas, *x, band.y);
        }
        if is_continued {
            canvas.put(band.boxes[0].x - 1, band.y, "→", Ink::Pointer);
        }
        is_continued = band.draw_links(canvas);
        unlabelled.extend(band.draw_labels(canvas, lang));
    }
    unlabelled
}

struct PlacedBox<'h> {
    x: usize,
    cell_box: CellBox<'h>,
}

struct Band<'b, 'h> {
    graph: &'b Graph<'h>,
    /// The boxes from left to right.
    boxes: Vec<PlacedBox<'h>>,
    /// The first cell of the next band, if that continues this row.
    follower: Option<CellId>,
    /// The row of the fields.
    y: usize,
    /// The rows that a box has above its fields, and below them.
    margin: usize,
}

impl<'h> Band<'_, 'h> {
    fn draw_labels(&self, canvas: &mut Canvas, lang: Lang) -> Vec<&'h Cell> {
        let y = self.y - self.margin - 1;
        let mut unlabelled = Vec::new();
        for PlacedBox { x, cell_box } in &self.boxes {
            let Some((text, ink)) = label(cell_box.cell, lang) else {
                continue;
            };
            let sign = if cell_box.cell.state == CellState::Leaked {
                "× "
            } else {
                "▼"
            };
            let text = format!("{sign}{text}");
            // A label matters more than the mark of a link just written, which has its colour too.
            let is_free = |x: usize| canvas.glyph(x, y).is_none_or(|(symbol, _)| symbol == "*");
            if (0..columns(&text)).all(|offset| is_free(x + self.margin + offset)) {
                canvas.put(x + self.margin, y, &text, ink);
            } else {
                unlabelled.push(cell_box.cell);
            }
        }
        unlabelled
    }

    /// Gives true if the last cell leads on to the next band.
    fn draw_links(&self, canvas: &mut Canvas) -> bool {
        let mut continues = false;
        let mut arcs = Vec::new();
        for (nth, PlacedBox { x, cell_box: from }) in self.boxes.iter().enumerate() {
            let Form::Chain { forward, backward } = *self.graph.form(from.cell) else {
                continue;
            };
            for (field, (_, item)) in from.cell.fields.iter().enumerate() {
                let Some(target) = item.content.target() else {
                    continue;
                };
                let to = self
                    .boxes
                    .iter()
                    .position(|other| other.cell_box.cell.id == target);
                let is_last = nth + 1 == self.boxes.len();
                match to {
                    Some(to) if to == nth + 1 && Some(field) == forward => {
                        self.draw_arrow(canvas, nth, true, item)
                    }
                    Some(to) if to + 1 == nth && Some(field) == backward.or(forward) => {
                        self.draw_arrow(canvas, to, false, item);
                    }
                    None if is_last && Some(field) == forward && self.follower == Some(target) => {
                        canvas.put(x + from.width(), self.y, "─►", ink_of(item));
                        continues = true;
                    }
                    _ => {
                        let to_column = to.map(|to| self.boxes[to].x + self.margin);
                        arcs.push((x + from.column_of(field), to_column, item));
                    }
                }
            }
        }
        // Short arcs are drawn first, so that long ones pass beneath them.
        arcs.sort_by_key(|&(from, to, _)| to.map_or(0, |to| to.abs_diff(from)));
        for (from, to, item) in arcs {
            self.draw_arc(canvas, from, to, item);
        }
        continues
    }

    /// Draws in the gap after the box `left`. Two opposite arrows make one with two heads.
    fn draw_arrow(&self, canvas: &mut Canvas, left: usize, points_right: bool, item: &Item) {
        let start = self.boxes[left].x + self.boxes[left].cell_box.width();
        let end = self.boxes[left + 1].x;
        for x in start..end {
            if canvas.glyph(x, self.y).is_none() {
                canvas.put(x, self.y, "─", ink_of(item));
            }
        }
        let (head_column, head) = if points_right {
            (end - 1, "►")
        } else {
            (start, "◄")
        };
        canvas.put(head_column, self.y, head, ink_of(item));
    }

    /// Joins the column `from` to `to`. For a cell of another band, the arc ends in its number.
    fn draw_arc(&self, canvas: &mut Canvas, from: usize, to: Option<usize>, item: &Item) {
        let top = self.y + self.margin + 1;
        let is_taken = |x: usize| {
            canvas
                .glyph(x, top)
                .is_some_and(|(symbol, _)| symbol != "─")
        };
        let to = to.map(|to| if is_taken(to) { to + 1 } else { to });
        let (left, text) = match to {
            Some(to) if to < from => (to, format!("└{}┘", "─".repeat(from - to - 1))),
            Some(to) => (
                from,
                format!("└{}┘", "─".repeat((to - from).saturating_sub(1))),
            ),
            None if from < LABEL_COLUMNS => (from, format!("└►{}", item.text)),
            None => (
                from.saturating_sub(columns(&item.text) + 1),
                format!("{}◄┘", item.text),
            ),
        };
        let is_free =
            |&y: &usize| (left..left + columns(&text)).all(|x| canvas.glyph(x, y).is_none());
        let lane = (top..).find(is_free).unwrap_or(top);
        let ink = ink_of(item);
        canvas.put(left, lane, &text, ink);
        for x in [Some(from), to].into_iter().flatten() {
            for y in top..lane {
                if canvas.glyph(x, y).is_none_or(|(symbol, _)| symbol == "─") {
                    canvas.put(x, y, "│", ink);
                }
            }
        }
        if let Some(to) = to {
            canvas.put(to, top, "▲", ink);
        }
    }
}
