//! The annotated λ-calculus.

mod equations;
mod propositions;
mod stepping;
mod terms;
mod thesis;

use ddlang::analysis::{Analysis, Language, tokens};
use ddlang::runtime::Limits;
use ddlang::text::{Lang, TokenClass};

use super::support::{assert_too_complex, examples_in, findings, hover, run};
use crate::analysis::input;
use crate::cli::sandbox::Sandbox;

fn analyse(text: &str) -> Analysis {
    Analysis::new(input("test.lam", text))
}

fn result(text: &str) -> String {
    run(&analyse(text), Limits::default()).join("\n")
}

#[test]
fn terms_give_their_values() {
    for (text, wanted) in [
        ("if -3 then 1 else 2", "2 : int"),
        ("(λx. λx. x) 1 2", "2 : int"),
        ("(λx. (λf. (λx. f 0) 2) (λy. x)) 1", "1 : int"),
        ("if 0 then 7 else (μf. λx. f x) 0", "7 : int"),
        ("(μf. if 0 then λx. x + 1 else f) 1", "2 : int"),
        ("μx. 5", "5 : int"),
        ("((λx. x) : 'z → 'z) : 'y", "<fun> : 'a -> 'a"),
        ("-9223372036854775808", "-9223372036854775808 : int"),
        (
            "1 + (9223372036854775807 + 1)",
            "! overflow: (9223372036854775807 + 1)",
        ),
    ] {
        assert_eq!(result(text), wanted, "{text}");
    }
}

#[test]
fn each_mistake_is_reported_once_at_its_culprit() {
    for (text, code, culprit) in [
        ("λcount. cuont + 1", "undefined-name", "cuont"),
        ("λx: bool. x", "undefined-type", "bool"),
        ("if 0 then 1 else λx. x", "type-mismatch", "λx. x"),
        ("1 2", "type-mismatch", "1"),
        ("μf. λx. f", "infinite-type", "λx. f"),
        ("λn. n - 1", "syntax", "-"),
        ("let f x = x in f", "syntax", "x"),
        ("let x = in x", "syntax", "in"),
        ("let x = 1", "syntax", "1"),
        ("let x: int = λy. y in x", "type-mismatch", "λy. y"),
        ("let f = λx. x x in f f", "infinite-type", "x"),
        ("(λx. x) (1 +) 2 3", "syntax", ")"),
        ("99999999999999999999", "overflow", "99999999999999999999"),
        ("", "syntax", ""),
        ("1 // rule: 7", "no-effect", "// rule: 7"),
    ] {
        assert_eq!(findings(&analyse(text)), [(code, culprit)], "{text}");
    }
}

#[test]
fn a_type_variable_keeps_its_name_under_every_cursor() {
    let analysis = analyse("λf. λg. λx. f (g x)");
    let shown = ["f.", "g x", "x)", "(g"].map(|text| hover(&analysis, text));
    assert_eq!(
        shown,
        ["f : 'a -> 'b", "g : 'c -> 'a", "x : 'c", "(g x) : 'a"]
    );
}

#[test]
fn a_defined_name_shows_its_scheme_and_each_use_its_instance() {
    let analysis = analyse("λz. let first = λx. λy. if 0 then x else z in first 1 z");
    assert_eq!(hover(&analysis, "first ="), "first : ∀'a. int -> 'a -> int");
    assert_eq!(hover(&analysis, "first 1"), "first : int -> int -> int");
}

#[test]
fn an_open_term_is_typed_with_the_environment_that_it_needs() {
    let analysis = analyse("λy. f (x + 1) (g x)");
    assert_eq!(
        hover(&analysis, "λ"),
        "f : int -> 'a -> 'b, x : int, g : int -> 'a ⊢ λy. f (x + 1) (g x) : 'c -> 'b"
    );
    assert_eq!(hover(&analysis, "+"), "x : int ⊢ (x + 1) : int");
    assert_eq!(hover(&analysis, "x)"), "x : int");
    let warning = &analysis.diagnostics()[1];
    assert!(warning.message.get(Lang::En).ends_with("needs `x : int`"));
    assert_eq!(result("λy. x + y"), "x : int ⊢ <fun> : int -> int");
}

#[test]
fn let_and_in_are_coloured_only_where_they_are_keywords() {
    let text = "λlet. let in = let in in";
    let keywords: Vec<usize> = tokens(Language::of_file("a.lam"), text)
        .into_iter()
        .filter(|(_, class)| *class == TokenClass::Keyword)
        .map(|(bytes, _)| text[..bytes.start].chars().count())
        .collect();
    assert_eq!(keywords, [0, 6, 19]);
}

#[test]
fn divergence_meets_a_limit() {
    let shallow = Limits {
        frames: 5_000,
        ..Limits::default()
    };
    let brief = Limits {
        steps: Some(9),
        ..shallow
    };
    let small = Limits {
        memory: 9_000,
        ..shallow
    };
    let endless = analyse("(μf. λx. f x) 0");
    assert_eq!(run(&endless, shallow), ["! stack-overflow: f x"]);
    assert_eq!(run(&endless, brief), ["! step-limit: f x"]);
    assert_eq!(run(&endless, small), ["! memory-limit: f x"]);
    assert_eq!(run(&analyse("μx. x + 1"), shallow), ["! stack-overflow: x"]);
}

#[test]
fn a_long_run_keeps_only_the_bindings_in_use() {
    let fibonacci = "
        (λadd. (μfib. λn.
            if n then 0 else if n + -1 then 1 else add (fib (n + -1)) (fib (n + -2))) 21)
        (λa. λb. a + b)";
    let small = Limits {
        memory: 1 << 19,
        ..Limits::default()
    };
    assert_eq!(run(&analyse(fibonacci), small), ["10946 : int"]);
    let chain = "(μwrap. λn. if n then λx. x else (λf. λx. f (x + 1)) (wrap (n + -1))) 20000 0";
    assert_eq!(result(chain), "20000 : int");
}

#[test]
fn huge_terms_and_types_are_refused() {
    let doubling = format!("λz. {}z{}", "(λx. λp. p x x) (".repeat(40), ")".repeat(40));
    let squaring =
        "let f = λx. λp. p x x in ".to_owned() + &"let f = λx. f (f x) in ".repeat(40) + "f";
    for text in [
        "(".repeat(50_000),
        "λx. ".repeat(50_000),
        "1 + ".repeat(50_000) + "1",
        doubling,
        squaring,
        "let x = 1 in ".repeat(50_000),
    ] {
        assert_too_complex("a.lam", &text);
    }
    let sandbox = Sandbox::with(&[("a.lam", &format!("// a sum\n{}1", "1 + ".repeat(999)))]);
    assert_eq!(sandbox.run(&["run", "a.lam"]).exits(0).out, "1000 : int\n");
    let sandbox = Sandbox::with(&[("a.lam", &("μf. λx. ".repeat(40) + "f x"))]);
    sandbox.run(&["derive", "a.lam:1:1"]).exits(1);
}

#[test]
fn the_examples_give_their_results() {
    let results: Vec<String> = examples_in(".lam")
        .map(|example| result(example.source))
        .collect();
    let compose = "<fun> : ('a -> 'b) -> ('c -> 'a) -> 'c -> 'b";
    assert_eq!(
        results,
        [
            "10 : int",
            compose,
            "<fun> : int -> int -> int",
            "6 : int",
            "<fun> : int -> int",
            "5 : int"
        ]
    );
}
