//! The fixes that the checker offers, and which of them it calls safe.

use ddlang::diagnostic::Fix;
use ddlang::text::{Lang, apply_edits};

use crate::analysis::analyse;

/// The first fix of the first error, if it has one.
fn first_fix(text: &str) -> Option<Fix> {
    let analysis = analyse(text);
    let mut errors = analysis
        .diagnostics()
        .iter()
        .filter(|found| found.is_error());
    errors
        .next()
        .expect("the text has an error")
        .fixes
        .first()
        .cloned()
}

/// Requires that the first fix have this title and leave no error.
#[track_caller]
fn assert_mends(text: &str, title: &str) -> Fix {
    let fix = first_fix(text).expect("the error has a fix");
    assert_eq!(fix.title.get(Lang::En), title);
    let mut edits: Vec<_> = fix.edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let mended = apply_edits(text, edits);
    let analysis = analyse(&mended);
    let error = analysis.diagnostics().iter().find(|found| found.is_error());
    assert_eq!(error, None, "{mended}");
    fix
}

fn function(body: &str) -> String {
    let header = "fun f(a: array[1..n] of real, k: nat, p: pointer to int) ret result: real";
    format!("{header}\n{body}\nend fun")
}

#[test]
fn a_name_is_declared_safely_with_the_type_of_all_its_values() {
    let cases = [
        (
            "s := 0\nfor i := 1 to n do s := s + a[i] od\nresult := s",
            "s: real",
        ),
        ("j := k\nj := j - 1\nresult := j", "j: int"),
        ("q := null\nq := p\nresult := *q", "q: pointer to int"),
        ("b := a\nresult := b[1]", "b: array[1..n] of real"),
    ];
    for (body, declaration) in cases {
        let title = format!("declare it with `var {declaration}`");
        assert!(assert_mends(&function(body), &title).safe, "{body}");
    }
}

#[test]
fn a_declaration_is_not_safe_where_something_else_may_be_meant() {
    let bodies = [
        "s := s + 1\nresult := s",
        "s := 1\ns := 'a'\nresult := s",
        "s := 1\nresult := 2",
        "s := []\nresult := s[1]",
        "s := \"the best one\"\nresult := s",
        "var total := true\ntotl := 1\nresult := totl\nprint(total)",
        "if k > 0 then var s := 1 print(s) fi\ns := 2\nresult := s",
    ];
    for body in bodies {
        assert!(!first_fix(&function(body)).unwrap().safe, "{body}");
    }
}

#[test]
fn a_near_name_is_written_everywhere() {
    assert_mends(
        &function("reslt := 0\nreslt := reslt + 1"),
        "write `result`",
    );
    assert_mends("fun f(x: Intt) ret r: Intt\nr := x\nend fun", "write `int`");
}

#[test]
fn a_name_assigned_in_place_of_the_result_is_taken_for_it() {
    assert_mends(&function("answer := 1"), "write `result`");
}

#[test]
fn a_name_is_suggested_only_if_it_is_near_and_fits() {
    for text in [
        "var d: Dict",
        "var m: Mat",
        "var l: Lost",
        "var a := [2, 1]\nsort(a)",
        "var a := [2, 1]\nprint(sort(a))",
        "var found := true\nvar k: int := fount",
    ] {
        assert_eq!(first_fix(text), None, "{text}");
    }
    assert_mends("print(sort(2.0))", "write `sqrt`");
    assert_mends("var l: Lost of int", "write `List`");
}

#[test]
fn an_operation_is_pointed_to_its_name_for_the_container() {
    assert_mends("var l: List of int := []\nadd(l, 1)", "write `addr(l, 1)`");
    assert_mends(
        "var s: Stack of int := []\nappend(s, 1)",
        "write `push(1, s)`",
    );
    assert_mends(
        "var s: Set of int := []\nprint(size(s))",
        "write `cardinal(s)`",
    );
    assert_mends(
        "var l: List of int := [1]\nprint(get(l, 0))",
        "write `index(l, 0)`",
    );
}

#[test]
fn reading_input_is_explained() {
    for routine in ["read", "input", "leer", "read_int"] {
        let analysis = analyse(&format!("var x: int\n{routine}(x)\nprint(x)"));
        let [error] = analysis.diagnostics() else {
            panic!("{:?}", analysis.diagnostics());
        };
        assert!(error.help[0].get(Lang::En).contains("as a parameter"));
    }
}

#[test]
fn a_container_that_is_implemented_and_never_declared_is_offered_its_declaration() {
    let node = "type Node of A = tuple\nelem: A\nnext: pointer to (Node of A)\nend tuple\n";
    let linked = "fun empty() ret l: List of T\nl := null\nend fun\n\
                  proc tail(in/out l: List of T)\nl := l->next\nend proc";
    assert_mends(
        &format!("{node}{linked}"),
        "declare it with `type List of A = pointer to (Node of A)`",
    );
    let slots = "type Slots of T = tuple\nelems: array[1..9] of T\nused: nat\nend tuple\n";
    let pop = "proc pop(in/out s: Stack of T)\ns.used := s.used - 1\nend proc";
    assert_mends(
        &format!("{slots}{pop}"),
        "declare it with `type Stack of T = Slots of T`",
    );
}

#[test]
fn an_error_that_is_not_repeated_still_stops_the_run_that_reaches_it() {
    let routines = "fun f(g: Garden) ret r: int\nr := 1\nend fun\n\
                    fun g() ret r: int\nvar x: Garden\nr := 2\nend fun\n";
    assert!(
        analyse(&format!("{routines}print(g())"))
            .refusal()
            .is_some()
    );
    assert!(analyse(&format!("{routines}print(1)")).refusal().is_none());
}

#[test]
fn other_common_slips_are_mended() {
    let node = "type Node = tuple next: pointer to Node end tuple\n";
    assert_mends(
        &format!("{node}var p: Node\nalloc(p)\np->next := null"),
        "write `pointer to Node`",
    );
    assert_mends("var c: char := \"(\"", "write `'('`");
    assert_mends("print(cardinal({1, 2}))", "write `[1, 2]`");
    assert_mends("var b: bool := 0", "write `false`");
    assert_mends("var a := [2, 1]\nswap(a[1], a[2])", "write `swap(a, 1, 2)`");
    assert!(assert_mends("var s: Set of int := empty_set", "write `empty_set()`").safe);
    assert!(assert_mends(&format!("{node}var p: node"), "write `Node`").safe);
}
