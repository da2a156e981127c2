//! The debug adapter, through its protocol.

mod client;

use std::io::Write;

use ddlang::dap::Options;
use serde_json::json;

use self::client::Client;

const SORT: &str = include_str!("../../../examples/buggy/sort.dd");
const LIST: &str = include_str!("../../../examples/buggy/list.dd");
const SEARCH: &str = include_str!("../../../examples/buggy/search.dd");

#[test]
fn breakpoints_and_steps_go_both_ways() {
    let mut client = Client::launching(SORT, json!({}));
    let placed = client.break_at(json!([{ "line": 10, "condition": "i = 2" }, { "line": 99 }]));
    assert_eq!(placed[0]["line"], 10);
    assert_eq!(placed[1]["verified"], false);
    assert_eq!(placed[1]["line"], 99);
    assert_eq!(client.stop_after("configurationDone"), "breakpoint 10");
    assert_eq!(client.evaluate("i * 100")["result"], "200");
    let moves = [
        ("next", "step 5"),
        ("stepIn", "step 6"),
        ("stepBack", "step 5"),
        ("stepOut", "step 16"),
        ("reverseContinue", "breakpoint 10"),
        ("reverseContinue", "entry 14"),
    ];
    for (command, stop) in moves {
        assert_eq!(client.stop_after(command), stop, "{command}");
    }
}

#[test]
fn scopes_show_variables_and_bounds_and_arrays_open_in_pages() {
    let mut client = Client::launching(
        SORT,
        json!({ "entry": "sort([7, 5, 6])", "stopOnEntry": true }),
    );
    assert_eq!(client.stop_after("configurationDone"), "entry 1");
    let source = client.frames()[0]["source"]["sourceReference"].take();
    assert_eq!(
        client.ask("source", json!({ "sourceReference": source }))["content"],
        "sort([7, 5, 6])"
    );
    assert_eq!(client.stop_after("stepIn"), "step 5");
    assert_eq!(client.lines_of_scope(0), ["a = [7, 5, 6]", "best = ?"]);
    assert_eq!(client.lines_of_scope(1), ["n = 3 (from a)"]);
    let array = client.evaluate("a");
    assert_eq!(array["indexedVariables"], 3);
    let page = json!({
        "variablesReference": array["variablesReference"],
        "filter": "indexed",
        "start": 1,
        "count": 1,
    });
    assert_eq!(client.lines(page), ["[2] = 5"]);
}

#[test]
fn an_error_stops_with_the_heap_in_view_and_then_ends_the_run() {
    let mut client = Client::launching(LIST, json!({}));
    assert_eq!(client.stop_after("configurationDone"), "exception 24");
    assert_eq!(
        client.ask("exceptionInfo", json!({}))["exceptionId"],
        "use-after-free"
    );
    assert_eq!(
        client.lines_of_scope(2),
        [
            "@2 (leaked) = (item: 2, next: @1)",
            "@3 = (item: 1, next: @1)"
        ]
    );
    let cell = client.evaluate("l")["variablesReference"].take();
    assert_eq!(
        client.lines(json!({ "variablesReference": cell })),
        ["item = 1", "next = @1 (freed)"]
    );
    client.ask("continue", json!({}));
    assert_eq!(client.event("exited")["exitCode"], 3);
}

#[test]
fn a_data_breakpoint_stops_after_a_write() {
    let mut client = Client::launching(SORT, json!({}));
    client.break_at(json!([{ "line": 15 }]));
    client.stop_after("configurationDone");
    let scope = client.scope(0);
    client.lines(json!({ "variablesReference": scope }));
    let info = client.ask(
        "dataBreakpointInfo",
        json!({ "variablesReference": scope, "name": "numbers" }),
    );
    client.ask(
        "setDataBreakpoints",
        json!({ "breakpoints": [{ "dataId": info["dataId"] }] }),
    );
    assert_eq!(client.stop_after("continue"), "data breakpoint 5");
}

#[test]
fn output_is_sent_once_however_often_it_is_replayed() {
    let mut client = Client::launching("print(1)\nprint(2)\nprint(3)\n", json!({}));
    client.break_at(json!([{ "line": 1 }, { "line": 3 }]));
    let stops = ["configurationDone", "continue", "stepBack", "continue"]
        .map(|command| client.stop_after(command));
    assert_eq!(
        stops,
        ["breakpoint 1", "breakpoint 3", "step 2", "breakpoint 3"]
    );
    client.ask("continue", json!({}));
    assert_eq!(client.event("exited")["exitCode"], 0);
    client.event("terminated");
    assert_eq!(client.output, "1\n2\n3\n");
}

