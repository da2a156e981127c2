//! Opening, saving, quitting and recovering.

use ddlang::ide::Input;
use ddlang::platform::Files;

use super::SORT;
use super::driver::{Ide, Setup};

#[test]
fn a_missing_file_is_a_new_one() {
    let mut setup = Setup::new();
    setup.options.files.push(setup.path("new.dd"));
    let mut ide = setup.start();
    ide.shows("new file")
        .type_text("skip")
        .shows("new.dd ●")
        .press("ctrl+s")
        .lacks("●");
    assert_eq!(ide.setup.read("new.dd"), "skip");
}

#[test]
fn quitting_asks_about_each_modified_file() {
    let mut ide = Setup::new().opening("a.dd", "").opening("b.dd", "").start();
    insta::assert_snapshot!(ide.press("1 alt+. 2 ctrl+q").screen());
    assert!(!ide.press("d esc").app.has_quit());
    assert_eq!(ide.press("alt+,").text(), "1");
    assert!(ide.press("ctrl+q d enter").app.has_quit());
    assert_eq!(
        (ide.setup.read("a.dd"), ide.setup.read("b.dd")),
        (String::new(), "2".to_owned())
    );
    ide.abandon().start().lacks("Recover");
}

#[test]
fn a_failed_save_stays_modified_and_does_not_quit() {
    let mut ide = Ide::on_file("gone/a.dd", "");
    ide.setup.files.remove(&ide.setup.path("gone")).unwrap();
    ide.press("x ctrl+q enter")
        .shows("Not saved")
        .shows("a.dd ●");
    assert!(!ide.app.has_quit());
    ide.press("a")
        .paste("kept")
        .press("enter")
        .shows("saved kept.dd");
    assert_eq!(ide.setup.read("kept.dd"), "x");
}

#[test]
fn a_file_changed_outside_is_not_overwritten_without_asking() {
    let mut ide = Ide::on("old");
    ide.setup.write("a.dd", "theirs");
    ide.press("x ctrl+s")
        .shows("changed by another program")
        .press("enter");
    assert_eq!(ide.setup.read("a.dd"), "theirs");
    assert_eq!(ide.press("ctrl+s r up enter").text(), "theirs");
    ide.setup.write("a.dd", "theirs again");
    ide.press("ctrl+z ctrl+s down down enter");
    assert_eq!(ide.setup.read("a.dd"), "xold");
}

#[test]
fn coming_back_to_the_window_reloads_only_what_has_no_changes() {
    let mut ide = Ide::on("old");
    ide.setup.write("a.dd", "new");
    assert_eq!(ide.send(vec![Input::FocusGained]).text(), "new");
    ide.press("end x").setup.write("a.dd", "newer");
    assert_eq!(
        ide.send(vec![Input::FocusGained])
            .shows("saving will ask")
            .text(),
        "newx"
    );
}

#[test]
fn a_character_that_the_encoding_lacks_prompts() {
    let mut ide = Setup::new().opening("a.dd", b"{ a\xf1o }\r\n").start();
    ide.type_text("≤")
        .press("ctrl+s")
        .shows("≤ (line 1) does not exist in")
        .press("esc");
    assert_eq!(
        ide.setup.files.read(&ide.setup.path("a.dd")).unwrap(),
        b"{ a\xf1o }\r\n"
    );
    assert_eq!(ide.press("ctrl+s enter").setup.read("a.dd"), "≤{ año }\r\n");
}

#[test]
fn save_as_asks_before_replacing_another_file() {
    let mut ide = Ide::on("mine");
    ide.setup.write("b.dd", "other");
    ide.press("alt+s")
        .type_text("b.dd\n")
        .shows("b.dd already exists")
        .press("enter");
    assert_eq!(ide.setup.read("b.dd"), "other");
}

#[test]
fn the_picker_finds_programs_in_subfolders_and_creates_new_ones() {
    let mut ide = Ide::on("");
    for name in ["práctico 2/listas.dd", "photo.png", ".git/hidden.dd"] {
        ide.setup.write(name, "skip");
    }
    ide.press("ctrl+o")
        .lacks("photo")
        .lacks("hidden")
        .type_text("practlis\n");
    assert_eq!(ide.text(), "skip");
    assert_eq!(
        ide.press("ctrl+o").type_text("zeta.dd\n").row(0),
        " a.dd  listas.dd  zeta.dd"
    );
    assert_eq!(ide.click_on("listas.dd").text(), "skip");
}

