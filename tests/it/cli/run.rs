//! `ddlang run`

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::sandbox::{BINARY, Sandbox, wait};
use super::{FAULTY, SORT, json};

#[test]
fn an_entry_may_be_an_expression_or_statements_and_may_start_with_a_dash() {
    let sandbox = Sandbox::with(&[("a.dd", SORT)]);
    for (words, printed) in [
        (&["-e", "sort([3, 1, 2])"][..], "a = [1, 2, 3]\n"),
        (&["-e", "-2 ^ 2"], "-4\n"),
        (&["-e=-inf"], "-inf\n"),
        (&["--entry", "var x: int; x := 2; print(x * x)"], "4\n"),
    ] {
        assert_eq!(
            sandbox
                .run(&[&["run", "a.dd"], words].concat())
                .exits(0)
                .both(),
            printed
        );
    }
}

#[test]
fn state_shows_the_variables_even_after_printing() {
    let sandbox = Sandbox::with(&[("a.dd", "var x: int\nx := 1\nprint(\"hi\")")]);
    sandbox.run(&["run", "a.dd"]).exits(0).prints("hi\n");
    sandbox
        .run(&["run", "a.dd", "--state"])
        .exits(0)
        .prints("hi\nx = 1\n");
}

#[test]
fn a_placeholder_cannot_choose_the_size_of_an_array() {
    let sandbox = Sandbox::with(&[(
        "a.dd",
        "proc fill(out a: array[1..n] of int) a[n] := n end proc",
    )]);
    let done = sandbox.run(&["run", "a.dd", "-e", "fill(_)"]).exits(1);
    assert!(
        done.err
            .contains("error[bound-mismatch]: `_` does not say how large `a` is"),
        "{done}"
    );
    sandbox
        .run(&["run", "a.dd", "-e", "fill([0, 0])"])
        .exits(0)
        .prints("a = [0, 2]\n");
}

#[test]
fn with_files_come_first_in_order() {
    let sandbox = Sandbox::with(&[("one.dd", "var x: int\nx := 1"), ("two.dd", "x := x * 10")]);
    let words = ["--with", "one.dd", "run", "--with", "two.dd", "-"];
    sandbox
        .run_with_input(&words, b"x := x + 2")
        .exits(0)
        .prints("x = 12\n");
    sandbox
        .run(&["run", "two.dd", "--with", "one.dd", "--with", "two.dd"])
        .exits(0)
        .prints("x = 10\n");
}

#[test]
fn only_an_error_that_the_run_can_reach_prevents_it() {
    let sandbox = Sandbox::with(&[("a.dd", FAULTY)]);
    let done = sandbox.run(&["run", "a.dd", "-e", "1 + 1"]).exits(0);
    assert!(
        done.out == "2\n" && done.err.contains("error[undefined-name]"),
        "{done}"
    );
    sandbox
        .run(&["run", "a.dd", "-e", "año(1)"])
        .exits(1)
        .prints("");
    sandbox
        .run(&["run", "a.dd", "-e", "1 + 1", "--strict"])
        .exits(1)
        .prints("");
    sandbox
        .run(&["run", "a.dd", "-e", "1 +"])
        .exits(1)
        .prints("");
    sandbox.run(&["run", "a.dd"]).exits(1).prints("");
}

#[test]
fn a_run_time_error_follows_the_output_and_exits_with_3() {
    let sandbox = Sandbox::with(&[("a.dd", "print(1)\nassert(1 + 1 = 3)\nprint(2)")]);
    let done = sandbox.run(&["run", "a.dd", "--format=json"]).exits(3);
    assert_eq!(done.out, "1\n");
    let error = &json(&done.err)["diagnostics"][0];
    assert_eq!(error["code"], "assertion");
    assert_eq!(error["line"], 2);
}

#[test]
fn limits_can_be_lowered() {
    let sandbox = Sandbox::with(&[("a.dd", "var p: pointer to int\nwhile true do alloc(p) od")]);
    sandbox
        .run(&["run", "a.dd", "--max-steps", "1000"])
        .exits(3)
        .complains("error[step-limit]");
    sandbox
        .run(&["run", "a.dd", "--max-memory", "1M"])
        .exits(3)
        .complains("error[memory-limit]");
}

