//! What the editor knows about the program.

use ddlang::text::Lang;

use super::SORT;
use super::driver::{Ide, Setup, key, keys_of};

/// The sorting program with an error elsewhere, since nothing may depend on the file being right.
fn broken(from: &str, to: &str) -> Ide {
    assert!(SORT.contains(from));
    Ide::on(
        &(SORT.replacen(from, to, 1) + "fun half(x: int) ret r: int\n    r := x / / 2\nend fun\n"),
    )
}

#[test]
fn the_status_line_shows_the_type_under_the_cursor() {
    let ide = broken("a[j]", "$0a[j]");
    assert!(
        ide.status().contains("a: array[1..n] of T"),
        "{}",
        ide.screen()
    );
    assert!(ide.status().ends_with("5:12"));
}

#[test]
fn the_type_popup_has_the_doc_comment_and_gives_way_to_typing() {
    let mut ide = broken("smallest(a, i)", "$0smallest(a, i)");
    insta::assert_snapshot!(ide.press("ctrl+t").screen());
    assert!(ide.press("x").marked_text().contains("x$0smallest"));
}

#[test]
fn completion_comes_unasked_and_is_taken_only_with_tab() {
    let mut ide = broken("swap(a, i, smallest(a, i))", "print($0)");
    insta::assert_snapshot!(ide.type_text("sma").screen());
    assert!(ide.press("tab").text().contains("print(smallest"));
    assert!(
        ide.press("ctrl+z")
            .type_text("l\n")
            .text()
            .contains("print(smal\n")
    );
}

#[test]
fn completion_that_was_asked_for_is_taken_with_enter() {
    let mut ide =
        Ide::on("type P = tuple\n    first: int\n    second: int\nend tuple\nvar p: P\np.$0");
    assert!(
        ide.press("ctrl+space")
            .type_text("sd\n")
            .marked_text()
            .ends_with("p.second$0")
    );
}

#[test]
fn keys_typed_ahead_wait_for_the_command_before_them() {
    let mut ide = Ide::on("var counter := 0\nprint($0)");
    ide.send([keys_of("count"), vec![key("ctrl+space"), key("enter")]].concat());
    assert_eq!(ide.text(), "var counter := 0\nprint(counter)");
}

#[test]
fn typing_a_call_shows_its_parameters_with_their_modes() {
    let mut ide = Ide::on(&format!("{SORT}\n\n$0"));
    ide.resize(80, 12).type_text("sort(");
    assert!(
        ide.row(ide.cursor.unwrap().y - 1)
            .contains("in/out a: array[1..n] of T"),
        "{}",
        ide.screen()
    );
}

#[test]
fn definition_and_back() {
    let mut ide = broken("smallest(a, i)", "$0smallest(a, i)");
    assert!(ide.press("f12").marked_text().contains("fun $0smallest"));
    assert!(ide.press("alt+-").marked_text().contains("i, $0smallest"));
}

#[test]
fn a_definition_in_the_library_opens_it_to_be_read() {
    let mut ide = Ide::on("var s: Stack of int\ns := empty_stack()\n$0push(1, s)\n");
    let library = ide.press("alt+g").marked_text();
    assert!(library.contains("proc $0push"));
    assert_eq!(
        ide.press("x").shows("read but not changed").marked_text(),
        library
    );
    assert!(ide.press("alt+-").marked_text().contains("$0push(1, s)"));
}

#[test]
fn references_are_previewed_and_esc_goes_back() {
    let mut ide = broken("best := from", "best := $0from");
    insta::assert_snapshot!(ide.press("alt+u up").screen());
    assert!(ide.marked_text().contains("j := $0from + 1"));
    assert!(ide.press("esc").marked_text().contains("best := $0from"));
}

