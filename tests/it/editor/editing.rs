use ddlang::diagnostic::{Code, Diagnostic};
use ddlang::editor::{
    Diagnostics, Direction, Document, Motion, Storage, editing, lines, motion, typing,
};
use ddlang::text::{Edit, FileId, Span, Text};

use super::{check, document, press, shown, text};

fn span(start: u32, end: u32) -> Span {
    Span::new(FileId::MAIN, start, end)
}

#[test]
fn undo_goes_by_words_and_modified_follows_it() {
    let mut document = document("");
    press(&mut document, "one two\nthree⌫⌫");
    let mut states = Vec::new();
    while Storage::default().is_modified(&document) {
        assert!(document.undo());
        states.push(text(&document));
    }
    assert_eq!(states, ["one two\nthree", "one two", "one", ""]);
    assert!(!document.undo());
    document.redo();
    press(&mut document, "!");
    assert!(!document.redo());
}

#[test]
fn a_paste_arrives_exactly_as_one_step() {
    check(
        "  $0\n",
        |document| editing::paste(document, "if f(a then\r\tx\r\n"),
        "  if f(a then\n\tx\n$0\n",
    );
    check(
        "a\r\n$1b$0",
        |document| editing::paste(document, "c\nd"),
        "a\r\nc\r\nd$0",
    );
    let in_two_bursts = |document: &mut Document| {
        typing::type_burst(document, "if (a\r", false);
        typing::type_burst(document, "b", true);
    };
    check("$0", in_two_bursts, "if (a\nb$0");
}

#[test]
fn cut_takes_the_selection_or_the_line() {
    assert_eq!(editing::copy(&document("a$1bc$0d")), "bc");
    check("a$1bc$0d", editing::cut, "a$0d");
    assert_eq!(editing::copy(&document("a\nb$0c\nd")), "bc\n");
    check("a\nb$0c\nd", editing::cut, "a\n$0d");
}

#[test]
fn deletion_goes_by_graphemes_words_and_whole_line_ends() {
    check(
        "ae\u{301}$0",
        |document| editing::delete(document, Motion::Left),
        "a$0",
    );
    check(
        "a\r\n$0b",
        |document| editing::delete(document, Motion::Left),
        "a$0b",
    );
    check(
        "a$0\r\nb",
        |document| editing::delete(document, Motion::Right),
        "a$0b",
    );
    check(
        "x := año_1 $0",
        |document| editing::delete(document, Motion::WordLeft),
        "x := $0",
    );
}

#[test]
fn lines_move_with_their_selection_and_leave_line_ends_in_place() {
    check(
        "a\r\nb\nc$0c",
        |document| lines::move_lines(document, Direction::Backward),
        "a\r\nc$0c\nb",
    );
    check(
        "$1a\nb\n$0c\n",
        |document| lines::move_lines(document, Direction::Forward),
        "c\n$1a\nb\n$0",
    );
    check(
        "a\nb$0\n",
        |document| lines::move_lines(document, Direction::Forward),
        "a\nb$0\n",
    );
    check(
        "a$0\nb",
        |document| lines::move_lines(document, Direction::Backward),
        "a$0\nb",
    );
}

#[test]
fn lines_are_duplicated_deleted_and_indented() {
    check("a\nb$0c", lines::duplicate_lines, "a\nbc\nb$0c");
    check("a\nb$0c", lines::delete_lines, "a$0");
    check(
        "$1a\n\nb\n$0c",
        lines::indent_lines,
        "$1    a\n\n    b\n$0c",
    );
    check(
        "a\n$1    b\n      c\n\td$0",
        lines::dedent_lines,
        "a\n$1b\n    c\nd$0",
    );
}

#[test]
fn comments_toggle() {
    check(
        "$1  a\n\n    b$0",
        lines::toggle_comment,
        "$1  // a\n\n  //   b$0",
    );
    check(
        "$1  // a\n\n  //b$0",
        lines::toggle_comment,
        "$1  a\n\n  b$0",
    );
    check("$1// a\nb$0", lines::toggle_comment, "$1// // a\n// b$0");
}

#[test]
fn edits_apply_as_one_step_and_those_that_do_not_fit_are_left_out() {
    let rename = [
        Edit::replace(span(5, 6), "total"),
        Edit::replace(span(0, 1), "total"),
    ];
    check(
        "s := s + $01",
        |document| editing::apply_edits(document, &rename),
        "total := total + $01",
    );
    let foreign = Edit::replace(Span::new(FileId::ENTRY, 0, 2), "x");
    let bad = [
        Edit::replace(span(1, 2), "x"),
        Edit::replace(span(3, 99), "x"),
        foreign,
    ];
    check(
        "$0ñu",
        |document| editing::apply_edits(document, &bad),
        "$0ñu",
    );
}

#[test]
fn a_new_text_keeps_the_cursor_near() {
    check(
        "á:=1\nb$0:=2\nc:=é",
        |document| editing::set_text(document, "à := 1\nb := 2\nc := ĩ"),
        "à := 1\nb$0 := 2\nc := ĩ",
    );
}

