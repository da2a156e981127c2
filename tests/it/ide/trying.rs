//! Trying a routine, debugging its counterexample and keeping it.

use super::driver::{Ide, key};
use std::time::Duration;

const PEAK: &str = "\
fun rises(a: array[1..n] of int) ret b: bool
    b := $0a[1] < a[2]
end fun
";

#[test]
fn a_counterexample_is_shown_debugged_and_stepped_back_from() {
    let mut ide = Ide::on(PEAK);
    ide.press("alt+t");
    insta::assert_snapshot!(ide.screen());
    ide.press("enter").shows("error[index-out-of-range]");
    assert!(ide.row_of("b := a[1]").contains('►'));
    ide.press("S").lacks("error[").press("q");
    assert!(ide.row_of("fun rises").contains("◄ rises([0])"));
    assert_eq!(ide.text(), PEAK.replace("$0", ""));
}

#[test]
fn a_result_goes_stale_on_an_edit_and_with_its_header() {
    let mut ide = Ide::on(PEAK);
    ide.press("f7 esc ctrl+home enter");
    assert!(ide.row(2).starts_with("    2 fun rises"));
    assert!(ide.row(2).contains("◄ before the edit: rises("));
    ide.press("alt+t esc").lacks("before the edit");
    assert!(ide.row(2).starts_with(" ×  2 fun rises"));
    ide.command("Hide the results").lacks("◄");
    ide.press("alt+t esc up alt+k").lacks("rises");
}

#[test]
fn a_kept_counterexample_fails_as_a_test_until_the_routine_is_mended() {
    let notes = format!("# Notes\n\n```\n{PEAK}```\n\nThe end.");
    for mut ide in [Ide::on(PEAK), Ide::on_file("a.md", &notes)] {
        ide.press("alt+shift+t").shows("there is no counterexample");
        ide.press("alt+t alt+shift+t").shows("proc test_rises()");
        ide.press("alt+shift+t").shows("proc test_rises_2()");
        ide.press("ctrl+z ctrl+u").shows("0 passed, 1 failed");
        ide.press("esc ctrl+f").paste("a[2]").press("esc");
        ide.paste("a[n]")
            .press("ctrl+u")
            .shows("1 passed, 0 failed");
    }
}

#[test]
fn a_pass_marks_the_lines_that_no_call_reached() {
    let source = "\
fun same(x: bool) ret y: bool
    y := x
    if x != y then
        y := false
    fi
end fun
";
    let mut ide = Ide::on(source);
    ide.press("alt+t").shows("no call reached line 4");
    assert!(ide.row(1).starts_with(" √  1"));
    assert!(ide.row(4).starts_with(" ○  4"));
    ide.type_text(" ").lacks("√  1").lacks("○  4");
}

#[test]
fn an_endless_call_is_paused_inside_its_loop() {
    let source = "proc spin(in x: bool)\n    while x do\n        skip\n    od\nend proc\n";
    let mut ide = Ide::on(source);
    ide.send_after(Duration::from_secs(1), vec![key("alt+t"), key("esc")]);
    ide.settle().shows("stopped");
    ide.press("alt+t").shows("spin(true)");
    ide.press("enter").shows("error[step-limit]");
}

#[test]
fn in_notes_the_attempt_under_the_cursor_is_tried() {
    let mended = PEAK.replace("$0", "").replace("a[2]", "a[n]");
    let mut ide = Ide::on_file("a.md", &format!("```\n{PEAK}```\n```\n{mended}```\n"));
    ide.press("alt+t enter").shows("error[index-out-of-range]");
}

#[test]
fn a_helper_is_not_blamed_for_a_call_that_its_caller_never_makes() {
    let source = "\
fun share(k: int) ret r: int
    r := $012 div (k - 1)
end fun
fun halves(x: bool) ret r: int
    r := share(3)
end fun
";
    let mut ide = Ide::on(source);
    ide.press("alt+t").shows("never seen to come from halves");
    assert!(ide.row(1).starts_with(" ▲  1"));
    ide.press("esc ctrl+end alt+t").shows("put the cursor in");
}

#[test]
fn a_cursor_on_a_contract_tries_its_routine() {
    let stated = "{Post: $0r > k}\nfun next(k: nat) ret r: nat\n    r := k\nend fun\n";
    let mut ide = Ide::on(&format!("{}{stated}", PEAK.replace("$0", "")));
    ide.press("alt+t").shows("◄ next(0)");
}
