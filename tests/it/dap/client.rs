//! A client that talks to the adapter through pipes.

use std::collections::VecDeque;
use std::io::{self, BufReader, PipeReader, PipeWriter};
use std::path::PathBuf;

use ddlang::dap::{self, framing};
use ddlang::platform;
use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Client {
    pub requests: PipeWriter,
    replies: BufReader<PipeReader>,
    events: VecDeque<Value>,
    /// The text of the output events so far.
    pub output: String,
    /// The reasons of the thread events so far.
    pub threads: Vec<Value>,
    seq: u64,
    folder: TempDir,
}

impl Client {
    pub fn connect(options: dap::Options) -> Client {
        let (input, requests) = io::pipe().unwrap();
        let (replies, output) = io::pipe().unwrap();
        let serve = || dap::serve(BufReader::new(input), output, options);
        platform::spawn_worker("adapter", serve).unwrap();
        Client {
            requests,
            replies: BufReader::new(replies),
            events: VecDeque::new(),
            output: String::new(),
            seq: 0,
            folder: TempDir::new().unwrap(),
            threads: Vec::new(),
        }
    }

    /// A client whose program is launched, and waits for its breakpoints.
    pub fn launching(source: &str, arguments: Value) -> Client {
        let mut client = Client::connect(dap::Options::default());
        let capabilities = client.ask("initialize", json!({ "adapterID": "ddlang" }));
        assert_eq!(capabilities["supportsStepBack"], true);
        assert_eq!(client.launch(source, arguments)["success"], true);
        client.event("initialized");
        client
    }

    pub fn program(&self) -> PathBuf {
        self.folder.path().join("a.dd")
    }

    pub fn launch(&mut self, source: &str, mut arguments: Value) -> Value {
        std::fs::write(self.program(), source).unwrap();
        arguments["program"] = json!(self.program());
        self.request("launch", arguments)
    }

    /// Gives `None` once the adapter has ended.
    pub fn receive(&mut self) -> Option<Value> {
        let message = framing::read(&mut self.replies).unwrap()?.unwrap();
        self.output
            .push_str(message["body"]["output"].as_str().unwrap_or_default());
        if message["event"] == "thread" {
            self.threads.push(message["body"]["reason"].clone());
        }
        Some(message)
    }

    /// The whole response.
    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.seq += 1;
        let request = json!({
            "seq": self.seq,
            "type": "request",
            "command": command,
            "arguments": arguments,
        });
        framing::write(&mut self.requests, &request).unwrap();
        loop {
            let message = self.receive().unwrap();
            if message["type"] == "response" {
                assert_eq!(message["request_seq"], self.seq);
                assert_eq!(message["command"], command);
                return message;
            }
            self.events.push_back(message);
        }
    }

    /// The body of a response that must succeed.
    #[track_caller]
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    /// The body of the next event other than output and threads, which must be called `name`.
    #[track_caller]
    pub fn event(&mut self, name: &str) -> Value {
        loop {
            let mut event = self
                .events
                .pop_front()
                .unwrap_or_else(|| self.receive().unwrap());
            if event["event"] != "output" && event["event"] != "thread" {
                assert_eq!(event["event"], name, "{event}");
                return event["body"].take();
            }
        }
    }

    /// Moves, and gives the reason for the stop and its line, as in `step 4`.
    #[track_caller]
    pub fn stop_after(&mut self, command: &str) -> String {
        self.ask(command, json!({ "threadId": 1 }));
        let reason = self.event("stopped")["reason"].take();
        format!("{} {}", reason.as_str().unwrap(), self.frames()[0]["line"])
    }

    pub fn frames(&mut self) -> Value {
        self.ask("stackTrace", json!({ "threadId": 1 }))["stackFrames"].take()
    }

    /// The reference of a scope of the innermost frame.
    pub fn scope(&mut self, position: usize) -> Value {
        let frame = self.frames()[0]["id"].take();
        self.ask("scopes", json!({ "frameId": frame }))["scopes"][position]["variablesReference"]
            .take()
    }

    /// Each child as `name = value`.
    pub fn lines(&mut self, arguments: Value) -> Vec<String> {
        let mut lines = Vec::new();
        for child in self.ask("variables", arguments)["variables"]
            .as_array()
            .unwrap()
        {
            let name = child["name"].as_str().unwrap();
            let value = child["value"].as_str().unwrap();
            lines.push(format!("{name} = {value}"));
        }
        lines
    }

    pub fn lines_of_scope(&mut self, position: usize) -> Vec<String> {
        let reference = self.scope(position);
        self.lines(json!({ "variablesReference": reference }))
    }

    pub fn break_at(&mut self, breakpoints: Value) -> Value {
        let arguments = json!({ "source": { "path": self.program() }, "breakpoints": breakpoints });
        self.ask("setBreakpoints", arguments)["breakpoints"].take()
    }

    pub fn evaluate(&mut self, expression: &str) -> Value {
        self.ask("evaluate", json!({ "expression": expression }))
    }
}
