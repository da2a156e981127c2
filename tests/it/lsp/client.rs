//! A client that sends the server all its messages at once, and reads the replies.

use ddlang::lsp::{self, Exit, Options};
use lsp_server::Message;
use serde_json::{Value, json};

pub const URI: &str = "file:///notes/a.dd";

pub struct Client {
    pub options: Options,
    pub bytes: Vec<u8>,
}

impl Client {
    pub fn uninitialized() -> Client {
        Client {
            options: Options::default(),
            bytes: Vec::new(),
        }
    }

    /// `features` are the client's capabilities for text documents.
    pub fn with(features: Value) -> Client {
        let params = json!({ "capabilities": { "textDocument": features } });
        Client::uninitialized().request("initialize", params)
    }

    pub fn request(self, method: &str, params: Value) -> Client {
        self.send(json!({ "id": 1, "method": method, "params": params }))
    }

    pub fn notify(self, method: &str, params: Value) -> Client {
        self.send(json!({ "method": method, "params": params }))
    }

    fn send(mut self, message: Value) -> Client {
        let message: Message = serde_json::from_value(message).unwrap();
        message.write(&mut self.bytes).unwrap();
        self
    }

    pub fn open(self, uri: &str, text: &str) -> Client {
        let document = json!({ "uri": uri, "languageId": "ddlang", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }))
    }

    /// The result of a last request, about the document at `URI`.
    pub fn ask(self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": URI });
        let mut reply = self
            .request(&format!("textDocument/{method}"), params)
            .last_reply();
        assert_eq!(reply.get("error"), None);
        reply["result"].take()
    }

    pub fn last_reply(self) -> Value {
        let (mut replies, _) = self.finish();
        replies.pop().unwrap()
    }

    pub fn finish(self) -> (Vec<Value>, Exit) {
        let mut output = Vec::new();
        let exit = lsp::serve(&self.bytes[..], &mut output, self.options).unwrap();
        // The adapter's reader also takes the null id that `lsp_server` refuses.
        let mut unread = &output[..];
        let mut replies = Vec::new();
        while let Some(reply) = ddlang::dap::framing::read(&mut unread).unwrap() {
            replies.push(reply.unwrap());
        }
        (replies, exit)
    }
}
