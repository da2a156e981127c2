//! Measured orders of growth.

use serde_json::{Value, json};

use crate::cli::json;
use crate::cli::sandbox::Sandbox;

fn example(name: &str) -> String {
    format!("{}/examples/{name}.dd", env!("CARGO_MANIFEST_DIR"))
}

fn measure(sandbox: &Sandbox, words: &[&str]) -> Value {
    let words = [&["cost", "--format=json"], words].concat();
    json(&sandbox.run(&words).exits(0).out)
}

/// The order of each series, joined with commas.
fn orders(report: &Value) -> String {
    let series = report["series"].as_array().into_iter().flatten();
    series
        .map(|each| each["measured_order"].as_str().unwrap_or("none"))
        .collect::<Vec<_>>()
        .join(", ")
}

/// The orders on an example, with runs kept short.
fn orders_of(name: &str, routine: &str, more: &[&str]) -> String {
    let path = example(name);
    let words = [&[&path, routine, "--max-steps=200000"], more].concat();
    orders(&measure(&Sandbox::with(&[]), &words))
}

#[test]
fn the_six_orders_are_told_apart() {
    let routines = [
        "halvings",
        "total",
        "all_halvings",
        "inversions",
        "triangles",
        "hanoi",
    ];
    let found = routines.map(|routine| orders_of("analysis/orders", routine, &["--input=random"]));
    assert_eq!(found, ["log n", "n", "n log n", "n²", "n³", "2ⁿ"]);
}

#[test]
fn the_best_case_of_insertion_sort_is_told_from_its_worst() {
    for count in ["--count=steps", "--count=comparisons"] {
        assert_eq!(
            orders_of("sorting/insertion_sort", "insertion_sort", &[count]),
            "n, n², n²"
        );
    }
}

#[test]
fn the_other_sorts_and_the_search_have_their_known_orders() {
    assert_eq!(
        orders_of(
            "sorting/selection_sort",
            "selection_sort",
            &["--count=swaps"]
        ),
        "n, n, n"
    );
    assert_eq!(
        orders_of("sorting/merge_sort", "merge_sort", &[]),
        "n log n, n log n, n log n"
    );
    assert_eq!(
        orders_of("sorting/quick_sort", "quick_sort", &[]),
        "n², n², n log n"
    );
    assert_eq!(
        orders_of(
            "sorting/binary_search",
            "binary_search",
            &["--input=sorted"]
        ),
        "log n"
    );
}

#[test]
fn building_a_linked_input_is_not_counted() {
    let small = ["--max-size=64", "--input=sorted"];
    assert_eq!(orders_of("structures/linked_list", "prepend", &small), "1");
    assert_eq!(orders_of("structures/linked_list", "size", &small), "n");
    assert_eq!(orders_of("structures/search_tree", "contains", &small), "n");
}

#[test]
fn inputs_are_made_from_the_header() {
    let headers = [
        ("a: array[0..n - 1] of real", "f([1.0, 2.0, 3.0, 4.0])"),
        (
            "a: array[lo..hi] of char, x: char",
            "f(['a', 'b', 'c', 'd'], 'e')",
        ),
        (
            "k: nat, a: array[1..k] of bool",
            "f(4, [false, false, true, true])",
        ),
        ("a: array[1..2^k] of int", "f([1, 2, 3, 4])"),
        (
            "m: array[1..n, 1..2] of int",
            "f([[1, 2], [1, 2], [1, 2], [1, 2]])",
        ),
        (
            "a: array[1..n] of T, lft, mid, rgt: nat, wanted: T",
            "f([1, 2, 3, 4], 1, 2, 4, 5)",
        ),
        (
            "a: array[1..n] of string",
            "f([\"aaaa\", \"aaab\", \"aaac\", \"aaad\"])",
        ),
        ("s: string", "f(\"abcd\")"),
        (
            "s: Set of Job",
            "f([(1, Low), (2, Low), (3, High), (4, High)])",
        ),
        ("base: int, n: nat, flag: bool", "f(1, 4, false)"),
    ];
    let types = "type Level = enumerate Low High end enumerate\n\
                 type Job = tuple id: int, level: Level end tuple";
    for (parameters, call) in headers {
        let source = format!("{types}\nfun f({parameters}) ret r: int\n    r := 0\nend fun");
        let sandbox = Sandbox::with(&[("a.dd", &source)]);
        let report = measure(&sandbox, &["a.dd", "f", "--max-size=4", "--input=sorted"]);
        assert_eq!(report["example"], call);
        assert_eq!(report["series"][0]["stopped"], Value::Null, "{parameters}");
    }
}

