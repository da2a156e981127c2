//! Hover, derivations, obligations and the examples.

use ddlang::analysis::derivation_text;
use ddlang::text::Lang;

use super::{analyse, at_cursor, codes};
use crate::calculi::support::examples_in;
use crate::cli::sandbox::Sandbox;

#[test]
fn hover_gives_types_and_concepts() {
    let cases = [
        ("f(nat a : int b) { b = $0a }", "a: nat"),
        ("f(nat a : int b) { b = a $0- 1 }", "a - 1: int"),
        ("int a = $07;", "7: subtype(int x: x = 7)"),
        ("var $0a = [1.5, 2];", "a: array(real, 1..2)"),
        (
            "type Row(nat n) = array(int, 1..n); $0Row(3) r;",
            "type Row(nat n) = array(int, 1..n)",
        ),
        (
            "$0f(nat a : int b) pre a > 0 { b = a }",
            "f(nat a : int b) pre a > 0",
        ),
        (
            "f(type $0T, T a : T b) { b = a }",
            "type T, with concept {(\\MAX) ∧ (/MIN)}",
        ),
        (
            "f(type $0T, T a : T b) { b = a - a }",
            "type T, with concept {(\\real) ∨ (\\set(MAX))}",
        ),
        (
            "f(type T, T a, nat n : real x) { a = n; x = $0a }",
            "a: T, with concept {(/nat) ∧ (\\real)}",
        ),
        (
            "f( : array(int, 1..5) a) { a = for (var $0i) i * i }",
            "i: 1..5",
        ),
        ("g( : nat n); f() { g( : var $0r) }", "r: nat"),
        (
            "f(list(bool) s) { switch (s) { case cons(h, $0t): f(t) } }",
            "t: list(bool)",
        ),
        (
            "f( : real x, int i) { var $0v = 1; x = v; i = v }",
            "v: int",
        ),
        (
            "module M(nat n) { type $0Index = 1..n; f(Index i : 0..9 d) { d = i } }",
            "type Index = 1..n, with concept {(\\0..9)}",
        ),
        (
            "module M(nat n) { f(1..3 i : 1..n r) { $0r = i } }",
            "r: 1..n, with concept {(/1..3)}",
        ),
    ];
    for (fixture, wanted) in cases {
        let (analysis, cursor) = at_cursor(fixture);
        assert_eq!(codes(&analysis), [""; 0], "{fixture}");
        assert_eq!(
            analysis.hover(cursor).unwrap().summary.get(Lang::En),
            wanted
        );
    }
}

#[test]
fn derivations_cite_the_paper() {
    let fixtures = [
        "f(nat a, b : nat c) { $0if (a > b) c = a - b else c = b - a - 1 }",
        "type Tree(type T) = union(leaf, node(T key, Tree(T) rest)); f(Tree(nat) a : Tree(real) \
         b) { b = $0a }",
        "f(struct(real x, y) a : struct(int x) b) { b = $0a }",
    ];
    let derive = |fixture, lang| {
        let (analysis, cursor) = at_cursor(fixture);
        derivation_text(&analysis.derivation(cursor).unwrap(), lang)
    };
    let all = fixtures.map(|fixture| derive(fixture, Lang::En)).join("\n")
        + "\n"
        + &derive(fixtures[2], Lang::Es);
    insta::assert_snapshot!(all);
}

#[test]
fn the_ide_gets_the_derivation_of_the_whole_routine() {
    let (analysis, cursor) = at_cursor(
        "int unrelated = 1;
         next(nat a : nat b) pre a < 9 { if (a = 0) b = 1 else b = $0a + 1 } post b > a",
    );
    let routine = analysis.surrounding_derivation(cursor).unwrap();
    insta::assert_snapshot!(derivation_text(&routine, Lang::En));
}

#[test]
fn obligations_carry_tests_assignments_and_promises() {
    let analysis = analyse(
        "g(int a : int b) post b > a;\n\
         f(int i, bool p : nat n) { if (i > 3) { int half = i / 2; g(half : var j); n = j } }",
    );
    assert_eq!(codes(&analysis), ["proof-obligation"]);
    insta::assert_snapshot!(analysis.obligations().unwrap());
}

#[test]
fn only_the_example_of_obligations_has_any() {
    assert_eq!(examples_in(".psrc").count(), 4);
    for example in examples_in(".psrc") {
        let wanted = if example.name.contains("obligations") {
            3
        } else {
            0
        };
        assert_eq!(
            codes(&analyse(example.source)),
            vec!["proof-obligation"; wanted],
            "{}",
            example.name
        );
    }
}

#[test]
fn run_says_that_p_is_checked_only() {
    let done = Sandbox::with(&[("a.psrc", "f( : int a) { a = 1 }")]).run(&["run", "a.psrc"]);
    assert!(
        done.status != Some(0) && done.both().contains("P is checked only"),
        "{done}"
    );
}
