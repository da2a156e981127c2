//! Diagnostics, explanations and pieces of code as styled lines.

use ratatui::text::{Line, Span};

use super::Look;
use crate::diagnostic::explain::explanation;
use crate::diagnostic::{Diagnostic, Severity};
use crate::editor::{Language, Syntax, TextBuffer};
use crate::ide::theme::Role;
use crate::text::{self, FileId, Lang, Sources};

/// Further labels are left out, since a call stack can be a million frames deep.
const MAX_LABELS: usize = 12;

/// The sign that tells an error from a warning, with or without colour.
pub fn sign(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "×",
        Severity::Warning => "▲",
    }
}

/// A number and its noun, such as `2 errors`.
pub fn count(number: usize, [singular, plural]: [&str; 2]) -> String {
    let noun = if number == 1 { singular } else { plural };
    format!("{number} {noun}")
}

/// The message, then the other places involved, then the help.
pub fn diagnostic(diagnostic: &Diagnostic, sources: &Sources, look: Look) -> Vec<Line<'static>> {
    let lang = look.lang;
    let role = Role::of_severity(diagnostic.severity);
    let lead = format!(
        "{} {}",
        sign(diagnostic.severity),
        place(diagnostic.span, sources, lang)
    );
    let mut headline = look.led_prose(look.span(lead, role), diagnostic.message.get(lang), role);
    headline.push_span(look.span(format!(" [{}]", diagnostic.code.name()), Role::Muted));

    let mut lines = vec![headline];
    for label in diagnostic.related.iter().take(MAX_LABELS) {
        let lead = look.span(
            format!("  {}", place(label.span, sources, lang)),
            Role::Muted,
        );
        lines.push(look.led_prose(lead, label.message.get(lang), Role::Text));
    }
    lines.extend(help(diagnostic, "  ", look));
    lines
}

/// `line 8: ` in the file being edited, `list.dd:8: ` in another, and nothing in a typed call.
fn place(span: text::Span, sources: &Sources, lang: Lang) -> String {
    let Some(file) = sources.get(span.file) else {
        return String::new();
    };
    let line = file.position(span.start).line + 1;
    match span.file {
        FileId::ENTRY => String::new(),
        FileId::MAIN => format!("{} {line}: ", lang.pick("line", "línea")),
        _ => format!("{}:{line}: ", file.name),
    }
}

/// The diagnostic's advice on how to mend the problem, if it has any.
pub fn help(diagnostic: &Diagnostic, indent: &str, look: Look) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for help in diagnostic.help.iter() {
        for (nth, text) in help.get(look.lang).lines().enumerate() {
            let lead = if nth == 0 {
                look.lang.pick("help: ", "ayuda: ")
            } else {
                "  "
            };
            let lead = look.span(format!("{indent}{lead}"), Role::Accent);
            lines.push(look.led_prose(lead, text, Role::Text));
        }
    }
    lines
}

/// The reason behind a diagnostic's code, with a wrong and a right example.
pub fn explained(diagnostic: &Diagnostic, look: Look) -> Vec<Line<'static>> {
    let Some(explanation) = explanation(diagnostic.code) else {
        return Vec::new();
    };
    let language = Language::of_file(&format!("example.{}", explanation.extension));
    let mut lines = vec![
        Line::default(),
        look.prose(explanation.reason.get(look.lang), Role::Text),
    ];
    let examples = [
        (
            look.lang.pick("× Wrong", "× Mal"),
            Role::Error,
            &explanation.wrong,
        ),
        (
            look.lang.pick("√ Right", "√ Bien"),
            Role::Success,
            &explanation.right,
        ),
    ];
    for (heading, role, source) in examples {
        lines.push(Line::default());
        lines.push(look.line(heading, role));
        lines.extend(code(source, language, "  ", look));
    }
    lines
}

/// `source` in the editor's colours.
pub fn code(
    source: &str,
    language: Language,
    indent: &'static str,
    look: Look,
) -> Vec<Line<'static>> {
    let text = TextBuffer::new(source.trim_end());
    let highlights = Syntax::new(text.clone(), language).highlights(0..text.line_count());
    let mut lines = Vec::new();
    for line in 0..text.line_count() {
        let bytes = text.line_range(line);
        let mut spans = vec![Span::raw(indent)];
        let mut done = bytes.start;
        for highlight in &highlights {
            let start = highlight.range.start.clamp(done, bytes.end);
            let end = highlight.range.end.clamp(done, bytes.end);
            if start < end {
                spans.push(look.span(text.slice(done..start), Role::Variable));
                spans.push(look.span(text.slice(start..end), Role::of_token(highlight.class)));
                done = end;
            }
        }
        spans.push(look.span(text.slice(done..bytes.end), Role::Variable));
        lines.push(Line::from(spans));
    }
    lines
}
