//! Lists: boxes in their slots, straight arrows between neighbours, and arcs beneath them for the other links.

use std::collections::BTreeMap;

use super::boxes::{CellBox, label};
use super::graph::{Form, Graph};
use super::slots::Slots;
use crate::debugger::CellId;
use crate::debugger::scene::{Cell, CellState, Item};
use crate::text::Lang;
use crate::tui::debug::canvas::{Canvas, columns, role_of};
use crate::tui::theme::Role;

/// The room for an arrow.
const GAP: usize = 2;

/// Gives the cells whose labels found no room.
pub fn draw<'h>(
    canvas: &mut Canvas,
    graph: &Graph<'h>,
    slots: &mut Slots,
    width: usize,
    is_tall: bool,
    lang: Lang,
) -> Vec<&'h Cell> {
    let boxed = |(slot, id)| Some((slot, CellBox::chained(graph.cell(id)?, is_tall, lang)));
    let boxes: Vec<_> = slots.occupied().into_iter().filter_map(boxed).collect();
    let widest = &mut slots.widest[usize::from(is_tall)];
    *widest = boxes
        .iter()
        .map(|(_, it)| it.width())
        .fold(*widest, usize::max);
    let pitch = *widest + GAP + usize::from(is_tall);
    let per_band = (width.saturating_sub(1) / pitch).max(1);

    let mut bands: BTreeMap<(usize, usize), Vec<(usize, CellBox)>> = BTreeMap::new();
    for ((row, column), cell_box) in boxes {
        bands
            .entry((row, column / per_band))
            .or_default()
            .push((1 + column % per_band * pitch, cell_box));
    }
    let (mut unlabelled, mut is_continued) = (Vec::new(), false);
    let mut bands = bands.into_iter().peekable();
    while let Some(((row, _), boxes)) = bands.next() {
        let follower = bands
            .peek()
            .filter(|((next_row, _), _)| *next_row == row)
            .map(|(_, next)| next[0].1.cell.id);
        let margin = usize::from(is_tall);
        let band = Band {
            graph,
            boxes,
            follower,
            y: canvas.height() + 1 + margin,
            margin,
        };
        for (x, cell_box) in &band.boxes {
            cell_box.draw(canvas, *x, band.y);
        }
        if is_continued {
            canvas.put(band.boxes[0].0 - 1, band.y, "↳", Role::Pointer);
        }
        is_continued = band.draw_links(canvas);
        unlabelled.extend(band.draw_labels(canvas, lang));
    }
    unlabelled
}

struct Band<'b, 'h> {
    graph: &'b Graph<'h>,
    /// With the column of each, from left to right.
    boxes: Vec<(usize, CellBox<'h>)>,
    /// The first cell of the next band, if that continues this row.
    follower: Option<CellId>,
    /// The row of the fields.
    y: usize,
    /// How many rows a box has above that, and below it.
    margin: usize,
}

impl<'h> Band<'_, 'h> {
    fn draw_labels(&self, canvas: &mut Canvas, lang: Lang) -> Vec<&'h Cell> {
        let (y, mut unlabelled) = (self.y - self.margin - 1, Vec::new());
        for (x, cell_box) in &self.boxes {
            let Some((text, role)) = label(cell_box.cell, lang) else {
                continue;
            };
            let text = format!(
                "{}{text}",
                if cell_box.cell.state == CellState::Leaked {
                    "✗ "
                } else {
                    "▼"
                }
            );
            // A label matters more than the mark of a link just written, which has its colour too.
            let is_free = |x: usize| canvas.glyph(x, y).is_none_or(|(symbol, _)| symbol == "*");
            if (0..columns(&text)).all(|offset| is_free(x + self.margin + offset)) {
                canvas.put(x + self.margin, y, &text, role);
            } else {
                unlabelled.push(cell_box.cell);
            }
        }
        unlabelled
    }

    /// Gives true if the last cell leads on to the next band.
    fn draw_links(&self, canvas: &mut Canvas) -> bool {
        let (mut continues, mut arcs) = (false, Vec::new());
        for (nth, (x, from)) in self.boxes.iter().enumerate() {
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
                    .position(|(_, other)| other.cell.id == target);
                let is_last = nth + 1 == self.boxes.len();
                match to {
                    Some(to) if to == nth + 1 && Some(field) == forward => {
                        self.draw_arrow(canvas, nth, true, item)
                    }
                    Some(to) if to + 1 == nth && Some(field) == backward.or(forward) => {
                        self.draw_arrow(canvas, to, false, item);
                    }
                    None if is_last && Some(field) == forward && self.follower == Some(target) => {
                        canvas.put(x + from.width(), self.y, "─▶", role_of(item));
                        continues = true;
                    }
                    _ => arcs.push((
                        x + from.column_of(field),
                        to.map(|to| self.boxes[to].0 + self.margin),
                        item,
                    )),
                }
            }
        }
        arcs.sort_by_key(|&(from, to, _)| to.map_or(0, |to| to.abs_diff(from)));
        for (from, to, item) in arcs {
            self.draw_arc(canvas, from, to, item);
        }
        continues
    }

    /// In the gap after the box `left`. Two opposite arrows make one with two heads.
    fn draw_arrow(&self, canvas: &mut Canvas, left: usize, points_right: bool, item: &Item) {
        let (start, end) = (
            self.boxes[left].0 + self.boxes[left].1.width(),
            self.boxes[left + 1].0,
        );
        let head = if points_right {
            (end - 1, "▶")
        } else {
            (start, "◀")
        };
        for x in start..end {
            if x == head.0 || canvas.glyph(x, self.y).is_none() {
                canvas.put(
                    x,
                    self.y,
                    if x == head.0 { head.1 } else { "─" },
                    role_of(item),
                );
            }
        }
    }

    /// From under a field to under a cell of this band or, if `to` is none, to the cell's number.
    fn draw_arc(&self, canvas: &mut Canvas, from: usize, to: Option<usize>, item: &Item) {
        let top = self.y + self.margin + 1;
        let to = to.map(|to| {
            to + usize::from(
                canvas
                    .glyph(to, top)
                    .is_some_and(|(symbol, _)| symbol != "─"),
            )
        });
        let (left, text) = match to {
            Some(to) if to < from => (to, format!("╰{}╯", "─".repeat(from - to - 1))),
            Some(to) => (
                from,
                format!("╰{}╯", "─".repeat((to - from).saturating_sub(1))),
            ),
            None if from < 8 => (from, format!("╰▶{}", item.text)),
            None => (
                from.saturating_sub(columns(&item.text) + 1),
                format!("{}◀╯", item.text),
            ),
        };
        let is_free =
            |&y: &usize| (left..left + columns(&text)).all(|x| canvas.glyph(x, y).is_none());
        let (lane, role) = ((top..).find(is_free).unwrap_or(top), role_of(item));
        canvas.put(left, lane, &text, role);
        for (x, y) in [Some(from), to]
            .into_iter()
            .flatten()
            .flat_map(|x| (top..lane).map(move |y| (x, y)))
        {
            if canvas.glyph(x, y).is_none_or(|(symbol, _)| symbol == "─") {
                canvas.put(x, y, "│", role);
            }
        }
        if let Some(to) = to {
            canvas.put(to, top, "▲", role);
        }
    }
}
