//! The language server, through its protocol.

use ddlang::dap::framing;
use ddlang::lsp;
use serde_json::{Value, json};

const URI: &str = "file:///notes/a.dd";
const SOURCE: &str = "fun twice(año: int) ret r: int\n    {- 😀 -} r = año * 2\nend fun\nvar k := twice(4)\nprint(head([k]))\n";

fn exchange(bytes: &[u8]) -> Vec<Value> {
    let mut output = Vec::new();
    lsp::serve(bytes, &mut output, lsp::Options::default()).unwrap();
    let mut replies = &output[..];
    std::iter::from_fn(|| framing::read(&mut replies).unwrap())
        .map(Result::unwrap)
        .collect()
}

fn framed(messages: &[Value]) -> Vec<u8> {
    let mut bytes = Vec::new();
    messages
        .iter()
        .for_each(|message| framing::write(&mut bytes, message).unwrap());
    bytes
}

fn open() -> Value {
    let document = json!({ "uri": URI, "languageId": "ddlang", "version": 1, "text": SOURCE });
    json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } })
}

fn ask(method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": URI });
    let request = json!({ "id": 1, "method": format!("textDocument/{method}"), "params": params });
    exchange(&framed(&[open(), request])).remove(1)["result"].take()
}

fn at(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

fn ask_at(method: &str, line: u32, character: u32) -> Value {
    ask(
        method,
        json!({ "position": at(line, character), "newName": "year" }),
    )
}

#[test]
fn diagnostics_count_columns_in_utf16_and_follow_changes() {
    let change = json!({ "range": { "start": at(1, 15), "end": at(1, 15) }, "text": ":" });
    let params =
        json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [change] });
    let replies = exchange(&framed(&[
        open(),
        json!({ "method": "textDocument/didChange", "params": params }),
    ]));
    let first = &replies[0]["params"]["diagnostics"][0];
    assert_eq!(
        (&first["code"], &first["range"]["start"]),
        (&json!("assign-with-equals"), &at(1, 15))
    );
    assert_eq!(replies[1]["params"]["diagnostics"], json!([]));
}

#[test]
fn questions_about_a_cursor() {
    assert_eq!(
        ask_at("hover", 1, 18)["contents"]["value"],
        "año: int · parameter, read-only"
    );
    assert_eq!(
        ask_at("definition", 1, 18)["range"],
        json!({ "start": at(0, 10), "end": at(0, 13) })
    );
    assert!(
        ask_at("definition", 4, 7)["uri"]
            .as_str()
            .unwrap()
            .ends_with("/list.dd")
    );
    assert_eq!(ask_at("references", 0, 5).as_array().unwrap().len(), 2);
    assert_eq!(
        ask_at("rename", 0, 11)["changes"][URI][1]["range"]["start"],
        at(1, 17)
    );
    assert_eq!(ask_at("completion", 3, 12)["items"][0]["label"], "twice");
    assert_eq!(
        ask_at("signatureHelp", 3, 15)["signatures"][0]["parameters"][0]["label"],
        json!([10, 18])
    );
}

#[test]
fn questions_about_a_file() {
    let lines = |first, last| json!({ "range": { "start": at(first, 0), "end": at(last, 0) } });
    assert_eq!(
        ask("codeAction", lines(1, 1))[0]["edit"]["changes"][URI][0]["newText"],
        ":="
    );
    assert_eq!(
        ask("inlayHint", lines(0, 9)),
        json!([{ "position": at(3, 5), "label": ": int", "kind": 1 }])
    );
    assert_eq!(ask("documentSymbol", json!({}))[0]["name"], "twice");
    assert_eq!(
        ask("semanticTokens/full", json!({}))["data"]
            .as_array()
            .unwrap()[..10],
        [0, 4, 5, 2, 0, 0, 6, 3, 4, 0]
    );
    assert!(ask("formatting", json!({})).is_array());
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_an_answer() {
    let mut bytes = b"Content-Length: 5\r\n\r\n{oops".to_vec();
    bytes.extend(framed(&[
        json!([1]),
        json!({ "id": 2, "method": "textDocument/hover", "params": 7 }),
        json!({ "id": 3, "method": "unheard/of" }),
        json!({ "id": 4, "method": "initialize", "params": {} }),
    ]));
    let replies = exchange(&bytes);
    let codes: Vec<&Value> = replies[..4]
        .iter()
        .map(|reply| &reply["error"]["code"])
        .collect();
    assert_eq!(codes, [-32700, -32700, -32602, -32601]);
    assert_eq!(replies[4]["result"]["capabilities"]["hoverProvider"], true);
}
