//! Keys, pastes, the mouse, and finding.

use std::time::Duration;

use ddlang::ide::Input;
use ddlang::ide::input::MouseAction;
use ddlang::platform::Host;

use super::SORT;
use super::driver::{Ide, Setup, keys_of, mouse};

#[test]
fn a_program_typed_key_by_key_is_that_program() {
    assert_eq!(Ide::on("").type_text(SORT).text(), SORT);
}

#[test]
fn a_program_sent_line_by_line_is_that_program() {
    let mut ide = Ide::on("");
    for line in SORT.lines() {
        ide.send(keys_of(line)).press("enter");
    }
    assert_eq!(ide.text(), SORT);
}

#[test]
fn enter_indents_and_closes_a_block() {
    assert_eq!(
        Ide::on("").type_text("while true do\nskip").marked_text(),
        "while true do\n    skip$0\nod"
    );
}

const RAGGED: &str = "if f(a then\n\t  x := \"[\n y\n\nwhile b do\n";

#[test]
fn a_paste_arrives_exactly_and_is_one_undo() {
    for events in [vec![Input::Paste(RAGGED.to_owned())], keys_of(RAGGED)] {
        let mut ide = Ide::on("");
        assert_eq!(
            ide.type_text("a ").send(events).text(),
            format!("a {RAGGED}")
        );
        assert_eq!(ide.press("ctrl+z").text(), "a ");
    }
}

#[test]
fn a_burst_that_arrives_in_pieces_is_still_one_paste() {
    let mut ide = Ide::on("");
    let long = RAGGED.repeat(10);
    for piece in [&long, "if a then", "\n"] {
        ide.send_after(Duration::from_millis(1), keys_of(piece));
    }
    assert_eq!(ide.text(), format!("{long}if a then\n"));
    assert_eq!(ide.press("ctrl+z").text(), "");
}

#[test]
fn selection_and_clipboard() {
    let mut ide = Ide::on("one two");
    assert_eq!(
        ide.press("ctrl+shift+right ctrl+x end ctrl+v").text(),
        " twoone"
    );
    assert_eq!(ide.host.paste(), "one");
    assert_eq!(ide.press("ctrl+a x ctrl+z ctrl+y").text(), "x");
}

#[test]
fn line_commands() {
    let mut ide = Ide::on("a\nb$0\n");
    assert_eq!(
        ide.press("alt+up ctrl+/ alt+shift+down").text(),
        "// b\n// b\na\n"
    );
    assert_eq!(ide.press("alt+k ctrl+a tab").text(), "    // b\n    a\n");
}

#[test]
fn the_mouse_selects_words_and_ranges() {
    let mut ide = Ide::on("alpha beta gamma");
    let beta = ide.find("beta");
    let gamma = ide.find("gamma");
    let down = |cell| mouse(MouseAction::Press, cell);
    assert_eq!(
        ide.send(vec![down(beta), down(beta)]).press("B").text(),
        "alpha B gamma"
    );
    ide.press("ctrl+z")
        .send(vec![down(beta), mouse(MouseAction::Drag, gamma)]);
    assert_eq!(ide.press("delete").text(), "alpha gamma");
}

#[test]
fn the_wheel_looks_away_and_a_key_comes_back() {
    let mut ide = Ide::on(&format!("{{ first }}\n{}", "skip\n".repeat(100)));
    let wheel = mouse(MouseAction::ScrollDown, ide.find("first"));
    ide.send(vec![wheel; 5])
        .lacks("first")
        .press("home")
        .shows("first");
}

#[test]
fn find_follows_the_typing_and_wraps() {
    let mut ide = Ide::on(SORT);
    ide.press("ctrl+f")
        .type_text("best")
        .shows("1 of 4")
        .press("up")
        .shows("4 of 4")
        .press("enter enter");
    insta::assert_snapshot!(ide.screen());
    ide.type_text("x").shows("no matches").press("esc");
    assert_eq!(ide.text(), SORT);
}

#[test]
fn replace_one_then_all_as_one_undo() {
    let mut ide = Ide::on("{ a b a b a }");
    assert_eq!(ide.press("ctrl+h a tab Z enter").text(), "{ Z b a b a }");
    assert_eq!(
        ide.press("alt+a").shows("replaced: 2").text(),
        "{ Z b Z b Z }"
    );
    assert_eq!(ide.press("esc ctrl+z").text(), "{ Z b a b a }");
}

#[test]
fn go_to_line_refuses_what_is_not_a_number() {
    let mut ide = Ide::on(SORT);
    assert!(ide.press("ctrl+g 5 enter").status().ends_with("5:9"));
    ide.press("ctrl+g x enter").shows("x is not a line number");
}

#[test]
fn esc_opens_the_palette_which_knows_both_languages() {
    let mut ide = Ide::on(SORT);
    insta::assert_snapshot!(ide.press("esc").screen());
    assert!(ide.type_text("deshacer").row_of("►").contains("Undo"));
    ide.press("esc").lacks("Commands");
}

#[test]
fn esc_and_a_letter_that_arrive_together_are_two_keys() {
    assert_eq!(
        Ide::on("").press("ctrl+p alt+ñ").lacks("Commands").text(),
        "ñ"
    );
}

#[test]
fn typing_on_the_welcome_screen_starts_a_file() {
    assert_eq!(
        Setup::new()
            .start()
            .type_text("skip")
            .shows("untitled ●")
            .text(),
        "skip"
    );
}