#[test]
fn unsaved_texts_are_offered_back_with_or_without_a_name() {
    let mut ide = Ide::on("old");
    ide.type_text("new ").press("ctrl+n").type_text("nameless");
    let mut ide = ide.abandon().start();
    ide.shows("Recover unsaved work").press("enter enter");
    let mut texts = [ide.text(), ide.press("alt+.").text()];
    texts.sort();
    assert_eq!(texts, ["nameless", "new old"]);
    assert_eq!(ide.setup.read("a.dd"), "old");
}

#[test]
fn a_recovery_that_is_put_off_is_offered_again() {
    let mut ide = Ide::on("");
    ide.type_text("x");
    let mut ide = ide.abandon().start();
    assert_eq!(ide.press("esc").text(), "");
    ide.command("recover")
        .press("up enter")
        .command("recover")
        .shows("no unsaved work");
}

#[test]
fn breakpoints_and_calls_are_remembered_even_if_the_file_changes() {
    let mut ide = Ide::on(&SORT.replace("best := from", "$0best := from"));
    ide.press("ctrl+b ctrl+r")
        .paste("smallest([9, 8], 1)")
        .press("enter ctrl+q");
    ide.setup.write("a.dd", format!("\n{SORT}"));
    let mut ide = ide.abandon().start();
    assert!(ide.row_of("best := from").starts_with('●'));
    ide.press("ctrl+r").shows("smallest([9, 8], 1)");
}

#[test]
fn version_1_of_the_remembered_files_is_still_read() {
    let setup = Setup::new().opening("a.dd", SORT);
    let path = serde_json::to_string(&setup.path("a.dd")).unwrap();
    setup.write(
        "../state/files.json",
        include_str!("fixtures/files-v1.json").replace("\"PATH\"", &path),
    );
    setup
        .start()
        .shows("♦")
        .shows("pause if from = 2")
        .press("ctrl+r")
        .shows("sort([7, 7])");
}

#[test]
fn a_tilde_in_a_typed_path_is_the_home_folder() {
    let mut ide = Ide::on("mine");
    ide.press("alt+s").paste("~/copy.dd").press("enter");
    assert_eq!(ide.setup.read("../copy.dd"), "mine");
}

#[test]
fn the_command_line_can_name_a_place() {
    let opened_by = |arguments: &[&str]| {
        let mut setup = Setup::new();
        setup.write("a.dd", "one\naño\nthree");
        setup.write("b.dd:2", "odd\nname");
        for argument in arguments {
            let is_place = argument.starts_with('+');
            let path = if is_place {
                argument.into()
            } else {
                setup.path(argument)
            };
            setup.options.files.push(path);
        }
        setup.start().marked_text()
    };
    assert_eq!(opened_by(&["a.dd:2:3"]), "one\nañ$0o\nthree");
    assert_eq!(opened_by(&["a.dd:2:3:"]), "one\nañ$0o\nthree");
    assert_eq!(opened_by(&["a.dd:2"]), "one\n$0año\nthree");
    assert_eq!(opened_by(&["+3", "a.dd"]), "one\naño\n$0three");
    assert_eq!(opened_by(&["a.dd", "+99"]), "one\naño\n$0three");
    assert_eq!(opened_by(&["b.dd:2"]), "$0odd\nname");
}

#[test]
fn a_name_that_ends_in_no_known_extension_is_offered_one() {
    let mut ide = Setup::new().start();
    ide.type_text("skip").press("ctrl+s").type_text("ej1.2\n");
    ide.shows("Save as ej1.2.dd").press("enter").shows("saved");
    assert_eq!(ide.setup.read("ej1.2.dd"), "skip");

    ide.press("ctrl+n").type_text("1").press("ctrl+s");
    ide.type_text("ej1.b\n").press("down enter").shows("saved");
    assert_eq!(ide.setup.read("ej1.b"), "1");
}
