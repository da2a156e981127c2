//! The equations of section 3.6, and the derivations of `let` and of open terms.

use ddlang::analysis::derivation_text;
use ddlang::text::Lang;

use super::analyse;
use crate::calculi::support::{derive, offset};

/// The equations of the term where `at` first starts.
fn equations(text: &str, at: &str, lang: Lang) -> String {
    let analysis = analyse(text);
    let system = analysis.equations(offset(&analysis, at));
    derivation_text(&system.expect("a system"), lang)
}

#[test]
fn the_equations_are_built_and_solved_step_by_step() {
    let systems = [
        equations("λf. λx. x + (f 2)", "λ", Lang::En),
        equations("μf. λx. if x then 0 else g (f x)", "μ", Lang::En),
        equations("let id = λx. x in id id", "let", Lang::En),
        equations("(λx. x + 1) (λy. y)", " (λy", Lang::En),
        equations("λf. f f", "λ", Lang::Es),
    ];
    insta::assert_snapshot!(systems.join("\n"));
}

#[test]
fn a_let_is_derived_with_its_scheme_and_an_open_term_with_its_environment() {
    let derivation = derive(&analyse("let id = λx. x in id n + 1"), "let");
    insta::assert_snapshot!(derivation);
}

#[test]
fn a_subterm_is_solved_under_the_definitions_that_it_uses() {
    let text = "let id = λx. x in let same = id in let wrong = 1 1 in (same 1) + (wrong 1)";
    let system = equations(text, "(same", Lang::En);
    assert!(
        system.starts_with("same : ∀a") && system.contains(" ⊢ (same 1) : int "),
        "{system}"
    );
    assert!(!derive(&analyse(text), "(same").contains('✖'));
    let reason = "the definition of `wrong` has no type";
    assert!(equations(text, "(wrong", Lang::En).contains(reason));
    assert!(derive(&analyse(text), "(wrong").contains(reason));
}

#[test]
fn the_ide_gets_both_derivations_of_the_whole_term() {
    let analysis = analyse("λf. f (x + 1)");
    let root = analysis
        .surrounding_derivation(offset(&analysis, "+"))
        .unwrap();
    assert_eq!(
        root.judgement,
        "x : int ⊢ λf. f (x + 1) : (int -> 'a) -> 'a"
    );
    let rules: Vec<&str> = root
        .premises
        .iter()
        .map(|step| step.rule.get(Lang::En))
        .collect();
    assert_eq!(rules, ["§3.6", "5.9"]);
}
