//! Runs the tests of many files at once.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::cli::inputs::{self, Listed};
use crate::judge::{Submission, Suite, run_test_within};
use crate::platform;
use crate::runtime::Limits;
use crate::text;
use crate::text::Text;

pub struct Grader<'s> {
    pub suite: &'s Suite,
    pub limits: Limits,
    pub time: Duration,
}

impl Grader<'_> {
    /// Gives each file's results, or the reason why it has none.
    pub fn grade_all(
        &self,
        files: &[Listed],
        jobs: Option<u64>,
        show_progress: bool,
    ) -> Result<Vec<Result<Submission, Text>>, Text> {
        let threads = match jobs {
            Some(jobs) => jobs as usize,
            None => std::thread::available_parallelism().map_or(1, usize::from),
        };
        let pool = thread_pool(threads.min(files.len()).max(1))?;
        let bar = if show_progress && files.len() > 1 {
            progress_bar(files.len())
        } else {
            ProgressBar::hidden()
        };
        // Each file is a task of its own, so that none waits behind an endless one.
        let tasks = files.par_iter().with_max_len(1).map(|file| {
            let graded = self.grade(file);
            bar.inc(1);
            graded
        });
        let graded = pool.install(|| tasks.collect());
        bar.finish_and_clear();
        Ok(graded)
    }

    fn grade(&self, file: &Listed) -> Result<Submission, Text> {
        if !file.is_ddlang() {
            return Err(inputs::only_for_ddlang("ddlang test"));
        }
        let source = inputs::read(&file.path)?.source;
        let grade = || {
            self.suite.grade(source, |program, test| {
                let started = Instant::now();
                let is_late = || started.elapsed() > self.time;
                run_test_within(program, test, self.limits, &is_late).ok_or_else(|| self.too_slow())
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

    fn too_slow(&self) -> Text {
        let seconds = self.time.as_secs_f64();
        text!(
            "the test did not end within {seconds} s",
            "el test no terminó en {seconds} s"
        )
    }
}

fn thread_pool(threads: usize) -> Result<ThreadPool, Text> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .spawn_handler(|thread| platform::spawn_worker("grader", || thread.run()).map(drop))
        .build()
        .map_err(|error| platform::describe_io_error(&io::Error::other(error)))
}

fn progress_bar(files: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len}").expect("the template is valid");
    let bar = ProgressBar::new(files as u64).with_style(style);
    bar.tick();
    bar
}
