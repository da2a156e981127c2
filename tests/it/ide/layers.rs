//! Which component gets a key, when several are open at once.

use std::time::Duration;

use ddlang::ide::input::MouseAction;
use ratatui::layout::Position;

use super::SORT;
use super::driver::{Ide, TIMEOUT, key, mouse};

#[test]
fn esc_closes_one_thing_at_a_time_from_the_top() {
    let mut ide = Ide::on("print(41 + 1)\n");
    ide.press("ctrl+r")
        .shows("42")
        .press("ctrl+f")
        .shows("Find ›");
    ide.press("esc").lacks("Find ›").shows("42");
    ide.press("esc").lacks("42").lacks("Commands");
    ide.press("esc").shows("Commands");
}

#[test]
fn a_popup_keeps_clicks_from_the_bars_and_the_text() {
    let mut ide = Ide::on("first");
    ide.press("ctrl+n")
        .type_text("second")
        .press("ctrl+w")
        .shows("Unsaved changes");
    ide.click(Position::new(2, 0))
        .shows("Unsaved changes")
        .press("d");
    assert_eq!(ide.text(), "first");
}

#[test]
fn saving_works_through_a_popup_and_undoes_its_preview() {
    let mut ide = Ide::on(SORT);
    ide.type_text(" ").press("alt+o down");
    assert!(!ide.marked_text().starts_with(" $0"));
    ide.press("ctrl+s").lacks("Outline").shows("saved a.dd");
    assert!(ide.marked_text().starts_with(" $0"));
}

#[test]
fn another_file_closes_what_was_about_the_last() {
    let mut ide = Ide::on("print(41 + 1)\n");
    ide.press("ctrl+n alt+, ctrl+d")
        .shows("Variables")
        .click_on("untitled");
    assert_eq!(ide.lacks("Variables").type_text("x").text(), "x");
}

#[test]
fn a_selection_dragged_over_the_debugger_does_not_move_the_run() {
    let mut ide = Ide::on("skip\nskip\nskip\n");
    ide.press("ctrl+d").shows("step 0 of 3");
    let start = ide.find("skip");
    let bar = Position::new(25, ide.find("step 0").y);
    ide.send(vec![
        mouse(MouseAction::Press, start),
        mouse(MouseAction::Drag, bar),
    ]);
    ide.shows("step 0 of 3").click(bar).lacks("step 0 of 3");
}

#[test]
fn keys_wait_for_an_answer_but_not_for_ever() {
    let mut ide = Ide::on(SORT);
    ide.app
        .receive([key("alt+o"), key("x")], std::time::Instant::now());
    ide.app.update();
    assert!(ide.app.has_input() && ide.app.deadline().is_some());
    ide.send_after(TIMEOUT + Duration::from_secs(1), Vec::new());
    assert!(!ide.app.has_input());
}

#[test]
fn the_terminals_cursor_follows_the_choice_in_a_list() {
    let mut ide = Ide::on("var k := 1 + 2");
    for keys in ["ctrl+p down down", "esc alt+w down", "esc x ctrl+q down"] {
        ide.press(keys);
        assert_eq!(ide.cursor, Some(ide.find("►")), "{keys}");
    }
}
