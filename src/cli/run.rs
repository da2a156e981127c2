//! `ddlang run`

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::arguments::{Format, Invocation};
use super::console::{Console, Stream};
use super::inputs::{self, Context};
use super::reporter::Reporter;
use super::table::{Cell, Table};
use super::{Outcome, Status};
use crate::analysis::{Analysis, Refusal};
use crate::check::Program;
use crate::debugger::{self, Execution, Stops};
use crate::diagnostic::Diagnostic;
use crate::judge::{LineCount, Metric, count_lines};
use crate::runtime::{self, Counters, Limits, Machine, Mode};
use crate::text;
use crate::text::{FileId, Text};

/// Output is shown after each slice: often enough to look immediate, seldom enough to cost nothing.
const SLICE: u64 = 200_000;

pub fn run(invocation: &Invocation, console: &mut Console) -> Outcome {
    let mut launch = Launch::new(invocation, console)?;
    let limits = invocation.limits(Limits::default());
    let counting = ["stats", "lines"]
        .into_iter()
        .find(|option| invocation.flag(option));
    let mut counts = Map::new();
    let status = match (launch.analysis.program().cloned(), counting) {
        _ if !launch.can_start => Status::Faults,
        (Some(program), _) => {
            let mode = if counting.is_some() {
                Mode::Counted
            } else {
                Mode::Plain
            };
            match machine(&program, limits, mode) {
                Ok(mut machine) => {
                    let ending =
                        run_machine(&mut machine, invocation.flag("state"), &mut console.out);
                    let status = launch.conclude(ending, console);
                    counts = report_counts(&machine, invocation, &mut console.err);
                    status
                }
                Err(error) => launch.conclude((Status::Faults, vec![*error]), console),
            }
        }
        (None, Some(option)) => return Err(inputs::only_for_ddlang(&format!("--{option}"))),
        (None, None) => match launch.execution(limits, console)? {
            Some(mut execution) => {
                launch.conclude(run_execution(&mut *execution, &mut console.out), console)
            }
            None => Status::Faults,
        },
    };
    launch.finish(counts, console);
    Ok(status)
}

/// How a run ended, and what it has to report.
pub type Ending = (Status, Vec<Diagnostic>);

/// A program about to run, and its diagnostics, which go to standard error.
pub struct Launch {
    analysis: Analysis,
    reporter: Reporter,
    can_start: bool,
}

impl Launch {
    /// Reads and checks the program, and reports what the checker says of it.
    pub fn new(invocation: &Invocation, console: &mut Console) -> Result<Launch, Text> {
        let input = inputs::read(&invocation.required::<PathBuf>("file"))?;
        let entry = invocation.value::<String>("entry");
        let analysis = Analysis::with_entry(
            Context::load(&invocation.shared)?.input(input.source),
            entry.as_deref(),
        );
        let has_errors = analysis.diagnostics().iter().any(Diagnostic::is_error);
        let can_start = match analysis.refusal() {
            None => true,
            Some(Refusal::Errors(_)) => false,
            Some(Refusal::NeedsCall) if has_errors => false,
            Some(Refusal::NeedsCall) => return Err(needs_call(&analysis)),
            Some(Refusal::Unsupported(why)) => return Err(why),
        };
        let mut reporter = Reporter::new(invocation.shared.format);
        reporter.report(analysis.diagnostics(), analysis.sources(), &mut console.err);
        if has_errors && invocation.shared.format == Format::Human {
            console.note(&if can_start { RUNS_ANYWAY } else { DOES_NOT_RUN });
        }
        Ok(Launch {
            analysis,
            reporter,
            can_start,
        })
    }

    /// None if errors, which have then been reported, prevent the run.
    pub fn execution(
        &mut self,
        limits: Limits,
        console: &mut Console,
    ) -> Result<Option<Box<dyn Execution>>, Text> {
        match self.analysis.start(limits) {
            Ok(execution) => return Ok(Some(execution)),
            Err(Refusal::Unsupported(why)) => return Err(why),
            Err(Refusal::Errors(errors)) if self.can_start => {
                self.conclude((Status::Faults, errors), console);
            }
            Err(Refusal::Errors(_) | Refusal::NeedsCall) => {}
        }
        Ok(None)
    }

    pub fn conclude(&mut self, (status, found): Ending, console: &mut Console) -> Status {
        console.out.flush();
        self.reporter
            .report(&found, self.analysis.sources(), &mut console.err);
        status
    }

    /// If the format is JSON, writes the diagnostics, with any further `fields`.
    pub fn finish(self, fields: Map<String, Value>, console: &mut Console) {
        if let Some(diagnostics) = self.reporter.into_json() {
            console.err.json(
                &[("diagnostics".to_owned(), diagnostics)]
                    .into_iter()
                    .chain(fields)
                    .collect(),
            );
        }
    }
}

