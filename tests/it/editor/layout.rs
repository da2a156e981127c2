//! Wrapped rows and folds.

use ddlang::editor::Motion::{self, *};
use ddlang::editor::{Document, Row, editing, folding, lines, motion};
use fastrand::Rng;

use super::{document, press, shown};

const ROUTINES: &str = "\
proc first()
    if true then
        skip$0
    fi
end proc
proc second()
    skip
end proc
";

fn wrapped(fixture: &str, width: usize) -> Document {
    let mut document = document(fixture);
    document.wrap_width = Some(width);
    document
}

/// The rows, with `|` between them.
fn rows(document: &Document) -> String {
    let text_of = |row: Row| " ".repeat(row.indent) + &document.text().slice(row.bytes);
    let rows: Vec<String> = document.rows_from(0).map(text_of).collect();
    rows.join("|")
}

fn lines_in_view(document: &Document) -> Vec<usize> {
    document.rows_from(0).map(|row| row.line).collect()
}

fn go(document: &mut Document, motions: &[Motion]) -> String {
    for &step in motions {
        motion::move_cursor(document, step, false);
    }
    shown(document)
}

#[test]
fn lines_wrap_between_words_and_keep_their_indentation() {
    assert_eq!(rows(&wrapped("one two three\n\nx", 8)), "one two |three||x");
    assert_eq!(rows(&wrapped("  one two six", 8)), "  one |  two |  six");
    assert_eq!(rows(&wrapped("abcdefghij", 5)), "abcd|efgh|ij");
    assert_eq!(rows(&wrapped("漢字漢字", 6)), "漢字|漢字");
}

#[test]
fn up_and_down_go_by_rows_and_keep_their_column() {
    let mut document = wrapped("one tw$0o a b three\nsix seven", 8);
    assert_eq!(go(&mut document, &[Down]), "one two a b$0 three\nsix seven");
    assert_eq!(go(&mut document, &[Down]), "one two a b three$0\nsix seven");
    assert_eq!(
        go(&mut document, &[Up, Up]),
        "one tw$0o a b three\nsix seven"
    );
    assert_eq!(
        go(&mut document, &[LineEnd]),
        "one two a b three$0\nsix seven"
    );
}

#[test]
fn rows_cover_any_text_alike_in_both_directions() {
    let parts = [
        "word ", "x", " ", "\t", "漢", "e\u{301}", "🇦🇷", "\x1b", "\r\n", "\n",
    ];
    let mut rng = Rng::with_seed(1);
    for round in 0..24 {
        // Without the line ends, a line is long enough to be wrapped in pieces.
        let (kinds, count) = if round < 3 { (8, 3_000) } else { (10, 60) };
        let text: String = (0..count).map(|_| parts[rng.usize(..kinds)]).collect();
        let width = rng.usize(6..60);
        let document = wrapped(&text, width);
        let all: Vec<Row> = document.rows_from(0).collect();

        let pieces = all.iter().map(|row| &text[row.bytes.clone()]);
        assert_eq!(pieces.collect::<String>(), text.replace(['\r', '\n'], ""));
        for _ in 0..8 {
            let index = rng.usize(..all.len());
            let row = &all[index];
            let view = document.row_view(row);
            let last = view.offset_at(usize::MAX);
            assert!(view.column_of(last) < width, "{row:?} of {text:?}");
            assert_eq!(&document.row_at(last), row);
            assert_eq!(document.row_moved(last, -5), all[index.saturating_sub(5)]);
        }
    }
}

#[test]
fn the_innermost_block_folds_and_the_cursor_steps_over_it() {
    let mut document = document(ROUTINES);
    assert!(folding::toggle(&mut document));
    assert_eq!(lines_in_view(&document), [0, 1, 4, 5, 6, 7, 8]);
    assert!(shown(&document).contains("then$0"));
    assert!(go(&mut document, &[Right]).contains("fi\n$0end"));
    assert!(go(&mut document, &[Left]).contains("then$0"));
    assert!(go(&mut document, &[Down]).contains("fi\nend proc$0"));
    assert_eq!(folding::hidden_under(&document, 1), Some(2..4));

    go(&mut document, &[Up]);
    assert!(folding::toggle(&mut document));
    assert_eq!(lines_in_view(&document).len(), 9);
    go(&mut document, &[DocumentEnd]);
    assert!(!folding::toggle(&mut document));
}

#[test]
fn a_fold_follows_edits_around_it_and_opens_for_any_inside() {
    let folded = || {
        let mut document = document(ROUTINES);
        folding::toggle_all(&mut document);
        assert_eq!(lines_in_view(&document), [0, 5, 8]);
        document
    };
    let after = |edit: fn(&mut Document)| {
        let mut document = folded();
        edit(&mut document);
        lines_in_view(&document)
    };
    assert_eq!(after(|document| press(document, " x⌫⌫⌫")), [0, 5, 8]);
    assert_eq!(
        after(|document| editing::replace_range(document, 0..0, "\n")),
        [0, 1, 6, 9]
    );
    assert_eq!(
        after(|document| press(document, "\n")),
        [0, 1, 2, 3, 4, 5, 6, 9]
    );
    assert_eq!(
        after(|document| editing::delete(document, Right)),
        [0, 1, 2, 3, 4, 7]
    );
    assert_eq!(after(lines::delete_lines), [0, 1, 2, 3, 4, 7]);
    assert_eq!(
        after(|document| motion::go_to_line(document, 6)),
        [0, 5, 6, 7, 8]
    );
}
