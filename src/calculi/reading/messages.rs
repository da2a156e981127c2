//! Wording that the companion languages have in common.

use super::Name;
use crate::diagnostic::{Code, Diagnostic, Label, nearest_name};
use crate::text;
use crate::text::{Edit, SourceFile, Span};

const EXCERPT_CHARS: usize = 60;

/// Code on one line, cut short if it is long.
pub fn abridge(code: &str) -> String {
    let head = &code[..code.floor_char_boundary(8 * EXCERPT_CHARS)];
    let line = head.split_whitespace().collect::<Vec<_>>().join(" ");
    let kept: String = line.chars().take(EXCERPT_CHARS).collect();
    if kept.len() < line.len() || head.len() < code.len() {
        kept + "…"
    } else {
        kept
    }
}

pub fn excerpt(source: &SourceFile, span: Span) -> String {
    abridge(source.slice(span))
}

/// Adds the candidate that `name` may be a misspelling of.
pub fn suggest<'c>(
    error: Diagnostic,
    name: &Name,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Diagnostic {
    let Some(nearest) = nearest_name(&name.text, candidates) else {
        return error;
    };
    let message = &error.message;
    let message = text!(
        "{message}; did you mean `{nearest}`?",
        "{message}; ¿quisiste decir `{nearest}`?",
        message
    );
    let title = text!("change it to `{nearest}`", "cambialo por `{nearest}`");
    Diagnostic { message, ..error }.with_fix(title, [Edit::replace(name.span, nearest)])
}

pub fn duplicate(name: &Name, first: Span) -> Diagnostic {
    let word = &name.text;
    Diagnostic::error(
        Code::DuplicateName,
        name.span,
        text!(
            "`{word}` is declared twice",
            "`{word}` se declara dos veces"
        ),
    )
    .with_related(
        first,
        text!("the first declaration", "la primera declaración"),
    )
}

pub fn argument_count(span: Span, callee: &str, wanted: usize, given: usize) -> Diagnostic {
    let plural = if wanted == 1 { "" } else { "s" };
    let message = text!(
        "`{callee}` takes {wanted} argument{plural}, but here it gets {given}",
        "`{callee}` lleva {wanted} argumento{plural}, pero acá recibe {given}"
    );
    Diagnostic::error(Code::ArgumentCount, span, message)
}

pub fn declared_here(span: Span) -> Label {
    Label {
        span,
        message: text!("declared here", "se declara acá"),
    }
}
