//! An array of one dimension, as cells under their indices or as bars.

use std::ops::Range;

use super::Fit;
use super::axis::{
    Side, around_focus, cell_width, markers, put_ellipsis, put_marker, put_pointing_marker,
};
use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::{Canvas, columns, ink_of};
use crate::debugger::scene::{Axis, Content, Item, Mark};

/// A band has a row each for indices, cells and markers.
pub const BAND_ROWS: usize = 3;
const TALLEST_BAR: usize = 10;
/// Common fonts have no finer blocks.
const HALVES: [&str; 3] = [" ", "▄", "█"];

/// The heading is the canvas's last row, and ends at `heading_end`.
pub fn draw(
    canvas: &mut Canvas,
    indent: usize,
    heading_end: usize,
    axis: &Axis,
    items: &[Item],
    fit: Fit,
) {
    let is_numeric = |item: &Item| matches!(item.content, Content::Number(_) | Content::Unassigned);
    let row = Row::new(axis, items, fit);
    if fit.has_bars && items.iter().all(is_numeric) {
        let height = fit.rows.saturating_sub(2).clamp(2, TALLEST_BAR);
        row.bars(canvas, indent, height);
    } else if axis.len <= row.per_band(heading_end + 3) && axis.len == items.len() {
        // A short array goes beside its name.
        let y = canvas.height() - 1;
        row.band(canvas, heading_end + 1, y, 0..axis.len, &(0..axis.len));
    } else {
        draw_bands(canvas, indent, axis, items, fit);
    }
}

/// Puts the cells on new rows, in as many bands as `fit` allows.
pub fn draw_bands(canvas: &mut Canvas, indent: usize, axis: &Axis, items: &[Item], fit: Fit) {
    let row = Row::new(axis, items, fit);
    let per_band = row.per_band(indent);
    let shown = around_focus(axis, per_band * (fit.rows / BAND_ROWS).max(1));
    for start in shown.clone().step_by(per_band) {
        let y = canvas.height();
        let end = shown.end.min(start + per_band);
        row.band(canvas, indent, y, start..end, &shown);
    }
}

struct Row<'r> {
    axis: &'r Axis,
    items: &'r [Item],
    /// The columns of the widest value or index.
    width: usize,
    limit: usize,
}

/// The ends of a band's cells, on one row of the canvas.
#[derive(Clone, Copy)]
struct Ends {
    left: usize,
    right: usize,
    y: usize,
}