#[test]
fn an_endless_run_can_be_paused_and_left() {
    let mut client = Client::launching(SEARCH, json!({}));
    client.break_at(json!([{ "line": 8, "condition": "low = 4" }]));
    client.stop_after("configurationDone");
    client.break_at(json!([]));
    client.ask("continue", json!({}));
    assert_eq!(
        client.request("stackTrace", json!({}))["message"],
        "notStopped"
    );
    assert!(client.stop_after("pause").starts_with("pause"));
    assert_eq!(client.evaluate("high - low")["result"], "1");
    client.ask("continue", json!({}));
    client.ask("disconnect", json!({}));
    assert_eq!(client.receive(), None);
}

#[test]
fn a_program_that_cannot_start_is_refused_with_the_reason() {
    let mut client = Client::connect(Options::default());
    let mut reason = |source| {
        client.launch(source, json!({}))["message"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    assert!(reason("print(nowhere)\n").contains("a.dd:1:7: error["));
    assert!(reason("proc p(in x: int)\n    skip\nend proc\n").contains("`entry`"));
    let missing = client.request(
        "launch",
        json!({ "program": client.program().with_extension("absent") }),
    );
    assert!(missing["message"].as_str().unwrap().contains("a.absent"));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_an_answer() {
    let mut client = Client::launching(SORT, json!({ "stopOnEntry": true }));
    for bytes in [
        "Content-Length: 5\r\n\r\n{oops",
        "Content-Length: 3\r\n\r\n[1]",
    ] {
        client.requests.write_all(bytes.as_bytes()).unwrap();
        assert_eq!(client.receive().unwrap()["success"], false);
    }
    let mistakes = [
        ("unheardOf", json!({})),
        ("scopes", json!({ "frameId": 7 })),
        ("scopes", json!("frame")),
        ("variables", json!({ "variablesReference": 0 })),
        (
            "setBreakpoints",
            json!({ "source": {}, "breakpoints": [{ "line": -1 }] }),
        ),
        ("evaluate", json!({ "expression": "1 +" })),
    ];
    for (command, arguments) in mistakes {
        assert_eq!(
            client.request(command, arguments)["success"],
            false,
            "{command}"
        );
    }
    assert_eq!(client.stop_after("configurationDone"), "entry 14");
}

#[test]
fn the_thread_is_announced_and_an_empty_response_has_no_body() {
    let mut client = Client::launching("print(1)\nprint(2)\n", json!({ "stopOnEntry": true }));
    for command in ["configurationDone", "next"] {
        let response = client.request(command, json!({ "threadId": 1 }));
        assert_eq!(response["success"], true);
        assert_eq!(response.get("body"), None);
        client.event("stopped");
        assert_eq!(client.threads, ["started"]);
    }
    assert_eq!(
        client.ask("continue", json!({}))["allThreadsContinued"],
        true
    );
    client.event("exited");
    assert_eq!(client.threads, ["started", "exited"]);
}

#[test]
fn a_mistake_is_shown_to_the_user_who_typed_it() {
    let mut client = Client::launching(SORT, json!({ "stopOnEntry": true }));
    client.stop_after("configurationDone");
    for (context, is_shown) in [("repl", true), ("hover", false)] {
        let response = client.request(
            "evaluate",
            json!({ "expression": "1 +", "context": context }),
        );
        assert_eq!(response["body"]["error"]["showUser"], is_shown, "{context}");
    }
}

#[test]
fn a_long_array_opens_in_groups_for_a_client_that_does_not_page() {
    let source = "var a: array[1..2500] of int\na[2500] := 7\nprint(a[2500])\n";
    let mut client = Client::launching(source, json!({}));
    client.break_at(json!([{ "line": 3 }]));
    client.stop_after("configurationDone");
    let array = json!({ "variablesReference": client.evaluate("a")["variablesReference"] });
    assert_eq!(
        client.lines(array.clone()),
        ["[1..1000] = …", "[1001..2000] = …", "[2001..2500] = …"]
    );
    let last = client.ask("variables", array)["variables"][2]["variablesReference"].take();
    let elements = client.lines(json!({ "variablesReference": last }));
    assert_eq!(elements.len(), 500);
    assert_eq!(elements[499], "[2500] = 7");
}

#[test]
fn the_adapters_own_with_files_come_first_once() {
    let folder = tempfile::TempDir::new().unwrap();
    let shared = folder.path().join("shared.dd");
    std::fs::write(&shared, "const N = 4\n").unwrap();
    for arguments in [json!({}), json!({ "with": [shared] })] {
        let mut client = Client::connect(Options {
            with: vec![shared.clone()],
            ..Options::default()
        });
        assert_eq!(client.launch("print(N)\n", arguments)["success"], true);
        client.event("initialized");
        client.ask("configurationDone", json!({}));
        client.event("exited");
        assert_eq!(client.output, "4\n");
    }
}
