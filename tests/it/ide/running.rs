//! Running, testing, counting, and the editor's side of debugging.

use std::time::Duration;

use super::SORT;
use super::driver::{Ide, Setup, key};

const FAULTY: &str = "var a: array[1..3] of int\nvar k := 0\nprint(\"before\")\nwhile true do\n    k := k + 1\n    a[k * k] := k\nod\n";

#[test]
fn a_run_shows_its_output_and_leaves_the_keys_to_the_text() {
    let mut ide = Ide::on(&format!("{SORT}var v := [3, 1, 2]\nsort(v)\nprint(v)\n$0"));
    insta::assert_snapshot!(ide.press("ctrl+r").screen());
    assert!(ide.type_text("skip").text().ends_with("skip"));
    ide.press("esc").lacks("Output");
}

#[test]
fn a_file_with_no_main_body_asks_for_a_call() {
    let mut ide = Ide::on(&SORT.replace("swap", "$0swap"));
    insta::assert_snapshot!(ide.press("ctrl+r").screen());
    ide.press("enter").shows("a = [");
    ide.press("ctrl+r")
        .type_text("srot([5, 4])\n")
        .shows("× ")
        .shows("› srot([5, 4])");
    ide.press("ctrl+a")
        .type_text("sort([5, 4])\n")
        .shows("a = [4, 5]");
    ide.press("ctrl+r")
        .shows("› sort([5, 4])")
        .press("esc ctrl+home down down ctrl+r")
        .shows("› smallest(");
}

#[test]
fn an_error_that_the_run_would_reach_stops_it_from_starting() {
    let mut ide = Ide::on("print(1)\nprint(nowhere)\n");
    assert!(
        ide.press("ctrl+r")
            .shows("cannot run")
            .marked_text()
            .contains("$0nowhere")
    );
}

#[test]
fn a_run_time_error_is_marked_on_its_line_until_the_next_edit() {
    let mut ide = Ide::on(FAULTY);
    insta::assert_snapshot!(ide.press("ctrl+r").screen());
    assert!(ide.row_of("a[k * k] := k").starts_with(" ×"));
    assert!(
        !ide.press("end space")
            .row_of("a[k * k] := k")
            .starts_with(" ×")
    );
}

#[test]
fn an_endless_run_leaves_the_editor_alive_and_can_be_stopped() {
    let mut ide = Ide::on("while true do print(\"again and again\") od\n$0");
    let pause = Duration::from_secs(1);
    ide.send_after(pause, vec![key("ctrl+r")])
        .wait_until(|ide| ide.screen().contains("│ again"));
    assert!(
        ide.send_after(pause, vec![key("x")])
            .shows("Esc stop")
            .text()
            .ends_with('x')
    );
    ide.press("esc").shows("stopped");
}

#[test]
fn long_output_can_be_scrolled() {
    let mut ide = Ide::on("for i := 1 to 500 do print(\"row\", i) od\n");
    ide.press("ctrl+r")
        .shows("row 500")
        .press("alt+m home")
        .shows("row 1 ")
        .lacks("row 500");
}

#[test]
fn a_failing_test_is_debugged_with_one_key() {
    let tests = "proc test_good()\n    assert(smallest([2, 1], 1) = 2)\nend proc\nproc test_bad()\n    assert(smallest([2, 1], 1) = 1)\nend proc\n";
    let mut ide = Ide::on(&format!("{SORT}{tests}"));
    insta::assert_snapshot!(ide.shows("^U tests").press("ctrl+u").screen());
    ide.press("d")
        .shows("Variables")
        .shows("error[assertion] stopped the run");
}

#[test]
fn line_counts_stay_until_the_text_changes() {
    let mut ide = Ide::on(&format!("{SORT}var v := [4, 3, 1, 2]\nsort(v)\n"));
    assert!(
        ide.press("alt+l").row_of("best := from").contains(" 4× "),
        "{}",
        ide.screen()
    );
    ide.press("space").lacks("×");
}

#[test]
fn the_cost_pane_names_the_order_and_exports() {
    let mut ide = Ide::on(&SORT.replace("best := from", "$0best := from"));
    ide.press("alt+c")
        .shows("Cost · smallest")
        .shows("The call, at n = 4: smallest([1, 2, 3, 4], 1)")
        .shows("measured")
        .press("e enter");
    assert!(ide.setup.read("smallest.csv").lines().count() > 3);
}

#[test]
fn debugging_stops_at_breakpoints_and_protects_the_text() {
    let source = format!("{SORT}var v := [3, 1, 2]\nsort(v)\n");
    let mut ide = Ide::on(&source.replace("best := from", "$0best := from"));
    ide.press("ctrl+b ctrl+d c").shows("paused at a breakpoint");
    assert!(ide.row_of("best := from").starts_with("●►"));
    assert!(
        ide.press("b down down b c")
            .row_of("if a[j]")
            .starts_with("●►")
    );
    ide.paste("text")
        .shows("cannot change while debugging")
        .press("x backspace esc")
        .lacks("Variables");
    assert_eq!(ide.text(), source);
}

#[test]
fn a_breakpoint_can_have_a_condition() {
    let mut ide = Ide::on("for i := 1 to 9 do\n    $0print(i * 111)\nod\n");
    ide.press("shift+f9")
        .type_text("i = 3\n")
        .press("ctrl+d c")
        .shows("222")
        .lacks("333");
}

#[test]
fn the_debugger_can_start_paused_on_a_call() {
    let mut setup = Setup::new().opening("a.dd", SORT);
    setup.options.debug = true;
    setup.options.entry = Some("sort([2, 1])".to_owned());
    setup
        .start()
        .shows("Variables")
        .shows("Bound variables")
        .shows("Heap")
        .press("s")
        .shows("n = 2");
}

#[test]
fn files_given_with_with_come_first() {
    let mut setup = Setup::new().opening("a.dd", "print(smallest([8, 7], 1) * 1000)\n");
    setup.write("sort.dd", SORT);
    setup.options.with.push(setup.path("sort.dd"));
    let mut ide = setup.start();
    ide.lacks("×")
        .press("ctrl+r")
        .shows("2000")
        .resize(200, 40)
        .press("ctrl+d s")
        .shows("→ ")
        .shows("best := from");
}

#[test]
fn a_failure_taller_than_the_pane_is_shown_from_its_start() {
    let mut ide =
        Ide::on("fun f(n: int) ret r: int\n    r := 100 / n + f(n - 1)\nend fun\nprint(f(9))\n");
    ide.resize(80, 14)
        .press("ctrl+r")
        .shows("× line 2:")
        .lacks("main program")
        .press("alt+m end")
        .shows("main program");
}
