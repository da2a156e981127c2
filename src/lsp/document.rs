//! An open file, and its places, edits and diagnostics in the protocol's terms.

use lsp_types::{DiagnosticSeverity, Range, TextEdit};
use serde_json::{Value, json};

use super::{positions, trying};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Severity};
use crate::judge::trial::Report;
use crate::text::{Edit, FileId, Lang, SourceFile, Span, Text};

pub(super) struct Document {
    pub uri: String,
    pub analysis: Analysis,
    pub lang: Lang,
    /// A library file may do what a program may not, so checking it as one finds false errors.
    pub is_library: bool,
    /// What the user has tried in this version of the text.
    pub trials: Vec<Report>,
}

impl Document {
    pub fn source(&self) -> &SourceFile {
        &self.analysis.input().main
    }

    pub fn range(&self, span: Span) -> Range {
        positions::range(self.source(), span)
    }

    pub fn location(&self, span: Span) -> Value {
        json!({ "uri": self.uri, "range": self.range(span) })
    }

    pub fn text_edit(&self, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(edit.span), edit.text.clone())
    }

    pub fn workspace_edit(&self, edits: &[Edit]) -> Value {
        let edits: Vec<TextEdit> = edits.iter().map(|edit| self.text_edit(edit)).collect();
        json!({ "changes": { &self.uri: edits } })
    }

    /// `first` and the texts after it, in the user's language.
    pub fn join(&self, first: &Text, rest: &[Text], separator: &str) -> String {
        let texts = std::iter::once(first).chain(rest);
        let texts: Vec<&str> = texts.map(|text| text.get(self.lang)).collect();
        texts.join(separator)
    }

    pub fn diagnostics(&self) -> Vec<Value> {
        if self.is_library {
            return Vec::new();
        }
        let found_by_trying = self
            .trials
            .iter()
            .flat_map(|report| trying::diagnostics(report, self));
        self.analysis
            .diagnostics()
            .iter()
            .filter(|diagnostic| diagnostic.span.file == FileId::MAIN)
            .map(|diagnostic| self.diagnostic(diagnostic))
            .chain(found_by_trying)
            .collect()
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> Value {
        let mut related = Vec::new();
        for label in &diagnostic.related {
            if label.span.file == FileId::MAIN {
                let message = label.message.get(self.lang);
                related.push(json!({ "location": self.location(label.span), "message": message }));
            }
        }
        let severity = match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        };
        json!({
            "range": self.range(diagnostic.span),
            "severity": severity,
            "code": diagnostic.code.name(),
            "source": "ddlang",
            "message": self.join(&diagnostic.message, &diagnostic.help, "\n"),
            "relatedInformation": related,
        })
    }
}
