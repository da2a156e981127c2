//! Hover, completion and the other answers about a cursor.

use ddlang::analysis::Analysis;
use ddlang::text::{Lang, apply_edits};

use super::{analyse, at_cursor, input};

const SORT: &str = "\
{- Orders a. -}
proc sort(in/out a: array[1..n] of T)
    for i := 1 to n - 1 do
        if a[i] > a[n] then swap(a, i, n) fi
    od
end proc
";
const NODE: &str =
    "type Node = tuple\n    item: int\n    next: Link\nend tuple\ntype Link = pointer to Node\n";

pub(super) fn hover(fixture: &str) -> String {
    let (analysis, cursor) = at_cursor(fixture);
    analysis
        .hover(cursor)
        .map(|hover| hover.summary.get(Lang::En).to_owned())
        .unwrap_or_default()
}

fn details(fixture: &str) -> Vec<String> {
    let (analysis, cursor) = at_cursor(fixture);
    analysis
        .hover(cursor)
        .unwrap()
        .details
        .iter()
        .map(|text| text.get(Lang::En).to_owned())
        .collect()
}

fn completions(fixture: &str) -> Vec<String> {
    let (analysis, cursor) = at_cursor(fixture);
    analysis
        .completions(cursor)
        .items
        .into_iter()
        .map(|item| item.label)
        .collect()
}

fn active_parameter(fixture: &str) -> Option<String> {
    let (analysis, cursor) = at_cursor(fixture);
    analysis
        .signature_help(cursor)
        .and_then(|help| Some(help.label[help.parameters[help.active?].clone()].to_owned()))
}

fn fixed(fixture: &str, index: usize) -> String {
    let (analysis, cursor) = at_cursor(fixture);
    apply_edits(
        &analysis.input().main.text,
        &analysis.fixes(cursor)[index].edits,
    )
}

#[test]
fn hover_gives_type_role_and_range() {
    assert_eq!(
        hover(&SORT.replace("if a[", "if $0a[")),
        "a: array[1..n] of T · in/out parameter · n: int"
    );
    assert_eq!(
        hover(&SORT.replace("a[i]", "a[i$0]")),
        "i: int, 1..n-1 · loop variable, read-only"
    );
    assert_eq!(
        hover(&SORT.replace("] > a", "] $0> a")),
        "a[i] > a[n]: bool"
    );
    assert_eq!(
        hover(&format!(
            "{NODE}proc p(in l: Link)\n print(l->ne$0xt)\n oops oops"
        )),
        "next: Link · field of Node"
    );
}

#[test]
fn hover_at_a_call_gives_the_substitution() {
    let call = format!("{SORT}var b: array[1..3] of char := ['c', 'a', 'b']\nso$0rt(b)");
    assert_eq!(
        hover(&call),
        "proc sort(in/out a: array[1..n] of T) where (T: Ord) · T = char, n = 3"
    );
    assert_eq!(details(&call), ["Orders a."]);
}

#[test]
fn mccarthys_result_is_at_least_91() {
    let function = "fun f(n: int) ret $0r: int\n \
        if n > 100 then r := n - 10 else r := f(f(n + 11)) fi\nend fun";
    assert_eq!(hover(function), "r: int, 91.. · result");
}

#[test]
fn details_expand_synonyms() {
    let expected = [
        "`Link` is `pointer to Node`",
        "type Node = tuple item: int, next: Link end tuple",
    ];
    assert_eq!(details(&format!("{NODE}var $0l: Link")), expected);
}

#[test]
fn completion_fits_its_place_in_a_broken_file() {
    assert_eq!(
        completions(&format!(
            "{NODE}proc p(in l: Link)\n    if l->next->$0\nend proc"
        )),
        ["item", "next"]
    );
    assert_eq!(
        completions(&format!("{NODE}proc p(in l: Link)\n    l->n$0\nend proc")),
        ["next"]
    );
    assert_eq!(
        completions("fun f(total: int) ret r: int\n    r := tot$0")[0],
        "total"
    );
    assert_eq!(completions(&format!("{NODE}var x: Lin$0"))[0], "Link");
    assert_eq!(completions("whi$0"), ["while … od", "while"]);
    assert!(completions("{- whi$0 -}").is_empty());
}

