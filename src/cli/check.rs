//! `ddlang check`

use std::path::PathBuf;

use clap::Args;

use super::arguments::{Format, Programs, Shared};
use super::console::Console;
use super::inputs::{self, Context};
use super::reporter::{self, Reporter};
use super::{Command, CommandResult, Status, passed_over};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Text;

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    programs: Programs,
}

impl Command for Check {
    fn paths(&self) -> &[PathBuf] {
        &self.programs.files
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        passed_over::name_them(self.paths(), shared, console);
        let files = inputs::list(self.paths(), shared)?;
        let context = Context::load(shared)?;
        let mut reporter = Reporter::new(shared.format);
        let mut checked = 0;
        let mut first_code = None;
        let status = inputs::each_program(&files, console, |input, console| {
            let analysis = context.analyze(input.source);
            reporter.report(analysis.diagnostics(), analysis.sources(), &mut console.out);
            first_code = first_code.or(analysis.diagnostics().first().map(|first| first.code));
            match inputs::no_code(&analysis) {
                Some(message) => console.note(&message),
                None => checked += 1,
            }
            Ok(Status::faults_if(reporter.errors > 0))
        });
        // Scripts take silence for success; a person at a terminal wants to be told.
        let wants_summary = first_code.is_some() || (checked > 0 && console.out.is_terminal);
        if shared.format == Format::Human && wants_summary {
            console.out.say(&summary(&reporter, checked, first_code));
        }
        reporter.finish(&mut console.out);
        Ok(status)
    }
}

fn summary(reporter: &Reporter, checked: usize, first_code: Option<Code>) -> Text {
    let files = reporter::counted(checked, ["file", "files"], ["archivo", "archivos"]);
    let Some(code) = first_code.map(Code::name) else {
        return text!(
            "No problems in {files}.",
            "Sin problemas en {files}.",
            files
        );
    };
    let errors = reporter::errors(reporter.errors);
    let warnings = reporter::counted(
        reporter.warnings,
        ["warning", "warnings"],
        ["advertencia", "advertencias"],
    );
    text!(
        "{errors} and {warnings} in {files}. To learn more: ddlang explain {code}",
        "{errors} y {warnings} en {files}. Para saber más: ddlang explain {code}",
        errors,
        warnings,
        files
    )
}
