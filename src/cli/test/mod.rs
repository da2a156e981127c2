//! `ddlang test`: a file's own tests, or a teacher's on a whole class.

mod grader;
mod human;
mod json;
mod junit;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use self::grader::Grader;
use super::arguments::{Format, Programs, RunLimits, Shared, say, values};
use super::console::Console;
use super::inputs::{self, Context};
use super::reporter::report_errors;
use super::{Command, CommandResult, Status, passed_over};
use crate::judge::{Submission, Suite, TEST_LIMITS, Tally};
use crate::text::Text;

/// One step can copy a huge array, so the step limit alone does not bound a test's time. Any
/// ordinary loop meets the step limit first, which keeps results the same on every machine.
const DEFAULT_TIME: Duration = Duration::from_secs(10);

const NO_TESTS: Text = Text::fixed(
    "there are no tests; a test is a procedure such as `proc test_sort()`, \
     with no parameters, that calls `assert`",
    "no hay tests; un test es un procedimiento como `proc test_ordenar()`, \
     sin parámetros, que llama a `assert`",
);

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    programs: Programs,

    #[command(flatten)]
    limits: RunLimits,

    #[arg(long, value_name = say("SECONDS", "SEGUNDOS"), value_parser = values::seconds_parser())]
    #[arg(help = say("Stop a test after this long", "Corta un test pasado este tiempo"))]
    max_time: Option<Duration>,

    #[arg(short, long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = values::positive_parser(), help = say(
        "Test this many files at once",
        "Prueba esta cantidad de archivos a la vez",
    ))]
    jobs: Option<u64>,
}

impl Command for Test {
    const FORMATS: &[Format] = &[Format::Human, Format::Short, Format::Json, Format::Junit];

    fn paths(&self) -> &[PathBuf] {
        &self.programs.files
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let context = Context::load(shared)?;
        let suite = Suite::new(&context.with, context.options);
        let (sources, errors) = suite.syntax_errors();
        if !errors.is_empty() {
            return Ok(report_errors(
                shared.format,
                &errors,
                &sources,
                &mut console.err,
            ));
        }
        passed_over::name_them(self.paths(), shared, console);
        let files = inputs::list_ddlang(self.paths(), shared)?;
        let tests = suite.test_names();
        let has_many = files.len() > 1 || files.iter().any(|file| file.in_folder);
        let is_class = has_many && !tests.is_empty();

        let grader = Grader {
            suite: &suite,
            limits: self.limits.or(TEST_LIMITS),
            time: self.max_time.unwrap_or(DEFAULT_TIME),
        };
        let graded = grader.grade_all(&files, self.jobs, console.err.is_terminal)?;
        let mut status = Status::Success;
        let mut submissions = Vec::new();
        for (file, result) in files.iter().zip(graded) {
            match result {
                Ok(submission) => submissions.push(submission),
                Err(reason) if is_class && file.in_folder => {
                    submissions.push(suite.refuse(file.name(), reason));
                }
                Err(reason) => {
                    console.complain(&reason);
                    status = Status::Refused;
                }
            }
        }
        if !submissions.iter().all(Submission::is_success) {
            status = status.max(Status::Faults);
        }
        if Tally::of(&submissions).total() == 0 {
            match status {
                Status::Success => return Err(NO_TESTS),
                Status::Refused => return Ok(status),
                _ => {}
            }
        }

        let out = &mut console.out;
        match shared.format {
            Format::Json => out.json(&json::report(&submissions, console.lang)),
            Format::Junit => out.line(junit::report(&submissions, &tests, console.lang)),
            Format::Short => human::short(&submissions, out),
            _ if is_class => human::class(&submissions, &tests, out),
            _ => human::detail(&submissions, out),
        }
        Ok(status)
    }
}
