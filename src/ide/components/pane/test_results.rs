//! The file's tests, as they finish.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Line;

use super::{Content, Effect};
use crate::check::Program;
use crate::ide::command::Hint;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::{self, ListCursor, Look, Row, area::cells, report};
use crate::ide::theme::Role;
use crate::judge::{self, Test, TestResult, Verdict};
use crate::platform::{Host, Job};
use crate::text::{FileId, Lang, Sources, Span};

const MAX_DETAIL_LINES: usize = 5;
/// The details give way so that this many tests stay in view.
const MIN_LIST_ROWS: usize = 3;

pub struct TestResults {
    tests: Vec<Test>,
    /// The results of the tests that have finished, which are the first ones.
    results: Vec<TestResult>,
    sources: Sources,
    job: Job<TestResult>,
    cursor: ListCursor,
}

impl TestResults {
    pub fn start(program: Arc<Program>, tests: Vec<Test>, host: &Arc<dyn Host>) -> TestResults {
        let sources = program.sources.clone();
        let to_run = tests.clone();
        let job = Job::spawn("tests", host, move |worker| {
            for test in &to_run {
                match judge::run_test(&program, test, worker.cancel_flag()) {
                    Some(result) => worker.report(result),
                    None => break,
                }
            }
        });
        TestResults {
            tests,
            results: Vec::new(),
            sources,
            job,
            cursor: ListCursor::default(),
        }
    }

    fn failure_count(&self) -> usize {
        self.results
            .iter()
            .filter(|result| result.verdict != Verdict::Passed)
            .count()
    }

    /// The problems and the output of one test.
    fn details(&self, index: usize, width: usize, look: Look) -> Vec<Line<'static>> {
        let Some(result) = self.results.get(index) else {
            return Vec::new();
        };
        let problems = result
            .diagnostics
            .iter()
            .flat_map(|problem| report::diagnostic(problem, &self.sources, look));
        let output = result
            .output
            .lines()
            .map(|line| look.line(format!("│ {line}"), Role::Muted));
        problems
            .chain(output)
            .take(MAX_DETAIL_LINES)
            .flat_map(|line| paint::wrap(&line, width))
            .collect()
    }
}

fn row_of(test: &Test, result: Option<&TestResult>, is_running: bool, look: Look) -> Row {
    let lang = look.lang;
    let (mark, role, verdict) = match result {
        None if is_running => ("·", Role::Muted, ""),
        None => ("·", Role::Muted, lang.pick("stopped", "detenido")),
        Some(result) => match result.verdict {
            Verdict::Passed if result.diagnostics.is_empty() => {
                ("√", Role::Success, lang.pick("passed", "pasó"))
            }
            Verdict::Passed if !result.leaks() => (
                "▲",
                Role::Warning,
                lang.pick("passed, with warnings", "pasó, con advertencias"),
            ),
            Verdict::Passed => (
                "▲",
                Role::Warning,
                lang.pick("passed, but leaks", "pasó, pero pierde memoria"),
            ),
            Verdict::Failed => ("×", Role::Error, lang.pick("failed", "falló")),
            Verdict::Blocked => (
                "×",
                Role::Error,
                lang.pick("cannot run", "no se puede ejecutar"),
            ),
        },
    };
    Row {
        label: vec![
            look.span(format!("{mark} "), role),
            look.span(&test.name, Role::Text),
        ]
        .into(),
        aside: look.line(verdict, role),
    }
}

impl Content for TestResults {
    fn title(&self, lang: Lang) -> String {
        if self.is_running() {
            return format!("Tests · {}/{}…", self.results.len(), self.tests.len());
        }
        let failed = self.failure_count();
        let passed = self.results.len() - failed;
        let passed = report::count(passed, lang.pick(["passed"; 2], ["pasó", "pasaron"]));
        let failed = report::count(failed, lang.pick(["failed"; 2], ["falló", "fallaron"]));
        format!("Tests · {passed}, {failed}")
    }

    /// The tallest details decide, so that the pane keeps still while the tests are walked.
    fn height(&self, shared: Rect, look: Look) -> u16 {
        let most_rows = shared.height / 2;
        let width = shared.width.saturating_sub(4).into();
        let in_view = 0..self.results.len().min(most_rows.into());
        let tallest_details = in_view
            .map(|index| self.details(index, width, look).len())
            .max();
        cells(self.tests.len() + tallest_details.unwrap_or(0)).min(most_rows)
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let details = self.details(self.cursor.index, area.width.into(), look);
        let least_list_rows = cells(self.tests.len().min(MIN_LIST_ROWS));
        let detail_rows = cells(details.len()).min(area.height.saturating_sub(least_list_rows));
        let [list, under] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(detail_rows)]).areas(area);
        let is_running = self.is_running();
        self.cursor
            .draw(self.tests.len(), list, buffer, look, |index| {
                row_of(
                    &self.tests[index],
                    self.results.get(index),
                    is_running,
                    look,
                )
            });
        paint::lines(&details, under, buffer);
    }

    fn cursor(&self) -> Option<Position> {
        self.cursor.cell()
    }

    fn key(&mut self, key: Key) -> Option<Effect> {
        if key.code == KeyCode::Enter {
            Some(self.subject().map_or(Effect::Nothing, Effect::GoTo))
        } else if key.character() == Some('d') {
            self.call_to_debug().map(Effect::DebugCall)
        } else if self.cursor.key(key, self.tests.len()) {
            Some(Effect::Nothing)
        } else {
            None
        }
    }

    fn mouse(&mut self, mouse: Mouse) {
        self.cursor.mouse(mouse, self.tests.len());
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        vec![
            Hint::new("↑↓", lang.pick("choose", "elegir")),
            Hint::new("d", lang.pick("debug this test", "depurar este test")),
            Hint::new("Enter", lang.pick("go to the code", "ir al código")),
        ]
    }

    fn poll(&mut self) -> Effect {
        for report in self.job.poll() {
            let result = match report {
                Ok(result) => result,
                Err(failure) => return Effect::ReportFailure(failure),
            };
            let is_first_failure = result.verdict != Verdict::Passed && self.failure_count() == 0;
            if is_first_failure {
                self.cursor.index = self.results.len();
            }
            self.results.push(result);
        }
        Effect::Nothing
    }

    fn is_running(&self) -> bool {
        self.job.is_running()
    }

    fn stop(&mut self) {
        self.job.cancel();
    }

    /// The place where the chosen test went wrong, or else its name.
    fn subject(&self) -> Option<Span> {
        let result = self.results.get(self.cursor.index);
        let problems = result.into_iter().flat_map(|result| &result.diagnostics);
        let name = self.tests.get(self.cursor.index).map(|test| test.span);
        problems
            .map(|problem| problem.span)
            .chain(name)
            .find(|span| span.file == FileId::MAIN)
    }

    fn call_to_debug(&self) -> Option<String> {
        let test = self.tests.get(self.cursor.index)?;
        Some(format!("{}()", test.name))
    }
}
