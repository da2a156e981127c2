//! The language server, through its protocol.

mod client;
mod trying;

use ddlang::lsp::Exit;
use serde_json::{Value, json};

use self::client::{Client, URI};

const SOURCE: &str = "\
fun twice(año: int) ret r: int
    {- 😀 -} r = año * 2
end fun
var k := twice(4)
print(head([k]))
";

fn basic_client() -> Client {
    Client::with(json!({}))
}

fn capable_client() -> Client {
    let offsets = json!({ "parameterInformation": { "labelOffsetSupport": true } });
    Client::with(json!({
        "completion": { "completionItem": { "snippetSupport": true } },
        "signatureHelp": { "signatureInformation": offsets },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
    }))
}

fn at(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

fn cursor(line: u32, character: u32) -> Value {
    json!({ "position": at(line, character) })
}

fn ask(method: &str, params: Value) -> Value {
    capable_client().open(URI, SOURCE).ask(method, params)
}

fn error_codes(replies: &[Value]) -> Vec<Option<i64>> {
    replies
        .iter()
        .map(|reply| reply["error"]["code"].as_i64())
        .collect()
}

#[test]
fn diagnostics_count_columns_in_utf16_and_follow_changes() {
    let change = json!({ "range": { "start": at(1, 15), "end": at(1, 15) }, "text": ":" });
    let params =
        json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [change] });
    let client = basic_client().open(URI, SOURCE);
    let (replies, _) = client.notify("textDocument/didChange", params).finish();
    let first = &replies[1]["params"]["diagnostics"][0];
    assert_eq!(first["code"], "assign-with-equals");
    assert_eq!(first["range"]["start"], at(1, 15));
    assert_eq!(replies[2]["params"]["diagnostics"], json!([]));
}

#[test]
fn questions_about_a_cursor() {
    let hover = ask("hover", cursor(1, 18));
    assert_eq!(
        hover["contents"]["value"],
        "año: int · parameter, read-only"
    );
    let parameter = ask("definition", cursor(1, 18));
    assert_eq!(
        parameter["range"],
        json!({ "start": at(0, 10), "end": at(0, 13) })
    );
    let head = ask("definition", cursor(4, 7));
    assert!(head["uri"].as_str().unwrap().ends_with("/list.dd"));
    assert_eq!(ask("references", cursor(0, 5)).as_array().unwrap().len(), 2);
    let renamed = ask(
        "rename",
        json!({ "position": at(0, 11), "newName": "year" }),
    );
    assert_eq!(renamed["changes"][URI][1]["range"]["start"], at(1, 17));
    assert_eq!(
        ask("completion", cursor(3, 12))["items"][0]["label"],
        "twice"
    );
}

#[test]
fn questions_about_a_file() {
    let lines = |first, last| json!({ "range": { "start": at(first, 0), "end": at(last, 0) } });
    let actions = ask("codeAction", lines(1, 1));
    assert_eq!(actions[0]["edit"]["changes"][URI][0]["newText"], ":=");
    let mut other_kinds = lines(1, 1);
    other_kinds["context"] = json!({ "only": ["source.organizeImports"] });
    assert_eq!(ask("codeAction", other_kinds), json!([]));
    let hint = json!({ "position": at(3, 5), "label": ": int", "kind": 1 });
    assert_eq!(ask("inlayHint", lines(0, 9)), json!([hint]));
    let tokens = ask("semanticTokens/full", json!({}));
    assert_eq!(
        tokens["data"].as_array().unwrap()[..10],
        [0, 4, 5, 2, 0, 0, 6, 3, 4, 0]
    );
    let edits = basic_client()
        .open(URI, "print( 1 )")
        .ask("formatting", json!({}));
    assert_eq!(edits[0]["newText"], "print(1)\n");
}

#[test]
fn signatures_and_symbols_take_the_form_that_the_client_supports() {
    let parameter = |client: Client| {
        let mut help = client.open(URI, SOURCE).ask("signatureHelp", cursor(3, 15));
        help["signatures"][0]["parameters"][0]["label"].take()
    };
    assert_eq!(parameter(capable_client()), json!([10, 18]));
    assert_eq!(parameter(basic_client()), "año: int");

    let symbol =
        |client: Client| client.open(URI, SOURCE).ask("documentSymbol", json!({}))[0].take();
    assert_eq!(
        symbol(capable_client())["selectionRange"]["start"],
        at(0, 4)
    );
    assert_eq!(symbol(basic_client())["location"]["uri"], URI);
}

