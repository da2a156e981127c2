//! The skeleton of an `implement` block.

use ddlang::diagnostic::Code;
use ddlang::text::{Lang, apply_edits};

use super::{analyse, at_cursor};

const SPEC: &str = "\
spec Pair of (A, B) where
constructors
    fun make(a: A, b: B) ret p: Pair of (A, B)
operations
    proc set_first(in/out p: Pair of (A, B), in a: A)
    {PRE: true}
";

/// The text with the skeleton in it, where all that is left to say is that it is unfinished.
#[track_caller]
fn with_skeleton(fixture: &str) -> String {
    let (analysis, cursor) = at_cursor(fixture);
    let fix = analysis.implementation_skeleton(cursor).unwrap();
    assert!(analysis.fixes(cursor).contains(&fix));
    let text = apply_edits(&analysis.input().main.text, &fix.edits);
    for found in analyse(&text).diagnostics() {
        assert_eq!(found.code, Code::Unfinished, "{found:?} in {text}");
    }
    text
}

fn refusal(fixture: &str) -> String {
    let (analysis, cursor) = at_cursor(fixture);
    let reason = analysis.implementation_skeleton(cursor).unwrap_err();
    reason.get(Lang::En).to_owned()
}

#[test]
fn a_spec_gets_a_representation_and_every_operation() {
    insta::assert_snapshot!(with_skeleton(&format!("$0{SPEC}")));
}

#[test]
fn what_follows_the_spec_stays_outside_the_new_block() {
    let user = "\n{- Mine. -}\nfun one() ret r: int\n    r := 1\nend fun\n";
    for closer in ["", "end spec\n"] {
        let text = with_skeleton(&format!("$0{SPEC}{closer}{user}"));
        assert!(
            text.starts_with(&format!("{SPEC}{closer}\nimplement")),
            "{text}"
        );
        assert!(text.ends_with(&format!("end implement\n{user}")), "{text}");
    }
}

#[test]
fn an_implementation_gets_only_what_it_lacks() {
    let whole = with_skeleton(&format!("$0{SPEC}"));
    let begun = &whole[..whole.rfind("\nproc set_first").unwrap()];
    assert_eq!(with_skeleton(&format!("$0{begun}")), whole);
    assert_eq!(with_skeleton(&format!("{begun}$0")), whole);
}

#[test]
fn a_container_of_the_library_needs_no_spec() {
    let text = with_skeleton("$0implement Stack of T where\r\n");
    assert!(text.contains("\r\nproc pop(in/out s: Stack of T)\r\n    ...\r\nend proc"));
}

#[test]
fn a_refusal_says_why() {
    assert_eq!(
        refusal("$0print(1)\n"),
        "put the cursor in a `spec` or in an `implement` block"
    );
    let whole = with_skeleton(&format!("$0{SPEC}"));
    assert_eq!(
        refusal(&format!("$0{whole}")),
        "`implement Pair` lacks no operation of a `spec`"
    );
}
