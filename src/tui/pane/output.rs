//! A run: what it prints, then its result or why it failed.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{Pane, Request};
use crate::debugger::{Execution, Status, Stops};
use crate::diagnostic::Diagnostic;
use crate::text::{Lang, Sources};
use crate::tui::input::Key;
use crate::tui::job::{Job, Reporter};
use crate::tui::theme::Role;
use crate::tui::view::report;
use crate::tui::widget::{Hint, WHEEL_ROWS, cells, key_distance, row, wheel_direction};
use crate::tui::{Look, Waker, paint};

const MAX_LINES: usize = 10_000;
const MAX_LINE_BYTES: usize = 4_000;
const MAX_PROBLEMS: usize = 20;
/// The ticks between two looks at whether the run has been stopped.
const SLICE: u64 = 50_000;
/// Output reaches the screen this often, and no oftener.
const FRAME: Duration = Duration::from_millis(40);

enum News {
    Printed(Lines),
    Ended {
        result: Lines,
        problems: Vec<Diagnostic>,
    },
}

/// The last lines of a text that may have no end.
#[derive(Default)]
struct Lines {
    kept: VecDeque<String>,
    dropped: u64,
}

impl Lines {
    fn write(&mut self, text: &str) {
        for line in text.lines() {
            let end = line.floor_char_boundary(MAX_LINE_BYTES);
            self.push(if end < line.len() {
                format!("{}…", &line[..end])
            } else {
                line.to_owned()
            });
        }
    }

    fn push(&mut self, line: String) {
        if self.kept.len() == MAX_LINES {
            self.kept.pop_front();
            self.dropped += 1;
        }
        self.kept.push_back(line);
    }

    fn append(&mut self, later: Lines) {
        self.dropped += later.dropped;
        later.kept.into_iter().for_each(|line| self.push(line));
    }
}

fn run(mut execution: Box<dyn Execution>, reporter: &Reporter<News>) {
    let (mut printed, mut reported) = (Lines::default(), Instant::now());
    while execution.status().is_running() && !reporter.is_cancelled() {
        execution.run(SLICE, &Stops::default());
        printed.write(&execution.take_output());
        if reported.elapsed() >= FRAME && !printed.kept.is_empty() {
            reporter.report(News::Printed(std::mem::take(&mut printed)));
            reported = Instant::now();
        }
    }
    printed.write(&execution.take_output());
    reporter.report(News::Printed(printed));
    let mut result = Lines::default();
    let problems = match execution.status() {
        Status::Running => return,
        Status::Failed(error) => vec![error.clone()],
        Status::Finished => {
            execution
                .result()
                .iter()
                .for_each(|line| result.write(line));
            execution.warnings()
        }
    };
    reporter.report(News::Ended { result, problems });
}

#[derive(Default)]
pub struct OutputPane {
    call: Option<String>,
    /// None if errors kept the run from starting.
    job: Option<Job<News>>,
    printed: Lines,
    /// Known once the run has ended by itself.
    result: Option<Lines>,
    problems: Vec<Diagnostic>,
    sources: Sources,
    /// How many rows are hidden below those in view.
    back: usize,
    /// Whether the next frame should scroll back to the first problem, which may be taller than the pane.
    reveals_problems: bool,
    page: u16,
}

impl OutputPane {
    pub fn start(execution: Box<dyn Execution>, call: Option<String>, waker: &Waker) -> OutputPane {
        let sources = execution.sources().clone();
        let job = Job::start(waker, move |reporter| run(execution, reporter));
        OutputPane {
            call,
            job: Some(job),
            sources,
            ..OutputPane::default()
        }
    }

    pub fn refused(problems: Vec<Diagnostic>, sources: Sources) -> OutputPane {
        OutputPane {
            problems,
            sources,
            reveals_problems: true,
            ..OutputPane::default()
        }
    }

    fn scroll(&mut self, rows: isize) -> Request {
        self.back = self.back.saturating_add_signed(rows.saturating_neg());
        Request::Nothing
    }

