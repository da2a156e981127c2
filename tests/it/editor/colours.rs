use std::ops::Range;

use ddlang::editor::Document;
use ddlang::editor::Language;

use super::{document, press};

/// Each coloured stretch as `Class:text`.
fn colours(document: &Document, lines: Range<usize>) -> Vec<String> {
    document
        .highlights(lines)
        .into_iter()
        .map(|it| format!("{:?}:{}", it.class, document.slice(it.range)))
        .collect()
}

#[track_caller]
fn has(document: &Document, line: usize, expected: &[&str]) {
    let found = colours(document, line..line + 1);
    assert!(
        expected.iter().all(|it| found.contains(&(*it).to_owned())),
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
