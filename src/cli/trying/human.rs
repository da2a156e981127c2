//! The reports of `try`, for people.

use clap::builder::styling::Style;
use unicode_width::UnicodeWidthStr;

use crate::cli::arguments::Shared;
use crate::cli::console::{BAD, BOLD, CAUTION, FAINT, GOOD, Stream};
use crate::diagnostic::render::{self, one_line};
use crate::judge::trial::{Doubt, Finding, Remedy, Report, Verdict};
use crate::text;
use crate::text::{FileId, Lang, Sources, Text};

/// A longer name does not push the others' text to the right.
const WIDEST_NAME: usize = 20;

/// A few lines for each routine. Helpers come last, under a heading.
pub fn detail(reports: &[Report], sources: &Sources, shared: &Shared, out: &mut Stream) {
    let widths = reports.iter().map(|report| report.name.width());
    let width = widths
        .filter(|&width| width <= WIDEST_NAME)
        .max()
        .unwrap_or(0);
    let (mut helpers, mut answers): (Vec<&Report>, Vec<&Report>) = reports
        .iter()
        .partition(|report| !report.callers.is_empty());
    if answers.is_empty() {
        std::mem::swap(&mut helpers, &mut answers);
    }
    let page = Page {
        sources,
        shared,
        width,
        is_brief: !helpers.is_empty(),
    };
    for report in answers {
        page.write(report, out);
    }
    if !helpers.is_empty() {
        let heading = out.style.lang.pick(
            "Helpers, which other routines call:",
            "Auxiliares, a las que llaman otras rutinas:",
        );
        out.line(format!("\n{}", out.paint(BOLD, heading)));
    }
    for report in helpers {
        page.write(report, out);
    }
}

struct Page<'p> {
    sources: &'p Sources,
    shared: &'p Shared,
    width: usize,
    /// Whether helpers stand under their callers, and so need few words.
    is_brief: bool,
}

impl Page<'_> {
    fn write(&self, report: &Report, out: &mut Stream) {
        let lang = out.style.lang;
        let (style, mark) = mark(report);
        let name = one_line(&report.name);
        let padding = " ".repeat(self.width.saturating_sub(name.width()) + 3);
        let headline = match report.failure() {
            Some(finding) => out.paint(BOLD, &one_line(&finding.call)),
            None => one_line(report.summary().get(lang)),
        };
        out.line(format!(
            "{} {name}{padding}{headline}",
            out.paint(style, mark)
        ));
        let margin = " ".repeat(self.width + 5);
        for line in self.remarks(report) {
            out.line(format!("{margin}{}", one_line(line.get(lang))));
        }
    }

    fn remarks(&self, report: &Report) -> Vec<Text> {
        let mut lines = Vec::new();
        if let Some(finding) = report.failure() {
            lines.push(explanation(finding, self.sources));
            let command = self.debug_command(finding);
            lines.push(text!("to watch it: {command}", "para verlo: {command}"));
        }
        lines.extend(remarks(
            report,
            self.sources,
            self.is_brief && !report.callers.is_empty(),
        ));
        lines
    }

    fn debug_command(&self, finding: &Finding) -> String {
        let file = self.sources.get(FileId::MAIN).map_or("", |file| &file.name);
        let mut words = vec!["ddlang debug".to_owned(), quoted(file)];
        for path in &self.shared.with {
            words.push(format!("--with {}", quoted(&path.to_string_lossy())));
        }
        words.push(format!("-e {}", quoted(&finding.call)));
        words.join(" ")
    }
}

fn mark(report: &Report) -> (Style, &'static str) {
    match report.verdict {
        Verdict::Failed(_) => (BAD, "✗"),
        Verdict::Skipped(_) => (FAINT, "-"),
        Verdict::Passed if report.doubts.is_empty() && report.warnings.is_empty() => (GOOD, "✓"),
        Verdict::Passed => (CAUTION, "?"),
    }
}

