//! Keeps the open documents in step with the editor.

use lsp_server::Notification;
use lsp_types::TextDocumentContentChangeEvent as Change;
use serde_json::{Value, json};

use super::document::Document;
use super::{Failure, Server, parse, positions, uri_of};
use crate::analysis::{Analysis, Input};
use crate::text::{Edit, FileId, SourceFile, apply_edits};

impl Server {
    /// Acts on a notification, and gives the diagnostics of the document that it changed.
    pub(super) fn follow(
        &mut self,
        method: &str,
        params: &Value,
    ) -> Result<Option<Notification>, Failure> {
        let diagnostics = match method {
            "textDocument/didOpen" => {
                self.open(uri_of(params)?, parse(&params["textDocument"]["text"])?)
            }
            "textDocument/didChange" => {
                let mut text = self.document(params)?.source().text.clone();
                for change in parse::<Vec<Change>>(&params["contentChanges"])? {
                    text = apply_change(text, change);
                }
                self.open(uri_of(params)?, text)
            }
            "textDocument/didClose" => {
                self.documents.remove(&uri_of(params)?);
                Vec::new()
            }
            _ => return Ok(None),
        };
        let published = json!({ "uri": uri_of(params)?, "diagnostics": diagnostics });
        let method = "textDocument/publishDiagnostics".to_owned();
        Ok(Some(Notification::new(method, published)))
    }

    /// Analyses a document's new text, and gives its diagnostics.
    fn open(&mut self, uri: String, text: String) -> Vec<Value> {
        // The old text must not outlive an analysis that panics.
        self.documents.remove(&uri);
        let name = url::Url::parse(&uri).map_or(uri.clone(), |url| url.path().to_owned());
        let analysis = Analysis::new(Input {
            main: SourceFile::new(FileId::MAIN, name, text),
            with: Vec::new(),
            strict: self.options.strict,
        });
        let document = Document {
            uri: uri.clone(),
            analysis,
            lang: self.options.lang,
        };
        let diagnostics = document.diagnostics();
        self.documents.insert(uri, document);
        diagnostics
    }
}

fn apply_change(text: String, change: Change) -> String {
    let Some(range) = change.range else {
        return change.text;
    };
    let file = SourceFile::new(FileId::MAIN, "", text);
    let edit = Edit::replace(positions::span(&file, range), change.text);
    apply_edits(&file.text, [&edit])
}