#[test]
fn rename_is_one_undo_and_refuses_a_keyword() {
    let mut ide = broken("best := from", "$0best := from");
    let before = ide.text();
    assert_eq!(
        ide.press("f2")
            .type_text("while\n")
            .shows("Rename")
            .shows("× ")
            .text(),
        before
    );
    assert_eq!(
        ide.press("ctrl+a").type_text("least\n").text(),
        before.replace("best", "least")
    );
    assert_eq!(ide.press("ctrl+z").text(), before);
}

#[test]
fn the_outline_goes_to_a_routine() {
    assert!(
        broken("", "")
            .press("alt+o")
            .type_text("half\n")
            .marked_text()
            .contains("fun $0half")
    );
}

#[test]
fn problems_are_listed_and_walked_in_a_circle() {
    let mut ide = broken("best := from", "best := frmo");
    assert!(ide.press("alt+n").marked_text().contains("$0frmo"));
    assert!(ide.press("alt+p").status().contains("15:"));
    insta::assert_snapshot!(ide.press("ctrl+e").screen());
    assert!(ide.press("enter").marked_text().contains("$0frmo"));
}

#[test]
fn a_quick_fix_mends_the_line() {
    let mut ide = Ide::on(&SORT.replace("best := from", "best := frmo$0"));
    assert_eq!(
        ide.shows("Alt+Enter fix")
            .press("alt+enter enter")
            .lacks("×")
            .text(),
        SORT
    );
}

#[test]
fn explain_shows_a_wrong_and_a_right_example() {
    Ide::on("print(nowhere)")
        .resize(80, 50)
        .press("alt+e")
        .shows("undefined-name")
        .shows("× Wrong")
        .shows("√ Right");
}

#[test]
fn a_derivation_is_walked_with_its_source_highlighted() {
    let mut ide = Ide::on("var k: int\nk := 0\n$0if k + 17 < 3 then skip fi\n");
    let plain = ide.press("alt+w").cell("k := 0").bg;
    insta::assert_snapshot!(ide.resize(120, 20).press("right").screen());
    assert_ne!(ide.cell("17").bg, plain);
    assert_ne!(ide.cell("17").bg, ide.cell("skip").bg);
    assert!(ide.press("enter").marked_text().contains("if $0k + 17"));
}

#[test]
fn a_derivation_starts_at_the_premise_that_fails() {
    let mut ide = Ide::on("var k: int\n$0k := 1 + true\n");
    assert!(
        ide.press("alt+w")
            .shows("a premise fails")
            .row_of("►")
            .contains('×')
    );
}

#[test]
fn a_judgement_too_long_for_its_row_is_shown_whole() {
    let mut ide = Ide::on_file("a.lam", "λ$0f. λx. f (f x)");
    ide.press("alt+w")
        .shows("a8=>((a4->a4)->")
        .resize(120, 30)
        .shows("a8=>((a4->a4)->");
}

#[test]
fn companion_languages_have_their_own_colours() {
    let ide = Ide::on_file(
        "a.bopl",
        "program let Int count; in begin writeln(count) end # note$0",
    );
    assert_eq!(ide.cell("program").fg, ide.cell("writeln").fg);
    assert!(
        ["Int", "count", "note"]
            .iter()
            .all(|text| ide.cell(text).fg != ide.cell("program").fg)
    );
}

#[test]
fn format_is_one_undo_and_leaves_a_broken_file_alone() {
    let ragged = SORT.replace("    ", " ");
    let mut ide = Ide::on(&ragged);
    assert!(
        ide.press("alt+shift+f")
            .text()
            .contains("\n    best := from\n")
    );
    assert_eq!(ide.press("ctrl+z").text(), ragged);
    assert_eq!(
        ide.paste(")").press("alt+shift+f").shows("syntax").text(),
        format!("){ragged}")
    );
}

#[test]
fn strict_checking_can_be_turned_on() {
    Ide::on("proc p(in k: int)\n    var x := k\n    print(x)\nend proc\n")
        .lacks("×")
        .command("strict")
        .shows("×");
}