    fn heading(&self, look: Look) -> Option<Line<'static>> {
        let dropped = self.printed.dropped;
        let note = crate::text!(
            "… {dropped} earlier lines are not kept",
            "… no se conservan las {dropped} líneas anteriores"
        );
        (dropped > 0).then(|| look.span(note.get(look.lang), Role::Muted).into())
    }

    fn problem_lines(&self, look: Look) -> Vec<Line<'static>> {
        self.problems
            .iter()
            .take(MAX_PROBLEMS)
            .flat_map(|it| report::diagnostic(it, &self.sources, look))
            .collect()
    }

    /// Every line, not yet wrapped, from the last back to the first: a frame may need only a few.
    fn lines_backwards(&self, look: Look) -> impl Iterator<Item = Line<'static>> {
        let printed = self
            .printed
            .kept
            .iter()
            .map(move |line| look.span(line, Role::Text).into());
        let result = self
            .result
            .iter()
            .flat_map(|result| &result.kept)
            .map(move |line| look.span(line, Role::Success).into());
        let problems = self.problem_lines(look);
        let is_silent = self.printed.kept.is_empty()
            && self.problems.is_empty()
            && self.result.as_ref().is_some_and(|it| it.kept.is_empty());
        let silence = is_silent.then(|| {
            look.span(
                look.lang.pick("it printed nothing", "no imprimió nada"),
                Role::Muted,
            )
            .into()
        });
        self.heading(look)
            .into_iter()
            .chain(printed)
            .chain(result)
            .chain(problems)
            .chain(silence)
            .rev()
    }

    fn rows_backwards(&self, width: u16, look: Look) -> impl Iterator<Item = Line<'static>> {
        self.lines_backwards(look)
            .flat_map(move |line| paint::wrap(&line, width.into()).into_iter().rev())
    }
}

impl Pane for OutputPane {
    fn title(&self, lang: Lang) -> String {
        let state = match &self.job {
            None => lang.pick(
                "cannot run until this is mended",
                "no se puede ejecutar hasta corregir esto",
            ),
            Some(_) if self.problems.iter().any(Diagnostic::is_error) => {
                lang.pick("run-time error", "error de ejecución")
            }
            Some(_) if self.result.is_some() => lang.pick("finished", "terminó"),
            Some(job) if job.is_running() => lang.pick("running…", "ejecutando…"),
            Some(_) => lang.pick("stopped", "detenido"),
        };
        let call = self
            .call
            .as_ref()
            .map(|call| format!(" · {call}"))
            .unwrap_or_default();
        format!("{} · {state}{call}", lang.pick("Output", "Salida"))
    }

    fn height(&self, shared: Rect, look: Look) -> u16 {
        let most = (shared.height / 2).saturating_sub(1);
        cells(
            self.rows_backwards(shared.width.saturating_sub(4), look)
                .take(most.into())
                .count(),
        )
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let height = usize::from(area.height);
        if std::mem::take(&mut self.reveals_problems) {
            let rows = self
                .problem_lines(look)
                .into_iter()
                .map(|line| paint::wrap(&line, area.width.into()).len());
            self.back = rows.sum::<usize>().saturating_sub(height);
        }
        let mut rows: Vec<_> = self
            .rows_backwards(area.width, look)
            .take(self.back.saturating_add(height))
            .collect();
        self.back = rows.len().saturating_sub(height);
        self.page = area.height;
        for (nth, line) in rows.drain(self.back..).rev().enumerate() {
            paint::line(&line, row(area, nth), buffer);
        }
    }

    fn key(&mut self, key: Key) -> Request {
        key_distance(key, self.page).map_or(Request::Ignored, |rows| self.scroll(rows))
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Request {
        self.scroll(wheel_direction(mouse).unwrap_or(0) * WHEEL_ROWS)
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        vec![(
            lang.pick("↑↓ PgUp PgDn Home End", "↑↓ RePág AvPág Inicio Fin"),
            lang.pick("scroll", "desplazar"),
        )]
    }

    fn poll(&mut self) -> Request {
        let mut request = Request::Nothing;
        for news in self.job.as_mut().map(Job::news).unwrap_or_default() {
            match news {
                Ok(News::Printed(lines)) => self.printed.append(lines),
                Ok(News::Ended { result, problems }) => {
                    request = problems
                        .iter()
                        .find(|it| it.is_error())
                        .cloned()
                        .map_or(Request::Nothing, Request::Mark);
                    self.reveals_problems = matches!(request, Request::Mark(_));
                    (self.result, self.problems) = (Some(result), problems);
                }
                Err(fault) => request = Request::Fault(fault),
            }
        }
        request
    }

    fn is_busy(&self) -> bool {
        self.job.as_ref().is_some_and(Job::is_running)
    }

    fn stop(&mut self) {
        self.job.iter().for_each(Job::stop);
    }
}
