//! Records, with a row for each and a column for each field.

use std::ops::Range;

use super::Fit;
use super::axis::{around_focus, label_width, markers};
use crate::debugger::drawing::canvas::{Canvas, Target, cell_text, columns};
use crate::debugger::drawing::{Ink, grouped};
use crate::debugger::scene::{Mark, Table};
use crate::text;
use crate::text::Lang;

/// The room after a table's last column, for the markers of its rows.
const MARKER_COLUMNS: usize = 4;

/// The columns that the table takes.
pub fn width(table: &Table) -> usize {
    TableView::new(table).width()
}

/// A table that is too tall goes on beside itself, as far as the pane is wide.
pub fn draw(table: &Table, fit: Fit) -> Canvas {
    let view = TableView::new(table);
    let most_rows = fit.rows.saturating_sub(2).max(3);
    let most_parts = (fit.width / view.width()).max(1);
    let shown = around_focus(&table.rows, most_rows * most_parts);
    let rows_per_part = shown.len().div_ceil(shown.len().div_ceil(most_rows));
    let mut canvas = Canvas::default();
    for (nth, start) in shown.clone().step_by(rows_per_part).enumerate() {
        let rows = start..shown.end.min(start + rows_per_part);
        canvas.paste(nth * view.width(), 0, view.part(rows));
    }
    put_ellipses(&mut canvas, table, shown, fit.lang);
    canvas
}

/// The table in one piece, however tall.
pub fn draw_whole(table: &Table) -> Canvas {
    TableView::new(table).part(0..table.cells.len())
}

struct TableView<'t> {
    table: &'t Table,
    label_width: usize,
    /// The columns of each field's name or widest value.
    widths: Vec<usize>,
}

impl<'t> TableView<'t> {
    fn new(table: &'t Table) -> TableView<'t> {
        let width = |(nth, (name, _)): (usize, &(String, _))| {
            let values = table.cells.iter().map(|row| columns(&cell_text(&row[nth])));
            values.fold(columns(name), usize::max)
        };
        TableView {
            table,
            label_width: label_width(&table.rows),
            widths: table.columns.iter().enumerate().map(width).collect(),
        }
    }

    fn width(&self) -> usize {
        let fields: usize = self.widths.iter().map(|width| width + 2).sum();
        self.label_width + 2 + fields + MARKER_COLUMNS
    }

    fn part(&self, rows: Range<usize>) -> Canvas {
        let mut canvas = Canvas::default();
        self.put_names(&mut canvas);
        let markers = markers(&self.table.rows);
        let label_width = self.label_width;
        for (row, y) in rows.zip(1..) {
            let label = format!("{:>label_width$} │", self.table.rows.labels[row]);
            let mut x = canvas.put(0, y, &label, Ink::Muted);
            for (item, &width) in self.table.cells[row].iter().zip(&self.widths) {
                x = canvas.put_cell(x, y, width, item);
            }
            if let Some(names) = markers.get(&(row as i64)) {
                canvas.put(x, y, &format!("◄{names}"), Ink::Accent);
            }
        }
        canvas
    }

    fn put_names(&self, canvas: &mut Canvas) {
        let mut x = self.label_width + 3;
        for ((name, variable), &width) in self.table.columns.iter().zip(&self.widths) {
            let ink = variable.as_ref().map_or(Ink::Field, |_| Ink::Title);
            let end = canvas.put(x, 0, &format!("{name:>width$}"), ink);
            if let Some(variable) = variable {
                canvas.spot(x, 0, width, Target::Place(variable.place.clone()));
                if variable.mark == Mark::Written {
                    canvas.put(end, 0, "*", Ink::Changed);
                }
            }
            x += width + 2;
        }
    }
}

/// Stands for the rows before and after those `shown`. Choosing an ellipsis scrolls there.
fn put_ellipses(canvas: &mut Canvas, table: &Table, shown: Range<usize>, lang: Lang) {
    let axis = &table.rows;
    let bottom = canvas.height();
    let mut put = |y: usize, text: &str, position: usize| {
        let end = canvas.put(0, y, text, Ink::Muted);
        let in_window = position
            .checked_sub(axis.first)
            .and_then(|row| table.cells.get(row));
        let place = match (&table.array, in_window) {
            (Some(array), _) => Some(array.part(position).part(0)),
            (None, Some(row)) => row.first().map(|item| item.place.clone()),
            (None, None) => None,
        };
        if let Some(place) = place {
            canvas.spot(0, y, end, Target::Place(place));
        }
    };
    let start = axis.first + shown.start;
    let end = axis.first + shown.end;
    if start > 0 {
        put(0, "…", start - 1);
    }
    if end < axis.len {
        let others = grouped((axis.len - end) as u64, lang);
        put(
            bottom,
            text!("… {others} more", "… {others} más").get(lang),
            end,
        );
    }
}
