//! The Language Server Protocol, over `analysis`.

mod convert;
mod requests;

use std::collections::HashMap;
use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_types::error_codes::REQUEST_FAILED;
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Uri,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::convert::Document;
use crate::analysis::{Analysis, Input};
use crate::framing;
use crate::text::{FileId, Lang, SourceFile};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const INTERNAL_ERROR: i64 = -32603;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub lang: Lang,
    pub strict: bool,
}

struct Failure(i64, String);

struct Server {
    options: Options,
    /// By the text of their address.
    documents: HashMap<String, Document>,
    /// Holds the library's files, once a definition has led into one.
    library_folder: Option<tempfile::TempDir>,
}

/// Answers messages until `exit` or the end of the input.
pub fn serve(mut input: impl BufRead, mut output: impl Write, options: Options) -> io::Result<()> {
    let mut server = Server {
        options,
        documents: HashMap::new(),
        library_folder: None,
    };
    while let Some(message) = framing::read(&mut input)? {
        let reply = match message {
            Ok(message) if message["method"] == "exit" => break,
            Ok(message) => server.handle(&message),
            Err(reason) => Some(response(&Value::Null, Err(Failure(PARSE_ERROR, reason)))),
        };
        reply.map_or(Ok(()), |reply| framing::write(&mut output, &reply))?;
    }
    Ok(())
}

fn response(id: &Value, outcome: Result<Value, Failure>) -> Value {
    match outcome {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(Failure(code, message)) => {
            json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code, "message": message } })
        }
    }
}

fn notification(method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "method": method, "params": params })
}

fn parse<T: DeserializeOwned>(params: &Value) -> Result<T, Failure> {
    T::deserialize(params).map_err(|error| Failure(INVALID_PARAMS, error.to_string()))
}

impl Server {
    fn handle(&mut self, message: &Value) -> Option<Value> {
        let (id, params) = (message.get("id"), &message["params"]);
        let Some(method) = message["method"].as_str() else {
            let is_response = message.get("result").or(message.get("error")).is_some();
            let failure = Failure(INVALID_REQUEST, "the message has no method".to_owned());
            return (!is_response).then(|| response(id.unwrap_or(&Value::Null), Err(failure)));
        };
        let act = || {
            if id.is_some() {
                self.answer(method, params)
            } else {
                self.notice(method, params)
            }
        };
        let outcome = catch_unwind(AssertUnwindSafe(act))
            .unwrap_or_else(|_| Err(Failure(INTERNAL_ERROR, "internal error".to_owned())));
        match (id, outcome) {
            (Some(id), outcome) => Some(response(id, outcome)),
            (None, Ok(reply)) => Some(reply).filter(|reply| !reply.is_null()),
            (None, Err(Failure(_, reason))) => Some(notification(
                "window/logMessage",
                json!({ "type": 1, "message": format!("{method}: {reason}") }),
            )),
        }
    }

    /// Acts on a notification, and gives the one to send back, or null.
    fn notice(&mut self, method: &str, params: &Value) -> Result<Value, Failure> {
        let (uri, text) = match method {
            "textDocument/didOpen" => {
                let opened = parse::<DidOpenTextDocumentParams>(params)?.text_document;
                (opened.uri, Some(opened.text))
            }
            "textDocument/didChange" => {
                let changed: DidChangeTextDocumentParams = parse(params)?;
                let before = self
                    .document(&changed.text_document.uri)?
                    .source()
                    .text
                    .clone();
                (
                    changed.text_document.uri,
                    Some(
                        changed
                            .content_changes
                            .into_iter()
                            .fold(before, convert::apply_change),
                    ),
                )
            }
            "textDocument/didClose" => (
                parse::<DidCloseTextDocumentParams>(params)?
                    .text_document
                    .uri,
                None,
            ),
            _ => return Ok(Value::Null),
        };
        self.documents.remove(uri.as_str());
        let mut diagnostics = Vec::new();
        if let Some(text) = text {
            let main = SourceFile::new(FileId::MAIN, uri.path().as_str(), text);
            let analysis = Analysis::new(Input {
                main,
                with: Vec::new(),
                strict: self.options.strict,
            });
            let document = Document {
                uri: uri.clone(),
                analysis,
                lang: self.options.lang,
            };
            diagnostics = document.diagnostics();
            self.documents.insert(uri.as_str().to_owned(), document);
        }
        Ok(notification(
            "textDocument/publishDiagnostics",
            json!({ "uri": uri, "diagnostics": diagnostics }),
        ))
    }

    fn document(&self, uri: &Uri) -> Result<&Document, Failure> {
        self.documents
            .get(uri.as_str())
            .ok_or_else(|| Failure(REQUEST_FAILED, format!("{} is not open", uri.as_str())))
    }
}
