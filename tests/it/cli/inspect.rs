//! `ddlang type` and `ddlang derive`

use super::sandbox::Sandbox;
use super::{SORT, json};

#[test]
fn type_shows_what_is_under_the_cursor() {
    let sandbox = Sandbox::with(&[("a.dd", SORT), ("id.lam", "λx. x + 1")]);
    assert!(
        sandbox
            .run(&["type", "a.dd:3:14"])
            .exits(0)
            .out
            .starts_with("a: array[1..n] of T")
    );
    sandbox.run(&["type", "id.lam:1:5"]).exits(0).shows("int");
    let document = json(
        &sandbox
            .run(&["type", "a.dd:3:14", "--format=json"])
            .exits(0)
            .out,
    );
    assert_eq!(
        format!("{}\n", document["summary"].as_str().unwrap()),
        sandbox.run(&["type", "a.dd:3:14", "--format=short"]).out
    );
}

#[test]
fn type_works_in_a_file_with_errors() {
    let sandbox = Sandbox::with(&[("a.dd", "var x: real\nx := y +\n")]);
    assert!(
        sandbox
            .run(&["type", "a.dd:2:1"])
            .exits(0)
            .out
            .starts_with("x: real")
    );
}

#[test]
fn a_cursor_on_nothing_says_so() {
    let sandbox = Sandbox::with(&[("a.dd", SORT)]);
    for command in ["type", "derive"] {
        let done = sandbox.run(&[command, "a.dd:6:1"]).exits(2);
        assert!(
            done.out.is_empty() && done.err.contains("a.dd:6:1"),
            "{done}"
        );
    }
}

#[test]
fn derive_prints_text_latex_and_json() {
    let sandbox = Sandbox::with(&[("a.dd", SORT)]);
    let derive = |format: &str| {
        sandbox
            .run(&["derive", "a.dd:10:17", "--format", format])
            .exits(0)
            .out
    };
    let text = derive("text");
    let latex = derive("latex");
    let tree = json(&derive("json"));
    assert!(
        text.contains("a[j] < a[best] : bool") && text.contains("best : nat"),
        "{text}"
    );
    assert!(
        latex.contains("\\documentclass") && latex.trim_end().ends_with("\\end{document}"),
        "{latex}"
    );
    assert!(text.contains(tree["premises"][1]["judgement"].as_str().unwrap()));
}

#[test]
fn derive_takes_a_whole_file_but_not_half_a_place() {
    let sandbox = Sandbox::with(&[("a.dd", SORT), ("id.lam", "λx. x")]);
    let whole = sandbox.run(&["derive", "a.dd"]).exits(0).out;
    assert!(
        whole.contains("[M: Procedimientos]") && whole.contains("[M: Funciones]"),
        "{whole}"
    );
    sandbox
        .run(&["derive", "a.dd:3"])
        .exits(2)
        .complains("sort.dd:8:14");
    sandbox
        .run(&["derive", "id.lam"])
        .exits(2)
        .complains("id.lam:1:1");
}

#[test]
fn a_derivation_that_fails_is_shown_and_exits_with_1() {
    let done = Sandbox::with(&[("a.dd", "var x: int\nx := true")])
        .run(&["derive", "a.dd:2:3"])
        .exits(1);
    assert!(done.out.contains("bool"), "{done}");
}
