//! Commands that take text exactly as it is given: pasting, cutting, fixes, a whole new text.
//!
//! Each is one undo step, and adds no indentation or closers.

use std::ops::Range;

use super::change::difference;
use super::history::EditKind;
use super::{Document, Motion, Selection, motion, typing};
use crate::text::{Edit, FileId};

/// Puts `text` in place of the selection.
pub fn paste(document: &mut Document, text: &str) {
    replace_range(document, document.selection().range(), text);
}

/// Puts `text` in place of `range`, and the cursor after it.
pub fn replace_range(document: &mut Document, range: Range<usize>, text: &str) {
    document.begin(EditKind::Command);
    let start = document.text().floor_boundary(range.start);
    let end = document.text().floor_boundary(range.end).max(start);
    document.replace(start..end, &conform(document, text));
}

/// The selected text, or the cursor's whole line if nothing is selected.
pub fn copy(document: &Document) -> String {
    document.text().slice(copied_range(document)).into_owned()
}

/// Removes the text that [`copy`] gives.
pub fn cut(document: &mut Document) {
    replace_range(document, copied_range(document), "");
}

/// Deletes the selection or, if there is none, from the cursor to where `motion` leads.
/// Backspace is [`Motion::Left`], and Delete is [`Motion::Right`].
pub fn delete(document: &mut Document, motion: Motion) {
    if !document.selection().is_empty() {
        cut(document);
    } else if motion == Motion::Left {
        typing::backspace(document);
    } else {
        document.begin(EditKind::Deleting);
        document.stop_typing();
        let passed = Selection {
            anchor: document.cursor(),
            head: motion::target(document, motion),
        };
        document.replace(passed.range(), "");
    }
}

/// Makes the edits of a fix or a rename, leaving out those for another file.
pub fn apply_edits(document: &mut Document, edits: &[Edit]) {
    document.begin(EditKind::Command);
    let replacements: Vec<_> = edits
        .iter()
        .filter(|edit| edit.span.file == FileId::MAIN)
        .map(|edit| (edit.span.range(), conform(document, &edit.text)))
        .collect();
    document.edit(replacements);
}

/// Changes the whole text, keeping the cursor and the breakpoints near their places.
pub fn set_text(document: &mut Document, new_text: &str) {
    document.begin(EditKind::Command);
    let (removed, inserted) = difference(&document.text().to_string(), new_text);
    let holds_cursor = removed.contains(&document.cursor());
    let position = document.text().position(document.cursor());
    let has_changed = document.edit([(removed, new_text[inserted].to_owned())]);
    if has_changed && holds_cursor {
        document.place(Selection::caret(document.text().offset_of(position)));
    }
}

fn copied_range(document: &Document) -> Range<usize> {
    let selection = document.selection();
    if selection.is_empty() {
        document
            .text()
            .whole_lines(selection.lines(document.text()))
    } else {
        selection.range()
    }
}

/// Gives `text` the document's line ends, and drops NUL, which would make the file binary.
pub(super) fn conform(document: &Document, text: &str) -> String {
    text.replace('\0', "")
        .replace("\r\n", "\n")
        .replace(['\r', '\n'], document.line_ending)
}