#[test]
fn notes_are_checked_and_run_inside_their_fences() {
    let mut ide = Ide::on_file(
        "notes.md",
        &format!("# Sorting\n\nnot := code )\n\n```kotlin\n{SORT}$0```\n"),
    );
    ide.lacks("×")
        .press("ctrl+r")
        .paste("sort([2, 1])")
        .press("enter")
        .shows("a = [1, 2]");
    assert!(
        ide.paste("print(nowhere)\n")
            .row_of("print(nowhere)")
            .contains('×')
    );
}

#[test]
fn a_call_made_in_notes_means_the_attempt_under_the_cursor() {
    let attempt =
        |body: &str| format!("```\nfun f(x: int) ret r: int\n    {body}\nend fun\n```\n\n");
    let mut ide = Ide::on_file(
        "notes.md",
        &(attempt("$0r := x * 111") + &attempt("r := x * 101")),
    );
    ide.press("ctrl+r enter")
        .shows("555")
        .press("ctrl+end ctrl+r enter")
        .shows("505");
}

#[test]
fn a_derivation_covers_the_statement_and_starts_at_the_cursor() {
    let mut ide = Ide::on("var k: int\nk := 1 + $017\n");
    assert!(ide.press("alt+w").row_of("►").contains("⊢ 17 : int"));
    assert!(ide.press("left left").row_of("►").contains("⊢ k := 1 + 17"));
}

#[test]
fn a_long_header_leaves_room_for_what_the_call_fixes() {
    let ide = Ide::on(&format!("{SORT}print($0smallest([4, 2, 7], 1))\n"));
    assert!(
        ide.status().starts_with(" fun smallest(a: ") && ide.status().contains("T = int, n = 3"),
        "{}",
        ide.status()
    );
}

#[test]
fn a_skeleton_is_offered_before_its_keyword() {
    assert_eq!(
        Ide::on("")
            .type_text("whi")
            .lacks("procedure with")
            .press("tab")
            .marked_text(),
        "while $0 do\n    \nod"
    );
}

#[test]
fn the_menu_of_fixes_gives_way_to_typing() {
    assert_eq!(
        Ide::on("var total := 1\nprint(tota$0)")
            .press("alt+enter")
            .shows("Quick fix")
            .press("l")
            .text(),
        "var total := 1\nprint(total)"
    );
}

#[test]
fn a_list_with_ordinary_mistakes_is_mended_with_the_keys_on_the_screen() {
    let mut setup = Setup::new().opening("lista.dd", include_str!("fixtures/mistaken-list.dd"));
    setup.options.lang = Some(Lang::Es);
    let mut ide = setup.start();
    ide.shows("4 errores")
        .shows("Alt+N ir al problema")
        .press("alt+n")
        .shows("ayuda: dale uno antes");
    for _ in 0..4 {
        ide.shows("Alt+Enter corregir")
            .press("alt+enter enter alt+n");
    }
    ide.shows("^U tests")
        .press("ctrl+u")
        .shows("1 pasó, 0 fallaron");
    assert!(
        ide.text().contains("    n := 0\n    while")
            && ide.text().contains("    alloc(p)\n    p->valor")
    );
}

#[test]
fn what_a_completion_wrote_ahead_is_not_doubled_by_typing_it() {
    for (keys, expected) in [
        ("pri\t1)", "print(1)$0"),
        ("var a: arr\t1..3]", "var a: array[1..3]$0 of "),
        ("whi\tx\nskip", "while x do\n    skip$0\nod"),
        ("whi\tx do\nskip\nod", "while x do\n    skip\nod$0"),
        (
            "pro\tp(in k: int)\nskip",
            "proc p(in k: int)\n    skip$0\nend proc",
        ),
    ] {
        assert_eq!(Ide::on("").type_text(keys).marked_text(), expected);
    }
}

#[test]
fn the_type_popup_lists_the_operations_of_an_abstract_type() {
    Ide::on("var s: $0Stack of int\n")
        .press("ctrl+t")
        .shows("proc push(in e: T, in/out s: Stack of T)")
        .lacks("Link");
}