#[test]
fn counts_are_exact_and_random_inputs_follow_the_seed() {
    let sandbox = Sandbox::with(&[]);
    let path = example("analysis/orders");
    let csv = |seed| {
        let options = ["--format=csv", "--max-size=16", seed];
        let words = [["cost", &path, "inversions"], options].concat();
        sandbox.run(&words).exits(0).out
    };
    let first = csv("--seed=1");
    assert!(first.starts_with(
        "input,n,steps,comparisons,assignments,swaps,calls,allocations,frees,depth\n"
    ));
    let reversed: Vec<&str> = first
        .lines()
        .find(|row| row.starts_with("reversed,16,"))
        .unwrap()
        .split(',')
        .collect();
    assert_eq!(reversed[3..], ["120", "121", "0", "1", "0", "0", "2"]);
    assert!(first == csv("--seed=1") && first != csv("--seed=2"));
}

#[test]
fn a_pattern_chooses_the_call_when_the_header_cannot() {
    let source = "\
type Box = tuple v: int end tuple
fun f(b: Box) ret r: int
    r := 0
    for i := 1 to b.v do r := r + i od
end fun
proc g()
    skip
end proc";
    let sandbox = Sandbox::with(&[("a.dd", source)]);
    let refused = sandbox.run(&["cost", "a.dd", "g"]).exits(2);
    assert!(refused.err.contains("-e 'f($a, 1, $n)'"));
    assert_eq!(orders(&measure(&sandbox, &["a.dd", "f"])), "n");
    let pattern = "var b: Box; b.v := $n * $n; print(f(b))";
    let report = measure(&sandbox, &["a.dd", "f", "-e", pattern, "--max-size=64"]);
    assert_eq!(orders(&report), "n²");
}

#[test]
fn a_run_that_fails_ends_its_series_and_says_why() {
    let source = "\
fun fact(n: nat) ret r: nat
    if n = 0 then r := 1 else r := n * fact(n - 1) fi
end fun
fun stuck(n: nat) ret r: nat
    r := n
    while true do skip od
end fun
fun wrong(n: nat) ret r: nat
    r := n + true
end fun";
    let sandbox = Sandbox::with(&[("a.dd", source)]);
    let report = measure(&sandbox, &["a.dd", "fact"]);
    let stopped = report["series"][0]["stopped"].as_str().unwrap();
    assert!(stopped.starts_with("n = 21 stops with overflow"));
    assert_eq!(orders(&report), "n");
    let stuck = sandbox.run(&["cost", "a.dd", "stuck", "--max-steps=100"]);
    assert!(stuck.exits(2).err.contains("`stuck(4)` fails"));
    let wrong = sandbox.run(&["cost", "a.dd", "wrong"]);
    assert!(wrong.exits(1).err.contains("error[type-mismatch]"));
}

#[test]
fn what_an_exercise_names_is_counted_and_has_its_formula() {
    let source = "\
proc p(in n: nat)
    var t, u := 0
    for i := 1 to n do
        u := u + 1
        for j := 1 to i do t := t + 1 od
    od
end proc";
    let sandbox = Sandbox::with(&[("a.dd", source)]);
    let run = |count| sandbox.run(&["cost", "a.dd", "p", "--max-size=32", "--count", count]);
    run("line:5").shows("exactly n(n+1)/2");
    run("line:3").shows("exactly n + 1");
    run("assignments:u").shows("exactly n + 1");
    run("line:6")
        .exits(2)
        .complains("no statement or test starts on line 6");
    run("assignments:total")
        .exits(2)
        .complains("there is no variable `total`");
    run("line:N").exits(2).complains("`line:7`");
}

#[test]
fn json_has_the_parts_of_each_order() {
    let path = example("analysis/orders");
    let parts = |routine: &str, count: &str| {
        let words = [&path, routine, "--max-steps=20000", "--count", count];
        let series = measure(&Sandbox::with(&[]), &words)["series"][0].take();
        let fields = ["formula", "exponent", "log_power", "base"];
        let last_point = series["points"].as_array().unwrap().last().unwrap();
        assert!(last_point[count].as_u64() > Some(0));
        Value::from_iter(fields.map(|field| series[field].clone()))
    };
    assert_eq!(
        parts("inversions", "element-comparisons"),
        json!(["n(n-1)/2", 2, 0, null])
    );
    assert_eq!(
        parts("hanoi", "calls"),
        json!(["2^(n+1) - 1", null, null, 2])
    );
}

#[test]
fn the_plot_is_labelled_as_measured() {
    let path = example("sorting/insertion_sort");
    let words = [
        "cost",
        &path,
        "insertion_sort",
        "--count=comparisons",
        "--max-size=64",
    ];
    insta::assert_snapshot!(Sandbox::with(&[]).run(&words).exits(0).out);
}
