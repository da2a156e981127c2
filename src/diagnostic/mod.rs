//! Mistakes as data: what is wrong, where, which other places are involved and how to mend it.

mod code;
pub mod derivation;
pub mod explain;
pub mod render;
mod suggest;
pub mod toml_file;

pub use code::Code;
pub use suggest::nearest_name;

use crate::text::{Edit, Span, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    /// The word in machine-readable formats, which is never translated.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    /// One line that stands alone: it is all that the editor shows beside the code.
    pub message: Text,
    /// Other places involved: the declaration, the opener, the argument that fixed `T`.
    pub related: Vec<Label>,
    pub help: Vec<Text>,
    /// The most likely fix comes first.
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: Text,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: Text,
    pub edits: Vec<Edit>,
    /// Whether the change is certainly what the author meant, so that `ddlang fix` may apply it
    /// unasked.
    pub safe: bool,
}

/// The title of a fix that writes `code`.
pub fn write_instead(code: &str) -> Text {
    crate::text!("write `{code}`", "escribir `{code}`")
}

impl Diagnostic {
    pub fn new(severity: Severity, code: Code, span: Span, message: Text) -> Diagnostic {
        Diagnostic {
            code,
            severity,
            span,
            message,
            related: Vec::new(),
            help: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub fn error(code: Code, span: Span, message: Text) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, span, message)
    }

    pub fn warning(code: Code, span: Span, message: Text) -> Diagnostic {
        Diagnostic::new(Severity::Warning, code, span, message)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    #[must_use]
    pub fn with_related(mut self, span: Span, message: Text) -> Diagnostic {
        self.related.push(Label { span, message });
        self
    }

    #[must_use]
    pub fn with_help(mut self, help: Text) -> Diagnostic {
        self.help.push(help);
        self
    }

    /// Adds a fix that the user must choose.
    #[must_use]
    pub fn with_fix(mut self, title: Text, edits: impl Into<Vec<Edit>>) -> Diagnostic {
        self.fixes.push(Fix {
            title,
            edits: edits.into(),
            safe: false,
        });
        self
    }

    #[must_use]
    pub fn with_safe_fix(mut self, title: Text, edits: impl Into<Vec<Edit>>) -> Diagnostic {
        self.fixes.push(Fix {
            title,
            edits: edits.into(),
            safe: true,
        });
        self
    }
}
