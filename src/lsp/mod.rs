//! The Language Server Protocol, over `analysis`.

mod client;
mod completion;
mod document;
mod files;
mod notifications;
mod positions;
mod requests;
mod semantic_tokens;
mod trying;

use std::collections::BTreeMap;
use std::io::{self, BufRead, ErrorKind, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::MessageType;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::client::Client;
use self::document::Document;
use crate::text::Lang;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub lang: Lang,
    pub strict: bool,
    /// The files that come before every document.
    pub with: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Orderly,
    /// The client sent `exit` with no `shutdown`, which the protocol reports with the status 1.
    WithoutShutdown,
}

/// The protocol's life cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialized,
    Serving,
    ShutDown,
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

    fn not_open(uri: &str) -> Failure {
        Failure::refusal(format!("{uri} is not open"))
    }
}

struct Server {
    options: Options,
    phase: Phase,
    client: Client,
    /// The open files, by their URI.
    documents: BTreeMap<String, Document>,
    /// Holds the library's files, once a definition has led into one.
    library_folder: Option<tempfile::TempDir>,
    /// The messages to send before the answer to the present request.
    outbox: Vec<Message>,
    requests_sent: i32,
}

/// Answers messages until `exit` or the end of the input.
pub fn serve(
    mut input: impl BufRead,
    mut output: impl Write,
    options: Options,
) -> io::Result<Exit> {
    let mut server = Server {
        options,
        phase: Phase::Uninitialized,
        client: Client::default(),
        documents: BTreeMap::new(),
        library_folder: None,
        outbox: Vec::new(),
        requests_sent: 0,
    };
    while let Some(message) = next_message(&mut input, &mut output)? {
        match message {
            Message::Request(request) => {
                let response = server.respond(request);
                for message in server.outbox.drain(..).chain([response.into()]) {
                    message.write(&mut output)?;
                }
            }
            Message::Notification(notification) if notification.method == "exit" => {
                if server.phase == Phase::ShutDown {
                    break;
                }
                return Ok(Exit::WithoutShutdown);
            }
            Message::Notification(notification) => {
                for reply in server.react(&notification) {
                    Message::from(reply).write(&mut output)?;
                }
            }
            Message::Response(_) => {}
        }
    }
    Ok(Exit::Orderly)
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

/// The URI of the document that a message is about. It stays the client's own string, since
/// clients differ in which characters they escape.
fn uri_of(params: &Value) -> Result<String, Failure> {
    parse(&params["textDocument"]["uri"])
}

/// Turns a panic into a failure, so that one bad request does not end the editor's session.
fn guarded<T>(action: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(action))
        .unwrap_or_else(|_| Err(Failure::new(ErrorCode::InternalError, "internal error")))
}

impl Server {
    fn respond(&mut self, request: Request) -> Response {
        match guarded(|| self.answer_in_phase(&request.method, &request.params)) {
            Ok(result) => Response::new_ok(request.id, result),
            Err(failure) => Response::new_err(request.id, failure.code as i32, failure.reason),
        }
    }

    fn answer_in_phase(&mut self, method: &str, params: &Value) -> Result<Value, Failure> {
        let refuse = |code, reason| Err(Failure::new(code, reason));
        match (self.phase, method) {
            (Phase::Uninitialized, "initialize") => {
                self.client = Client::new(params);
                self.phase = Phase::Serving;
                Ok(requests::capabilities())
            }
            (Phase::Uninitialized, _) => refuse(
                ErrorCode::ServerNotInitialized,
                "`initialize` must come first",
            ),
            (Phase::Serving, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "`initialize` can come only once")
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, _) => self.answer(method, params),
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
        }
    }

    /// A notification has no response, so its failure goes to the editor's log.
    fn react(&mut self, notification: &Notification) -> Vec<Notification> {
        if self.phase != Phase::Serving {
            return Vec::new();
        }
        let Notification { method, params } = notification;
        guarded(|| self.follow(method, params)).unwrap_or_else(|failure| {
            let message = format!("{method}: {}", failure.reason);
            let entry = json!({ "type": MessageType::ERROR, "message": message });
            vec![Notification::new("window/logMessage".to_owned(), entry)]
        })
    }

    /// The open document that a message is about.
    fn document(&self, params: &Value) -> Result<&Document, Failure> {
        let uri = uri_of(params)?;
        let document = self.documents.get(&uri);
        document.ok_or_else(|| Failure::not_open(&uri))
    }
}
