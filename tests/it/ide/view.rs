//! Wrapping, folding, and two files side by side.

use ddlang::ide::input::MouseAction::{Drag, Press, ScrollDown};
use ratatui::layout::Position;

use super::SORT;
use super::driver::{Ide, Setup, mouse};

fn words(count: usize) -> String {
    (0..count).map(|nth| format!("w{nth} ")).collect()
}

#[test]
fn notes_are_wrapped_and_programs_are_not_unless_asked() {
    let line = format!("// {}last\n", words(40));
    Ide::on_file("a.md", &line)
        .shows("last")
        .press("alt+z")
        .lacks("last");
    Ide::on(&line).lacks("last").press("alt+z").shows("last");

    let setup = Setup::new().opening("a.dd", &line);
    setup.write("../config/settings.toml", "soft-wrap = true");
    setup.start().shows("last");
}

#[test]
fn the_mouse_and_the_search_find_their_place_in_a_wrapped_line() {
    let mut ide = Ide::on_file("a.md", &words(3_000));
    ide.click_on("w50 ");
    assert!(ide.marked_text().contains(" $0w50 "));
    let end = ide.find("w90 ");
    ide.send(vec![mouse(Press, ide.find("w52 ")), mouse(Drag, end)]);
    assert!(ide.press("delete").marked_text().contains("w51 $0w90 "));

    ide.press("ctrl+f")
        .paste("w2500")
        .press("esc left")
        .lacks("w51 ");
    assert_eq!(ide.cursor, Some(ide.find("w2500 ")));
    let second_row = ide.row(2);
    assert_eq!(ide.press("pagedown pageup").row(2), second_row);
    let fourth_row = ide.row(4);
    assert_eq!(ide.send(vec![mouse(ScrollDown, end)]).row(1), fourth_row);
}

#[test]
fn a_wrapped_line_has_its_mark_first_and_its_message_last() {
    let mut ide = Ide::on(&format!("var total := {}nope\n", "1 + ".repeat(18)));
    ide.press("alt+z");
    assert!(ide.row(1).starts_with(" ×  1 var total"));
    assert!(
        ide.row(2).contains("nope ◄ nope is not"),
        "{}",
        ide.screen()
    );
}

#[test]
fn a_fold_shows_its_size_and_its_errors_and_opens_for_them() {
    let mut ide = Ide::on(&SORT.replace("swap(a, i,", "swap(a, k,"));
    ide.press("alt+shift+y")
        .lacks("swap(")
        .lacks("best := from");
    insta::assert_snapshot!(ide.screen());
    ide.press("alt+n").shows("swap(").lacks("best := from");
    ide.click_on("5 lines").shows("best := from");
    ide.press("alt+y")
        .lacks("swap(")
        .click_on("+    for")
        .shows("swap(");
}

#[test]
fn the_search_and_the_debugger_open_a_fold() {
    let mut ide = Ide::on(&format!("{SORT}var v := [2, 1]\nsort(v)\n"));
    ide.press("alt+shift+y ctrl+f")
        .paste("a[j]")
        .shows("best := from");
    ide.lacks("for i := 1").press("esc ctrl+d s s");
    assert!(ide.row_of("for i := 1").contains('►'));
}

#[test]
fn two_files_share_the_screen_and_each_keeps_its_side() {
    let long: String = (1..=60).map(|nth| format!("print({nth})\n")).collect();
    let setup = Setup::new().opening("a.dd", long);
    let mut ide = setup
        .opening("b.md", words(30) + "\n```ddlang\nvar x := oops\n```")
        .start();
    ide.press("alt+2").type_text("Right ");
    insta::assert_snapshot!(ide.screen());

    let on_left = Position::new(10, 5);
    ide.send(vec![mouse(ScrollDown, on_left)]).lacks("print(1)");
    assert!(ide.text().starts_with("Right"));
    assert!(
        ide.click_on("print(9)")
            .marked_text()
            .contains("$0print(9)")
    );
    assert!(ide.find("print(9)").x < 40 && ide.find("Right").x > 40);

    ide.press("ctrl+d").lacks("Right").press("q").shows("Right");
    ide.press("ctrl+n").type_text("third").shows("Right");
    assert!(ide.lacks("print(9)").find("third").x < 40);
    assert!(ide.press("alt+1").text().starts_with("Right"));
    assert_eq!(ide.press("ctrl+s ctrl+w").lacks("Right").text(), "third");
}

#[test]
fn the_file_to_show_beside_is_asked_for_only_among_several() {
    let mut ide = Ide::on("skip\n");
    ide.press("alt+2").shows("open another file first");
    ide.press("ctrl+n").type_text("1").press("ctrl+n alt+2");
    ide.shows("File to show beside")
        .paste("a.dd")
        .press("enter");
    ide.shows(" untitled ─").press("alt+2").lacks("═");
}

#[test]
fn a_resize_keeps_what_is_being_read_in_view() {
    let source = "proc down(in k: nat)\n    down(k - 1)\nend proc\nprint(1)\ndown(9)\n";
    let mut ide = Ide::on(source);
    ide.resize(120, 50).press("ctrl+r").shows("× line 2:");
    ide.resize(50, 14).shows("× line 2:");

    let mut ide = Ide::on(&format!("{}oops()\n", "skip\n".repeat(30)));
    ide.send(vec![mouse(ScrollDown, Position::new(9, 9)); 8]);
    ide.shows("oops").resize(60, 12).shows("oops");

    let mut ide = Ide::on(&format!(
        "{}var one := 1\nprint($0one)\n",
        "skip\n".repeat(30)
    ));
    ide.resize(80, 50).press("ctrl+t").shows(" Type ");
    ide.resize(80, 14).shows(" Type ");
}
