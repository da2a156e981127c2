//! `ddlang trace`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Map, Value, json};

use super::arguments::{Entry, Format, Program, RunLimits, Shared};
use super::console::Console;
use super::runner::{Ending, Runner};
use super::table::{Cell, Table};
use super::{Command, CommandResult, Status};
use crate::debugger::Execution;
use crate::judge::trace::{DEFAULT_STEPS, Row, next_row};
use crate::runtime::Limits;
use crate::text::{FileId, Lang, Sources, abridge, printable};

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    entry: Entry,
    #[command(flatten)]
    limits: RunLimits,
}

impl Command for Trace {
    const FORMATS: &[Format] = &[Format::Text, Format::Markdown, Format::Json];

    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.program.file)
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let mut runner = Runner::new(&self.program.file, &self.entry, shared, console)?;
        let limits = self.limits.or(Limits {
            steps: Some(DEFAULT_STEPS),
            ..Limits::default()
        });
        let status = match runner.start(limits, console)? {
            Some(mut execution) => {
                write_trace(&mut *execution, shared.format, console);
                runner.conclude(Ending::of(&*execution), console)
            }
            None => Status::Faults,
        };
        runner.finish(Map::new(), console);
        Ok(status)
    }
}

fn write_trace(execution: &mut dyn Execution, format: Format, console: &mut Console) {
    let rows: Vec<Row> = std::iter::from_fn(|| next_row(execution)).collect();
    let sources = execution.sources();
    let out = &mut console.out;
    match format {
        Format::Json => out.json(&as_json(&rows, execution)),
        Format::Markdown => table(&rows, sources, console.lang).write_markdown(out),
        _ => {
            table(&rows, sources, console.lang).write(out);
            let result = execution.result();
            if !result.is_empty() {
                out.line("");
                out.line(printable(&result.join("\n")));
            }
        }
    }
}

enum Column<'r> {
    Step,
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
            Column::Line => lang.pick("line", "línea"),
            Column::Routine { .. } => lang.pick("routine", "rutina"),
            Column::Statement => lang.pick("statement", "sentencia"),
            Column::Variable(name) => name,
            Column::Heap => lang.pick("heap", "memoria"),
            Column::Returned => lang.pick("returns", "devuelve"),
            Column::Output => lang.pick("output", "salida"),
        }
    }

    fn cell(&self, step: u64, row: &Row, sources: &Sources) -> String {
        match self {
            Column::Step => step.to_string(),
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
            Column::Output => row.output.trim_end_matches('\n').replace('\n', " ⏎ "),
        }
    }
}

/// A column for each variable, and only those others that would say something.
fn columns<'r>(rows: &'r [Row], sources: &Sources) -> Vec<Column<'r>> {
    let mut columns = vec![Column::Step, Column::Line];
    let has_calls = rows
        .iter()
        .any(|row| row.routine != rows[0].routine || row.depth != rows[0].depth);
    if has_calls {
        let outermost = rows.iter().map(|row| row.depth).min().unwrap_or(0);
        columns.push(Column::Routine { outermost });
    }
    columns.push(Column::Statement);
    let mut names = Vec::new();
    for (name, _) in rows.iter().flat_map(|row| &row.variables) {
        if !names.contains(&name) {
            names.push(name);
            columns.push(Column::Variable(name));
        }
    }
    for column in [Column::Heap, Column::Returned, Column::Output] {
        if numbered(rows).any(|(step, row)| !column.cell(step, row, sources).is_empty()) {
            columns.push(column);
        }
    }
    columns
}

fn numbered(rows: &[Row]) -> impl Iterator<Item = (u64, &Row)> {
    (1..).zip(rows)
}

fn table(rows: &[Row], sources: &Sources, lang: Lang) -> Table {
    let columns = columns(rows, sources);
    let mut table = Table::new(columns.iter().map(|column| column.heading(lang)));
    for (step, row) in numbered(rows) {
        let cells = columns.iter().map(|column| column.cell(step, row, sources));
        table.push(cells.map(Cell::plain));
    }
    table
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

fn as_json(rows: &[Row], execution: &dyn Execution) -> Value {
    let steps = numbered(rows).map(|(step, row)| row_json(step, row, execution.sources()));
    json!({ "steps": steps.collect::<Value>(), "result": execution.result() })
}

fn row_json(step: u64, row: &Row, sources: &Sources) -> Value {
    let file = sources.get(row.span.file);
    let returned = row
        .returned
        .iter()
        .map(|(routine, value)| json!({ "routine": routine.as_str(), "value": value }));
    json!({
        "step": step,
        "file": file.map(|file| &file.name),
        "line": file.map(|file| file.lines.line_of(row.span.start) + 1),
        "routine": row.routine.as_str(),
        "depth": row.depth,
        "statement": abridge(sources.slice(row.span)),
        "variables": json_object(&row.variables),
        "heap": json_object(&row.heap),
        "returned": returned.collect::<Value>(),
        "output": row.output,
    })
}

fn json_object(pairs: &[(impl AsRef<str>, String)]) -> Value {
    pairs
        .iter()
        .map(|(name, value)| (name.as_ref(), value.as_str()))
        .collect()
}
