//! Definitions, folds and contracts under the cursor.

use ddlang::analysis::{derivation_latex, derivation_text};
use ddlang::text::{Lang, Span, apply_edits};

use super::features::hover;
use super::renaming::assert_renames;
use super::robustness::spans_in_answers;
use super::{analyse, at_cursor};

const CHANGE: &str = "\
change(i, j) =
    0                                                          if j = 0
    inf                                                        if i = 0
    min_{q ∈ {0..j div d_i}} (q + change(i-1, j - q * dᵢ))     otherwise

fun fewest(d: array[1..n] of nat, k: nat) ret r: nat
    r := change(n, k)
end fun
";

#[test]
fn hover_shows_the_data_with_the_types_of_a_call() {
    let described = "change(i: int, j: int): int · data d: array[1..n] of nat";
    assert_eq!(hover(&format!("$0{CHANGE}")), described);
    assert_eq!(hover(&CHANGE.replace(":= ch", ":= $0ch")), described);
    assert_eq!(
        hover(&CHANGE.replace("d_i", "$0d_i")),
        "d: array[1..n] of nat · data, taken from each call"
    );
    assert_eq!(
        hover(&CHANGE.replace("(q +", "($0q +")),
        "q: int, 0.. · variable of a fold"
    );
}

#[test]
fn hover_infers_the_data_of_a_definition_that_nothing_calls() {
    assert_eq!(
        hover("$0half(i) = w[i] div 2\n"),
        "half(i: int): int · data w: array[_.._] of int"
    );
}

#[test]
fn each_call_shows_its_own_types() {
    assert_eq!(
        hover("scaled(x) = k * x\nvar k := 2\nprint(scaled(1), $0scaled(0.5))\n"),
        "scaled(x: real): real · data k: int"
    );
}

#[test]
fn a_datum_leads_to_the_name_that_the_call_has() {
    let (analysis, cursor) = at_cursor(&CHANGE.replace("d_i", "$0d_i"));
    let declared = analysis.definition(cursor).unwrap();
    assert_eq!(Some(declared.start as usize), CHANGE.find("d: array"));
}

#[test]
fn a_datum_is_renamed_with_every_name_that_gives_it() {
    let fixture = "\
inner(i) = @d_i + @d[1]
outer(i) = inner(i)
other(d) = d + 1

fun one(@d: array[1..n] of int) ret r: int
    r := outer(n)
end fun

fun two(@d: array[1..n] of real) ret r: real
    r := inner(1) + @d[n]
end fun

fun three(d: int) ret r: int
    r := other(d)
end fun
";
    assert_renames(fixture, "d", "coins");
    assert_renames("const @K = 2\nf(x) = @K * x\nprint(f(@K))\n", "K", "M");
    assert_renames("@f(x) = @f(x - 1)\nprint(@f(1))\n", "f", "g");
}

#[test]
fn a_subscript_with_no_mark_is_renamed_too() {
    let text = "f(i) = di\nvar d := [1]\nprint(f(1))\n";
    let edits = analyse(text).rename(2, "k").unwrap();
    let renamed = apply_edits(text, &edits);
    assert_eq!(renamed, text.replace("(i) = di", "(k) = dk"));
}

#[test]
fn the_names_in_folds_and_contracts_are_renamed() {
    assert_renames("print(⟨Σ @i : 0 ≤ @i < 3 : @i * @i⟩)\n", "i", "k");
    let fixture = "\
{Post: @x = old(@x) + 1}
proc bump(in/out @x: int)
    {Inv: 0 <= @x - old(@x) <= 1}
    for i := 1 to 1 do @x := @x + i od
end proc
";
    assert_renames(fixture, "x", "total");
    let fixture = "\
implement Gauge where
{Inv: @level >= 0}
type Gauge = tuple
    @level: int
end tuple
fun start() ret g: Gauge
    g.@level := 0
end fun
";
    assert_renames(fixture, "level", "height");
}

#[test]
fn a_definition_is_listed_once_however_it_is_called() {
    let analysis = analyse("double(x) = 2 * x\nprint(double(1), double(0.5))\n");
    let outline = analysis.outline();
    let details: Vec<&str> = outline.iter().map(|each| each.detail.as_str()).collect();
    assert_eq!(details, ["double(x: int): int"]);
    let hints = analysis.inlay_hints();
    let labels: Vec<&str> = hints.iter().map(|each| each.label.as_str()).collect();
    assert_eq!(labels, [": int"]);
    assert_eq!(analysis.fixes(0), []);
}

#[test]
fn signature_help_leaves_out_the_data() {
    let (analysis, cursor) = at_cursor(&CHANGE.replace("(n, k)", "(n, $0k)"));
    let help = analysis.signature_help(cursor).unwrap();
    assert_eq!(help.parameters.len(), 2);
    assert_eq!(&help.label[help.parameters[1].clone()], "j: int");
}

#[test]
fn completion_offers_definitions_their_own_names_and_folds() {
    let first = |fixture: String| {
        let (analysis, cursor) = at_cursor(&fixture);
        analysis.completions(cursor).items[0].insert.clone()
    };
    assert_eq!(first(CHANGE.replace("change(n, k)", "cha$0")), "change()");
    assert_eq!(first(CHANGE.replace("if j = 0", "if j$0 = 0")), "j");
    assert_eq!(
        first(CHANGE.replace("change(n, k)", "exi$0")),
        "exists i in 1.. : "
    );
}

#[test]
fn the_suggested_call_declares_the_data() {
    assert_eq!(
        analyse(CHANGE).suggested_call(0).unwrap(),
        "var d := [5, 2, 8, 1, 9]; print(change(5, 5))"
    );
}

#[test]
fn a_definition_has_a_derivation() {
    let derivation = analyse(CHANGE).derivation(0).unwrap();
    insta::assert_snapshot!(derivation_text(&derivation, Lang::En));
    assert!(!derivation_latex(&derivation, Lang::En).contains("<U+"));
}

#[test]
fn every_question_has_an_answer_while_a_definition_is_typed() {
    let typed = CHANGE.find("\n\n").unwrap();
    for (cut, _) in CHANGE[..typed].char_indices().step_by(7) {
        let text = format!("{}{}", &CHANGE[..cut], &CHANGE[typed..]);
        let spans = spans_in_answers(&analyse(&text), cut as u32);
        let is_in_text = |span: &Span| text.get(span.range()).is_some();
        assert!(spans.iter().all(is_in_text), "{text}");
    }
}
