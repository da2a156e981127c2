//! `ddlang run`

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use serde_json::{Map, Value, json};

use super::arguments::{self, Entry, Format, RunLimits, Shared, say};
use super::columns::{Cell, Table};
use super::console::{Console, FAINT, Stream};
use super::inputs;
use super::runner::{Ending, Runner};
use super::{Command, CommandResult, Status};
use crate::check::Program;
use crate::debugger::drawing::{Ink, heap};
use crate::debugger::scene::result_cells;
use crate::debugger::{self, Execution, Stops};
use crate::diagnostic::Diagnostic;
use crate::judge::{Metric, count_lines};
use crate::runtime::{self, Counters, Limits, Machine, Mode};
use crate::text;
use crate::text::{FileId, Text};

/// Output is shown after each slice of steps: often enough to look immediate, and seldom enough to
/// cost nothing.
const SLICE: u64 = 200_000;

const LONGEST_LINE_SHOWN: usize = 100;

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    program: arguments::Program,

    #[command(flatten)]
    entry: Entry,

    #[arg(long, help = say(
        "Print the main body's variables at the end",
        "Muestra al final las variables del cuerpo principal",
    ))]
    state: bool,

    #[arg(long, help = say("Count the operations", "Cuenta las operaciones"))]
    stats: bool,

    #[arg(long, help = say(
        "Count how often each line runs",
        "Cuenta cuántas veces corre cada línea",
    ))]
    lines: bool,

    #[command(flatten)]
    limits: RunLimits,
}

impl Command for Run {
    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.program.file)
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let mut runner = Runner::new(&self.program.file, &self.entry, shared, console)?;
        let mut counts = Map::new();
        let status = match runner.analysis.program().cloned() {
            _ if !runner.can_start => Status::Faults,
            None => self.run_companion(&mut runner, console)?,
            Some(program) => match self.machine(&program) {
                Err(error) => runner.conclude(Ending::NotStarted(vec![*error]), console),
                Ok(mut machine) => {
                    let ending = self.run_machine(&mut machine, &mut console.out);
                    let status = runner.conclude(ending, console);
                    if shared.format == Format::Json {
                        counts = self.counts_as_json(&machine);
                    } else {
                        self.show_counts(&machine, &mut console.err);
                    }
                    if shared.format.is_for_people() {
                        let finished = debugger::finished(program, machine);
                        draw_results(&finished, self.state, &mut console.err);
                    }
                    status
                }
            },
        };
        runner.finish(counts, console);
        Ok(status)
    }
}

impl Run {
    fn machine(&self, program: &Arc<Program>) -> Result<Machine, Box<Diagnostic>> {
        let start = program.start.expect("a program that can start has a start");
        let code = runtime::compile(program, start)?;
        let mode = if self.stats || self.lines {
            Mode::Counted
        } else {
            Mode::Plain
        };
        Ok(Machine::new(code, self.limits.or(Limits::default()), mode))
    }

    fn run_machine(&self, machine: &mut Machine, out: &mut Stream) -> Ending {
        loop {
            let status = machine.run(SLICE);
            out.write(machine.take_output());
            out.flush();
            if let Some(error) = machine.error() {
                return Ending::Failed {
                    warnings: machine.warnings().to_vec(),
                    error: error.clone(),
                };
            }
            if out.is_closed() {
                return Ending::Abandoned;
            }
            if matches!(status, runtime::Status::Finished) {
                break;
            }
        }
        for line in machine.results(self.state) {
            out.line(line);
        }
        Ending::Finished {
            warnings: machine.warnings_and_leaks(),
        }
    }

    fn run_companion(&self, runner: &mut Runner, console: &mut Console) -> CommandResult {
        if self.stats {
            return Err(inputs::only_for_ddlang("--stats"));
        }
        if self.lines {
            return Err(inputs::only_for_ddlang("--lines"));
        }
        let limits = self.limits.or(Limits::default());
        let Some(mut execution) = runner.start(limits, console)? else {
            return Ok(Status::Faults);
        };
        let ending = run_execution(&mut *execution, &mut console.out);
        Ok(runner.conclude(ending, console))
    }

    fn counts_as_json(&self, machine: &Machine) -> Map<String, Value> {
        let mut fields = Map::new();
        if self.lines {
            let lines = count_lines(machine)
                .into_iter()
                .map(|each| json!({ "line": each.line + 1, "count": each.count }));
            fields.insert("lines".to_owned(), lines.collect());
        }
        if self.stats {
            let statistics = statistics(&machine.counters());
            let counts = statistics.iter().map(|each| (each.name, each.count));
            fields.insert("stats".to_owned(), counts.collect());
        }
        fields
    }

    fn show_counts(&self, machine: &Machine, err: &mut Stream) {
        if self.lines {
            show_lines(machine, err);
        }
        if self.stats {
            for Statistic { title, count, .. } in statistics(&machine.counters()) {
                err.say(&text!("{title}: {count}", "{title}: {count}", title));
            }
        }
    }
}

fn run_execution(execution: &mut dyn Execution, out: &mut Stream) -> Ending {
    while execution.status().is_running() && !out.is_closed() {
        execution.run(SLICE, &Stops::default());
        out.write(execution.take_output());
        out.flush();
    }
    for line in execution.result() {
        out.line(line);
    }
    Ending::of(execution)
}

/// A pointer prints as its cell's number, which says little, so what it leads to is drawn too.
fn draw_results(execution: &dyn Execution, state: bool, err: &mut Stream) {
    let cells = result_cells(execution, state);
    let canvas = heap::of_results(&cells, err.page_width(), err.style.lang);
    for run in canvas.lines() {
        for (text, ink) in run {
            match ink {
                Ink::Muted => err.write(err.paint(FAINT, &text)),
                _ => err.write(text),
            }
        }
        err.line("");
    }
}

struct Statistic {
    /// The name for scripts, which is never translated.
    name: &'static str,
    title: Text,
    count: u64,
}

fn statistics(counters: &Counters) -> Vec<Statistic> {
    let of_metric = |metric: Metric| Statistic {
        name: metric.name(),
        title: metric.title(),
        count: metric.of(counters),
    };
    let mut statistics = Vec::from(Metric::ALL.map(of_metric));
    statistics.push(Statistic {
        name: "library_steps",
        title: Text::fixed("steps in the library", "pasos en la biblioteca"),
        count: counters.library_steps,
    });
    statistics.push(Statistic {
        name: "peak_memory",
        title: Text::fixed("peak memory in bytes", "memoria máxima en bytes"),
        count: counters.peak_memory,
    });
    statistics
}

fn show_lines(machine: &Machine, err: &mut Stream) {
    let Some(file) = machine.program().sources.get(FileId::MAIN) else {
        return;
    };
    let lang = err.style.lang;
    let mut table =
        Table::new(lang.pick(["line", "times", "source"], ["línea", "veces", "código"]));
    for counted in count_lines(machine) {
        let source = file.line_text(counted.line).replace('\t', "    ");
        table.push([
            Cell::plain(counted.line + 1),
            Cell::plain(counted.count),
            Cell::plain(debugger::shorten(&source, LONGEST_LINE_SHOWN)),
        ]);
    }
    table.write(err);
    err.line("");
}
