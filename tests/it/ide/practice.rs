//! Practising an assignment, and the built-in course.

use ddlang::ide::PracticeChoice;

use super::driver::{Ide, Setup};

const MANIFEST: &str = "\
title = 'Doubling'
reference = 'solution.dd'
statement = 'statement.md'
[[exercise]]
name = '1'
routine = 'twice'
points = 1
hints = ['Add `x` to itself.', 'Or multiply.']
";

const STATEMENT: &str =
    "Write `twice`:\n\n- for **any** integer;\n- with no loop.\n\n```\ntwice(2) = 4\n```\n";

fn practising() -> Ide {
    let mut setup = Setup::new();
    setup.write("doubling/assignment.toml", MANIFEST);
    setup.write("doubling/statement.md", STATEMENT);
    setup.write(
        "doubling/solution.dd",
        "fun twice(x: int) ret r: int\n r := x + x\nend fun",
    );
    setup.options.practice = Some(PracticeChoice::Folder(setup.path("doubling")));
    setup.start()
}

#[test]
fn a_counterexample_is_shown_beside_the_text_and_opens_in_the_debugger() {
    let mut ide = practising();
    ide.paste("r := x * x").press("alt+t");
    insta::assert_snapshot!(ide.screen());
    ide.press("ctrl+d").lacks("Statement").shows("your call");
    ide.press("esc").shows("Statement");
}

#[test]
fn an_untouched_header_is_called_unfinished() {
    practising().press("alt+t").shows("twice is unfinished");
}

#[test]
fn hints_come_one_at_a_time() {
    let mut ide = practising();
    ide.lacks("to itself")
        .press("alt+9")
        .shows("Add x to itself.")
        .lacks("multiply");
    ide.press("alt+9").shows("Or multiply.");
    ide.press("alt+9").shows("there are no more hints");
}

#[test]
fn the_answer_and_its_success_are_remembered() {
    let mut ide = practising();
    ide.paste("r := 2 * x")
        .press("ctrl+s alt+t")
        .shows("passed every check");
    let setup = ide.abandon();
    let progress = crate::cli::json(&setup.read("../state/practice.json"));
    let (_, record) = progress["assignments"]
        .as_object()
        .unwrap()
        .iter()
        .next()
        .unwrap();
    assert_eq!(record["solved"][0], "1");
    setup.start().shows("r := 2 * x");
}

#[test]
fn the_progress_of_a_later_version_is_left_alone() {
    let setup = practising().abandon();
    setup.write("../state/practice.json", r#"{"version": 2}"#);
    assert_eq!(
        setup.start().abandon().read("../state/practice.json"),
        r#"{"version": 2}"#
    );
}

#[test]
fn the_welcome_screen_offers_the_course() {
    let mut ide = Setup::new().start();
    ide.click_on("Practise with the course")
        .paste("selection")
        .press("enter");
    ide.shows("selection-sort.dd").shows("judges your answer");
    ide.press("ctrl+n").lacks("judges your answer");
    for size in [(40, 12), (1, 1), (200, 60)] {
        ide.press("ctrl+pageup").resize(size.0, size.1);
    }
}