impl<'r> Row<'r> {
    fn new(axis: &'r Axis, items: &'r [Item], fit: Fit) -> Row<'r> {
        Row {
            axis,
            items,
            width: cell_width(axis, items.iter()),
            limit: fit.width,
        }
    }

    /// How many cells fit in a band that starts at column `left`.
    fn per_band(&self, left: usize) -> usize {
        (self.limit.saturating_sub(left + 1) / self.pitch()).max(1)
    }

    fn pitch(&self) -> usize {
        self.width + 3
    }

    /// Draws the elements `band`, which are some of those `shown`.
    fn band(
        &self,
        canvas: &mut Canvas,
        left: usize,
        y: usize,
        band: Range<usize>,
        shown: &Range<usize>,
    ) {
        let Row {
            axis, items, width, ..
        } = *self;
        for (nth, x) in band.clone().zip((left..).step_by(self.pitch())) {
            canvas.put(
                x + 2,
                y,
                &format!("{:>width$}", axis.labels[nth]),
                Ink::Muted,
            );
            canvas.put(
                x,
                y + 1,
                if axis.first + nth == 0 { "[" } else { "│" },
                Ink::Muted,
            );
            canvas.put_cell(x + 1, y + 1, width, &items[nth]);
        }
        let right = left + band.len() * self.pitch();
        canvas.put(
            right,
            y + 1,
            if axis.first + band.end == axis.len {
                "]"
            } else {
                "│"
            },
            Ink::Muted,
        );
        self.ellipses(
            canvas,
            Ends {
                left,
                right,
                y: y + 1,
            },
            &band,
            shown,
        );
        canvas.reserve(y + BAND_ROWS);
        let column = |offset: usize| left + offset * self.pitch() + 1 + width;
        self.markers(
            canvas,
            Ends {
                left,
                right,
                y: y + 2,
            },
            &band,
            shown,
            column,
        );
    }

    fn ellipses(&self, canvas: &mut Canvas, ends: Ends, band: &Range<usize>, shown: &Range<usize>) {
        let Ends { left, right, y } = ends;
        if band.start == shown.start && self.axis.first + band.start > 0 {
            put_ellipsis(canvas, left, y, &self.items[band.start], Side::Left);
        }
        if band.end == shown.end && self.axis.first + band.end < self.axis.len {
            put_ellipsis(canvas, right, y, &self.items[band.end - 1], Side::Right);
        }
    }

    /// A marker beyond what is shown, or beyond the array, points that way from the nearest end.
    fn markers(
        &self,
        canvas: &mut Canvas,
        Ends { left, right, y }: Ends,
        band: &Range<usize>,
        shown: &Range<usize>,
        column: impl Fn(usize) -> usize,
    ) {
        for (position, names) in markers(self.axis) {
            let last_fit = self.limit.saturating_sub(columns(&names) + 1);
            match usize::try_from(position) {
                Ok(nth) if band.contains(&nth) => {
                    put_pointing_marker(canvas, column(nth - band.start), y, &names, self.limit)
                }
                Ok(nth) if nth >= shown.end && band.end == shown.end => {
                    put_marker(canvas, right.min(last_fit), y, &format!("{names}»"));
                }
                _ if position < shown.start as i64 && band.start == shown.start => {
                    put_marker(canvas, left.saturating_sub(1), y, &format!("«{names}"));
                }
                _ => {}
            }
        }
    }

    fn bars(&self, canvas: &mut Canvas, indent: usize, height: usize) {
        let room = self.limit.saturating_sub(indent + 2).max(1);
        let shown = around_focus(self.axis, room);
        let pitch = (room / shown.len()).clamp(1, self.width + 2);
        let left = indent + 1;
        let top = canvas.height();
        let halves = self.bar_halves(height);
        for (nth, x) in shown.clone().zip((left..).step_by(pitch)) {
            let item = &self.items[nth];
            // Bars that have room are parted by a blank column.
            let inset = usize::from(pitch > 2);
            let thickness = if pitch > 2 { pitch - 1 } else { 1 };
            let ink = if item.mark == Mark::None {
                Ink::Pointer
            } else {
                ink_of(item)
            };
            for level in 0..height {
                let block = HALVES[halves[nth].saturating_sub(2 * level).min(2)];
                canvas.put(
                    x + inset,
                    top + height - 1 - level,
                    &block.repeat(thickness),
                    ink,
                );
            }
            self.put_bar_foot(canvas, x, top + height, pitch, item);
        }
        let right = left + shown.len() * pitch;
        self.ellipses(
            canvas,
            Ends {
                left: indent,
                right,
                y: top + height,
            },
            &shown,
            &shown,
        );
        canvas.reserve(top + height + 2);
        let column = |offset: usize| left + offset * pitch + pitch.saturating_sub(2);
        self.markers(
            canvas,
            Ends {
                left,
                right,
                y: top + height + 1,
            },
            &shown,
            &shown,
            column,
        );
    }

    /// Puts the value under a bar if there is room, or else only its mark.
    fn put_bar_foot(&self, canvas: &mut Canvas, x: usize, y: usize, pitch: usize, item: &Item) {
        if pitch >= self.width + 2 {
            canvas.put_cell(x, y, self.width, item);
            return;
        }
        let mark = match (item.mark, item.content) {
            (Mark::Written, _) => "*",
            (Mark::Read, _) => "^",
            (_, Content::Unassigned) => "?",
            _ => "·",
        };
        canvas.put(x + pitch.saturating_sub(2), y, mark, ink_of(item));
        canvas.spot_item(x, y, pitch, item);
    }

    /// The height of each bar, in halves of a row. Even the least value has some.
    fn bar_halves(&self, height: usize) -> Vec<usize> {
        let number = |item: &Item| {
            if let Content::Number(number) = item.content {
                Some(number)
            } else {
                None
            }
        };
        let finite = || {
            self.items
                .iter()
                .filter_map(number)
                .filter(|number| number.is_finite())
        };
        let least = finite().fold(0.0, f64::min);
        let most = finite().fold(0.0, f64::max);
        let share = |number: f64| {
            ((number - least) / (most - least).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
        };
        let halves = |number: f64| 1 + (share(number) * (2 * height - 1) as f64).round() as usize;
        self.items
            .iter()
            .map(|item| number(item).map_or(0, halves))
            .collect()
    }
}
