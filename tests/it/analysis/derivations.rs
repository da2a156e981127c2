use ddlang::analysis::{derivation_latex, derivation_text};
use ddlang::text::Lang;

use super::at_cursor;

const PROGRAM: &str = "fun first(a: array[1..n] of T) ret x: T\n    x := a[1]\nend fun\n\
    proc p(in b: array[1..3] of int, in q: pointer to int, out y: real)\n    y $0:= first(b) + *q\nend proc";

fn derivation(fixture: &str) -> ddlang::diagnostic::derivation::Derivation {
    let (analysis, cursor) = at_cursor(fixture);
    analysis.derivation(cursor).unwrap()
}

#[test]
fn a_derivation_names_rules_and_substitutions() {
    assert!(derivation(PROGRAM).holds());
    insta::assert_snapshot!(derivation_text(&derivation(PROGRAM), Lang::En));
}

#[test]
fn a_derivation_shows_the_premise_that_fails() {
    let failed = derivation(&PROGRAM.replace("*q", "b[true]"));
    assert!(!failed.holds());
    insta::assert_snapshot!(derivation_text(&failed, Lang::Es));
}

#[test]
fn latex_escapes_what_a_program_may_hold() {
    insta::assert_snapshot!(derivation_latex(
        &derivation("print(\"50% {ñ_€}\" $0≠ \"#\")"),
        Lang::En
    ));
}