const RUNS_ANYWAY: Text = Text::fixed(
    "The errors above are in code that this run does not use, so it goes ahead.\n",
    "Los errores de arriba están en código que esta ejecución no usa, así que corre igual.\n",
);

const DOES_NOT_RUN: Text = Text::fixed(
    "The program was not run, because of its errors.",
    "El programa no se corrió, porque tiene errores.",
);

fn needs_call(analysis: &Analysis) -> Text {
    let main = &analysis.input().main;
    let name = &main.name;
    match analysis.suggested_call(0) {
        Some(call) => {
            let quote = if call.contains('\'') { '"' } else { '\'' };
            text!(
                "`{name}` has no main body, so say what to run, as in: -e {quote}{call}{quote}",
                "`{name}` no tiene cuerpo principal, así que indicá qué correr, como en: -e {quote}{call}{quote}"
            )
        }
        None => text!(
            "`{name}` has nothing to run",
            "`{name}` no tiene nada para correr"
        ),
    }
}

fn machine(program: &Arc<Program>, limits: Limits, mode: Mode) -> Result<Machine, Box<Diagnostic>> {
    let start = program.start.expect("a program that can start has a start");
    Ok(Machine::new(
        runtime::compile(program, start)?,
        limits,
        mode,
    ))
}

fn run_machine(machine: &mut Machine, state: bool, out: &mut Stream) -> Ending {
    loop {
        let status = machine.run(SLICE);
        out.write(machine.take_output());
        out.flush();
        match (status, machine.error()) {
            (_, Some(error)) => return (Status::RunTimeError, vec![error.clone()]),
            _ if out.is_closed() => return (Status::Success, Vec::new()),
            (runtime::Status::Finished, _) => break,
            _ => {}
        }
    }
    machine
        .results(state)
        .iter()
        .for_each(|line| out.line(line));
    (Status::Success, machine.leaks())
}

fn run_execution(execution: &mut dyn Execution, out: &mut Stream) -> Ending {
    while execution.status().is_running() && !out.is_closed() {
        execution.run(SLICE, &Stops::default());
        out.write(execution.take_output());
        out.flush();
    }
    execution.result().iter().for_each(|line| out.line(line));
    ending(execution)
}

pub fn ending(execution: &dyn Execution) -> Ending {
    match execution.status() {
        debugger::Status::Failed(error) => (Status::RunTimeError, vec![error.clone()]),
        debugger::Status::Finished => (Status::Success, execution.warnings()),
        debugger::Status::Running => (Status::Success, Vec::new()),
    }
}

/// Shows the counts that were asked for or, if the format is JSON, gives them as fields.
fn report_counts(
    machine: &Machine,
    invocation: &Invocation,
    err: &mut Stream,
) -> Map<String, Value> {
    let (mut fields, is_json) = (Map::new(), invocation.shared.format == Format::Json);
    if invocation.flag("lines") {
        let lines = count_lines(machine);
        if is_json {
            let objects = lines
                .iter()
                .map(|each| json!({ "line": each.line + 1, "count": each.count }));
            fields.insert("lines".to_owned(), objects.collect());
        } else {
            show_lines(&lines, machine.program(), err);
        }
    }
    if invocation.flag("stats") {
        let stats = stats(&machine.counters());
        if is_json {
            fields.insert(
                "stats".to_owned(),
                stats
                    .into_iter()
                    .map(|(name, _, count)| (name, count))
                    .collect(),
            );
        } else {
            stats.iter().for_each(|(_, title, count)| {
                err.say(&text!("{title}: {count}", "{title}: {count}", title))
            });
        }
    }
    fields
}

/// Each count's name for scripts, its title and its value.
fn stats(counters: &Counters) -> Vec<(&'static str, Text, u64)> {
    let others = [
        (
            "library_steps",
            Text::fixed("steps in the library", "pasos en la biblioteca"),
            counters.library_steps,
        ),
        (
            "peak_memory",
            Text::fixed("peak memory in bytes", "memoria máxima en bytes"),
            counters.peak_memory,
        ),
    ];
    Metric::ALL
        .into_iter()
        .map(|metric| (metric.name(), metric.title(), metric.of(counters)))
        .chain(others)
        .collect()
}

fn show_lines(lines: &[LineCount], program: &Program, err: &mut Stream) {
    const LONGEST_LINE: usize = 100;
    let Some(file) = program.sources.get(FileId::MAIN) else {
        return;
    };
    let mut table = Table::new(
        err.style
            .lang
            .pick(["line", "times", "source"], ["línea", "veces", "código"]),
    );
    for &LineCount { line, count } in lines {
        let source = debugger::shorten(&file.line_text(line).replace('\t', "    "), LONGEST_LINE);
        table.push([
            Cell::plain(line + 1),
            Cell::plain(count),
            Cell::plain(source),
        ]);
    }
    table.write(err);
    err.line("");
}
