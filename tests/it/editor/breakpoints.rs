use ddlang::editor::{Breakpoint, Direction, Document, Motion, editing, lines};

use super::{document, press};

fn marked(document: &Document) -> Vec<String> {
    document
        .breakpoints()
        .iter()
        .map(|breakpoint| document.text().line_text(breakpoint.line).trim().to_owned())
        .collect()
}

/// With a breakpoint on the line of `b`, checks the lines that have one after `action`, its undo
/// and its redo.
#[track_caller]
fn follows<T>(fixture: &str, action: impl FnOnce(&mut Document) -> T, expected: &[&str]) {
    let mut document = document(fixture);
    document.toggle_breakpoint(1);
    action(&mut document);
    assert_eq!(marked(&document), expected);
    while document.undo() {}
    assert_eq!(marked(&document), ["b"], "after undo");
    while document.redo() {}
    assert_eq!(marked(&document), expected, "after redo");
}

#[test]
fn a_breakpoint_stays_on_its_statement() {
    follows(
        "$0a\n  b\nc",
        |document| editing::paste(document, "x\ny\n"),
        &["b"],
    );
    follows("a\n  $0b\nc", |document| press(document, "\n"), &["b"]);
    follows(
        "a\n$0b\nc",
        |document| editing::paste(document, "x\n"),
        &["b"],
    );
    follows("a\n  b$0\nc", |document| press(document, "⌫z\ny"), &["z"]);
    follows(
        "a\n$0b\nc",
        |document| editing::delete(document, Motion::Left),
        &["ab"],
    );
    follows("a\n  b$0\nc", lines::toggle_comment, &["// b"]);
}

#[test]
fn it_moves_with_its_line_or_the_line_that_passes_it() {
    follows(
        "a\n  b$0\nc",
        |document| lines::move_lines(document, Direction::Forward),
        &["b"],
    );
    follows(
        "a\n  b\nc$0",
        |document| lines::move_lines(document, Direction::Backward),
        &["b"],
    );
}

#[test]
fn it_survives_a_new_text_for_the_whole_file() {
    follows(
        "a\n  b\nc",
        |document| editing::set_text(document, "x\n\ny\n    b\nz"),
        &["b"],
    );
    follows(
        "a\n  b\nc",
        |document| editing::set_text(document, "A\nB\nC"),
        &["B"],
    );
}

#[test]
fn it_goes_with_a_deleted_line_and_returns_with_it() {
    follows("a\n  b$0\nc", editing::cut, &[]);
    follows("a\n  b$0", lines::delete_lines, &[]);
}

#[test]
fn undo_does_not_set_or_remove_breakpoints() {
    let mut document = document("$0a\nb\nc");
    document.toggle_breakpoint(1);
    editing::paste(&mut document, "x\n");
    document.toggle_breakpoint(2);
    document.set_breakpoint(Breakpoint {
        line: 3,
        condition: Some("i = 2".to_owned()),
    });
    document.undo();
    assert_eq!(
        document.breakpoints(),
        [Breakpoint {
            line: 2,
            condition: Some("i = 2".to_owned())
        }]
    );
}