#[test]
fn a_skeleton_is_a_snippet_for_a_client_that_takes_them() {
    let skeleton = |client: Client| {
        let client = client.open(URI, "proc p()\n    whi\nend proc\n");
        client.ask("completion", cursor(1, 7))["items"][0].take()
    };
    let snippet = skeleton(capable_client());
    assert_eq!(snippet["insertTextFormat"], 2);
    assert_eq!(snippet["textEdit"]["newText"], "while $0 do\n    \nod");
    let plain = skeleton(basic_client());
    assert_eq!(plain["insertTextFormat"], 1);
    assert_eq!(plain["textEdit"]["newText"], "while  do\n        \n    od");
}

#[test]
fn a_trigger_character_opens_only_fields() {
    let triggered = |line: &str| {
        let declarations = "type P = tuple\n    x: int\nend tuple\nvar p: pointer to P\n";
        let client = capable_client().open(URI, &format!("{declarations}{line}"));
        let mut params = cursor(4, line.len() as u32);
        params["context"] = json!({ "triggerKind": 2, "triggerCharacter": ">" });
        client.ask("completion", params)["items"].take()
    };
    assert_eq!(triggered("p->")[0]["label"], "x");
    for line in ["if p->x >", "if p->x = 0 ->", "var a: array[1.."] {
        assert_eq!(triggered(line), json!([]), "{line}");
    }
}

#[test]
fn a_uri_is_taken_as_the_client_writes_it() {
    let uri = "file:///notes/[tp 1]/año.dd";
    let published = basic_client().open(uri, "print(x)").last_reply();
    assert_eq!(published["params"]["uri"], uri);
    assert_eq!(
        published["params"]["diagnostics"][0]["code"],
        "undefined-name"
    );
}

#[test]
fn the_librarys_files_have_no_diagnostics() {
    for file in ddlang::library::files() {
        let uri = format!("file:///copies/{}", file.source.name);
        let published = basic_client().open(&uri, &file.source.text).last_reply();
        assert_eq!(published["params"]["diagnostics"], json!([]), "{uri}");
    }
}

#[test]
fn the_with_files_come_before_every_document_but_themselves() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("shared.dd");
    let shared = "const N = 4\n";
    std::fs::write(&path, shared).unwrap();
    let uri = url::Url::from_file_path(&path).unwrap().to_string();
    let client = || {
        let mut client = basic_client();
        client.options.with = vec![path.clone()];
        client.open(&uri, shared).open(URI, "print(N)")
    };
    let saved = json!({ "textDocument": { "uri": uri } });
    let (replies, _) = client().notify("textDocument/didSave", saved).finish();
    assert_eq!(replies.len(), 5);
    for published in &replies[1..] {
        assert_eq!(published["params"]["diagnostics"], json!([]));
    }
    assert_eq!(client().ask("definition", cursor(0, 6))["uri"], uri);
}

#[test]
fn messages_outside_the_life_cycle_are_refused() {
    let (replies, exit) = Client::uninitialized()
        .open(URI, SOURCE)
        .request("shutdown", Value::Null)
        .request("initialize", json!({}))
        .request("initialize", json!({}))
        .request("shutdown", Value::Null)
        .open(URI, SOURCE)
        .request("textDocument/hover", json!({}))
        .notify("exit", Value::Null)
        .finish();
    assert_eq!(
        error_codes(&replies),
        [Some(-32002), None, Some(-32600), None, Some(-32600)]
    );
    assert_eq!(exit, Exit::Orderly);
    let (_, exit) = basic_client().notify("exit", Value::Null).finish();
    assert_eq!(exit, Exit::WithoutShutdown);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_an_answer() {
    let mut client = basic_client();
    client.bytes.extend(b"Content-Length: 5\r\n\r\n{oops");
    client.bytes.extend(b"Content-Length: 3\r\n\r\n[1]");
    let (replies, _) = client
        .request("textDocument/hover", json!(7))
        .request("unheard/of", Value::Null)
        .request("shutdown", Value::Null)
        .finish();
    let expected = [Some(-32700), Some(-32700), Some(-32602), Some(-32601), None];
    assert_eq!(error_codes(&replies[1..]), expected);
}
