//! The tables of recursive calls.

use serde_json::{Value, json};

use crate::cli::json;
use crate::cli::sandbox::Sandbox;

const PROGRAMS: &str = include_str!("recursions.dd");

fn table_as(call: &str, format: &str) -> String {
    let sandbox = Sandbox::with(&[("a.dd", PROGRAMS)]);
    let words = ["table", "a.dd", "-e", call, "--format", format];
    sandbox.run(&words).exits(0).out
}

fn table(call: &str) -> Value {
    json(&table_as(call, "json"))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

/// Each order as `i up, j any`.
fn orders(call: &str) -> Vec<String> {
    let write = |each: &Value| format!("{} {}", each["name"], each["direction"]).replace('"', "");
    let table = table(call);
    let orders = items(&table["orders"]).map(|loops| items(loops).map(write).collect::<Vec<_>>());
    orders.map(|loops| loops.join(", ")).collect()
}

#[test]
fn a_definition_has_its_cells_offsets_and_counts() {
    let table = table("choose(4, 2)");
    assert_eq!(table["value"], 6);
    assert_eq!([&table["calls"], &table["distinct"]], [11, 8]);
    let dimensions = json!([
        {"name": "n", "low": 1, "high": 4},
        {"name": "k", "low": 0, "high": 2},
    ]);
    assert_eq!(table["dimensions"], dimensions);
    assert!(items(&table["cells"]).any(|cell| *cell == json!({"arguments": [3, 1], "value": 3})));
    assert_eq!(table["offsets"], json!([[-1, -1], [-1, 0]]));
    assert_eq!(table["chain"], json!([]));
}

#[test]
fn the_right_loops_are_all_listed() {
    assert_eq!(orders("choose(4, 2)"), ["n up, k any", "k up, n up"]);
    assert_eq!(orders("change(3, 6)"), ["i up, j up", "j up, i up"]);
    assert_eq!(orders("chain(1, 4)"), ["i down, j up", "j up, i down"]);
    assert_eq!(orders("descend(1, 2)"), ["i down, j any"]);
    assert_eq!(
        orders("path(3, 1, 2)"),
        ["k up, i any, j any", "k up, j any, i any"]
    );
    assert!(orders("collatz(6)").is_empty());
}

#[test]
fn a_function_is_tabulated_over_the_parameters_that_vary() {
    let through_a_wrapper = table("fewest_of([1, 3, 4], 6)");
    let definition = table("change(3, 6)");
    for field in [
        "value",
        "calls",
        "distinct",
        "dimensions",
        "cells",
        "orders",
    ] {
        assert_eq!(through_a_wrapper[field], definition[field], "{field}");
    }
}

#[test]
fn an_exponential_function_answers_at_once() {
    let fib = table("fib(80)");
    assert_eq!(fib["value"], 23_416_728_348_467_685_u64);
    assert_eq!(fib["calls"], 2 * 37_889_062_373_143_906_u64 - 1);
    assert_eq!(fib["distinct"], 81);
    assert!(table_as("fib(92)", "text").contains("about 2.4·10^19 in the plain recursion"));
}

#[test]
fn several_calls_share_one_table_and_the_value_is_that_of_the_whole() {
    let table = table("max i in 1..3 : 10 * descend(1, i)");
    assert_eq!(table["value"], 110);
    assert_eq!([&table["calls"], &table["distinct"]], [27, 9]);
}

#[test]
fn a_case_that_the_call_misses_is_named() {
    let caution = "never reaches the case min(change(i-1, j)";
    assert!(table_as("change(0, 2)", "text").contains(caution));
    assert!(!table_as("change(3, 6)", "text").contains("never reaches"));
}

#[test]
fn a_min_inside_an_argument_is_no_choice() {
    assert_eq!(table("hops(1)")["chain"], json!([]));
}

#[test]
fn the_chain_names_each_choice() {
    insta::assert_snapshot!(table_as("chain(1, 4)", "text"));
}

#[test]
fn three_dimensions_go_a_slice_at_a_time() {
    insta::assert_snapshot!(table_as("path(2, 3, 2)", "markdown"));
}

#[test]
fn latex_is_a_whole_document() {
    insta::assert_snapshot!(table_as("change(2, 3)", "latex"));
}

#[test]
fn a_large_table_is_summarised() {
    let text = table_as("change(3, 2000)", "text");
    assert!(text.contains("only its ends are shown") && text.contains("Value: 500"));
    assert!(text.lines().count() < 40, "{text}");
}

#[test]
fn a_call_with_no_table_says_why() {
    let sandbox = Sandbox::with(&[("a.dd", PROGRAMS)]);
    let run = |call| sandbox.run(&["table", "a.dd", "-e", call]);
    run("1 + 1")
        .exits(2)
        .complains("reaches no recursive function");
    run("fib(true)").exits(1).complains("type-mismatch");
    run("change(9, 1)").exits(3).complains("index-out-of-range");
    run("collatz(-1)").exits(3).complains("circular-definition");
}
