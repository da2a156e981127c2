//! Typing derivations in ΔΔLang.

use std::collections::BTreeSet;

use ddlang::analysis::{Analysis, Input, Language, derivation_latex, derivation_text, examples};
use ddlang::diagnostic::derivation::Derivation;
use ddlang::text::Lang;

use super::{analyse, at_cursor, input};

const CALL: &str = "\
fun first(a: array[1..n] of T) ret x: T
    x := a[1]
end fun
proc p(in b: array[1..3] of int, in q: pointer to int, out y: real)
    y $0:= first(b) + *q
end proc";

/// A program that keeps to the chapter, and needs every one of its rules.
const EVERY_RULE: &str = include_str!("every_rule.dd");

fn derivation(fixture: &str) -> Derivation {
    let (analysis, cursor) = at_cursor(fixture);
    analysis.derivation(cursor).unwrap()
}

fn strictly(text: &str) -> Analysis {
    Analysis::new(Input {
        strict: true,
        ..input("test.dd", text)
    })
}

fn steps(derivation: &Derivation) -> Vec<&Derivation> {
    let mut all = vec![derivation];
    all.extend(derivation.premises.iter().flat_map(steps));
    all
}

fn failed_rules(analysis: &Analysis) -> Vec<String> {
    let whole = analysis.whole_derivation().unwrap();
    let failed = steps(&whole)
        .into_iter()
        .filter(|step| step.failure.is_some());
    failed
        .map(|step| step.rule.get(Lang::En).to_owned())
        .collect()
}

#[test]
fn a_derivation_names_rules_and_substitutions() {
    assert!(derivation(CALL).holds());
    insta::assert_snapshot!(derivation_text(&derivation(CALL), Lang::En));
}

#[test]
fn a_derivation_shows_the_premise_that_fails() {
    let failed = derivation(&CALL.replace("*q", "b[true]"));
    assert!(!failed.holds());
    insta::assert_snapshot!(derivation_text(&failed, Lang::Es));
}

#[test]
fn latex_escapes_what_a_program_may_hold() {
    let comparison = derivation("print(\"50% {ñ_€}\" $0≠ \"#\")");
    insta::assert_snapshot!(derivation_latex(&comparison, Lang::En));
}

#[test]
fn a_whole_program_has_a_derivation() {
    let analysis = analyse(
        "\
type Node of T = tuple
    item: T
    next: pointer to (Node of T)
end tuple
type Link of T = pointer to (Node of T)

proc take(in l: Link of T, in/out a: array[lo..hi] of T, in b: array[1..hi] of int)
    a[lo] := l->item
end proc
",
    );
    insta::assert_snapshot!(derivation_text(
        &analysis.whole_derivation().unwrap(),
        Lang::En
    ));
}

#[test]
fn every_named_rule_of_the_chapter_can_be_shown() {
    let analysis = strictly(EVERY_RULE);
    assert_eq!(analysis.diagnostics(), []);
    let whole = analysis.whole_derivation().unwrap();
    assert!(!derivation_latex(&whole, Lang::Es).contains("<U+"));
    let mut shown: BTreeSet<&str> = steps(&whole)
        .iter()
        .map(|step| step.rule.get(Lang::En))
        .collect();
    assert!(shown.remove("§3: Programa") && shown.remove("Phi"));

    let rows = include_str!("../../../docs/rules.md").lines();
    let listed: BTreeSet<&str> = rows
        .filter(|row| row.starts_with("| 3"))
        .filter_map(|row| row.split('|').nth(2)?.split(" (").next())
        .map(str::trim)
        .filter(|rule| rule.contains(": ") && *rule != "B: For")
        .collect();
    assert_eq!(shown, listed);
    assert_eq!(shown.len(), 87);
}

#[test]
fn an_error_fails_the_rule_that_it_breaks() {
    let procedure = |header: &str, body: &str| format!("proc p({header})\n{body}\nend proc");
    let cases = [
        (
            "type A = array[3..1] of int".to_owned(),
            "DT para Tipos: Rangos",
        ),
        ("type A of T = int".to_owned(), "DT: Sinónimos"),
        (
            procedure("out x: Missing", "x := x"),
            "M para Tipos: Tipos Definidos",
        ),
        (
            procedure("out x: int, in y: int", "x := 1"),
            "Phi: Uso efectivo de variables",
        ),
        (
            procedure("out x: int", "var y: int\ny := 1\nx := 1"),
            "Phi: Empleo de variables",
        ),
        (
            procedure("out a: array[1..n] of int", "n := 1\na[1] := 1"),
            "Phi: Evitar modificación de límites",
        ),
        (
            procedure("in x: int, out y: int", "x := 1\ny := x"),
            "Phi: Etiquetas in respetadas",
        ),
        (
            procedure("out x: int", "x := 1\nx := x + 1"),
            "Phi: Etiquetas out respetadas",
        ),
        (
            procedure("in/out x: int", "x := 1"),
            "Phi: Etiquetas in/out respetadas",
        ),
        (
            "fun f(x: int) ret r: int\nx := 1\nr := x\nend fun".to_owned(),
            "Phi: Evitar modificación de argumentos",
        ),
        (
            "fun f() ret r: int\nskip\nend fun".to_owned(),
            "Phi: Asignar valor al retorno",
        ),
    ];
    for (source, rule) in cases {
        let failed = failed_rules(&strictly(&source));
        assert!(
            failed.iter().any(|failed| failed == rule),
            "{failed:?} for {source}"
        );
    }
}

#[test]
fn a_condition_that_only_strict_checking_enforces_does_not_fail() {
    let relaxed = derivation("proc $0p(in/out x: int)\n    x := 1\nend proc");
    assert!(relaxed.holds());
    assert!(derivation_text(&relaxed, Lang::En).contains("the chapter would refuse {x}"));
}

#[test]
fn the_courses_short_ranges_show_what_they_stand_for() {
    let analysis = analyse(
        "type Color = enumerate Red Blue end enumerate\n\
         var m: array[Color, 3] of int\n\
         for c in Color do m[c, 0] := 0 od",
    );
    let text = derivation_text(&analysis.whole_derivation().unwrap(), Lang::En);
    assert!(
        text.contains(": array[Color ↦ Red..Blue, int ↦ 0..2] of int"),
        "{text}"
    );
    assert!(!text.contains("[?]"), "{text}");
}

#[test]
fn every_step_of_an_example_holds_by_some_rule() {
    for example in examples() {
        if Language::of_file(example.name) != Language::Ddlang {
            continue;
        }
        let whole = analyse(example.source).whole_derivation().unwrap();
        for step in steps(&whole) {
            let is_sound = step.failure.is_none() && step.rule.get(Lang::En) != "?";
            assert!(
                is_sound && !step.judgement.contains(": ?"),
                "{}: {step:?}",
                example.name
            );
        }
    }
}
