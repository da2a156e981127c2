//! Between our byte offsets and data, and the protocol's UTF-16 positions and types.

use lsp_types::{self as lsp, Uri};
use serde_json::{Value, json};

use crate::analysis::{Analysis, TokenClass};
use crate::diagnostic::{Diagnostic, Severity};
use crate::text::{Edit, FileId, Lang, SourceFile, Span};

/// The classes that semantic tokens can have, with the protocol's name for each.
pub(super) const TOKEN_TYPES: [(TokenClass, &str); 11] = [
    (TokenClass::Keyword, "keyword"),
    (TokenClass::Type, "type"),
    (TokenClass::Function, "function"),
    (TokenClass::Variable, "variable"),
    (TokenClass::Parameter, "parameter"),
    (TokenClass::Field, "property"),
    (TokenClass::Constant, "enumMember"),
    (TokenClass::Number, "number"),
    (TokenClass::String, "string"),
    (TokenClass::Comment, "comment"),
    (TokenClass::Operator, "operator"),
];

pub(super) fn utf16_len(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

pub(super) fn position(file: &SourceFile, offset: u32) -> lsp::Position {
    let line = file.lines.line_of(offset);
    let start = file.line_range(line).start as u32;
    lsp::Position {
        line,
        character: utf16_len(file.slice(Span::new(file.id, start, offset))),
    }
}

pub(super) fn range(file: &SourceFile, span: Span) -> lsp::Range {
    lsp::Range {
        start: position(file, span.start),
        end: position(file, span.end),
    }
}

/// A position past the end of its line, or of the file, means that end.
pub(super) fn offset(file: &SourceFile, position: lsp::Position) -> u32 {
    let mut units = 0;
    let before = file
        .line_text(position.line)
        .chars()
        .take_while(|character| {
            units += character.len_utf16() as u32;
            units <= position.character
        });
    (file.line_range(position.line).start + before.map(char::len_utf8).sum::<usize>()) as u32
}

pub(super) fn apply_change(text: String, change: lsp::TextDocumentContentChangeEvent) -> String {
    let Some(range) = change.range else {
        return change.text;
    };
    let file = SourceFile::new(FileId::MAIN, "", text);
    let span = Span::new(
        FileId::MAIN,
        offset(&file, range.start),
        offset(&file, range.end),
    );
    crate::text::apply_edits(&file.text, [&Edit::replace(span, change.text)])
}

/// An open file.
pub(super) struct Document {
    pub uri: Uri,
    pub analysis: Analysis,
    pub lang: Lang,
}

impl Document {
    pub fn source(&self) -> &SourceFile {
        &self.analysis.input().main
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        range(self.source(), span)
    }

    pub fn location(&self, span: Span) -> lsp::Location {
        lsp::Location {
            uri: self.uri.clone(),
            range: self.range(span),
        }
    }

    pub fn text_edit(&self, edit: &Edit) -> lsp::TextEdit {
        lsp::TextEdit {
            range: self.range(edit.span),
            new_text: edit.text.clone(),
        }
    }

    pub fn workspace_edit(&self, edits: &[Edit]) -> Value {
        let edits: Vec<lsp::TextEdit> = edits.iter().map(|edit| self.text_edit(edit)).collect();
        json!({ "changes": { self.uri.as_str(): edits } })
    }

    pub fn diagnostics(&self) -> Vec<lsp::Diagnostic> {
        let own = self
            .analysis
            .diagnostics()
            .iter()
            .filter(|found| found.span.file == FileId::MAIN);
        own.map(|found| self.diagnostic(found)).collect()
    }

    fn diagnostic(&self, found: &Diagnostic) -> lsp::Diagnostic {
        let related = found
            .related
            .iter()
            .filter(|label| label.span.file == FileId::MAIN)
            .map(|label| lsp::DiagnosticRelatedInformation {
                location: self.location(label.span),
                message: label.message.get(self.lang).to_owned(),
            });
        let lines: Vec<&str> = std::iter::once(&found.message)
            .chain(&found.help)
            .map(|text| text.get(self.lang))
            .collect();
        lsp::Diagnostic {
            range: self.range(found.span),
            severity: Some(match found.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            }),
            code: Some(lsp::NumberOrString::String(found.code.name().to_owned())),
            source: Some("ddlang".to_owned()),
            message: lines.join("\n"),
            related_information: Some(related.collect()),
            ..lsp::Diagnostic::default()
        }
    }

    /// Five numbers for each token, its place relative to the one before. A token cannot span lines.
    pub fn semantic_tokens(&self) -> Vec<u32> {
        let (mut data, mut last) = (Vec::new(), lsp::Position::default());
        for (span, class) in self.analysis.semantic_tokens() {
            let Some(kind) = TOKEN_TYPES.iter().position(|(known, _)| *known == class) else {
                continue;
            };
            let first = position(self.source(), span.start);
            for (text, line) in self.source().slice(span).lines().zip(first.line..) {
                let start = if line == first.line {
                    first
                } else {
                    lsp::Position { line, character: 0 }
                };
                let from = if start.line == last.line {
                    last.character
                } else {
                    0
                };
                data.extend([
                    start.line - last.line,
                    start.character - from,
                    utf16_len(text),
                    kind as u32,
                    0,
                ]);
                last = start;
            }
        }
        data
    }
}
