//! Tables of states.

use crate::cli::json;
use crate::cli::sandbox::Sandbox;

const GCD: &str = "\
var x, y: int
x := 6
y := 4
while x != y || false do
    if x > y then x := x - y else y := y - x fi
od
";

const CALLS: &str = "\
fun fact(n: nat) ret r: nat
    if n = 0 then r := 1 else r := n * fact(n - 1) fi
end fun
proc store(out p: pointer to int, in x: int)
    alloc(p)
    *p := x
end proc
var q: pointer to int
var l: List of int
store(q, fact(2))
l := [1]
addr(l, *q)
print(l)
";

#[test]
fn each_row_has_the_state_after_its_step() {
    let sandbox = Sandbox::with(&[("gcd.dd", GCD), ("calls.dd", CALLS)]);
    let trace = |words: &[&str]| sandbox.run(&[&["trace"], words].concat()).exits(0).out;
    let tables = [
        trace(&["gcd.dd"]),
        trace(&["gcd.dd", "--format=markdown", "--lang=es"]),
        trace(&["calls.dd"]),
    ];
    insta::assert_snapshot!(tables.join("\n"));
}

#[test]
fn there_is_a_row_for_each_step_that_a_run_counts() {
    let sandbox = Sandbox::with(&[("a.dd", CALLS)]);
    let traced = sandbox.run(&["trace", "a.dd", "-e", "fact(3)", "--format=json"]);
    let trace = json(&traced.exits(0).out);
    let run = sandbox.run(&["run", "a.dd", "-e", "fact(3)", "--stats", "--format=json"]);
    let counted = json(&run.exits(0).err);
    let last = trace["steps"].as_array().unwrap().last().unwrap();
    assert_eq!(last["step"], counted["stats"]["steps"]);
    assert_eq!(
        last["returned"][3],
        serde_json::json!({ "routine": "fact", "value": "6" })
    );
    assert_eq!(trace["result"], serde_json::json!(["6"]));
}

#[test]
fn the_table_ends_with_the_step_that_fails() {
    let done = Sandbox::with(&[("a.dd", "var x: int\nx := 1\nassert(x = 2)\nx := 3")])
        .run(&["trace", "a.dd"])
        .exits(3);
    assert!(
        done.out.ends_with("assert(x = 2)  1\n") && done.err.contains("error[assertion]"),
        "{done}"
    );
}

#[test]
fn companion_languages_are_traced_too() {
    let source = "program let Int x; in begin x := 1; x := x + 1 end";
    let sandbox = Sandbox::with(&[("a.bopl", source)]);
    let traced = sandbox.run(&["trace", "a.bopl", "--format=json"]);
    let trace = json(&traced.exits(0).out);
    assert_eq!(trace["steps"][1]["variables"]["x"], "2");
}

#[test]
fn a_trace_keeps_chosen_variables_and_the_turns_of_a_chosen_loop() {
    let nested = "\
var s: int := 0
for i := 1 to 2 do
    var j: int := 0
    while j < i do
        j := j + 1
        s := s + j
    od
    print(s)
od";
    let sandbox = Sandbox::with(&[("a.dd", nested), ("gcd.dd", GCD)]);
    let trace = |words: &[&str]| sandbox.run(&[&["trace"], words].concat());
    let tables = [
        trace(&["gcd.dd", "--vars=y"]).exits(0).out,
        trace(&["gcd.dd", "--loop=5", "--lang=es"]).exits(0).out,
        trace(&["a.dd", "--loop=2"]).exits(0).out,
        trace(&["a.dd", "--loop=4", "--vars=j,s"]).exits(0).out,
        trace(&["a.dd", "--loop=1"]).exits(2).err,
        trace(&["a.dd", "--vars=k"]).exits(2).err,
    ];
    insta::assert_snapshot!(tables.join("\n"));
}

#[test]
fn closers_take_none_of_the_step_limit() {
    let sandbox = Sandbox::with(&[("gcd.dd", GCD)]);
    for (limit, status) in [("--max-steps=9", 0), ("--max-steps=8", 3)] {
        sandbox.run(&["run", "gcd.dd", limit]).exits(status);
        sandbox.run(&["trace", "gcd.dd", limit]).exits(status);
    }
}
