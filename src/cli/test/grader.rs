//! Runs the tests of many files at once.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use crate::cli::inputs::{self, Listed};
use crate::cli::workers::Workers;
use crate::judge::{Submission, Suite, run_test_within};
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
        let workers = Workers::new(files.len(), jobs, show_progress)?;
        Ok(workers.map(files, |file| self.grade(file)))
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
