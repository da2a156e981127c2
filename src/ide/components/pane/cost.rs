//! The plot of a routine's operations against the size of its input.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{Content, Effect};
use crate::check::{Program, RoutineId};
use crate::ide::command::Hint;
use crate::ide::input::Key;
use crate::ide::paint::{self, Look};
use crate::ide::theme::Role;
use crate::judge::cost::{self, Report, Stroke};
use crate::platform::{Host, Job};
use crate::text::{Lang, Text};

const SERIES_ROLES: [Role; 4] = [Role::Success, Role::Error, Role::Accent, Role::Warning];
const MAX_HEIGHT: u16 = 30;
/// These rows are left for the pane's border and a little of the text.
const OTHER_ROWS: u16 = 5;
const MESSAGE_ROWS: u16 = 3;

pub struct CostPlot {
    routine_name: String,
    job: Job<Result<Report, Text>>,
    /// `None` while the routine is being measured.
    measured: Option<Result<Report, Text>>,
}

impl CostPlot {
    pub fn start(program: Arc<Program>, routine: RoutineId, host: &Arc<dyn Host>) -> CostPlot {
        let routine_name = program[routine].name.to_string();
        let job = Job::spawn("cost", host, move |worker| {
            let settings = cost::Settings::default();
            let stop = || worker.cancel_flag().load(Ordering::Relaxed);
            worker.report(cost::measure(&program, routine, &settings, &stop));
        });
        CostPlot {
            routine_name,
            job,
            measured: None,
        }
    }

    fn report(&self) -> Option<&Report> {
        self.measured.as_ref()?.as_ref().ok()
    }
}

fn span_of(stroke: Stroke, look: Look) -> Span<'static> {
    let role = stroke
        .series
        .map_or(Role::Text, |nth| SERIES_ROLES[nth % SERIES_ROLES.len()]);
    look.span(stroke.text, role)
}

/// The call and the findings come first, and the plot has the rows that they leave.
fn report_lines(report: &Report, area: Rect, look: Look) -> Vec<Line<'static>> {
    let width = usize::from(area.width);
    let legend = report.legend(width, look.lang);
    let spare_rows = usize::from(area.height).saturating_sub(legend.len() + 1);
    let mut lines = vec![look.line(report.call_line().get(look.lang), Role::Text)];
    for row in [report.plot(width, spare_rows, look.lang), legend].concat() {
        let spans = row.into_iter().map(|stroke| span_of(stroke, look));
        lines.push(spans.collect());
    }
    lines
}

impl Content for CostPlot {
    fn title(&self, lang: Lang) -> String {
        format!("{} · {}", lang.pick("Cost", "Costo"), self.routine_name)
    }

    fn height(&self, shared: Rect, _look: Look) -> u16 {
        match self.report() {
            Some(_) => shared.height.saturating_sub(OTHER_ROWS).min(MAX_HEIGHT),
            None => MESSAGE_ROWS,
        }
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let lines: Vec<Line> = match &self.measured {
            None => vec![look.line(look.lang.pick("measuring…", "midiendo…"), Role::Muted)],
            Some(Err(reason)) => paint::wrap(
                &look.prose(reason.get(look.lang), Role::Error),
                area.width.into(),
            ),
            Some(Ok(report)) => report_lines(report, area, look),
        };
        paint::lines(&lines, area, buffer);
    }

    fn key(&mut self, key: Key) -> Option<Effect> {
        let report = self.report()?;
        (key.character() == Some('e')).then(|| Effect::Export {
            file_name: format!("{}.csv", self.routine_name),
            content: report.csv(),
        })
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        match self.report() {
            Some(_) => vec![Hint::new(
                "e",
                lang.pick("export as CSV", "exportar como CSV"),
            )],
            None => Vec::new(),
        }
    }

    fn poll(&mut self) -> Effect {
        if let Some(measured) = self.job.poll().pop() {
            self.measured = Some(measured.flatten());
        }
        Effect::Nothing
    }

    fn is_running(&self) -> bool {
        self.job.is_running()
    }

    fn stop(&mut self) {
        self.job.cancel();
    }
}
