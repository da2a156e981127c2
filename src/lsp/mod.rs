//! The Language Server Protocol, over `analysis`.

mod convert;
mod requests;

use std::collections::HashMap;
use std::io::{self, BufRead, ErrorKind, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Uri,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::convert::Document;
use crate::analysis::{Analysis, Input};
use crate::text::{FileId, Lang, SourceFile};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub lang: Lang,
    pub strict: bool,
}

struct Failure(ErrorCode, String);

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
    loop {
        match Message::read(&mut input) {
            Ok(None) => return Ok(()),
            Ok(Some(Message::Notification(notice))) if notice.method == "exit" => return Ok(()),
            Ok(Some(message)) => {
                if let Some(reply) = server.handle(message) {
                    reply.write(&mut output)?;
                }
            }
            Err(error) => match error.kind() {
                ErrorKind::InvalidData => report_unreadable(&error, &mut output)?,
                ErrorKind::UnexpectedEof => return Ok(()),
                _ => return Err(error),
            },
        }
    }
}

/// JSON-RPC answers an unreadable message with a null id, which `lsp_server` cannot express.
fn report_unreadable(error: &io::Error, output: &mut impl Write) -> io::Result<()> {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": error.to_string() });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

fn parse<T: DeserializeOwned>(params: &Value) -> Result<T, Failure> {
    T::deserialize(params).map_err(|error| Failure(ErrorCode::InvalidParams, error.to_string()))
}

/// Turns a panic into a failure, so that one bad request does not end the editor's session.
fn guarded<T>(action: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    let internal_error = Failure(ErrorCode::InternalError, "internal error".to_owned());
    catch_unwind(AssertUnwindSafe(action)).unwrap_or(Err(internal_error))
}

impl Server {
    /// The reply to a message, if it needs one.
    fn handle(&mut self, message: Message) -> Option<Message> {
        match message {
            Message::Request(request) => {
                let response = match guarded(|| self.answer(&request.method, &request.params)) {
                    Ok(result) => Response::new_ok(request.id, result),
                    Err(Failure(code, reason)) => {
                        Response::new_err(request.id, code as i32, reason)
                    }
                };
                Some(response.into())
            }
            Message::Notification(Notification { method, params }) => {
                match guarded(|| self.notice(&method, &params)) {
                    Ok(reply) => reply.map(Message::from),
                    Err(Failure(_, reason)) => {
                        let entry = json!({ "type": 1, "message": format!("{method}: {reason}") });
                        Some(Notification::new("window/logMessage".to_owned(), entry).into())
                    }
                }
            }
            Message::Response(_) => None,
        }
    }

    /// Acts on a notification, and gives the one to send back.
    fn notice(&mut self, method: &str, params: &Value) -> Result<Option<Notification>, Failure> {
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
            _ => return Ok(None),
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
        Ok(Some(Notification::new(
            "textDocument/publishDiagnostics".to_owned(),
            json!({ "uri": uri, "diagnostics": diagnostics }),
        )))
    }

    fn document(&self, uri: &Uri) -> Result<&Document, Failure> {
        self.documents.get(uri.as_str()).ok_or_else(|| {
            Failure(
                ErrorCode::RequestFailed,
                format!("{} is not open", uri.as_str()),
            )
        })
    }
}