#[test]
fn counts_are_exact_and_stay_off_standard_output() {
    let sandbox = Sandbox::with(&[("a.dd", SORT)]);
    let words = [
        "run",
        "a.dd",
        "-e",
        "sort([4, 3, 2, 1])",
        "--stats",
        "--lines",
    ];
    let done = sandbox.run(&words).exits(0);
    assert_eq!(done.out, "a = [1, 2, 3, 4]\n");
    insta::assert_snapshot!(done.err);
    let report = json(
        &sandbox
            .run(&[&words[..], &["--format=json"]].concat())
            .exits(0)
            .err,
    );
    assert_eq!(report["stats"]["comparisons"], 6);
    assert_eq!(report["stats"]["swaps"], 3);
    let third_line = serde_json::json!({ "line": 3, "count": 3 });
    assert!(report["lines"].as_array().unwrap().contains(&third_line));
}

#[test]
fn companion_languages_run_too() {
    let sandbox = Sandbox::with(&[
        ("a.lam", "(λx. x + 1) 2"),
        ("loop.lam", "(μf. λx. f x) 0"),
        ("bad.lam", "1 1"),
    ]);
    sandbox.run(&["run", "a.lam"]).exits(0).prints("3 : int\n");
    sandbox
        .run(&["run", "loop.lam", "--max-steps=100"])
        .exits(3)
        .complains("error[step-limit]");
    sandbox.run(&["run", "bad.lam"]).exits(1);
}

/// The program's first line of output, and what is then left of the run.
fn first_line(sandbox: &Sandbox) -> (String, std::process::Child) {
    let errors = std::fs::File::create(sandbox.path("errors")).expect("a writable file");
    let mut child = sandbox
        .command(BINARY)
        .args(["run", "a.dd"])
        .stdout(Stdio::piped())
        .stderr(errors)
        .spawn()
        .expect("it starts");
    let mut line = String::new();
    BufReader::new(child.stdout.take().expect("a pipe"))
        .read_line(&mut line)
        .expect("a line");
    (line, child)
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::with(&[("a.dd", "while true do print(1) od")]);
    let (line, child) = first_line(&sandbox);
    assert_eq!(line, "1\n");
    assert_eq!(wait(child), Some(0));
    assert_eq!(sandbox.read("errors"), b"");
}

#[test]
fn output_shows_while_the_program_is_still_running() {
    let sandbox = Sandbox::with(&[("a.dd", "print(1)\nfor i := 1 to 20000000000 do skip od")]);
    let (line, mut child) = first_line(&sandbox);
    let was_running = child.try_wait().unwrap().is_none();
    child.kill().unwrap();
    assert_ne!(wait(child), Some(0));
    assert!(was_running);
    assert_eq!(line, "1\n");
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let sandbox = Sandbox::with(&[("a.dd", "print(1)")]);
    let done = super::sandbox::finish(
        sandbox
            .command("sh")
            .args(["-c", "exec \"$0\" run a.dd > /dev/full", BINARY]),
        b"",
    )
    .exits(2);
    assert_eq!(
        done.err,
        "error: cannot write the output: the disk is full\n"
    );
}

#[test]
fn a_name_declared_in_a_with_file_is_not_taken_for_a_keyword() {
    let sandbox = Sandbox::with(&[("shared.dd", "const INF = 9"), ("a.dd", "print(INF)")]);
    sandbox
        .run(&["run", "a.dd", "--with", "shared.dd"])
        .exits(0)
        .prints("9\n");
}

#[test]
fn what_a_pointer_leads_to_is_drawn_on_standard_error_for_people_only() {
    let source = "type Node = tuple item: int, next: pointer to Node end tuple
                  fun cons(x: int, rest: pointer to Node) ret l: pointer to Node
                      alloc(l)
                      *l := (x, rest)
                  end fun";
    let sandbox = Sandbox::with(&[("a.dd", source)]);
    let words = ["run", "a.dd", "-e", "cons(7, cons(8, null))"];
    let done = sandbox.run(&words).exits(0);
    assert_eq!(done.out, "@2\n");
    assert_eq!(done.err, " ▼\n @2[ 7 │●]─►@1[ 8 │/]\n Node: item │ next\n");
    let for_scripts = sandbox.run(&[&words[..], &["--format", "short"]].concat());
    assert_eq!(for_scripts.exits(0).both(), "@2\n");
}
