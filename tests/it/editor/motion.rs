use ddlang::editor::Motion::{self, *};
use ddlang::editor::{Document, editing, motion};

use super::{check, document};

#[track_caller]
fn moves(before: &str, motions: &[Motion], after: &str) {
    let move_all = |document: &mut Document| {
        for &each in motions {
            motion::move_cursor(document, each, false);
        }
    };
    check(before, move_all, after);
}

#[track_caller]
fn matches(fixture: &str, expected: &str) {
    let document = document(fixture);
    let text = document.text();
    let keywords = document.syntax().matching(document.cursor()).into_iter();
    let found = keywords.map(|bytes| {
        format!(
            "{}@{}",
            text.slice(bytes.clone()),
            text.line_of(bytes.start)
        )
    });
    assert_eq!(found.collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn sideways_by_graphemes_and_words() {
    moves(
        "$0e\u{301}👩‍💻\r\nb",
        &[Right, Right, Right],
        "e\u{301}👩‍💻\r\n$0b",
    );
    moves("e\u{301}👩‍💻\r\n$0b", &[Left, Left], "e\u{301}$0👩‍💻\r\nb");
    moves(
        "$0año_1 := a[i]",
        &[WordRight, WordRight],
        "año_1 :=$0 a[i]",
    );
    moves("a\n  b$0", &[WordLeft, WordLeft, WordLeft], "a$0\n  b");
    moves("a$1bc$0d", &[Left], "a$0bcd");
    moves(
        "$0",
        &[
            Left, Right, Up, Down, WordLeft, WordRight, BlockUp, BlockDown, Matching,
        ],
        "$0",
    );
}

#[test]
fn vertical_motion_remembers_its_column() {
    moves("abcde$0f\nx\n\t漢字", &[Down, Down], "abcdef\nx\n\t$0漢字");
    moves(
        "abcde$0f\nx\n\t漢字",
        &[Down, Down, Up, Up],
        "abcde$0f\nx\n\t漢字",
    );
    moves("a$0a\nbb\ncc", &[PageDown(9)], "aa\nbb\nc$0c");
    moves("aa\nbb\nc$0c", &[PageUp(2), Up], "$0aa\nbb\ncc");
}

#[test]
fn by_lines_and_blocks() {
    moves("  a$0b", &[LineStart], "  $0ab");
    moves("  a$0b", &[LineStart, LineStart], "$0  ab");
    moves(
        "$0a\nb\n\n\nc\n\nd",
        &[BlockDown, BlockDown],
        "a\nb\n\n\nc\n$0\nd",
    );
    moves("a\n\nb\nc$0", &[BlockUp], "a\n$0\nb\nc");
    check(
        "$0a\nb",
        |document| motion::go_to_line(document, 99),
        "a\n$0b",
    );
}

#[test]
fn selecting() {
    check(
        "a$0b\nc",
        |document| motion::move_cursor(document, DocumentEnd, true),
        "a$1b\nc$0",
    );
    check(
        "x := suma_2 + 1",
        |document| motion::select_word(document, 7),
        "x := $1suma_2$0 + 1",
    );
    check(
        "a\nb\nc",
        |document| motion::select_line(document, 1),
        "a\n$1b\n$0c",
    );
    check("e\u{301}x", |document| document.move_to(1), "e\u{301}$0x");
    check("a\r\nb", |document| document.move_to(2), "a$0\r\nb");
}

#[test]
fn the_selection_grows_by_syntax() {
    let mut document = document("skip\nproc p()\n  x := a[i$0j + 1] * 2\nend proc");
    let steps = [(); 5].map(|()| {
        motion::expand_selection(&mut document);
        editing::copy(&document)
    });
    assert_eq!(
        steps,
        [
            "ij",
            "ij + 1",
            "a[ij + 1]",
            "a[ij + 1] * 2",
            "x := a[ij + 1] * 2"
        ]
    );
}

#[test]
fn the_words_of_a_block_match() {
    matches(
        "$0if a then\nif b then skip fi\nelse // fi\nend if",
        "if@0 then@0 else@2 end if@3",
    );
    matches("while a do\ndo b -> skip od\nod$0", "while@0 do@0 od@2");
    matches("fun f()\nif a then\nend $0fun", "fun@0 end fun@2");
    matches("f(a[1], ')',\n2$0)", "(@0 )@1");
    matches("for i := 1 to n do\n$0if a then\nod", "");
    moves("$0do a -> skip od", &[Matching], "do a -> skip $0od");
}

#[test]
fn else_if_matches_as_the_number_of_closers_says() {
    matches(
        "if a then\nelse if b then\n$0fi",
        "if@0 then@0 else@1 if@1 then@1 fi@2",
    );
    matches("if a then\nelse if b then\n$0fi\nfi", "if@1 then@1 fi@2");
}