/// A word as a shell reads it.
fn quoted(word: &str) -> String {
    if word
        .chars()
        .all(|letter| letter.is_alphanumeric() || "._-/\\:".contains(letter))
    {
        word.to_owned()
    } else if word.contains('\'') && !word.contains(['"', '$', '`', '\\', '!']) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// The code, the place and the message.
pub(super) fn explanation(finding: &Finding, sources: &Sources) -> Text {
    let error = &finding.error;
    let code = error.code.name();
    let file = sources.get(error.span.file).map_or("", |file| &file.name);
    let line = super::json::line(error.span, sources);
    let message = &error.message;
    text!(
        "{code} at {file}:{line}: {message}",
        "{code} en {file}:{line}: {message}",
        message
    )
}

fn indented(line: Text) -> Text {
    text!("  {line}", "  {line}", line)
}

fn offer(condition: &str) -> Text {
    indented(text!(
        "to exclude that, write above the header: {{PRE: {condition}}}",
        "para excluir eso, escribí arriba del encabezado: {{PRE: {condition}}}"
    ))
}

fn describe_doubt(doubt: &Doubt, sources: &Sources, is_brief: bool) -> Vec<Text> {
    let Doubt {
        finding,
        reason,
        precondition,
    } = doubt;
    let call = &finding.call;
    if let Some(condition) = precondition.as_ref().filter(|_| is_brief) {
        return vec![text!(
            "it takes for granted {{PRE: {condition}}}, so {call} fails",
            "da por hecho {{PRE: {condition}}}, así que {call} falla"
        )];
    }
    let mut lines = vec![
        text!("{reason}:", "{reason}:", reason),
        indented(Text::verbatim(call)),
        indented(explanation(finding, sources)),
    ];
    lines.extend(precondition.as_deref().map(offer));
    lines
}

/// The lines that follow a verdict: doubts, warnings, notes and unreached lines.
pub(super) fn remarks(report: &Report, sources: &Sources, is_brief: bool) -> Vec<Text> {
    let mut lines = Vec::new();
    if let Some(Remedy {
        reason,
        precondition,
    }) = &report.remedy
    {
        lines.extend([reason.clone(), offer(precondition)]);
    }
    for doubt in &report.doubts {
        lines.extend(describe_doubt(doubt, sources, is_brief));
    }
    for finding in &report.warnings {
        let call = &finding.call;
        lines.push(text!("warning: {call}", "advertencia: {call}"));
        lines.push(indented(explanation(finding, sources)));
    }
    lines.extend(report.notes.iter().cloned());
    let listed = ranges(&report.unreached);
    match report.unreached.len() {
        0 => {}
        1 => lines.push(text!(
            "no call reached line {listed}",
            "ninguna llamada llegó a la línea {listed}"
        )),
        _ => lines.push(text!(
            "no call reached lines {listed}",
            "ninguna llamada llegó a las líneas {listed}"
        )),
    }
    lines
}

/// "3, 7-9"
fn ranges(lines: &[u32]) -> String {
    let runs = lines
        .chunk_by(|earlier, later| earlier + 1 == *later)
        .map(|run| match run {
            [first, _, .., last] => format!("{first}-{last}"),
            _ => run
                .iter()
                .map(u32::to_string)
                .collect::<Vec<_>>()
                .join(", "),
        });
    runs.collect::<Vec<_>>().join(", ")
}

/// A line for each verdict and each warning, as compilers write them.
pub fn short(reports: &[Report], sources: &Sources, out: &mut Stream) {
    let lang: Lang = out.style.lang;
    for report in reports {
        if report.failure().is_none() {
            let place = render::place(report.span, sources);
            let summary = report.summary();
            out.line(one_line(&format!(
                "{place}: {}: {}",
                report.name,
                summary.get(lang)
            )));
        }
        for finding in report.failure().into_iter().chain(&report.warnings) {
            let line = render::short(&finding.error, sources, lang);
            out.line(format!("{line} ({})", one_line(&finding.call)));
        }
    }
}
