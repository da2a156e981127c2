//! An array of two dimensions, as a table.

use super::Fit;
use super::axis::{Side, around_focus, cell_width, markers, put_ellipsis, put_pointing_marker};
use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::{Canvas, columns};
use crate::debugger::scene::{Axis, Item};

/// These columns are kept for a row's marker even while there is none, so the table holds still.
const MARKER_COLUMNS: usize = 2;

pub fn draw(
    canvas: &mut Canvas,
    indent: usize,
    down: &Axis,
    across: &Axis,
    cells: &[Vec<Item>],
    fit: Fit,
) {
    let row_markers = markers(down);
    let widest_marker = row_markers
        .values()
        .map(|names| columns(names) + 1)
        .max()
        .unwrap_or(0)
        .max(MARKER_COLUMNS);
    let label_width = down
        .labels
        .iter()
        .map(|label| columns(label))
        .max()
        .unwrap_or(1);
    // The rule is the vertical line between the labels of the rows and their cells.
    let rule = indent + widest_marker + label_width + 1;
    let width = cell_width(across, cells.iter().flatten());
    let shown_columns = around_focus(across, fit.width.saturating_sub(rule + 2) / (width + 2));
    let shown_rows = around_focus(down, fit.rows.saturating_sub(2).max(3));
    let column = |nth: usize| rule + 1 + (nth - shown_columns.start) * (width + 2);

    let header = canvas.height();
    for nth in shown_columns.clone() {
        canvas.put(
            column(nth) + 1,
            header,
            &format!("{:>width$}", across.labels[nth]),
            Ink::Muted,
        );
    }
    canvas.put(rule, header, "╷", Ink::Muted);
    for (row, y) in shown_rows.clone().zip(header + 1..) {
        if let Some(names) = row_markers.get(&(row as i64)) {
            canvas.put(
                indent,
                y,
                &format!("{:>widest_marker$}", format!("{names}▶")),
                Ink::Accent,
            );
        }
        canvas.put(
            indent + widest_marker,
            y,
            &format!("{:>label_width$} │", down.labels[row]),
            Ink::Muted,
        );
        for nth in shown_columns.clone() {
            canvas.put_cell(column(nth), y, width, &cells[row][nth]);
        }
        if across.first + shown_columns.start > 0 {
            put_ellipsis(
                canvas,
                rule,
                y,
                &cells[row][shown_columns.start],
                Side::Left,
            );
        }
        if across.first + shown_columns.end < across.len {
            put_ellipsis(
                canvas,
                column(shown_columns.end),
                y,
                &cells[row][shown_columns.end - 1],
                Side::Right,
            );
        }
    }

    let footer = canvas.height();
    let focus = across.focus - across.first;
    canvas.reserve(footer + 1);
    if down.first + shown_rows.start > 0 {
        put_ellipsis(
            canvas,
            rule - 2,
            header,
            &cells[shown_rows.start][focus],
            Side::Above,
        );
    }
    if down.first + shown_rows.end < down.len {
        put_ellipsis(
            canvas,
            rule - 2,
            footer,
            &cells[shown_rows.end - 1][focus],
            Side::Below,
        );
    }
    for (position, names) in markers(across) {
        if let Ok(nth) = usize::try_from(position)
            && shown_columns.contains(&nth)
        {
            put_pointing_marker(canvas, column(nth) + width, footer, &names, fit.width);
        }
    }
}
