//! The steps that `run` and `trace` share: check a program, start it and report how it ended.

use std::path::Path;

use serde_json::{Map, Value};

use super::Status;
use super::arguments::{Entry, Shared};
use super::console::Console;
use super::inputs::{self, Context};
use super::reporter::Reporter;
use crate::analysis::{Analysis, Refusal};
use crate::debugger::{self, Execution};
use crate::diagnostic::Diagnostic;
use crate::runtime::Limits;
use crate::text;
use crate::text::Text;

const RUNS_ANYWAY: Text = Text::fixed(
    "The errors above are in code that this run does not use, so it goes ahead.\n",
    "Los errores de arriba están en código que esta ejecución no usa, así que corre igual.\n",
);

const DOES_NOT_RUN: Text = Text::fixed(
    "The program was not run, because of its errors.",
    "El programa no se corrió, porque tiene errores.",
);

/// How a run ended.
pub enum Ending {
    /// The program could not be compiled.
    NotStarted(Vec<Diagnostic>),
    Failed {
        warnings: Vec<Diagnostic>,
        error: Diagnostic,
    },
    Finished {
        warnings: Vec<Diagnostic>,
    },
    /// The reader of the output went away.
    Abandoned,
}

impl Ending {
    pub fn of(execution: &dyn Execution) -> Ending {
        match execution.status() {
            debugger::Status::Failed(error) => Ending::Failed {
                warnings: execution.warnings(),
                error: error.clone(),
            },
            debugger::Status::Finished => Ending::Finished {
                warnings: execution.warnings(),
            },
            debugger::Status::Running => Ending::Abandoned,
        }
    }
}

/// A program about to run. Its diagnostics go to standard error.
pub struct Runner {
    pub analysis: Analysis,
    pub can_start: bool,
    reporter: Reporter,
}

impl Runner {
    /// Reads and checks the program, and reports what the checker says of it.
    pub fn new(
        file: &Path,
        entry: &Entry,
        shared: &Shared,
        console: &mut Console,
    ) -> Result<Runner, Text> {
        let source = inputs::read(file)?.source;
        let input = Context::load(shared)?.input(source);
        let analysis = Analysis::with_entry(input, entry.text.as_deref());
        let has_errors = analysis.errors().next().is_some();
        let can_start = match analysis.refusal() {
            None => true,
            Some(Refusal::Errors(_)) => false,
            Some(Refusal::NeedsCall) if has_errors => false,
            Some(Refusal::NeedsCall) => return Err(needs_call(&analysis)),
            Some(Refusal::Unsupported(reason)) => return Err(reason),
        };
        let mut reporter = Reporter::new(shared.format);
        reporter.report(analysis.diagnostics(), analysis.sources(), &mut console.err);
        if has_errors && shared.format.is_for_people() {
            console.note(&if can_start { RUNS_ANYWAY } else { DOES_NOT_RUN });
        }
        Ok(Runner {
            analysis,
            can_start,
            reporter,
        })
    }

    /// Gives `None` if errors, which have then been reported, prevent the run.
    pub fn start(
        &mut self,
        limits: Limits,
        console: &mut Console,
    ) -> Result<Option<Box<dyn Execution>>, Text> {
        match self.analysis.start(limits) {
            Ok(execution) => Ok(Some(execution)),
            Err(Refusal::Unsupported(reason)) => Err(reason),
            Err(Refusal::Errors(errors)) if self.can_start => {
                self.conclude(Ending::NotStarted(errors), console);
                Ok(None)
            }
            Err(Refusal::Errors(_) | Refusal::NeedsCall) => Ok(None),
        }
    }

    pub fn conclude(&mut self, ending: Ending, console: &mut Console) -> Status {
        let (status, diagnostics) = match ending {
            Ending::NotStarted(errors) => (Status::Faults, errors),
            Ending::Failed { warnings, error } => {
                (Status::RunTimeError, [warnings, vec![error]].concat())
            }
            Ending::Finished { warnings } => (Status::Success, warnings),
            Ending::Abandoned => (Status::Success, Vec::new()),
        };
        console.out.flush();
        self.reporter
            .report(&diagnostics, self.analysis.sources(), &mut console.err);
        status
    }

    /// If the format is JSON, writes the diagnostics, followed by `fields`.
    pub fn finish(self, fields: Map<String, Value>, console: &mut Console) {
        if let Some(diagnostics) = self.reporter.into_json() {
            let mut document = Map::new();
            document.insert("diagnostics".to_owned(), diagnostics);
            document.extend(fields);
            console.err.json(&document.into());
        }
    }
}

fn needs_call(analysis: &Analysis) -> Text {
    if let Some(message) = inputs::no_code(analysis) {
        return message;
    }
    let name = &analysis.input().main.name;
    let Some(call) = analysis.suggested_call(0) else {
        return text!(
            "`{name}` has nothing to run",
            "`{name}` no tiene nada para correr"
        );
    };
    let quote = if call.contains('\'') { '"' } else { '\'' };
    let option = format!("-e {quote}{call}{quote}");
    text!(
        "`{name}` has no main body, so say what to run, as in: {option}",
        "`{name}` no tiene cuerpo principal, así que indicá qué correr, como en: {option}"
    )
}
