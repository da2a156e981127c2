//! `ddlang try`, through the real binary.

use ddlang::diagnostic::Code;
use ddlang::diagnostic::explain::explanation;

use crate::cli::json;
use crate::cli::sandbox::Sandbox;

const ANSWERS: &str = "\
fun has_peak(a: array[1..n] of int) ret b: bool
    b := a[1] < a[2]
end fun
fun size(x: nat) ret r: nat
    r := x
    if x < 0 then
        r := -x
    fi
end fun
fun total(a: array[1..n] of int) ret s: int
    s := sum i in 1..n : at(a, i)
end fun
fun at(a: array[1..n] of int, i: nat) ret x: int
    x := a[i]
end fun
fun later(x: int) ret r: int
    r := x + true
end fun
fun both(p, q: bool) ret r: bool
    r := p && q
end fun
type Star = tuple a, b, c: pointer to Star end tuple
fun is_dark(s: pointer to Star) ret b: bool
    b := s = null
end fun
fee(age) =
    0   if age <= 12
    50  if age >= 12
";

const FACTORIAL: &str = "\
fun factorial(n: int) ret r: int
    if n = 0 then r := 1 else r := n * factorial(n - 1) fi
end fun
";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("a.dd", ANSWERS), ("f.dd", FACTORIAL)])
}

#[test]
fn every_format_has_every_verdict() {
    let sandbox = sandbox();
    let mut pages = String::new();
    for options in [
        "--format=text",
        "--lang=es",
        "--format=short",
        "--format=junit",
        "--format=json",
    ] {
        pages += &sandbox
            .run(&["try", "a.dd", "--tries=40", options])
            .exits(1)
            .out;
        pages += "\n";
    }
    insta::assert_snapshot!(pages);
}

#[test]
fn conditions_bind_only_the_outermost_call() {
    let sandbox = sandbox();
    let words = [
        "try",
        "f.dd",
        "--tries=10",
        "--format=json",
        "--post",
        "r > n",
    ];
    let failed = json(&sandbox.run(&words).exits(1).out);
    assert_eq!(failed["routines"][0]["call"], "factorial(1)");
    assert_eq!(failed["routines"][0]["code"], "postcondition");
    sandbox
        .run(&[&words[..], &["--pre", "n > 2"]].concat())
        .exits(0);
}

#[test]
fn the_explanation_of_a_wrong_result_is_true() {
    let explanation = explanation(Code::WrongResult).unwrap();
    let sandbox = Sandbox::with(&[
        ("wrong.dd", &explanation.wrong),
        ("right.dd", &explanation.right),
    ]);
    let options = [
        "largest",
        "--like",
        "plainly",
        "--tries=100",
        "--format=json",
    ];
    let report = json(
        &sandbox
            .run(&[&["try", "wrong.dd"], &options[..]].concat())
            .exits(1)
            .out,
    );
    let failure = &report["routines"][0];
    assert_eq!(failure["call"], "largest([-1])");
    assert_eq!([&failure["got"], &failure["expected"]], ["0", "-1"]);
    sandbox
        .run(&[&["try", "right.dd"], &options[..]].concat())
        .exits(0);
}

#[test]
fn the_seed_changes_the_search_and_nothing_else_does() {
    let sandbox = Sandbox::with(&[(
        "a.dd",
        "proc p(in a: array[1..9] of nat) assert(a[9] < 9) end proc",
    )]);
    let report = |seed| {
        sandbox
            .run(&["try", "a.dd", "--format=json", "--tries=60", "--seed", seed])
            .exits(1)
            .out
    };
    assert_eq!(report("1"), report("1"));
    assert_ne!(report("1"), report("2"));
}

#[test]
fn wrong_usage_names_the_cause() {
    let sandbox = sandbox();
    sandbox.write("main.dd", "print(1)");
    let requests: [&[&str]; 7] = [
        &["a.dd", "has_peek"],
        &["a.dd", "size", "--like", "nothing"],
        &["a.dd", "size", "--reference", "f.dd"],
        &["a.dd", "size", "--pre", "y > 0"],
        &["a.dd", "size", "--post", "r +"],
        &["a.dd", "--tries", "0"],
        &["main.dd"],
    ];
    let complain = |words: &[&str]| sandbox.run(&[&["try"], words].concat()).exits(2).err;
    insta::assert_snapshot!(requests.map(complain).concat());
}
