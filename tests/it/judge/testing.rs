//! A file's own tests.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ddlang::check::{Options, Program, check};
use ddlang::judge::{LineCount, find_tests, line_counts, run_test};
use ddlang::text::{FileId, SourceFile};

use crate::cli::json;
use crate::cli::sandbox::Sandbox;

const TESTS: &str = "\
fun square(x: int) ret r: int
    r := x + x
end fun
fun later(x: int) ret r: int
    r := x + true
end fun
proc test_two()
    assert(square(2) = 4)
end proc
proc test_three()
    print(\"trying 3\")
    assert(square(3) = 9)
end proc
proc test_leaky()
    var p: pointer to int
    alloc(p)
    *p := 1
    assert(*p = 1)
end proc
proc test_endless()
    while true do skip od
end proc
proc test_later()
    assert(later(1) = 2)
end proc
proc test_helper(in x: int)
    assert(x = 0)
end proc
assert(false)
";

fn program(source: &str) -> Arc<Program> {
    let file = ddlang::syntax::parse(SourceFile::new(FileId::MAIN, "a.dd", source));
    Arc::new(check(vec![Arc::new(file)], Options::default()))
}

#[test]
fn each_test_runs_alone_and_has_its_verdict() {
    let done = Sandbox::with(&[("a.dd", TESTS)])
        .run(&["test", "a.dd", "--max-steps=1000", "--format=json"])
        .exits(1);
    let report = json(&done.out);
    let tests = report["files"][0]["tests"].as_array().unwrap();
    let verdicts = tests.iter().map(|test| {
        format!(
            "{} {} {}",
            test["name"], test["status"], test["diagnostics"][0]["code"]
        )
    });
    let expected = [
        "test_two passed null",
        "test_three failed assertion",
        "test_leaky passed leak",
        "test_endless failed step-limit",
        "test_later blocked type-mismatch",
    ];
    assert_eq!(
        verdicts
            .map(|verdict| verdict.replace('"', ""))
            .collect::<Vec<_>>(),
        expected
    );
    assert_eq!(tests[1]["output"], "trying 3\n");
    assert_eq!(
        report["summary"],
        serde_json::json!({ "total": 5, "passed": 2, "failed": 2, "blocked": 1, "leaking": 1 })
    );
}

#[test]
fn people_see_the_values_compared() {
    let sandbox = Sandbox::with(&[("a.dd", TESTS)]);
    let shown = |format| {
        sandbox
            .run(&["test", "a.dd", "--max-steps=1000", format])
            .exits(1)
            .out
    };
    insta::assert_snapshot!(shown("--format=human") + "\n" + &shown("--format=short"));
}

#[test]
fn passing_tests_succeed_even_with_a_library_that_has_none() {
    let test = "proc test_one()\n    assert(one() = 1)\nend proc";
    let sandbox = Sandbox::with(&[
        ("a.dd", test),
        ("lib.dd", "fun one() ret r: int\n    r := 1\nend fun"),
    ]);
    let done = sandbox.run(&["test", "a.dd", "--with", "lib.dd"]).exits(0);
    assert_eq!(
        done.out,
        "a.dd\n  ✓ test_one  passed\n\nTests: 1 passed, 0 failed.\n"
    );
}

#[test]
fn memory_is_limited_by_default_and_output_is_cut() {
    let source = "\
proc test_big()
    for i := 1 to 9999 do print(i) od
    var a: array[1..100000000] of int
    a[1] := 1
    print(a[1])
end proc
proc test_talk()
    for i := 1 to 9999 do print(i) od
end proc";
    let sandbox = Sandbox::with(&[("a.dd", source)]);
    let report = json(&sandbox.run(&["test", "a.dd", "--format=json"]).exits(1).out);
    let tests = &report["files"][0]["tests"];
    assert_eq!(tests[0]["diagnostics"][0]["code"], "memory-limit");
    let output = tests[1]["output"].as_str().unwrap();
    assert!(output.starts_with("1\n2\n") && output.ends_with("…\n") && output.len() < 5_000);
}

#[test]
fn a_cancelled_test_has_no_result() {
    let program = program(TESTS);
    assert_eq!(
        run_test(&program, &find_tests(&program)[3], &AtomicBool::new(true)),
        None
    );
}

#[test]
fn lines_are_counted_up_to_a_failure() {
    let program = program("for i := 1 to 3 do\n    print(i)\nod\nassert(false)\nskip\n");
    let expected = [(0, 4), (1, 3), (3, 1)].map(|(line, count)| LineCount { line, count });
    assert_eq!(line_counts(&program, &AtomicBool::new(false)), expected);
}

#[test]
fn a_test_may_expect_an_error_by_its_code() {
    let tests = r#"
proc test_met() expect_error("division-by-zero"); print(half(1, 0)) end proc
proc test_early() print(half(1, 0)); expect_error("division-by-zero") end proc
proc test_other() expect_error("overflow"); print(half(1, 0)) end proc
proc test_none() expect_error("overflow"); print(half(1, 1)) end proc
proc test_misspelt() expect_error("overflw"); print(half(1, 1)) end proc
proc test_warned()
    {Inv: false}
    for i := 1 to 2 do skip od
end proc"#;
    let answer = r#"
fun half(x, y: int) ret r: int
    expect_error("division-by-zero")
    r := x div y
end fun"#;
    let sandbox = Sandbox::with(&[("tests.dd", tests), ("a.dd", answer)]);
    let run = sandbox.run(&["test", "a.dd", "--with", "tests.dd", "--format=short"]);
    insta::assert_snapshot!(run.exits(1).out);
}