#[test]
fn signature_help_follows_the_commas() {
    assert_eq!(
        active_parameter("var l: List of int\naddr($0").as_deref(),
        Some("in/out l: List of T")
    );
    assert_eq!(
        active_parameter("addr(f(1, 2), [3, $0").as_deref(),
        Some("in e: T")
    );
    assert_eq!(active_parameter("addr(l, 1) $0"), None);
}

#[test]
fn a_definition_may_be_in_the_library() {
    let (analysis, cursor) = at_cursor("var s: Stack of int := [1]\nprint(t$0op(s))");
    let span = analysis.definition(cursor).unwrap();
    let sources = analysis.sources();
    assert_eq!(sources.get(span.file).unwrap().name, "library/stack.dd");
    assert_eq!(sources.slice(span), "top");
}

#[test]
fn the_outline_is_in_source_order() {
    let names: Vec<String> = analyse(&format!("{SORT}const N = 1\n{NODE}"))
        .outline()
        .into_iter()
        .map(|symbol| symbol.name)
        .collect();
    assert_eq!(names, ["sort", "N", "Node", "Link"]);
}

#[test]
fn fixes_mend_the_commonest_slips() {
    let writes = "proc p(in x: int)\n    $0x := x + 1\nend proc";
    assert_eq!(
        fixed(writes, 0),
        "proc p(in/out x: int)\n    x := x + 1\nend proc"
    );
    assert_eq!(
        fixed(writes, 1),
        "proc p(in x: int)\n    var x_aux: int := x\n    x_aux := x_aux + 1\nend proc"
    );
    assert_eq!(
        fixed("proc p()\n    $0k := 2.5\nend proc", 0),
        "proc p()\n    var k: real\n    k := 2.5\nend proc"
    );
    assert_eq!(
        fixed("var total := 1\nprint($0totl)", 0),
        "var total := 1\nprint(total)"
    );
}

#[test]
fn inferred_types_are_hinted_and_can_be_written_in() {
    let fixture =
        "fun $0f(a: array[1..n] of _, x) ret r\n    var k := 1\n    r := a[k] < x\nend fun";
    let labels: Vec<String> = at_cursor(fixture)
        .0
        .inlay_hints()
        .into_iter()
        .map(|hint| hint.label)
        .collect();
    assert_eq!(labels, [" = T", ": T", ": bool", ": int"]);
    assert_eq!(
        fixed(fixture, 0),
        "fun f(a: array[1..n] of T, x: T) ret r: bool\n    \
         var k: int := 1\n    r := a[k] < x\nend fun"
    );
}

#[test]
fn the_suggested_call_is_well_typed() {
    let header = "proc p(in n: nat, in/out a: array[1..n, 0..m] of T, \
        in s: Set of char, out r: real)\n    ...\nend proc";
    let analysis = analyse(header);
    let call = analysis.suggested_call(0).unwrap();
    assert_eq!(
        call,
        "p(3, [[5, 2, 8], [1, 9, 3], [7, 4, 6]], ['e', 'b', 'h'], _)"
    );
    assert!(
        Analysis::with_entry(analysis.input().clone(), Some(&call))
            .refusal()
            .is_none()
    );
}

#[test]
fn in_notes_a_name_means_the_nearest_definition_above() {
    let attempt = |ty: &str| format!("```\nfun f(x: {ty}) ret r: {ty}\n    r := x\nend fun\n```\n");
    let notes = format!(
        "{}{}```\nvar b: bool := f(true)\n```\n{}",
        attempt("int"),
        attempt("bool"),
        attempt("char")
    );
    assert_eq!(Analysis::new(input("notes.md", &notes)).diagnostics(), []);
}
