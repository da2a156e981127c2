//! `ddlang table`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Map, Value, json};

use super::arguments::{Entry, Format, Program, RunLimits, Shared};
use super::console::Console;
use super::runner::{Ending, Runner};
use super::{Command, CommandResult, Status, inputs};
use crate::judge::table::{
    self, CallTable, Cell, DEFAULT_STEPS, LargeNumber, Loop, Markup, NoTable,
};
use crate::runtime::Limits;
use crate::text::Lang;

/// A larger table is summarised in JSON too: its lists are cut to this length.
const MOST_LISTED: usize = 100_000;

#[derive(Args)]
pub struct Tabulate {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    entry: Entry,
    #[command(flatten)]
    limits: RunLimits,
}

impl Command for Tabulate {
    const FORMATS: &[Format] = &[Format::Text, Format::Markdown, Format::Latex, Format::Json];

    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.program.file)
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let mut runner = Runner::new(&self.program.file, &self.entry, shared, console)?;
        let Some(program) = runner.analysis.program() else {
            return Err(inputs::only_for_ddlang("ddlang table"));
        };
        let limits = self.limits.or(Limits {
            steps: Some(DEFAULT_STEPS),
            ..Limits::default()
        });
        let tabulated = runner
            .can_start
            .then(|| table::tabulate(program, limits, &|| false));
        let status = match tabulated {
            Some(Ok(table)) => {
                write(&table, shared.format, console);
                Status::Success
            }
            Some(Err(NoTable::NotRecursive(reason))) => return Err(reason),
            Some(Err(NoTable::Errors(errors))) => {
                runner.conclude(Ending::NotStarted(errors), console)
            }
            Some(Err(NoTable::Failed(error))) => {
                let ending = Ending::Failed {
                    warnings: Vec::new(),
                    error: *error,
                };
                runner.conclude(ending, console)
            }
            Some(Err(NoTable::Cancelled)) | None => Status::Faults,
        };
        runner.finish(Map::new(), console);
        Ok(status)
    }
}

fn write(table: &CallTable, format: Format, console: &mut Console) {
    let out = &mut console.out;
    let markup = match format {
        Format::Json => return out.json(&as_json(table, console.lang)),
        Format::Markdown => Markup::Markdown,
        Format::Latex => Markup::Latex,
        _ => Markup::Text(out.page_width()),
    };
    out.write(table.write(markup, console.lang));
}

/// A finite number or a Boolean is itself. Any other value is a string, as it prints.
fn value_json(printed: &str) -> Value {
    match serde_json::from_str(printed) {
        Ok(value @ (Value::Number(_) | Value::Bool(_))) => value,
        _ => printed.into(),
    }
}

fn as_json(table: &CallTable, lang: Lang) -> Value {
    let dimensions = table.dimensions.iter().map(|dimension| {
        json!({
            "name": dimension.name.as_str(),
            "low": value_json(&dimension.low()),
            "high": value_json(&dimension.high()),
        })
    });
    let cell = |cell: Cell| {
        json!({
            "arguments": table.arguments(cell).map(value_json).collect::<Value>(),
            "value": value_json(table.value_of(cell)),
        })
    };
    let chain = table.chain.iter().take(MOST_LISTED).map(|link| {
        let mut fields = cell(link.cell);
        fields["reason"] = table.reason(link.cell).get(lang).into();
        fields
    });
    let cells = table.cells.iter().take(MOST_LISTED).copied().map(cell);
    let offsets = table.offsets.iter().take(MOST_LISTED);
    let orders = table.orders.iter().map(|loops| order_json(table, loops));
    let calls: Value = match table.calls {
        LargeNumber::Exact(calls) => calls.into(),
        LargeNumber::About(power) => 10f64.powf(power).into(),
    };
    json!({
        "routine": table.name().as_str(),
        "value": value_json(&table.value),
        "calls": calls,
        "distinct": table.cells.len(),
        "dimensions": dimensions.collect::<Value>(),
        "summarised": table.cells.len() > MOST_LISTED,
        "cells": cells.collect::<Value>(),
        "offsets": offsets.map(|offset| offset.to_vec()).collect::<Value>(),
        "orders": orders.collect::<Value>(),
        "chain": chain.collect::<Value>(),
    })
}

fn order_json(table: &CallTable, loops: &[Loop]) -> Value {
    let describe = |each: &Loop| {
        let name = table.dimensions[each.dimension].name.as_str();
        json!({ "name": name, "direction": each.direction.name() })
    };
    loops.iter().map(describe).collect()
}
