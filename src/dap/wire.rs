//! The shapes of the protocol's messages.

use std::io::{self, Write};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::framing;
use crate::text::{Lang, Text};

/// A program has one thread.
pub const THREAD: u32 = 1;

/// The reason why a request is refused.
pub struct Failure {
    message: Text,
    is_for_user: bool,
}

impl Failure {
    /// A mistake of the client's, which is of no use to the person in front of it.
    pub fn protocol(reason: impl Into<String>) -> Failure {
        Failure {
            message: Text::verbatim(reason),
            is_for_user: false,
        }
    }
}

impl From<Text> for Failure {
    fn from(message: Text) -> Failure {
        Failure {
            message,
            is_for_user: true,
        }
    }
}

pub fn parse<T: DeserializeOwned>(arguments: &Value) -> Result<T, Failure> {
    T::deserialize(arguments).map_err(|error| Failure::protocol(error.to_string()))
}

/// The messages waiting to be sent. A response goes before the events that its request caused.
#[derive(Default)]
pub struct Outbox {
    response: Option<Value>,
    events: Vec<Value>,
    sent: u64,
}

impl Outbox {
    pub fn respond(&mut self, request: &Value, answer: Result<Value, Failure>, lang: Lang) {
        let mut response = json!({
            "type": "response",
            "request_seq": request["seq"].as_u64().unwrap_or(0),
            "command": request["command"].as_str().unwrap_or_default(),
            "success": answer.is_ok(),
        });
        match answer {
            // Some clients refuse a body, even an empty one, where the protocol has none.
            Ok(Value::Null) => {}
            Ok(body) => response["body"] = body,
            Err(failure) => {
                let message = failure.message.get(lang);
                // A client evaluates these by itself, and a popup for each would be a nuisance.
                let context = request["arguments"]["context"].as_str();
                let is_unprompted = matches!(context, Some("hover" | "watch"));
                response["message"] = message.into();
                // The message is a variable because braces in a format are placeholders.
                response["body"]["error"] = json!({
                    "id": 1,
                    "format": "{_message}",
                    "variables": { "_message": message },
                    "showUser": failure.is_for_user && !is_unprompted,
                });
            }
        }
        self.response = Some(response);
    }

    pub fn event(&mut self, name: &str, body: Value) {
        self.events
            .push(json!({ "type": "event", "event": name, "body": body }));
    }

    pub fn output(&mut self, category: &str, text: &str) {
        if !text.is_empty() {
            self.event("output", json!({ "category": category, "output": text }));
        }
    }

    pub fn flush(&mut self, output: &mut impl Write) -> io::Result<()> {
        let response = self.response.take();
        for mut message in response.into_iter().chain(self.events.drain(..)) {
            self.sent += 1;
            message["seq"] = self.sent.into();
            framing::write(output, &message)?;
        }
        Ok(())
    }
}
