//! The file's tests, as they finish.

use std::sync::Arc;

use crossterm::event::{KeyCode, MouseEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;

use super::{Pane, Request};
use crate::check::Program;
use crate::judge::{self, Test, TestResult, Verdict};
use crate::text::{FileId, Lang, Sources, Span};
use crate::tui::input::Key;
use crate::tui::job::Job;
use crate::tui::theme::Role;
use crate::tui::view::report;
use crate::tui::widget::{Cursor, Hint, cells, row};
use crate::tui::{Look, Waker, paint};

const DETAIL_ROWS: usize = 5;

pub struct TestsPane {
    tests: Vec<Test>,
    /// Those of the first tests.
    results: Vec<TestResult>,
    sources: Sources,
    job: Job<TestResult>,
    cursor: Cursor,
}

impl TestsPane {
    /// `tests` is not empty.
    pub fn start(program: Arc<Program>, tests: Vec<Test>, waker: &Waker) -> TestsPane {
        let (to_run, sources) = (tests.clone(), program.sources.clone());
        let job = Job::start(waker, move |reporter| {
            let results = to_run
                .iter()
                .map_while(|test| judge::run_test(&program, test, &reporter.cancel));
            results.for_each(|result| reporter.report(result));
        });
        TestsPane {
            tests,
            results: Vec::new(),
            sources,
            job,
            cursor: Cursor::default(),
        }
    }

    fn failures(&self) -> usize {
        self.results
            .iter()
            .filter(|result| result.verdict != Verdict::Passed)
            .count()
    }

    fn details(&self, test: usize, width: usize, look: Look) -> Vec<Line<'static>> {
        let Some(result) = self.results.get(test) else {
            return Vec::new();
        };
        let problems = result
            .diagnostics
            .iter()
            .flat_map(|it| report::diagnostic(it, &self.sources, look));
        let output = result
            .output
            .lines()
            .map(|line| look.span(format!("│ {line}"), Role::Muted).into());
        problems
            .chain(output)
            .take(DETAIL_ROWS)
            .flat_map(|line| paint::wrap(&line, width))
            .collect()
    }
}

impl Pane for TestsPane {
    fn title(&self, lang: Lang) -> String {
        let (done, all, failed) = (self.results.len(), self.tests.len(), self.failures());
        let passed = done - failed;
        let summary = match lang {
            _ if self.job.is_running() => format!("{done}/{all}…"),
            Lang::En => format!("{passed} passed, {failed} failed"),
            Lang::Es => format!(
                "{}, {}",
                report::count(passed, ["pasó", "pasaron"]),
                report::count(failed, ["falló", "fallaron"])
            ),
        };
        format!("Tests · {summary}")
    }

    fn height(&self, shared: Rect, look: Look) -> u16 {
        let (most, width) = (shared.height / 2, shared.width.saturating_sub(4).into());
        // The tallest details decide, so that the pane keeps still while the tests are walked.
        let details = (0..self.results.len().min(most.into()))
            .map(|test| self.details(test, width, look).len());
        cells(self.tests.len() + details.max().unwrap_or(0)).min(most)
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let (details, lang) = (
            self.details(self.cursor.index, area.width.into(), look),
            look.lang,
        );
        let rows =
            cells(details.len()).min(area.height.saturating_sub(cells(self.tests.len().min(3))));
        let [list, aside] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(rows)]).areas(area);
        self.cursor
            .draw(self.tests.len(), list, buffer, look, |index| {
                let (mark, role, verdict) = match self
                    .results
                    .get(index)
                    .map(|it| (it.verdict, it.diagnostics.is_empty()))
                {
                    None if self.job.is_running() => ("·", Role::Muted, ""),
                    None => ("·", Role::Muted, lang.pick("stopped", "detenido")),
                    Some((Verdict::Passed, true)) => {
                        ("✔", Role::Success, lang.pick("passed", "pasó"))
                    }
                    Some((Verdict::Passed, false)) => (
                        "▲",
                        Role::Warning,
                        lang.pick("passed, but leaks", "pasó, pero pierde memoria"),
                    ),
                    Some((Verdict::Failed, _)) => ("✖", Role::Error, lang.pick("failed", "falló")),
                    Some((Verdict::Blocked, _)) => (
                        "✖",
                        Role::Error,
                        lang.pick("cannot run", "no se puede ejecutar"),
                    ),
                };
                let label = vec![
                    look.span(format!("{mark} "), role),
                    look.span(&self.tests[index].name, Role::Text),
                ];
                (label.into(), look.span(verdict, role).into())
            });
        for (nth, line) in details.iter().enumerate() {
            paint::line(line, row(aside, nth), buffer);
        }
    }

    fn key(&mut self, key: Key) -> Request {
        match key.code {
            KeyCode::Enter => self.subject().map_or(Request::Nothing, Request::GoTo),
            _ if key.character() == Some('d') => self
                .call_to_debug()
                .map_or(Request::Nothing, Request::Debug),
            _ if self.cursor.key(key, self.tests.len()) => Request::Nothing,
            _ => Request::Ignored,
        }
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Request {
        self.cursor.mouse(mouse, self.tests.len());
        Request::Nothing
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        vec![
            ("↑↓", lang.pick("choose", "elegir")),
            ("d", lang.pick("debug this test", "depurar este test")),
            ("Enter", lang.pick("go to the code", "ir al código")),
        ]
    }

    fn poll(&mut self) -> Request {
        for news in self.job.news() {
            let result = match news {
                Ok(result) => result,
                Err(fault) => return Request::Fault(fault),
            };
            if result.verdict != Verdict::Passed && self.failures() == 0 {
                self.cursor.index = self.results.len();
            }
            self.results.push(result);
        }
        Request::Nothing
    }

    fn is_busy(&self) -> bool {
        self.job.is_running()
    }

    fn stop(&mut self) {
        self.job.stop();
    }

    /// Where the chosen test went wrong, or else its name.
    fn subject(&self) -> Option<Span> {
        let faults = self
            .results
            .get(self.cursor.index)
            .into_iter()
            .flat_map(|result| &result.diagnostics);
        let test = self.tests.get(self.cursor.index).map(|test| test.span);
        faults
            .map(|fault| fault.span)
            .chain(test)
            .find(|span| span.file == FileId::MAIN)
    }

    fn call_to_debug(&self) -> Option<String> {
        self.tests
            .get(self.cursor.index)
            .map(|test| format!("{}()", test.name))
    }
}
