//! Diagnostics as text: for people, for editors and as JSON.

mod excerpt;
mod human;
mod json;

pub use human::{Style, human};
pub use json::{json, json_placed};

use super::Diagnostic;
use crate::text::{Lang, Sources, Span, printable_char};

/// `path:line:column: error[code]: message`, with no line end.
pub fn short(diagnostic: &Diagnostic, sources: &Sources, lang: Lang) -> String {
    let place = place(diagnostic.span, sources);
    let severity = diagnostic.severity.name();
    let code = diagnostic.code.name();
    let message = one_line(diagnostic.message.get(lang));
    format!("{place}: {severity}[{code}]: {message}")
}

/// The start of `span`, as `path:line:column`, counted from 1 and in characters.
pub fn place(span: Span, sources: &Sources) -> String {
    let Some(file) = sources.get(span.file) else {
        return "?:1:1".to_owned();
    };
    let position = file.position(span.start);
    format!(
        "{}:{}:{}",
        one_line(&file.name),
        position.line + 1,
        position.column + 1
    )
}

/// `text` with a stand-in for every control character, line ends included.
pub fn one_line(text: &str) -> String {
    text.chars().map(printable_char).collect()
}
