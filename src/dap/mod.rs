//! The Debug Adapter Protocol, over `debugger`.

mod breakpoints;
mod debuggee;
pub mod framing;
mod launch;
mod requests;
mod sources;
mod variables;
mod wire;

use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use serde_json::{Value, json};

use self::debuggee::Debuggee;
use self::framing::Parsed;
use self::launch::Launch;
use self::sources::Numbering;
use self::wire::{Failure, Outbox, parse};
use crate::platform;
use crate::text::{Lang, Text};

/// This many requests are read ahead of the one being answered.
const READ_AHEAD: usize = 64;

const NO_PROGRAM: Text = Text::fixed(
    "no program has been launched",
    "no se lanzó ningún programa",
);

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub lang: Lang,
    pub strict: bool,
    /// The files that come before those which a launch names.
    pub with: Vec<PathBuf>,
}

struct Server {
    options: Options,
    numbering: Numbering,
    debuggee: Option<Debuggee>,
    outbox: Outbox,
    is_disconnected: bool,
}

/// Answers requests until `disconnect` or the end of the input.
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
        is_disconnected: false,
    };
    while !server.is_disconnected {
        if let Some(debuggee) = &mut server.debuggee
            && debuggee.is_moving()
        {
            match inbox.try_recv() {
                Ok(message) => server.handle(message?),
                Err(TryRecvError::Empty) => debuggee.work(&mut server.outbox),
                Err(TryRecvError::Disconnected) => break,
            }
        } else {
            let Ok(message) = inbox.recv() else { break };
            server.handle(message?);
        }
        server.outbox.flush(&mut output)?;
    }
    Ok(())
}

/// A thread reads the requests, so that a run can be paused.
fn read_in_background(
    mut input: impl BufRead + Send + 'static,
) -> io::Result<Receiver<io::Result<Parsed>>> {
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
    fn handle(&mut self, message: Parsed) {
        let answer = match &message {
            Ok(request) => catch_unwind(AssertUnwindSafe(|| self.answer(request)))
                .unwrap_or_else(|_| Err(Failure::protocol("internal error"))),
            Err(reason) => Err(Failure::protocol(reason)),
        };
        let request = message.unwrap_or_default();
        self.outbox.respond(&request, answer, self.options.lang);
    }

    fn answer(&mut self, request: &Value) -> Result<Value, Failure> {
        let command = match request["command"].as_str() {
            Some(command) if request["type"] == "request" => command,
            _ => return Err(Failure::protocol("the message is not a request")),
        };
        let arguments = match &request["arguments"] {
            Value::Null => &json!({}),
            arguments => arguments,
        };
        match command {
            "initialize" => return self.initialize(arguments),
            "threads" => return Ok(json!({ "threads": [{ "id": wire::THREAD, "name": "main" }] })),
            "launch" => {
                self.debuggee =
                    Some(parse::<Launch>(arguments)?.start(&self.options, self.numbering)?);
                // Only now can a breakpoint be placed.
                self.outbox.event("initialized", json!({}));
            }
            "setExceptionBreakpoints" => return Ok(json!({ "breakpoints": [] })),
            "disconnect" => self.is_disconnected = true,
            "terminate" => {
                self.debuggee = None;
                self.outbox.event("terminated", json!({}));
            }
            _ => {
                let debuggee = self.debuggee.as_mut().ok_or(NO_PROGRAM)?;
                return debuggee.answer(command, arguments, &mut self.outbox);
            }
        }
        Ok(Value::Null)
    }

    fn initialize(&mut self, arguments: &Value) -> Result<Value, Failure> {
        if arguments["pathFormat"] == "uri" {
            return Err(Failure::protocol("`pathFormat` must be `path`"));
        }
        self.numbering = parse(arguments)?;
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
}
