//! `ddlang trace`

use serde_json::{Map, Value, json};
use smol_str::SmolStr;

use super::arguments::{Format, Invocation};
use super::console::Console;
use super::run::{Launch, ending};
use super::table::{Cell, Table};
use super::{Outcome, Status};
use crate::debugger::Execution;
use crate::judge::trace::{DEFAULT_STEPS, Row, next_row};
use crate::runtime::Limits;
use crate::text::{FileId, Lang, Sources, abridge, printable};

pub fn trace(invocation: &Invocation, console: &mut Console) -> Outcome {
    let mut launch = Launch::new(invocation, console)?;
    let limits = invocation.limits(Limits {
        steps: Some(DEFAULT_STEPS),
        ..Limits::default()
    });
    let Some(mut execution) = launch.execution(limits, console)? else {
        launch.finish(Map::new(), console);
        return Ok(Status::Faults);
    };
    let rows: Vec<Row> = std::iter::from_fn(|| next_row(&mut *execution)).collect();
    let (sources, out) = (execution.sources(), &mut console.out);
    match invocation.shared.format {
        Format::Json => out.json(&as_json(&rows, &*execution)),
        Format::Markdown => table(&rows, sources, console.lang).write_markdown(out),
        _ => {
            table(&rows, sources, console.lang).write(out);
            let result = execution.result();
            if !result.is_empty() {
                out.line(format!("\n{}", printable(&result.join("\n"))));
            }
        }
    }
    let status = launch.conclude(ending(&*execution), console);
    launch.finish(Map::new(), console);
    Ok(status)
}

type Column = (&'static str, fn(&Row) -> String);

/// A column for each variable, by name, and only those others that would say something.
fn table(rows: &[Row], sources: &Sources, lang: Lang) -> Table {
    let mut names: Vec<&SmolStr> = Vec::new();
    for (name, _) in rows.iter().flat_map(|row| &row.variables) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let has_calls = rows
        .iter()
        .any(|row| (&row.routine, row.depth) != (&rows[0].routine, rows[0].depth));
    let outermost = rows.iter().map(|row| row.depth).min().unwrap_or(0);
    let extras: [Column; 3] = [
        (lang.pick("heap", "memoria"), |row| pairs(&row.heap, " = ")),
        (lang.pick("returns", "devuelve"), |row| {
            pairs(&row.returned, " → ")
        }),
        (lang.pick("output", "salida"), |row| {
            row.output.trim_end_matches('\n').replace('\n', " ⏎ ")
        }),
    ];
    let extras: Vec<Column> = extras
        .into_iter()
        .filter(|(_, cell)| rows.iter().any(|row| !cell(row).is_empty()))
        .collect();
    let headings = (lang.pick(["step", "line"], ["paso", "línea"]).into_iter())
        .chain(has_calls.then_some(lang.pick("routine", "rutina")))
        .chain([lang.pick("statement", "sentencia")])
        .chain(names.iter().map(|name| name.as_str()))
        .chain(extras.iter().map(|(heading, _)| *heading));
    let mut table = Table::new(headings);
    for (step, row) in (1u64..).zip(rows) {
        let value = |name: &&SmolStr| {
            row.variables
                .iter()
                .rfind(|(other, _)| other == *name)
                .map(|(_, value)| value.clone())
        };
        let cells = [step.to_string(), line(row, sources)]
            .into_iter()
            .chain(has_calls.then(|| routine(row, outermost)))
            .chain([abridge(sources.slice(row.span))])
            .chain(names.iter().map(|name| value(name).unwrap_or_default()))
            .chain(extras.iter().map(|(_, cell)| cell(row)));
        table.push(cells.map(Cell::plain));
    }
    table
}

fn pairs<N: AsRef<str>>(pairs: &[(N, String)], between: &str) -> String {
    pairs
        .iter()
        .map(|(name, value)| format!("{}{between}{value}", name.as_ref()))
        .collect::<Vec<_>>()
        .join("; ")
}

/// The line's number, with its file's name if that is not the main one.
fn line(row: &Row, sources: &Sources) -> String {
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

/// A dot for each open call, or their number where there are many.
fn routine(row: &Row, outermost: usize) -> String {
    match row.depth - outermost {
        depth @ 0..=8 => format!("{}{}", "·".repeat(depth), row.routine),
        depth => format!("{depth}·{}", row.routine),
    }
}

fn as_json(rows: &[Row], execution: &dyn Execution) -> Value {
    fn object<N: ToString>(pairs: &[(N, String)]) -> Map<String, Value> {
        pairs
            .iter()
            .map(|(name, value)| (name.to_string(), value.as_str().into()))
            .collect()
    }
    let sources = execution.sources();
    let steps = (1u64..).zip(rows).map(|(step, row)| {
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
            "variables": object(&row.variables),
            "heap": object(&row.heap),
            "returned": returned.collect::<Value>(),
            "output": row.output,
        })
    });
    json!({ "steps": steps.collect::<Value>(), "result": execution.result() })
}
