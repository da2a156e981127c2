use std::ops::Range;

use ddlang::editor::{Document, Language};

use super::{document, press};

/// Each coloured stretch as `Class:text`.
fn colours(document: &Document, lines: Range<usize>) -> Vec<String> {
    let highlights = document.syntax().highlights(lines).into_iter();
    highlights
        .map(|highlight| {
            format!(
                "{:?}:{}",
                highlight.class,
                document.text().slice(highlight.range)
            )
        })
        .collect()
}

#[track_caller]
fn has(document: &Document, line: usize, expected: &[&str]) {
    let found = colours(document, line..line + 1);
    assert!(
        expected
            .iter()
            .all(|wanted| found.iter().any(|colour| colour == wanted)),
        "{found:?}"
    );
}

#[test]
fn names_are_coloured_by_their_role() {
    let document =
        document("fun f(a: T) ret r: int\n  r := min(p->end, 2) min 'c' {- x -}\nend fun");
    has(
        &document,
        0,
        &[
            "Keyword:fun",
            "Function:f",
            "Parameter:a",
            "Type:T",
            "Punctuation:(",
        ],
    );
    has(
        &document,
        1,
        &[
            "Variable:r",
            "Operator::=",
            "Function:min",
            "Field:end",
            "Number:2",
            "Keyword:min",
        ],
    );
    has(&document, 1, &["String:'c'", "Comment:{- x -}"]);
    has(&document, 2, &["Keyword:end", "Keyword:fun"]);
}

#[test]
fn a_broken_program_keeps_its_colours() {
    let document = document(
        "proc p(\n  while x < {\n    if then 3 := ) fi\n  }\n  od od\nend proc\nfun g() end fun",
    );
    has(
        &document,
        2,
        &["Keyword:if", "Keyword:then", "Number:3", "Keyword:fi"],
    );
    has(&document, 4, &["Keyword:od"]);
    has(&document, 6, &["Function:g"]);
}

#[test]
fn a_comment_opened_far_above_reaches_the_view() {
    let mut document = document(&format!(
        "$0{}-}} skip",
        "proc p()\n  skip\nend proc\n".repeat(200)
    ));
    has(&document, 300, &["Keyword:proc"]);
    press(&mut document, "{-");
    let inside = colours(&document, 300..301);
    assert!(
        matches!(&inside[..], [only] if only.starts_with("Comment:")),
        "{inside:?}"
    );
    has(&document, 600, &["Keyword:skip"]);
    document.undo();
    has(&document, 300, &["Keyword:proc"]);
}

#[test]
fn a_very_long_routine_is_coloured_throughout() {
    let document = document(&format!(
        "proc p()\n{}end proc",
        "  if a then\n    x := 1\n  fi\n".repeat(150)
    ));
    for line in (1..451).step_by(3) {
        has(&document, line, &["Keyword:if", "Keyword:then"]);
        has(&document, line + 2, &["Keyword:fi"]);
    }
}

#[test]
fn notes_colour_their_fences_only() {
    let notes = Document::new(
        "# Title\nif {\n```dd\nif a then skip fi\n```\n```c\nif (a)\n```\n",
        Language::Markdown,
    );
    has(&notes, 0, &["Heading:# Title"]);
    has(&notes, 3, &["Keyword:if", "Keyword:fi"]);
    assert!(colours(&notes, 1..2).is_empty() && colours(&notes, 6..7).is_empty());
}

#[test]
fn a_comment_of_several_lines_after_then_is_a_comment() {
    let document = document("if a then {\n  nothing to do while it is empty\n}\n  skip\nfi");
    let inside = colours(&document, 1..2);
    assert!(
        matches!(&inside[..], [only] if only.starts_with("Comment:{")),
        "{inside:?}"
    );
    has(&document, 3, &["Keyword:skip"]);
}

#[test]
fn a_comment_left_open_in_one_fence_does_not_reach_the_next() {
    let notes = Document::new(
        "```dd\nskip {- open\n```\n```dd\nif a then skip fi\n```\n",
        Language::Markdown,
    );
    has(&notes, 4, &["Keyword:if", "Keyword:fi"]);
}

#[test]
fn a_text_too_large_for_a_tree_is_still_coloured() {
    let lines = 150_000;
    let document = document(&"if a then x := 1 fi\n".repeat(lines));
    has(
        &document,
        lines - 1,
        &["Keyword:if", "Variable:x", "Number:1"],
    );
}
