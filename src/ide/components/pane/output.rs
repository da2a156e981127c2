//! A run: what it prints, then its result or why it failed.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{Content, Effect};
use crate::debugger::drawing::heap;
use crate::debugger::scene::{Cell, result_cells};
use crate::debugger::{Execution, Status, Stops};
use crate::diagnostic::Diagnostic;
use crate::ide::command::Hint;
use crate::ide::input::{Key, Mouse};
use crate::ide::paint::{self, Look, WHEEL_ROWS, area::cells, key_distance, report};
use crate::ide::theme::Role;
use crate::platform::{Host, Job, Worker};
use crate::text;
use crate::text::{Lang, Sources};

const MAX_LINES: usize = 10_000;
const MAX_LINE_BYTES: usize = 4_000;
const MAX_PROBLEMS: usize = 20;
/// A run takes this many ticks between two looks at whether it has been stopped.
const SLICE_TICKS: u64 = 50_000;
/// Output reaches the screen this often, and no oftener.
const REPORT_PERIOD: Duration = Duration::from_millis(40);

enum Progress {
    Printed(Lines),
    Ended {
        result: Lines,
        cells: Vec<Cell>,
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
            let ellipsis = if end < line.len() { "…" } else { "" };
            self.push(format!("{}{ellipsis}", &line[..end]));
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
        for line in later.kept {
            self.push(line);
        }
    }

    fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    fn styled(&self, role: Role, look: Look) -> impl DoubleEndedIterator<Item = Line<'static>> {
        self.kept.iter().map(move |line| look.line(line, role))
    }
}

fn run(mut execution: Box<dyn Execution>, worker: &Worker<Progress>) {
    let mut printed = Lines::default();
    let mut last_report = worker.host().now();
    while execution.status().is_running() && !worker.is_cancelled() {
        execution.run(SLICE_TICKS, &Stops::default());
        printed.write(&execution.take_output());
        if worker.host().now() - last_report >= REPORT_PERIOD && !printed.is_empty() {
            worker.report(Progress::Printed(mem::take(&mut printed)));
            last_report = worker.host().now();
        }
    }
    printed.write(&execution.take_output());
    worker.report(Progress::Printed(printed));

    let mut result = Lines::default();
    let problems = match execution.status() {
        Status::Running => return,
        Status::Failed(error) => vec![error.clone()],
        Status::Finished => {
            for line in execution.result() {
                result.write(&line);
            }
            execution.warnings()
        }
    };
    let cells = result_cells(&*execution, false);
    worker.report(Progress::Ended {
        result,
        cells,
        problems,
    });
}

#[derive(Default)]
pub struct RunOutput {
    call: Option<String>,
    /// There is no job if errors kept the run from starting.
    job: Option<Job<Progress>>,
    printed: Lines,
    /// The result is known once the run has ended by itself.
    result: Option<Lines>,
    /// The cells that the result leads to.
    cells: Vec<Cell>,
    problems: Vec<Diagnostic>,
    sources: Sources,
    /// The number of rows hidden below those in view.
    rows_below: usize,
    /// Until the user scrolls, the first problem stays in view, whatever the size of the pane.
    reveals_problems: bool,
    page: u16,
}

impl RunOutput {
    pub fn start(
        execution: Box<dyn Execution>,
        call: Option<String>,
        host: &Arc<dyn Host>,
    ) -> RunOutput {
        let sources = execution.sources().clone();
        let job = Job::spawn("run", host, move |worker| run(execution, worker));
        RunOutput {
            call,
            job: Some(job),
            sources,
            ..RunOutput::default()
        }
    }

    /// Shows the errors that keep a run from starting.
    pub fn refused(problems: Vec<Diagnostic>, sources: Sources) -> RunOutput {
        RunOutput {
            problems,
            sources,
            reveals_problems: true,
            ..RunOutput::default()
        }
    }

    fn scroll(&mut self, rows: isize) {
        self.reveals_problems &= rows == 0;
        self.rows_below = self.rows_below.saturating_add_signed(rows.saturating_neg());
    }

    fn error(&self) -> Option<&Diagnostic> {
        self.problems.iter().find(|problem| problem.is_error())
    }

