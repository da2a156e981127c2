//! Diagnostics, explanations and pieces of code as styled lines.

use ratatui::text::{Line, Span};

use super::source::role_of;
use crate::diagnostic::explain::explanation;
use crate::diagnostic::{Diagnostic, Severity};
use crate::editor::Document;
use crate::editor::Language;
use crate::text::{self, FileId, Lang, Sources};
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

/// A call stack can be a million frames deep.
const MAX_LABELS: usize = 12;

/// The sign that tells an error from a warning, with or without colour.
pub fn mark(diagnostic: &Diagnostic) -> (&'static str, Role) {
    match diagnostic.severity {
        Severity::Error => ("✖", Role::Error),
        Severity::Warning => ("▲", Role::Warning),
    }
}

/// Such as `2 errors`.
pub fn count(number: usize, [one, many]: [&str; 2]) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// `line 8` in the file being edited, `list.dd:8` in another; nothing for the call that the user typed.
fn place(span: text::Span, sources: &Sources, lang: Lang) -> Option<String> {
    let file = sources
        .get(span.file)
        .filter(|_| span.file != FileId::ENTRY)?;
    let line = file.position(span.start).line + 1;
    Some(match span.file {
        FileId::MAIN => format!("{} {line}: ", lang.pick("line", "línea")),
        _ => format!("{}:{line}: ", file.name),
    })
}

/// The message, then the other places involved, then the help.
pub fn diagnostic(diagnostic: &Diagnostic, sources: &Sources, look: Look) -> Vec<Line<'static>> {
    let (lang, (mark, role)) = (look.lang, mark(diagnostic));
    let line = |lead: String, lead_role, message: &str, role| -> Line {
        [look.span(lead, lead_role)]
            .into_iter()
            .chain(paint::prose(message, role, look))
            .collect()
    };
    let at = |span| place(span, sources, lang).unwrap_or_default();
    let mut headline = line(
        format!("{mark} {}", at(diagnostic.span)),
        role,
        diagnostic.message.get(lang),
        role,
    );
    headline.push_span(look.span(format!(" [{}]", diagnostic.code.name()), Role::Muted));
    let labels = diagnostic.related.iter().take(MAX_LABELS);
    let labels = labels.map(|label| {
        line(
            format!("  {}", at(label.span)),
            Role::Muted,
            label.message.get(lang),
            Role::Text,
        )
    });
    [headline]
        .into_iter()
        .chain(labels)
        .chain(help(diagnostic, "  ", look))
        .collect()
}

/// How to mend it, if the diagnostic says.
pub fn help(diagnostic: &Diagnostic, indent: &str, look: Look) -> Vec<Line<'static>> {
    let line = |(nth, help)| {
        let lead = if nth == 0 {
            look.lang.pick("help: ", "ayuda: ")
        } else {
            "  "
        };
        [look.span(format!("{indent}{lead}"), Role::Accent)]
            .into_iter()
            .chain(paint::prose(help, Role::Text, look))
            .collect()
    };
    diagnostic
        .help
        .iter()
        .flat_map(|help| help.get(look.lang).lines().enumerate())
        .map(line)
        .collect()
}

/// The reason behind a diagnostic's code, with a wrong and a right example.
pub fn explained(diagnostic: &Diagnostic, look: Look) -> Vec<Line<'static>> {
    let Some(explanation) = explanation(diagnostic.code) else {
        return Vec::new();
    };
    let language = Language::of_file(&format!("example.{}", explanation.extension));
    let mut lines = vec![
        Line::default(),
        paint::prose(explanation.reason.get(look.lang), Role::Text, look),
    ];
    for (heading, role, source) in [
        (
            look.lang.pick("✖ Wrong", "✖ Mal"),
            Role::Error,
            &explanation.wrong,
        ),
        (
            look.lang.pick("✔ Right", "✔ Bien"),
            Role::Success,
            &explanation.right,
        ),
    ] {
        lines.extend([Line::default(), look.span(heading, role).into()]);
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
    let document = Document::new(source.trim_end(), language);
    let line = |line: usize| {
        let bytes = document.line_range(line);
        let piece = |range, role| look.span(document.slice(range), role);
        let (mut spans, mut done) = (vec![Span::raw(indent)], bytes.start);
        for highlight in document.highlights(line..line + 1) {
            let [start, end] =
                [highlight.range.start, highlight.range.end].map(|at| at.clamp(done, bytes.end));
            spans.extend([
                piece(done..start, Role::Variable),
                piece(start..end, role_of(highlight.class)),
            ]);
            done = end;
        }
        spans.push(piece(done..bytes.end, Role::Variable));
        Line::from(spans)
    };
    (0..document.line_count()).map(line).collect()
}
