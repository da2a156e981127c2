//! `ddlang check`

use super::arguments::{Format, Invocation};
use super::console::Console;
use super::inputs::{self, Context};
use super::reporter::{self, Reporter, counted};
use super::{Outcome, Status};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Text;

pub fn check(invocation: &Invocation, console: &mut Console) -> Outcome {
    let (files, context) = (
        inputs::list(invocation)?,
        Context::load(&invocation.shared)?,
    );
    let mut reporter = Reporter::new(invocation.shared.format);
    let (mut checked, mut first_code) = (0, None);
    let status = inputs::each_program(&files, console, |input, console| {
        let analysis = context.analyze(input.source);
        reporter.report(analysis.diagnostics(), analysis.sources(), &mut console.out);
        first_code = first_code.or(analysis.diagnostics().first().map(|first| first.code));
        checked += 1;
        Ok(Status::faults_if(reporter.errors > 0))
    });
    // Scripts take silence for success; a person at a terminal wants to be told.
    if invocation.shared.format == Format::Human
        && (first_code.is_some() || checked > 0 && console.out.is_terminal)
    {
        console.out.say(&summary(&reporter, checked, first_code));
    }
    reporter.finish(&mut console.out);
    Ok(status)
}

fn summary(reporter: &Reporter, checked: usize, first_code: Option<Code>) -> Text {
    let files = reporter::files(checked);
    let Some(code) = first_code.map(Code::name) else {
        return text!(
            "No problems in {files}.",
            "Sin problemas en {files}.",
            files
        );
    };
    let errors = reporter::errors(reporter.errors);
    let warnings = counted(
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
