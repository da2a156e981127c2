//! `marks.csv`, as a spreadsheet in the teacher's language expects it.

use super::{FIXED_COLUMNS, Row};
use crate::classroom::Assignment;
use crate::text::Lang;

/// Without this mark, Excel reads UTF-8 as Windows-1252.
pub(super) const BOM: &str = "\u{feff}";

/// It stands in the cell of an undecided mark. A sum passes over it, and a person does not.
const UNDECIDED: &str = "review";

pub fn header(assignment: &Assignment, lang: Lang) -> Vec<u8> {
    let [student, id, total, review] = FIXED_COLUMNS;
    let exercises = assignment
        .exercises
        .iter()
        .map(|exercise| exercise.name.as_str());
    let names = [student, id]
        .into_iter()
        .chain(exercises)
        .chain([total, review]);
    [BOM.as_bytes(), &record(names.map(as_text), delimiter(lang))].concat()
}

pub fn row(row: Row, lang: Lang) -> Vec<u8> {
    let mut cells = vec![
        as_text(&row.student.name),
        row.student.id.clone().unwrap_or_default(),
    ];
    for mark in &row.marks.exercises {
        cells.push(
            mark.points
                .map_or(UNDECIDED.to_owned(), |points| points.written(lang)),
        );
    }
    cells.push(row.marks.total().written(lang));
    cells.push(as_text(&row.reasons_for_review(lang)));
    record(cells, delimiter(lang))
}

fn delimiter(lang: Lang) -> u8 {
    lang.pick(b',', b';')
}

pub(super) fn record(cells: impl IntoIterator<Item = String>, delimiter: u8) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(delimiter)
        .terminator(csv::Terminator::CRLF)
        .buffer_capacity(256)
        .from_writer(Vec::new());
    writer
        .write_record(cells)
        .expect("memory takes every write");
    writer.into_inner().expect("memory takes every write")
}

/// An apostrophe keeps a spreadsheet from running a cell as a formula.
pub(super) fn as_text(cell: &str) -> String {
    let could_run = cell.trim_start().starts_with(['=', '+', '-', '@']) && cell != "-";
    if could_run || cell.starts_with(['\t', '\r']) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}