    /// A note on output that is missing, because there was none or too much.
    fn heading(&self, look: Look) -> Option<Line<'static>> {
        let dropped = self.printed.dropped;
        let is_silent = self.printed.is_empty()
            && self.problems.is_empty()
            && self.result.as_ref().is_some_and(Lines::is_empty);
        let note = if dropped > 0 {
            text!(
                "… {dropped} earlier lines are not kept",
                "… no se conservan las {dropped} líneas anteriores"
            )
        } else if is_silent {
            text!("it printed nothing", "no imprimió nada")
        } else {
            return None;
        };
        Some(look.line(note.get(look.lang), Role::Muted))
    }

    fn problem_lines(&self, look: Look) -> Vec<Line<'static>> {
        let shown = self.problems.iter().take(MAX_PROBLEMS);
        shown
            .flat_map(|problem| report::diagnostic(problem, &self.sources, look))
            .collect()
    }

    fn all_lines(&self, width: u16, look: Look) -> impl DoubleEndedIterator<Item = Line<'static>> {
        let result = self
            .result
            .iter()
            .flat_map(move |result| result.styled(Role::Success, look));
        let canvas = heap::of_results(&self.cells, width.into(), look.lang);
        let picture: Vec<Line> = canvas.lines().map(|run| look.inked(run)).collect();
        self.heading(look)
            .into_iter()
            .chain(self.printed.styled(Role::Text, look))
            .chain(result)
            .chain(picture)
            .chain(self.problem_lines(look))
    }

    /// The rows come from the last back to the first, since a frame may need only a few.
    fn rows_backwards(&self, width: u16, look: Look) -> impl Iterator<Item = Line<'static>> {
        self.all_lines(width, look)
            .rev()
            .flat_map(move |line| paint::wrap(&line, width.into()).into_iter().rev())
    }
}

impl Content for RunOutput {
    fn title(&self, lang: Lang) -> String {
        let state = if self.job.is_none() {
            lang.pick(
                "cannot run until this is mended",
                "no se puede ejecutar hasta corregir esto",
            )
        } else if self.error().is_some() {
            lang.pick("run-time error", "error de ejecución")
        } else if self.result.is_some() {
            lang.pick("finished", "terminó")
        } else if self.is_running() {
            lang.pick("running…", "ejecutando…")
        } else {
            lang.pick("stopped", "detenido")
        };
        let name = lang.pick("Output", "Salida");
        match &self.call {
            Some(call) => format!("{name} · {state} · {call}"),
            None => format!("{name} · {state}"),
        }
    }

    fn height(&self, shared: Rect, look: Look) -> u16 {
        let most_rows = (shared.height / 2).saturating_sub(1);
        let rows = self.rows_backwards(shared.width.saturating_sub(4), look);
        cells(rows.take(most_rows.into()).count())
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let height = usize::from(area.height);
        if self.reveals_problems {
            let lines = self.problem_lines(look);
            let rows: usize = lines
                .iter()
                .map(|line| paint::wrap(line, area.width.into()).len())
                .sum();
            self.rows_below = rows.saturating_sub(height);
        }
        let needed = self.rows_below.saturating_add(height);
        let mut rows: Vec<_> = self.rows_backwards(area.width, look).take(needed).collect();
        rows.reverse();
        self.rows_below = rows.len().saturating_sub(height);
        self.page = area.height;
        paint::lines(&rows, area, buffer);
    }

    /// Lines are copied as they were printed, not as they were wrapped.
    fn lines(&mut self, width: u16, look: Look) -> Vec<Line<'static>> {
        self.all_lines(width, look).collect()
    }

    fn key(&mut self, key: Key) -> Option<Effect> {
        self.scroll(key_distance(key, self.page)?);
        Some(Effect::Nothing)
    }

    fn mouse(&mut self, mouse: Mouse) {
        self.scroll(mouse.wheel() * WHEEL_ROWS);
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        let keys = lang.pick("↑↓ PgUp PgDn Home End", "↑↓ RePág AvPág Inicio Fin");
        vec![Hint::new(keys, lang.pick("scroll", "desplazar"))]
    }

    fn poll(&mut self) -> Effect {
        for progress in self.job.as_mut().map(Job::poll).unwrap_or_default() {
            match progress {
                Ok(Progress::Printed(lines)) => self.printed.append(lines),
                Ok(Progress::Ended {
                    result,
                    cells,
                    problems,
                }) => {
                    self.cells = cells;
                    self.result = Some(result);
                    self.problems = problems;
                    if let Some(error) = self.error().cloned() {
                        self.reveals_problems = true;
                        return Effect::MarkError(error);
                    }
                }
                Err(failure) => return Effect::ReportFailure(failure),
            }
        }
        Effect::Nothing
    }

    fn is_running(&self) -> bool {
        self.job.as_ref().is_some_and(Job::is_running)
    }

    fn stop(&mut self) {
        if let Some(job) = &self.job {
            job.cancel();
        }
    }
}
