//! `ddlang trace`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Map, Value, json};

use super::arguments::{Entry, Format, Program, RunLimits, Shared, say, values};
use super::columns::{Cell, Table};
use super::console::Console;
use super::runner::{Ending, Runner};
use super::{Command, CommandResult, Status};
use crate::debugger::Execution;
use crate::judge::trace::{self, DEFAULT_STEPS, Row, Selection};
use crate::runtime::Limits;
use crate::text::{Sources, abridge, printable};

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    entry: Entry,
    #[command(flatten)]
    limits: RunLimits,
    #[arg(long, value_delimiter = ',', value_name = say("NAMES", "NOMBRES"), help = say(
        "Keep only these variables, as in a,i",
        "Deja sólo estas variables, como en a,i",
    ))]
    vars: Vec<String>,
    #[arg(long = "loop", value_parser = values::positive_parser())]
    #[arg(value_name = say("LINE", "LÍNEA"), help = say(
        "Write a row for each turn of the loop on this line",
        "Escribe una fila por cada vuelta del ciclo de esta línea",
    ))]
    loop_line: Option<u64>,
}

impl Trace {
    fn selection(&self) -> Selection {
        Selection {
            variables: self.vars.iter().map(|name| name.trim().into()).collect(),
            loop_line: self
                .loop_line
                .map(|line| u32::try_from(line).unwrap_or(u32::MAX) - 1),
        }
    }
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
                let rows = trace::record(&mut *execution, &self.selection(), &|| false)?;
                write_trace(&rows, &*execution, shared.format, console);
                runner.conclude(Ending::of(&*execution), console)
            }
            None => Status::Faults,
        };
        runner.finish(Map::new(), console);
        Ok(status)
    }
}

fn write_trace(rows: &[Row], execution: &dyn Execution, format: Format, console: &mut Console) {
    let table = || printed(trace::Table::of(rows, execution.sources(), console.lang));
    let out = &mut console.out;
    match format {
        Format::Json => out.json(&as_json(rows, execution)),
        Format::Markdown => table().write_markdown(out),
        _ => {
            table().write(out);
            let result = execution.result();
            if !result.is_empty() {
                out.line("");
                out.line(printable(&result.join("\n")));
            }
        }
    }
}

fn printed(texts: trace::Table) -> Table {
    let mut table = Table::new(texts.headings);
    for row in texts.rows {
        table.push(row.into_iter().map(Cell::plain));
    }
    table
}

fn as_json(rows: &[Row], execution: &dyn Execution) -> Value {
    let steps = rows.iter().map(|row| row_json(row, execution.sources()));
    json!({ "steps": steps.collect::<Value>(), "result": execution.result() })
}

fn row_json(row: &Row, sources: &Sources) -> Value {
    let file = sources.get(row.span.file);
    let returned = row
        .returned
        .iter()
        .map(|(routine, value)| json!({ "routine": routine.as_str(), "value": value }));
    let mut object = json!({
        "step": row.step,
        "file": file.map(|file| &file.name),
        "line": file.map(|file| file.lines.line_of(row.span.start) + 1),
        "routine": row.routine.as_str(),
        "depth": row.depth,
        "statement": abridge(sources.slice(row.span)),
        "variables": json_object(&row.variables),
        "heap": json_object(&row.heap),
        "returned": returned.collect::<Value>(),
        "output": row.output,
    });
    if let Some(turn) = row.turn {
        object["turn"] = turn.into();
    }
    object
}

fn json_object(pairs: &[(impl AsRef<str>, String)]) -> Value {
    pairs
        .iter()
        .map(|(name, value)| (name.as_ref(), value.as_str()))
        .collect()
}
