//! Commands on the whole lines that the selection touches.

use std::ops::Range;

use super::history::EditKind;
use super::typing::{indent_unit, last_level};
use super::{Direction, Document, Selection, TextBuffer, editing};

/// Swaps the selected lines with the one above or below.
pub fn move_lines(document: &mut Document, direction: Direction) {
    let text = document.text();
    let lines = selected_lines(document);
    // The empty line after a final line end is not a line to swap with.
    let ends_in_line_end = text.line_range(text.last_line()).is_empty();
    let line_count = text.line_count() - usize::from(ends_in_line_end);
    let (affected, new_first) = match direction {
        Direction::Backward if lines.start > 0 && lines.end <= line_count => {
            (lines.start - 1..lines.end, lines.start - 1)
        }
        Direction::Forward if lines.end < line_count => {
            (lines.start..lines.end + 1, lines.start + 1)
        }
        _ => return,
    };
    let mut contents: Vec<_> = affected.clone().map(|line| text.line_text(line)).collect();
    match direction {
        Direction::Backward => contents.rotate_left(1),
        Direction::Forward => contents.rotate_right(1),
    }
    // Line ends stay where they are, because the last line may have none.
    let mut moved = String::new();
    for (line, content) in affected.clone().zip(contents) {
        moved.push_str(&content);
        moved.push_str(&text.slice(text.line_end(line)..text.line_start(line + 1)));
    }
    edit_and_shift(document, text.whole_lines(affected), moved, new_first);
}

/// Repeats the selected lines below them, and moves to the copy.
pub fn duplicate_lines(document: &mut Document) {
    let text = document.text();
    let lines = selected_lines(document);
    let end = text.line_end(lines.end - 1);
    let original = text.slice(text.line_start(lines.start)..end);
    let copy = format!("{}{original}", document.line_ending);
    edit_and_shift(document, end..end, copy, lines.end);
}

pub fn delete_lines(document: &mut Document) {
    let text = document.text();
    let lines = selected_lines(document);
    let mut range = text.whole_lines(lines.clone());
    if lines.end == text.line_count() && lines.start > 0 {
        range.start = text.line_end(lines.start - 1);
    }
    editing::replace_range(document, range, "");
}

pub fn indent_lines(document: &mut Document) {
    edit_each_line(document, |document, line| {
        let start = document.text().line_start(line);
        (start..start, indent_unit(document))
    });
}

pub fn dedent_lines(document: &mut Document) {
    edit_each_line(document, |document, line| {
        let indentation = document.text().indentation(line);
        (last_level(document, indentation), String::new())
    });
}

/// Comments the selected lines out or, if they all are, back in.
pub fn toggle_comment(document: &mut Document) {
    let first_line = selected_lines(document).start;
    let Some(marker) = document.syntax().line_comment(first_line) else {
        return;
    };
    let text = document.text();
    let lines = lines_with_text(document);
    if lines
        .iter()
        .all(|&line| content(text, line).starts_with(marker))
    {
        edit_each_line(document, |document, line| {
            let text = document.text();
            let start = text.indentation(line).end;
            let has_space = content(text, line)[marker.len()..].starts_with(' ');
            (
                start..start + marker.len() + usize::from(has_space),
                String::new(),
            )
        });
    } else {
        let margin = lines
            .iter()
            .map(|&line| text.indentation(line).len())
            .min()
            .unwrap_or(0);
        edit_each_line(document, |document, line| {
            let start = document.text().line_start(line) + margin;
            (start..start, format!("{marker} "))
        });
    }
}

fn selected_lines(document: &Document) -> Range<usize> {
    document.selection().lines(document.text())
}

/// A line without its indentation.
fn content(text: &TextBuffer, line: usize) -> String {
    text.slice(text.indentation(line).end..text.line_end(line))
        .into_owned()
}

/// The selected lines that are not blank, or all of them if all are.
fn lines_with_text(document: &Document) -> Vec<usize> {
    let lines: Vec<_> = selected_lines(document)
        .filter(|&line| !document.text().is_blank_line(line))
        .collect();
    if lines.is_empty() {
        selected_lines(document).collect()
    } else {
        lines
    }
}

fn edit_each_line(
    document: &mut Document,
    edit_of: impl Fn(&Document, usize) -> (Range<usize>, String),
) {
    document.begin(EditKind::Command);
    let edits: Vec<_> = lines_with_text(document)
        .into_iter()
        .map(|line| edit_of(document, line))
        .collect();
    document.edit(edits);
}

/// Makes an edit that moves the selected lines to start at `new_first`, and keeps them selected.
fn edit_and_shift(
    document: &mut Document,
    range: Range<usize>,
    inserted: String,
    new_first: usize,
) {
    if document.read_only {
        return;
    }
    let old_text = document.text().clone();
    let old_first = selected_lines(document).start;
    let Selection { anchor, head } = document.selection();
    document.begin(EditKind::Command);
    document.edit([(range, inserted)]);
    let shifted = |offset: usize| {
        let line = old_text.line_of(offset);
        let within_line = offset - old_text.line_start(line);
        document.text().line_start(line - old_first + new_first) + within_line
    };
    let selection = Selection {
        anchor: shifted(anchor),
        head: shifted(head),
    };
    document.place(selection);
}
