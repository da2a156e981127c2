//! The worked examples of sections 5.4 and 5.8.

use super::{analyse, result};
use crate::calculi::support::{derive, findings};

const MONSUEZ: &str = "(λf. λx. f (f x)) (λy. 0)";
const CHECKED: &str = "(μf: int -> int. (λx: int. \
    (((f: int -> int) (((x: int) + (1: int)) : int)) : int)) : int -> int) : int -> int";
const DISCARDING: &str = "μf. λx. ((λa. λb. a) 0) (f 0)";

fn derivation(rule: &str, term: &str) -> String {
    derive(&analyse(&format!("// rule: {rule}\n{term}")), "//")
}

fn conclusion(derivation: &str) -> &str {
    let first = derivation.lines().next().expect("a judgement");
    let (_, result) = first.split_once(" ==> ").expect("an arrow");
    result
}

#[test]
fn the_typable_ones_have_the_types_given() {
    for (term, ty) in [
        ("λx. x", "'a -> 'a"),
        ("(λx: int. (x: 'a2)) : 'a3 -> int", "int -> int"),
        (MONSUEZ, "int -> int"),
        (CHECKED, "int -> int"),
        ("μf. λx. f (x + 1)", "int -> 'a"),
        (DISCARDING, "int -> int"),
    ] {
        assert_eq!(result(term), format!("<fun> : {ty}"), "{term}");
    }
}

#[test]
fn the_others_fail_at_the_rule_given() {
    for (term, rule) in [
        ("(λx. x + 1) (λy. y)", "[5.8]"),
        ("(λx: int -> 'a0. (x: int)) : 'a1 -> 'a2", "[5.5]"),
        ("λf. (f (λx. x + 1)) (f 1)", "[5.8]"),
    ] {
        assert_eq!(findings(&analyse(term))[0].0, "type-mismatch");
        let derivation = derivation("5.12", term);
        let failed: Vec<&str> = derivation
            .lines()
            .filter(|line| line.contains('✖'))
            .collect();
        assert!(
            failed.len() == 1 && failed[0].ends_with(rule),
            "{derivation}"
        );
    }
}

#[test]
fn judgements_read_as_the_thesis_prints_them() {
    assert_eq!(
        derivation("5.12", "λx. x"),
        "⊢ (λx:a0.x:a1):a2 ==> ( (a1->a1) , a2=>(a1->a1) | a0=>a1 | end )    [5.9]\n\
         └─ ⊢ x:a1 ==> ( a1 , a0=>a1 | end )    [5.5]\n"
    );
    assert_eq!(
        conclusion(&derivation("5.12", "λx. x + 1")),
        "( (int->int) , a4=>(int->int) | a1=>int | a3=>int | a0=>int | a2=>int | end )    [5.9]"
    );
    assert!(conclusion(&derivation("5.12", MONSUEZ)).starts_with("( (int->int) , "));
}

#[test]
fn pure_checking_needs_no_substitution() {
    let derivation = derivation("5.13", CHECKED);
    assert_eq!(
        derivation
            .lines()
            .filter(|line| line.contains(" , end )"))
            .count(),
        7,
        "{derivation}"
    );
    assert_eq!(derivation.lines().count(), 7);
}

#[test]
fn each_rule_for_recursion_is_cited_and_reaches_the_same_type() {
    for rule in ["5.12", "5.13", "5.20"] {
        let derivation = derivation(rule, DISCARDING);
        let conclusion = conclusion(&derivation);
        assert!(
            conclusion.starts_with("( (int->int) , ") && conclusion.ends_with(&format!("[{rule}]")),
            "{conclusion}"
        );
    }
    assert!(derivation("5.20", DISCARDING).contains("I = {(int->a11)}"));
    assert_eq!(derivation("5.12", DISCARDING).matches("[5.11]").count(), 2);
}
