//! The Debug Adapter Protocol, over `debugger`.

mod breakpoints;
pub mod framing;
mod launch;
mod requests;
mod sources;
mod variables;
mod wire;

use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, TryRecvError};

use serde_json::{Value, json};

use self::launch::Debuggee;
use self::sources::Numbering;
use self::wire::{Failure, Outbox, parse};
use crate::text::Lang;
use crate::{platform, text};

/// How many requests are read ahead of the one being answered.
const READ_AHEAD: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub lang: Lang,
    pub strict: bool,
}

type Incoming = io::Result<Result<Value, String>>;

struct Server {
    options: Options,
    numbering: Numbering,
    debuggee: Option<Debuggee>,
    outbox: Outbox,
}

/// Answers requests until `disconnect` or the end of the input. A thread reads them, so that a run can be paused.
pub fn serve(
    input: impl BufRead + Send + 'static,
    mut output: impl Write,
    options: Options,
) -> io::Result<()> {
    let inbox = read_in_background(input)?;
    let mut server = Server {
        options,
        numbering: Numbering::default(),
        debuggee: None,
        outbox: Outbox::default(),
    };
    loop {
        let is_moving = server.debuggee.as_ref().is_some_and(Debuggee::is_moving);
        let incoming = if is_moving {
            inbox.try_recv()
        } else {
            inbox.recv().map_err(|_| TryRecvError::Disconnected)
        };
        let mut is_last = false;
        match incoming.map(|read| read.map(|message| server.handle(message))) {
            Ok(disconnects) => is_last = disconnects?,
            Err(TryRecvError::Empty) => server
                .debuggee
                .iter_mut()
                .for_each(|it| it.work(&mut server.outbox)),
            Err(TryRecvError::Disconnected) => return Ok(()),
        }
        server.outbox.flush(&mut output)?;
        if is_last {
            return Ok(());
        }
    }
}

fn read_in_background(mut input: impl BufRead + Send + 'static) -> io::Result<Receiver<Incoming>> {
    let (sender, inbox) = mpsc::sync_channel(READ_AHEAD);
    platform::spawn_worker("requests", move || {
        while let Some(read) = framing::read(&mut input).transpose() {
            let has_failed = read.is_err();
            if sender.send(read).is_err() || has_failed {
                break;
            }
        }
    })?;
    Ok(inbox)
}

impl Server {
    /// Gives true if the client is leaving.
    fn handle(&mut self, message: Result<Value, String>) -> bool {
        let (request, outcome) = match message {
            Err(reason) => (Value::Null, Err(Failure::protocol(reason))),
            Ok(request) => {
                let outcome = catch_unwind(AssertUnwindSafe(|| self.answer(&request)));
                (
                    request,
                    outcome.unwrap_or_else(|_| Err(Failure::protocol("internal error"))),
                )
            }
        };
        let is_leaving = outcome.is_ok() && request["command"] == "disconnect";
        self.outbox.respond(&request, outcome, self.options.lang);
        is_leaving
    }

    fn answer(&mut self, request: &Value) -> Result<Value, Failure> {
        let command = request["command"]
            .as_str()
            .filter(|_| request["type"] == "request");
        let arguments = request
            .get("arguments")
            .filter(|it| !it.is_null())
            .cloned()
            .unwrap_or(json!({}));
        match command.ok_or_else(|| Failure::protocol("the message is not a request"))? {
            "initialize" if arguments["pathFormat"] == "uri" => {
                Err(Failure::protocol("`pathFormat` must be `path`"))
            }
            "initialize" => {
                self.numbering = parse(&arguments)?;
                Ok(json!({
                    "supportsConfigurationDoneRequest": true,
                    "supportsConditionalBreakpoints": true,
                    "supportsDataBreakpoints": true,
                    "supportsEvaluateForHovers": true,
                    "supportsStepBack": true,
                    "supportsExceptionInfoRequest": true,
                    "supportsDelayedStackTraceLoading": true,
                    "supportsTerminateRequest": true,
                }))
            }
            "launch" => {
                self.debuggee = Some(Debuggee::launch(
                    parse(&arguments)?,
                    self.options,
                    self.numbering,
                )?);
                // Only now can a breakpoint be placed.
                self.outbox.event("initialized", json!({}));
                Ok(json!({}))
            }
            "threads" => Ok(json!({ "threads": [{ "id": wire::THREAD, "name": "main" }] })),
            "setExceptionBreakpoints" | "disconnect" => Ok(json!({})),
            "terminate" => {
                self.debuggee = None;
                self.outbox.event("terminated", json!({}));
                Ok(json!({}))
            }
            other => {
                let no_program = || {
                    text!(
                        "no program has been launched",
                        "no se lanzó ningún programa"
                    )
                };
                self.debuggee.as_mut().ok_or_else(no_program)?.answer(
                    other,
                    &arguments,
                    &mut self.outbox,
                )
            }
        }
    }
}
