//! The rows of a trace as a table of text.

use super::Row;
use crate::text::{FileId, Lang, Sources, abridge};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn of(rows: &[Row], sources: &Sources, lang: Lang) -> Table {
        let columns = columns(rows, sources);
        let headings = columns.iter().map(|column| column.heading(lang));
        let cells = |row| {
            columns
                .iter()
                .map(|column| column.cell(row, sources))
                .collect()
        };
        Table {
            headings: headings.map(str::to_owned).collect(),
            rows: rows.iter().map(cells).collect(),
        }
    }
}

enum Column<'r> {
    Step,
    Turn,
    Line,
    /// `outermost` is the least depth of any row.
    Routine {
        outermost: usize,
    },
    Statement,
    Variable(&'r str),
    Heap,
    Returned,
    Output,
}

impl<'r> Column<'r> {
    fn heading(&self, lang: Lang) -> &'r str {
        match self {
            Column::Step => lang.pick("step", "paso"),
            Column::Turn => lang.pick("turn", "vuelta"),
            Column::Line => lang.pick("line", "línea"),
            Column::Routine { .. } => lang.pick("routine", "rutina"),
            Column::Statement => lang.pick("statement", "sentencia"),
            Column::Variable(name) => name,
            Column::Heap => lang.pick("heap", "memoria"),
            Column::Returned => lang.pick("returns", "devuelve"),
            Column::Output => lang.pick("output", "salida"),
        }
    }

    fn cell(&self, row: &Row, sources: &Sources) -> String {
        match self {
            Column::Step => row.step.to_string(),
            Column::Turn => row.turn.unwrap_or_default().to_string(),
            Column::Line => line_label(row, sources),
            Column::Routine { outermost } => routine_label(row, *outermost),
            Column::Statement => abridge(sources.slice(row.span)),
            Column::Variable(wanted) => {
                let innermost = row.variables.iter().rfind(|(name, _)| name == wanted);
                innermost
                    .map(|(_, value)| value.clone())
                    .unwrap_or_default()
            }
            Column::Heap => join_pairs(&row.heap, " = "),
            Column::Returned => join_pairs(&row.returned, " → "),
            Column::Output => row.output.trim_end_matches('\n').replace('\n', " ¶ "),
        }
    }
}

/// A column for each variable, and only those others that would say something.
fn columns<'r>(rows: &'r [Row], sources: &Sources) -> Vec<Column<'r>> {
    let has_turns = rows.iter().any(|row| row.turn.is_some());
    let mut columns = if has_turns {
        vec![Column::Turn]
    } else {
        vec![Column::Step, Column::Line]
    };
    let has_calls = rows
        .iter()
        .any(|row| row.routine != rows[0].routine || row.depth != rows[0].depth);
    if has_calls {
        let outermost = rows.iter().map(|row| row.depth).min().unwrap_or(0);
        columns.push(Column::Routine { outermost });
    }
    if !has_turns {
        columns.push(Column::Statement);
    }
    let mut names = Vec::new();
    for (name, _) in rows.iter().flat_map(|row| &row.variables) {
        if !names.contains(&name) {
            names.push(name);
            columns.push(Column::Variable(name));
        }
    }
    for column in [Column::Heap, Column::Returned, Column::Output] {
        if rows.iter().any(|row| !column.cell(row, sources).is_empty()) {
            columns.push(column);
        }
    }
    columns
}

fn join_pairs(pairs: &[(impl AsRef<str>, String)], between: &str) -> String {
    let pairs: Vec<String> = pairs
        .iter()
        .map(|(name, value)| format!("{}{between}{value}", name.as_ref()))
        .collect();
    pairs.join("; ")
}

/// The line's number, with its file's name if that is not the main one.
fn line_label(row: &Row, sources: &Sources) -> String {
    let Some(file) = sources.get(row.span.file) else {
        return String::new();
    };
    let number = file.lines.line_of(row.span.start) + 1;
    match file.id {
        FileId::MAIN => number.to_string(),
        FileId::ENTRY => "-".to_owned(),
        _ => format!("{}:{number}", file.name),
    }
}

/// The routine's name after a dot for each open call, or after their number if there are many.
fn routine_label(row: &Row, outermost: usize) -> String {
    match row.depth - outermost {
        depth @ 0..=8 => format!("{}{}", "·".repeat(depth), row.routine),
        depth => format!("{depth}·{}", row.routine),
    }
}
