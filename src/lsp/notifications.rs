//! Keeps the open documents in step with the editor.

use lsp_server::Notification;
use lsp_types::TextDocumentContentChangeEvent as Change;
use serde_json::{Value, json};

use super::document::Document;
use super::{Failure, Server, parse, positions, uri_of};
use crate::analysis::{Analysis, Input};
use crate::text::{Edit, FileId, SourceFile, apply_edits};

impl Server {
    /// Acts on a notification, and gives the diagnostics of the documents that it affects.
    pub(super) fn follow(
        &mut self,
        method: &str,
        params: &Value,
    ) -> Result<Vec<Notification>, Failure> {
        Ok(match method {
            "textDocument/didOpen" => {
                vec![self.open(uri_of(params)?, parse(&params["textDocument"]["text"])?)]
            }
            "textDocument/didChange" => {
                let mut text = self.document(params)?.source().text.clone();
                for change in parse::<Vec<Change>>(&params["contentChanges"])? {
                    text = apply_change(text, change);
                }
                vec![self.open(uri_of(params)?, text)]
            }
            "textDocument/didSave" if !self.options.with.is_empty() => self.reopen_all(),
            "textDocument/didClose" => {
                let uri = uri_of(params)?;
                self.documents.remove(&uri);
                vec![publish(&uri, Vec::new())]
            }
            _ => Vec::new(),
        })
    }

    /// The saved file may be one of the `--with` files, on which every document depends.
    fn reopen_all(&mut self) -> Vec<Notification> {
        let mut replies = Vec::new();
        for (uri, document) in std::mem::take(&mut self.documents) {
            replies.push(self.open(uri, document.source().text.clone()));
        }
        replies
    }

    /// Analyses a document's new text, and gives its diagnostics.
    fn open(&mut self, uri: String, text: String) -> Notification {
        // The old text must not outlive an analysis that panics.
        self.documents.remove(&uri);
        let is_library = self.is_library_copy(&uri, &text);
        let name = url::Url::parse(&uri).map_or(uri.clone(), |url| url.path().to_owned());
        let analysis = Analysis::new(Input {
            main: SourceFile::new(FileId::MAIN, name, text),
            with: self.files_before(&uri),
            strict: self.options.strict,
        });
        let document = Document {
            uri: uri.clone(),
            analysis,
            lang: self.options.lang,
            is_library,
            trials: Vec::new(),
        };
        let reply = publish(&uri, document.diagnostics());
        self.documents.insert(uri, document);
        reply
    }
}

pub(super) fn publish(uri: &str, diagnostics: Vec<Value>) -> Notification {
    let params = json!({ "uri": uri, "diagnostics": diagnostics });
    Notification::new("textDocument/publishDiagnostics".to_owned(), params)
}

fn apply_change(text: String, change: Change) -> String {
    let Some(range) = change.range else {
        return change.text;
    };
    let file = SourceFile::new(FileId::MAIN, "", text);
    let edit = Edit::replace(positions::span(&file, range), change.text);
    apply_edits(&file.text, [&edit])
}