#[test]
fn diagnostics_follow_their_text_even_when_they_arrive_late() {
    let mut document = document("$0x := y");
    let checked = document.version();
    let diagnostic = Diagnostic::error(Code::UndefinedName, span(5, 6), Text::default())
        .with_related(span(0, 1), Text::default())
        .with_fix(Text::default(), [Edit::replace(span(5, 6), "x")]);
    editing::paste(&mut document, "skip\n");
    let mut diagnostics = Diagnostics::default();
    diagnostics.replace(checked, vec![diagnostic], document.changes());
    let found = &diagnostics.on_lines(1..2, document.text())[0];
    assert_eq!(
        (
            found.span,
            found.related[0].span,
            found.fixes[0].edits[0].span
        ),
        (span(10, 11), span(5, 6), span(10, 11))
    );
    assert!(diagnostics.on_lines(0..1, document.text()).is_empty());
    document.undo();
    diagnostics.catch_up(document.changes());
    assert_eq!(diagnostics.all()[0].span, span(5, 6));
    editing::replace_range(&mut document, 5..6, "zz");
    diagnostics.catch_up(document.changes());
    assert_eq!(diagnostics.all()[0].span, span(5, 7));
    assert!(diagnostics.all()[0].fixes.is_empty());
}

/// One of everything that a user can do, chosen at random.
fn act(document: &mut Document, random: &mut fastrand::Rng) {
    use Motion::*;
    const KEYS: [&str; 20] = [
        "if a then",
        "fi",
        "od",
        "for i := 1 to 2 do",
        "end fun",
        "fun f(",
        ")",
        "[",
        "{-",
        "-}",
        "\"",
        "\n",
        "\n",
        "\t",
        " ",
        "⌫",
        "⌫⌫⌫",
        "e\u{301}",
        "漢",
        "\u{200b}",
    ];
    let motions = [
        Left, Right, WordLeft, WordRight, Up, Down, BlockUp, BlockDown, LineStart, LineEnd,
        Matching,
    ];
    let motion = motions[random.usize(..motions.len())];
    let direction = if random.bool() {
        Direction::Forward
    } else {
        Direction::Backward
    };
    let anywhere = random.usize(..document.text().end() + 3);
    match random.u8(..26) {
        0..3 => motion::move_cursor(document, motion, random.bool()),
        3 if random.bool() => document.extend_to(anywhere),
        3 => document.move_to(anywhere),
        4 => editing::delete(document, motion),
        5 => editing::paste(document, "x\r\n\u{301}é\r"),
        6 => lines::move_lines(document, direction),
        7 => lines::toggle_comment(document),
        8 => lines::dedent_lines(document),
        9 => lines::duplicate_lines(document),
        10 => lines::delete_lines(document),
        11 => drop(document.undo()),
        12 => drop(document.redo()),
        13 => document.toggle_breakpoint(document.text().line_of(anywhere)),
        14 => motion::select_word(document, anywhere),
        16 => typing::type_burst(document, " fi)\rod", random.bool()),
        15 => motion::expand_selection(document),
        _ => press(document, KEYS[random.usize(..KEYS.len())]),
    }
}

const START: &str = "proc p()\r\n\tñ := 1\r\r\nend proc\n";

#[test]
fn any_run_of_commands_can_be_undone_and_redone_and_colours_as_a_fresh_document() {
    for seed in 0..40 {
        let mut document = document(START);
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..150 {
            act(&mut document, &mut random);
            // A frame brings the syntax tree up to date.
            document.column_of(document.cursor());
            document.syntax().highlights(0..999);
        }
        while document.redo() {}
        let end = text(&document);
        assert_eq!(
            document.syntax().highlights(0..999),
            super::document(&end).syntax().highlights(0..999),
            "seed {seed}"
        );
        while document.undo() {}
        assert_eq!(
            (
                text(&document).as_str(),
                Storage::default().is_modified(&document)
            ),
            (START, false),
            "seed {seed}"
        );
        while document.redo() {}
        assert_eq!(text(&document), end, "seed {seed}");
    }
}

#[test]
fn nothing_changes_a_read_only_document() {
    let mut document = document(START);
    let mut random = fastrand::Rng::with_seed(1);
    press(&mut document, "a");
    document.read_only = true;
    for _ in 0..500 {
        act(&mut document, &mut random);
    }
    document.move_to(0);
    assert_eq!(shown(&document), format!("$0a{START}"));
}

#[test]
fn a_lone_carriage_return_ends_a_line_and_enter_writes_another() {
    let mut document = document("proc p()\r  if a then$0\rend proc\r");
    press(&mut document, "\nskip");
    assert_eq!(
        text(&document),
        "proc p()\r  if a then\r    skip\r  fi\rend proc\r"
    );
    assert_eq!(document.cursor_line(), 2);
}
