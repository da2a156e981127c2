//! The Language Server Protocol, over `analysis`.

mod document;
mod notifications;
mod positions;
mod requests;
mod semantic_tokens;

use std::collections::HashMap;
use std::io::{self, BufRead, ErrorKind, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::MessageType;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::document::Document;
use crate::text::Lang;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub lang: Lang,
    pub strict: bool,
}

struct Failure {
    code: ErrorCode,
    reason: String,
}

impl Failure {
    fn new(code: ErrorCode, reason: impl ToString) -> Failure {
        Failure {
            code,
            reason: reason.to_string(),
        }
    }

    /// The request was well formed, but cannot be met.
    fn refusal(reason: impl ToString) -> Failure {
        Failure::new(ErrorCode::RequestFailed, reason)
    }
}

struct Server {
    options: Options,
    /// The open files, by their URI.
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
    while let Some(message) = next_message(&mut input, &mut output)? {
        match message {
            Message::Request(request) => {
                Message::from(server.respond(request)).write(&mut output)?;
            }
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => {
                if let Some(reply) = server.react(&notification) {
                    Message::from(reply).write(&mut output)?;
                }
            }
            Message::Response(_) => {}
        }
    }
    Ok(())
}

/// Reports the unreadable messages on the way, and gives `None` at the end of the input.
fn next_message(input: &mut impl BufRead, output: &mut impl Write) -> io::Result<Option<Message>> {
    loop {
        match Message::read(input) {
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                report_unreadable(&error, output)?;
            }
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(None),
            result => return result,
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
    T::deserialize(params).map_err(|error| Failure::new(ErrorCode::InvalidParams, error))
}

/// The URI of the document that a message is about.
fn uri_of(params: &Value) -> Result<String, Failure> {
    let uri: lsp_types::Uri = parse(&params["textDocument"]["uri"])?;
    Ok(uri.as_str().to_owned())
}

/// Turns a panic into a failure, so that one bad request does not end the editor's session.
fn guarded<T>(action: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(action))
        .unwrap_or_else(|_| Err(Failure::new(ErrorCode::InternalError, "internal error")))
}

impl Server {
    fn respond(&mut self, request: Request) -> Response {
        match guarded(|| self.answer(&request.method, &request.params)) {
            Ok(result) => Response::new_ok(request.id, result),
            Err(failure) => Response::new_err(request.id, failure.code as i32, failure.reason),
        }
    }

    /// A notification has no response, so its failure goes to the editor's log.
    fn react(&mut self, notification: &Notification) -> Option<Notification> {
        let Notification { method, params } = notification;
        guarded(|| self.follow(method, params)).unwrap_or_else(|failure| {
            let message = format!("{method}: {}", failure.reason);
            let entry = json!({ "type": MessageType::ERROR, "message": message });
            Some(Notification::new("window/logMessage".to_owned(), entry))
        })
    }

    /// The open document that a message is about.
    fn document(&self, params: &Value) -> Result<&Document, Failure> {
        let uri = uri_of(params)?;
        let document = self.documents.get(&uri);
        document.ok_or_else(|| Failure::refusal(format!("{uri} is not open")))
    }
}
