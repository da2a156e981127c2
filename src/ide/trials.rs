//! What trying has found in one file. A result outlives edits, but then says that it is stale.

use ratatui::text::{Line, Span};

use super::paint::Look;
use super::tab::Versioned;
use super::theme::Role;
use crate::editor::Document;
use crate::judge::trial::{Report, Verdict};
use crate::judge::trying::{headline, main_finding};

/// The latest result is last.
#[derive(Default)]
pub struct Trials(Vec<Trial>);

pub type Trial = Versioned<Report>;

impl Trials {
    /// Takes a result in place of any earlier one for the same header.
    pub fn add(&mut self, trial: Trial, document: &Document) {
        let line = trial.header_line(document);
        self.0.retain(|old| {
            let old_line = old.header_line(document);
            old_line.is_some() && old_line != line
        });
        self.0.push(trial);
    }

    pub fn on_header(&self, line: usize, document: &Document) -> Option<&Trial> {
        let mut trials = self.0.iter().rev();
        trials.find(|trial| trial.header_line(document) == Some(line))
    }

    /// The result on the cursor's line, or else the latest.
    pub fn chosen(&self, document: &Document) -> Option<&Trial> {
        self.on_header(document.cursor_line(), document)
            .or(self.0.last())
    }

    pub fn is_unreached(&self, line: usize, document: &Document) -> bool {
        let mut reports = self.0.iter().filter_map(|trial| trial.current(document));
        reports.any(|report| report.unreached.contains(&(line as u32 + 1)))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl Trial {
    /// The present place of the name in the header, unless that has been changed.
    pub fn header(&self, document: &Document) -> Option<usize> {
        let changes = document.changes();
        let name = changes.map_range(self.version, self.value.span.range())?;
        (document.text().slice(name.clone()) == self.value.name).then_some(name.start)
    }

    fn header_line(&self, document: &Document) -> Option<usize> {
        Some(document.text().line_of(self.header(document)?))
    }

    /// The sign for the gutter, which a stale result does not have.
    pub fn sign(&self, document: &Document, look: Look) -> Option<Span<'static>> {
        let (sign, role) = sign_of(self.current(document)?);
        Some(look.span(sign, role))
    }

    /// The message for the header's line.
    pub fn message(&self, document: &Document, look: Look) -> Line<'static> {
        let summary = headline(&self.value);
        let summary = summary.get(look.lang);
        match self.current(document) {
            Some(report) => look.prose(summary, sign_of(report).1),
            None => {
                let lead = look.lang.pick("before the edit: ", "antes del cambio: ");
                look.led_prose(look.span(lead, Role::Muted), summary, Role::Muted)
            }
        }
    }
}

/// The sign that tells a verdict, with or without colour.
pub fn sign_of(report: &Report) -> (&'static str, Role) {
    match report.verdict {
        Verdict::Failed(_) => ("×", Role::Error),
        Verdict::Skipped(_) => ("-", Role::Muted),
        Verdict::Passed if main_finding(report).is_some() => ("▲", Role::Warning),
        Verdict::Passed => ("√", Role::Success),
    }
}
