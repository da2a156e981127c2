//! The search for a call that breaks a routine, and what it finds.

use std::iter;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{Content, Effect};
use crate::ide::command::{Command, Hint};
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::{self, Look, Scroll, area::cells, report};
use crate::ide::theme::Role;
use crate::ide::trials::sign_of;
use crate::judge::trial::{Finding, Report};
use crate::judge::trying::{Subject, main_finding};
use crate::platform::{Host, Job};
use crate::text::{FileId, Lang, Sources, Span};

/// A doubt or a warning gets its call and its message, without the advice.
const BRIEF_LINES: usize = 2;

pub struct TrialResult {
    name: String,
    sources: Sources,
    job: Job<Report>,
    /// There is no report while the job runs, nor if it was stopped.
    report: Option<Report>,
    scroll: Scroll,
}

impl TrialResult {
    pub fn start(subject: Subject, host: &Arc<dyn Host>) -> TrialResult {
        TrialResult {
            name: subject.target.name(&subject.program),
            sources: subject.program.sources.clone(),
            job: Job::spawn("try", host, move |worker| {
                if let Some(report) = subject.report(&|| worker.is_cancelled()) {
                    worker.report(report);
                }
            }),
            report: None,
            scroll: Scroll::default(),
        }
    }

    fn finding(&self) -> Option<&Finding> {
        main_finding(self.report.as_ref()?)
    }

    fn rows(&self, width: u16, look: Look) -> Vec<Line<'static>> {
        let lines = match &self.report {
            Some(report) => self.report_lines(report, look),
            None if self.is_running() => vec![look.line(
                look.lang.pick(
                    "looking for a call that breaks it…",
                    "buscando una llamada que falle…",
                ),
                Role::Muted,
            )],
            None => vec![look.line(look.lang.pick("stopped", "detenido"), Role::Muted)],
        };
        let rows = lines
            .iter()
            .flat_map(|line| paint::wrap(line, width.into()));
        rows.collect()
    }

    fn report_lines(&self, report: &Report, look: Look) -> Vec<Line<'static>> {
        let lang = look.lang;
        let mut lines = Vec::new();
        match report.failure() {
            Some(failure) => lines.extend(self.finding_lines(failure, look)),
            None => {
                let (sign, role) = sign_of(report);
                let lead = look.span(format!("{sign} "), role);
                lines.push(look.led_prose(lead, report.summary().get(lang), Role::Text));
            }
        }
        for doubt in &report.doubts {
            lines.push(look.prose(&format!("{}:", doubt.reason.get(lang)), Role::Warning));
            lines.extend(self.finding_lines(&doubt.finding, look).take(BRIEF_LINES));
            if let Some(precondition) = &doubt.precondition {
                let lead = lang.pick(
                    "if such calls are not meant, write above the header",
                    "si esas llamadas no corresponden, escribí arriba del encabezado",
                );
                lines.push(look.prose(&format!("{lead} `{{PRE: {precondition}}}`"), Role::Text));
            }
        }
        for warning in &report.warnings {
            lines.extend(self.finding_lines(warning, look).take(BRIEF_LINES));
        }
        lines.extend(unreached_line(report, look));
        lines.extend(
            report
                .notes
                .iter()
                .map(|note| look.prose(note.get(lang), Role::Muted)),
        );
        lines
    }

    fn finding_lines(&self, finding: &Finding, look: Look) -> impl Iterator<Item = Line<'static>> {
        let error = report::diagnostic(&finding.error, &self.sources, look);
        iter::once(look.line(&finding.call, Role::Code)).chain(error)
    }
}

fn unreached_line(report: &Report, look: Look) -> Option<Line<'static>> {
    let lead = match report.unreached.len() {
        0 => return None,
        1 => look
            .lang
            .pick("no call reached line", "ninguna llamada llegó a la línea"),
        _ => look.lang.pick(
            "no call reached lines",
            "ninguna llamada llegó a las líneas",
        ),
    };
    let numbers: Vec<String> = report.unreached.iter().map(u32::to_string).collect();
    Some(look.line(format!("○ {lead} {}", numbers.join(", ")), Role::Warning))
}

impl Content for TrialResult {
    fn title(&self, lang: Lang) -> String {
        let name = lang.pick("Try", "Prueba");
        let has_failed = self.report.as_ref().and_then(Report::failure).is_some();
        let state = if has_failed {
            lang.pick(" · this breaks it", " · falla con esto")
        } else {
            ""
        };
        format!("{name} · {}{state}", self.name)
    }

    fn height(&self, shared: Rect, look: Look) -> u16 {
        let rows = self.rows(shared.width.saturating_sub(4), look);
        cells(rows.len()).min((shared.height / 2).saturating_sub(1))
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let rows = self.rows(area.width, look);
        self.scroll.draw(&rows, area, buffer, look);
    }

    /// With nothing to debug or to scroll, a key goes on to the text.
    fn key(&mut self, key: Key) -> Option<Effect> {
        if key == Key::plain(KeyCode::Enter) && self.finding().is_some() {
            return Some(Effect::Execute(Command::DebugCounterexample));
        }
        let is_early = key.code == KeyCode::Enter && self.is_running();
        let has_scrolled = self.scroll.overflows() && self.scroll.key(key);
        (is_early || has_scrolled).then_some(Effect::Nothing)
    }

    fn mouse(&mut self, mouse: Mouse) {
        self.scroll.mouse(mouse);
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        let mut hints = Vec::new();
        if self.finding().is_some() {
            hints.push(Hint {
                command: Some(Command::DebugCounterexample),
                ..Hint::new("Enter", lang.pick("debug it", "depurarla"))
            });
        }
        if self.scroll.overflows() {
            hints.push(Hint::new("↑↓", lang.pick("scroll", "desplazar")));
        }
        hints
    }

    fn commands(&self) -> &'static [Command] {
        match self.finding() {
            Some(_) => &[Command::KeepAsTest],
            None => &[],
        }
    }

    fn poll(&mut self) -> Effect {
        match self.job.poll().pop() {
            Some(Ok(report)) => {
                self.report = Some(report.clone());
                Effect::MarkTrial(Box::new(report))
            }
            Some(Err(failure)) => Effect::ReportFailure(failure),
            None => Effect::Nothing,
        }
    }

    fn is_running(&self) -> bool {
        self.job.is_running()
    }

    fn stop(&mut self) {
        self.job.cancel();
    }

    fn subject(&self) -> Option<Span> {
        let span = self.report.as_ref()?.failure()?.error.span;
        (span.file == FileId::MAIN).then_some(span)
    }

    fn call_to_debug(&self) -> Option<String> {
        Some(self.finding()?.call.clone())
    }
}
