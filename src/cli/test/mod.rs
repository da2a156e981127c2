//! `ddlang test`: a file's own tests, or a teacher's on a whole class.

mod human;
mod json;
mod junit;

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::arguments::{Format, Invocation};
use super::console::Console;
use super::inputs::{self, Context, Listed};
use super::reporter::Reporter;
use super::{Outcome, Status};
use crate::judge::{Submission, Suite, TEST_LIMITS, Tally, run_test_within};
use crate::platform;
use crate::runtime::Limits;
use crate::text;
use crate::text::Text;

/// One step can copy a huge array, so the step limit alone does not bound a test's time. It comes first for any
/// ordinary loop, which keeps results the same on every machine.
const DEFAULT_TIME: Duration = Duration::from_secs(10);

pub fn test(invocation: &Invocation, console: &mut Console) -> Outcome {
    let context = Context::load(&invocation.shared)?;
    let suite = Suite::new(&context.with, context.options);
    let (sources, errors) = suite.syntax_errors();
    if !errors.is_empty() {
        return Ok(Reporter::report_errors(
            invocation.shared.format,
            &errors,
            &sources,
            &mut console.err,
        ));
    }
    let mut files = inputs::list(invocation)?;
    files.retain(|file| !file.in_folder || file.is_ddlang());
    let is_class = !suite.test_names().is_empty()
        && (files.len() > 1 || files.iter().any(|file| file.in_folder));
    let grader = Grader {
        suite: &suite,
        limits: invocation.limits(TEST_LIMITS),
        time: invocation.value("max-time").unwrap_or(DEFAULT_TIME),
    };
    let graded = grader.grade_all(&files, invocation.value("jobs"), console.err.is_terminal)?;
    let mut status = Status::Success;
    let mut submissions = Vec::new();
    for (file, graded) in files.iter().zip(graded) {
        match graded {
            Ok(submission) => submissions.push(submission),
            Err(why) if is_class && file.in_folder => {
                submissions.push(suite.refuse(file.name(), why))
            }
            Err(why) => {
                console.complain(&why);
                status = Status::Refused;
            }
        }
    }
    let status = status.max(Status::faults_if(
        !submissions.iter().all(Submission::is_success),
    ));
    if Tally::of(&submissions).total() == 0 && status != Status::Faults {
        return if status == Status::Refused {
            Ok(status)
        } else {
            Err(no_tests())
        };
    }
    match invocation.shared.format {
        Format::Json => console.out.json(&json::report(&submissions, console.lang)),
        Format::Junit => console.out.line(junit::report(
            &submissions,
            &suite.test_names(),
            console.lang,
        )),
        Format::Short => human::short(&submissions, &mut console.out),
        _ if is_class => human::class(&submissions, &suite.test_names(), &mut console.out),
        _ => human::detail(&submissions, &mut console.out),
    }
    Ok(status)
}

fn no_tests() -> Text {
    Text::fixed(
        "there are no tests; a test is a procedure such as `proc test_sort()`, with no parameters, that calls `assert`",
        "no hay tests; un test es un procedimiento como `proc test_ordenar()`, sin parámetros, que llama a `assert`",
    )
}

struct Grader<'s> {
    suite: &'s Suite,
    limits: Limits,
    time: Duration,
}

impl Grader<'_> {
    fn grade_all(
        &self,
        files: &[Listed],
        jobs: Option<u64>,
        show_progress: bool,
    ) -> Result<Vec<Result<Submission, Text>>, Text> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = jobs
            .map_or(cores, |jobs| jobs as usize)
            .min(files.len())
            .max(1);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .spawn_handler(|thread| platform::spawn_worker("grader", || thread.run()).map(drop))
            .build()
            .map_err(|error| platform::describe_io_error(&io::Error::other(error)))?;
        let bar = if show_progress && files.len() > 1 {
            progress_bar(files.len())
        } else {
            ProgressBar::hidden()
        };
        // One file to a task, so that none waits behind an endless one.
        let tasks = files
            .par_iter()
            .with_max_len(1)
            .map(|file| self.grade(file))
            .inspect(|_| bar.inc(1));
        let graded = pool.install(|| tasks.collect());
        bar.finish_and_clear();
        Ok(graded)
    }

    fn grade(&self, file: &Listed) -> Result<Submission, Text> {
        if !file.is_ddlang() {
            return Err(inputs::only_for_ddlang("ddlang test"));
        }
        let source = inputs::read(&file.path)?.source;
        let seconds = self.time.as_secs_f64();
        let grade = || {
            self.suite.grade(source, |program, test| {
                let started = Instant::now();
                run_test_within(program, test, self.limits, &|| {
                    started.elapsed() > self.time
                })
                .ok_or_else(|| {
                    text!(
                        "the test did not end within {seconds} s",
                        "el test no terminó en {seconds} s"
                    )
                })
            })
        };
        catch_unwind(AssertUnwindSafe(grade)).map_err(|_| {
            let name = file.name();
            text!(
                "`{name}` caused an internal error in ddlang",
                "`{name}` causó un error interno de ddlang"
            )
        })
    }
}

fn progress_bar(files: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len}").expect("the template is valid");
    let bar = ProgressBar::new(files as u64).with_style(style);
    bar.tick();
    bar
}
