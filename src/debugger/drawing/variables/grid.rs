//! An array of two dimensions, as a table.

use std::ops::Range;

use super::Fit;
use super::axis::{
    Side, around_focus, cell_width, label_width, markers, put_ellipsis, put_pointing_marker,
};
use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::Canvas;
use crate::debugger::scene::Grid;

/// These columns are kept on the right for a row's marker, even while there is none.
const MARKER_COLUMNS: usize = 4;

/// The columns that the grid needs to show all of its own.
pub fn whole_width(grid: &Grid) -> usize {
    let cell = cell_width(&grid.columns, grid.cells.iter().flatten()) + 2;
    label_width(&grid.rows) + 2 + grid.columns.len.saturating_mul(cell) + MARKER_COLUMNS
}

pub fn draw(grid: &Grid, has_markers: bool, fit: Fit) -> Canvas {
    let rule = label_width(&grid.rows) + 1;
    let width = cell_width(&grid.columns, grid.cells.iter().flatten());
    let room = fit.width.saturating_sub(rule + 1 + MARKER_COLUMNS);
    let view = GridView {
        grid,
        rule,
        width,
        columns: around_focus(&grid.columns, room / (width + 2)),
        rows: around_focus(&grid.rows, fit.rows.saturating_sub(2).max(3)),
    };
    let mut canvas = Canvas::default();
    view.put_cells(&mut canvas);
    view.put_ellipses(&mut canvas);
    if has_markers {
        view.put_markers(&mut canvas, fit.width);
    }
    canvas
}

/// The part of a grid that is drawn, under a row of indices.
struct GridView<'g> {
    grid: &'g Grid,
    /// The column of the line between the labels of the rows and their cells.
    rule: usize,
    /// The columns of the widest value or index.
    width: usize,
    columns: Range<usize>,
    rows: Range<usize>,
}

impl GridView<'_> {
    fn x(&self, column: usize) -> usize {
        self.rule + 1 + (column - self.columns.start) * (self.width + 2)
    }

    fn y(&self, row: usize) -> usize {
        1 + row - self.rows.start
    }

    fn put_cells(&self, canvas: &mut Canvas) {
        let GridView { rule, width, .. } = *self;
        for column in self.columns.clone() {
            let label = format!("{:>width$}", self.grid.columns.labels[column]);
            canvas.put(self.x(column) + 1, 0, &label, Ink::Muted);
        }
        for row in self.rows.clone() {
            let label = format!("{} │", self.grid.rows.labels[row]);
            canvas.put(
                0,
                self.y(row),
                &format!("{label:>0$}", rule + 1),
                Ink::Muted,
            );
            for column in self.columns.clone() {
                let item = &self.grid.cells[row][column];
                canvas.put_cell(self.x(column), self.y(row), width, item);
            }
        }
        canvas.reserve(self.y(self.rows.end) + 1);
    }

    fn put_ellipses(&self, canvas: &mut Canvas) {
        let Grid {
            rows: down,
            columns: across,
            cells,
        } = self.grid;
        let Range { start, end } = self.columns;
        for row in self.rows.clone() {
            let y = self.y(row);
            if across.first + start > 0 {
                put_ellipsis(canvas, self.rule, y, &cells[row][start], Side::Left);
            }
            if across.first + end < across.len {
                put_ellipsis(canvas, self.x(end), y, &cells[row][end - 1], Side::Right);
            }
        }
        let focus = across.focus - across.first;
        let Range { start, end } = self.rows;
        let x = self.rule - 2;
        if down.first + start > 0 {
            put_ellipsis(canvas, x, 0, &cells[start][focus], Side::Above);
        }
        if down.first + end < down.len {
            put_ellipsis(canvas, x, self.y(end), &cells[end - 1][focus], Side::Below);
        }
    }

    fn put_markers(&self, canvas: &mut Canvas, limit: usize) {
        let shown = |position: i64, range: &Range<usize>| {
            usize::try_from(position)
                .ok()
                .filter(|nth| range.contains(nth))
        };
        let has_more = self.grid.columns.first + self.columns.end < self.grid.columns.len;
        let right = self.x(self.columns.end) + usize::from(has_more);
        for (position, names) in markers(&self.grid.rows) {
            if let Some(row) = shown(position, &self.rows) {
                canvas.put(right, self.y(row), &format!("◄{names}"), Ink::Accent);
            }
        }
        for (position, names) in markers(&self.grid.columns) {
            if let Some(column) = shown(position, &self.columns) {
                let x = self.x(column) + self.width;
                put_pointing_marker(canvas, x, self.y(self.rows.end), &names, limit);
            }
        }
    }
}
