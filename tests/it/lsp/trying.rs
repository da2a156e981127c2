//! Trying a routine from another editor.

use serde_json::{Value, json};

use super::client::{Client, URI};

const SOURCE: &str = "\
fun rises(a: array[1..n] of int) ret b: bool
    b := a[1] < a[2]
end fun
fun same(x: bool) ret y: bool
    y := x
    if x != y then
        y := false
    fi
end fun
";

fn opened() -> Client {
    let capabilities = json!({
        "workspace": { "codeLens": { "refreshSupport": true } },
        "experimental": { "debugCall": true },
    });
    Client::uninitialized()
        .request("initialize", json!({ "capabilities": capabilities }))
        .open(URI, SOURCE)
}

/// A client that has clicked on the `nth` lens.
fn tried(nth: usize) -> Client {
    let lenses = opened().ask("codeLens", json!({}));
    opened().request("workspace/executeCommand", lenses[nth]["command"].clone())
}

fn actions(client: Client, line: u32) -> Value {
    let place = json!({ "line": line, "character": 0 });
    client.ask(
        "codeAction",
        json!({ "range": { "start": place, "end": place } }),
    )
}

fn last_diagnostics(client: Client) -> Value {
    let (replies, _) = client.finish();
    let is_list = |reply: &&Value| reply["method"] == "textDocument/publishDiagnostics";
    replies.iter().rfind(is_list).unwrap()["params"]["diagnostics"].clone()
}

#[test]
fn a_lens_or_an_action_tries_a_routine() {
    assert_eq!(actions(opened(), 3)[0]["command"]["command"], "ddlang.try");
    assert_eq!(actions(opened(), 4), json!([]));

    let (replies, _) = tried(0).finish();
    let [.., message, _, refresh, answer] = &replies[..] else {
        panic!("{replies:?}");
    };
    assert_eq!(message["method"], "window/showMessage");
    assert_eq!(refresh["method"], "workspace/codeLens/refresh");
    assert_eq!(answer["result"]["verdict"], "failed");
    assert_eq!(answer["result"]["call"], "rises([0])");
}

#[test]
fn a_counterexample_can_be_debugged_and_kept() {
    let lenses = tried(0).ask("codeLens", json!({}));
    assert_eq!(
        lenses[1]["command"]["arguments"],
        json!([URI, "rises([0])"])
    );
    let edit = &actions(tried(0), 1)[0]["edit"]["changes"][URI][0];
    assert!(
        edit["newText"]
            .as_str()
            .unwrap()
            .contains("proc test_rises()")
    );
}

#[test]
fn what_a_try_finds_is_marked_until_the_text_changes() {
    assert_eq!(last_diagnostics(opened()), json!([]));
    assert_eq!(last_diagnostics(tried(0))[0]["code"], "index-out-of-range");
    assert_eq!(last_diagnostics(tried(1))[0]["range"]["start"]["line"], 6);
    assert_eq!(last_diagnostics(tried(0).open(URI, SOURCE)), json!([]));
}
