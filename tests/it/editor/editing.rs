use ddlang::diagnostic::{Code, Diagnostic};
use ddlang::editor::{Direction, Document, Motion};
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
    while document.is_modified() {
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
        |it| it.paste("if f(a then\r\tx\r\n"),
        "  if f(a then\n\tx\n$0\n",
    );
    check("a\r\n$1b$0", |it| it.paste("c\nd"), "a\r\nc\r\nd$0");
    check(
        "$0",
        |it| (it.type_burst("if (a\r", false), it.type_burst("b", true)),
        "if (a\nb$0",
    );
}

#[test]
fn cut_takes_the_selection_or_the_line() {
    check("a$1bc$0d", |it| assert_eq!(it.cut(), "bc"), "a$0d");
    check("a\nb$0c\nd", |it| assert_eq!(it.cut(), "bc\n"), "a\n$0d");
}

#[test]
fn deletion_goes_by_graphemes_words_and_whole_line_ends() {
    check("ae\u{301}$0", |it| it.delete(Motion::Left), "a$0");
    check("a\r\n$0b", |it| it.delete(Motion::Left), "a$0b");
    check("a$0\r\nb", |it| it.delete(Motion::Right), "a$0b");
    check("x := año_1 $0", |it| it.delete(Motion::WordLeft), "x := $0");
}

#[test]
fn lines_move_with_their_selection_and_leave_line_ends_in_place() {
    check(
        "a\r\nb\nc$0c",
        |it| it.move_lines(Direction::Backward),
        "a\r\nc$0c\nb",
    );
    check(
        "$1a\nb\n$0c\n",
        |it| it.move_lines(Direction::Forward),
        "c\n$1a\nb\n$0",
    );
    check(
        "a\nb$0\n",
        |it| it.move_lines(Direction::Forward),
        "a\nb$0\n",
    );
    check("a$0\nb", |it| it.move_lines(Direction::Backward), "a$0\nb");
}

#[test]
fn lines_are_duplicated_deleted_and_indented() {
    check("a\nb$0c", Document::duplicate_lines, "a\nbc\nb$0c");
    check("a\nb$0c", Document::delete_lines, "a$0");
    check(
        "$1a\n\nb\n$0c",
        Document::indent_lines,
        "$1    a\n\n    b\n$0c",
    );
    check(
        "a\n$1    b\n      c\n\td$0",
        Document::dedent_lines,
        "a\n$1b\n    c\nd$0",
    );
}

#[test]
fn comments_toggle() {
    check(
        "$1  a\n\n    b$0",
        Document::toggle_comment,
        "$1  // a\n\n  //   b$0",
    );
    check(
        "$1  // a\n\n  //b$0",
        Document::toggle_comment,
        "$1  a\n\n  b$0",
    );
    check("$1// a\nb$0", Document::toggle_comment, "$1// // a\n// b$0");
}

#[test]
fn edits_apply_as_one_step_and_those_that_do_not_fit_are_left_out() {
    let rename = [
        Edit::replace(span(5, 6), "total"),
        Edit::replace(span(0, 1), "total"),
    ];
    check(
        "s := s + $01",
        |it| it.apply_edits(&rename),
        "total := total + $01",
    );
    let foreign = Edit::replace(Span::new(FileId::ENTRY, 0, 2), "x");
    let bad = [
        Edit::replace(span(1, 2), "x"),
        Edit::replace(span(3, 99), "x"),
        foreign,
    ];
    check("$0ñu", |it| assert!(!it.apply_edits(&bad)), "$0ñu");
}

#[test]
fn a_new_text_keeps_the_cursor_near() {
    check(
        "á:=1\nb$0:=2\nc:=é",
        |it| it.set_text("à := 1\nb := 2\nc := ĩ"),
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
    document.paste("skip\n");
    assert!(document.set_diagnostics(checked, vec![diagnostic]));
    let found = &document.diagnostics_on(1)[0];
    assert_eq!(
        (
            found.span,
            found.related[0].span,
            found.fixes[0].edits[0].span
        ),
        (span(10, 11), span(5, 6), span(10, 11))
    );
    assert!(document.diagnostics_on(0).is_empty());
    document.undo();
    assert_eq!(document.diagnostics()[0].span, span(5, 6));
    document.replace_range(5..6, "zz");
    assert_eq!(document.diagnostics()[0].span, span(5, 7));
    assert!(document.diagnostics()[0].fixes.is_empty());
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
    let anywhere = random.usize(..document.text().len_bytes() + 3);
    match random.u8(..26) {
        0..3 => document.move_cursor(motion, random.bool()),
        3 => document.move_to(anywhere, random.bool()),
        4 => document.delete(motion),
        5 => document.paste("x\r\n\u{301}é\r"),
        6 => document.move_lines(direction),
        7 => document.toggle_comment(),
        8 => document.dedent_lines(),
        9 => document.duplicate_lines(),
        10 => document.delete_lines(),
        11 => drop(document.undo()),
        12 => drop(document.redo()),
        13 => document.toggle_breakpoint(document.line_of(anywhere)),
        14 => document.select_word(anywhere),
        16 => document.type_burst(" fi)\rod", random.bool()),
        15 => document.expand_selection(),
        _ => press(document, KEYS[random.usize(..KEYS.len())]),
    }
}

const START: &str = "proc p()\r\n\tñ := 1\r\r\nend proc\n";

#[test]
fn any_run_of_commands_can_be_undone_and_redone_and_colours_as_a_fresh_document() {
    for seed in 0..40 {
        let (mut document, mut random) = (document(START), fastrand::Rng::with_seed(seed));
        for _ in 0..150 {
            act(&mut document, &mut random);
            document.column_of(document.cursor());
        }
        while document.redo() {}
        let end = text(&document);
        assert_eq!(
            document.highlights(0..999),
            super::document(&end).highlights(0..999),
            "seed {seed}"
        );
        while document.undo() {}
        assert_eq!(
            (text(&document).as_str(), document.is_modified()),
            (START, false),
            "seed {seed}"
        );
        while document.redo() {}
        assert_eq!(text(&document), end, "seed {seed}");
    }
}

#[test]
fn nothing_changes_a_read_only_document() {
    let (mut document, mut random) = (document(START), fastrand::Rng::with_seed(1));
    press(&mut document, "a");
    document.read_only = true;
    (0..500).for_each(|_| act(&mut document, &mut random));
    document.move_to(0, false);
    assert_eq!(shown(&document), format!("$0a{START}"));
}
