//! The plot of a routine's operations against the size of its input.

use std::sync::Arc;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{Pane, Request};
use crate::check::{Program, RoutineId};
use crate::judge::cost::{self, Report, Stroke};
use crate::text::{Lang, Text};
use crate::tui::input::Key;
use crate::tui::job::Job;
use crate::tui::theme::Role;
use crate::tui::widget::{Hint, row};
use crate::tui::{Look, Waker, paint};

const SERIES: [Role; 4] = [Role::Success, Role::Error, Role::Accent, Role::Warning];
const MAX_HEIGHT: u16 = 26;
/// The rows of text that stay in view, and those of the frame.
const OTHER_ROWS: u16 = 5;

pub struct CostPane {
    name: String,
    job: Job<Result<Report, Text>>,
    outcome: Option<Result<Report, Text>>,
}

impl CostPane {
    pub fn start(program: Arc<Program>, routine: RoutineId, waker: &Waker) -> CostPane {
        let name = program[routine].name.to_string();
        let job = Job::start(waker, move |reporter| {
            reporter.report(cost::measure(
                &program,
                routine,
                &cost::Settings::default(),
                &reporter.cancel,
            ));
        });
        CostPane {
            name,
            job,
            outcome: None,
        }
    }

    fn report(&self) -> Option<&Report> {
        self.outcome.as_ref()?.as_ref().ok()
    }
}

impl Pane for CostPane {
    fn title(&self, lang: Lang) -> String {
        format!("{} · {}", lang.pick("Cost", "Costo"), self.name)
    }

    fn height(&self, shared: Rect, _look: Look) -> u16 {
        if self.report().is_some() {
            shared.height.saturating_sub(OTHER_ROWS).min(MAX_HEIGHT)
        } else {
            3
        }
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let stroke = |Stroke { text, series }| {
            look.span(
                text,
                series.map_or(Role::Text, |nth| SERIES[nth % SERIES.len()]),
            )
        };
        let lines: Vec<Line> = match &self.outcome {
            None => vec![
                look.span(look.lang.pick("measuring…", "midiendo…"), Role::Muted)
                    .into(),
            ],
            Some(Err(why)) => paint::wrap(
                &paint::prose(why.get(look.lang), Role::Error, look),
                area.width.into(),
            ),
            Some(Ok(report)) => {
                let plot = report.plot(area.width.into(), area.height.into(), look.lang);
                plot.into_iter()
                    .map(|strokes| strokes.into_iter().map(stroke).collect())
                    .collect()
            }
        };
        for (nth, line) in lines.iter().enumerate() {
            paint::line(line, row(area, nth), buffer);
        }
    }

    fn key(&mut self, key: Key) -> Request {
        match self.report().filter(|_| key.character() == Some('e')) {
            Some(report) => Request::Export(report.csv(), format!("{}.csv", self.name)),
            None => Request::Ignored,
        }
    }

    fn mouse(&mut self, _mouse: MouseEvent) -> Request {
        Request::Nothing
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        self.report()
            .map(|_| ("e", lang.pick("export as CSV", "exportar como CSV")))
            .into_iter()
            .collect()
    }

    fn poll(&mut self) -> Request {
        if let Some(outcome) = self.job.news().pop() {
            self.outcome = Some(outcome.flatten());
        }
        Request::Nothing
    }

    fn is_busy(&self) -> bool {
        self.job.is_running()
    }

    fn stop(&mut self) {
        self.job.stop();
    }
}
