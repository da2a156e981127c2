//! Edits that take text exactly as it is given: pasting, cutting, fixes, a new text for the whole file.

use std::ops::Range;

use super::history::EditKind;
use super::rope::RopeExt;
use super::{Document, Motion, Selection};
use crate::text::{Edit, FileId};

impl Document {
    /// Puts `text` in place of the selection as one undo step, with no indentation or closers added.
    pub fn paste(&mut self, text: &str) {
        self.begin(EditKind::Command);
        self.replace(self.selection.range(), &self.conform(text));
    }

    /// Puts `text` in place of `range` as one undo step, and the cursor after it, as a completion does.
    pub fn replace_range(&mut self, range: Range<usize>, text: &str) {
        self.begin(EditKind::Command);
        let start = self.text.floor_boundary(range.start);
        self.replace(
            start..self.text.floor_boundary(range.end).max(start),
            &self.conform(text),
        );
    }

    /// What Ctrl+C takes: the selection, or the cursor's whole line if nothing is selected.
    pub fn copy(&self) -> String {
        self.slice(self.copied_range()).into_owned()
    }

    /// Removes what [`Document::copy`] gives.
    pub fn cut(&mut self) -> String {
        let text = self.copy();
        self.replace_range(self.copied_range(), "");
        text
    }

    /// Deletes the selection or, if there is none, from the cursor to where `motion` leads.
    /// Backspace is `Motion::Left`, and Delete is `Motion::Right`.
    pub fn delete(&mut self, motion: Motion) {
        if !self.selection.is_empty() {
            self.replace_range(self.selection.range(), "");
        } else if motion == Motion::Left {
            self.backspace();
        } else {
            self.begin(EditKind::Deleting);
            self.stop_typing();
            self.replace(
                Selection {
                    anchor: self.cursor(),
                    head: self.target(motion),
                }
                .range(),
                "",
            );
        }
    }

    /// Makes the edits of a fix or a rename as one undo step; those for another file are left out.
    /// False if nothing changed.
    pub fn apply_edits(&mut self, edits: &[Edit]) -> bool {
        self.begin(EditKind::Command);
        let own = edits.iter().filter(|edit| edit.span.file == FileId::MAIN);
        self.edit(
            own.map(|edit| (edit.span.range(), self.conform(&edit.text)))
                .collect::<Vec<_>>(),
        )
    }

    /// Changes the whole text as one undo step, keeping the cursor and the breakpoints near their places.
    /// False if nothing changed.
    pub fn set_text(&mut self, new: &str) -> bool {
        self.begin(EditKind::Command);
        let old = self.text.to_string();
        let start = old.floor_char_boundary(common_length(old.bytes(), new.bytes()));
        let suffix = common_length(old[start..].bytes().rev(), new[start..].bytes().rev());
        let end = old.ceil_char_boundary(old.len() - suffix);
        let inserted = &new[start..new.len() - (old.len() - end)];
        let inside = (start..end)
            .contains(&self.cursor())
            .then(|| self.position(self.cursor()));
        let changed = self.edit([(start..end, inserted.to_owned())]);
        if let Some(position) = inside.filter(|_| changed) {
            self.place(Selection::caret(self.offset_of(position)));
        }
        changed
    }

    fn copied_range(&self) -> Range<usize> {
        if self.selection.is_empty() {
            self.whole_lines(&self.selected_lines())
        } else {
            self.selection.range()
        }
    }

    /// `text` with this file's line ends (terminals paste them as CR), and without NUL, which would make it binary.
    pub(super) fn conform(&self, text: &str) -> String {
        text.replace('\0', "")
            .replace("\r\n", "\n")
            .replace(['\r', '\n'], self.line_ending)
    }
}

fn common_length(one: impl Iterator<Item = u8>, other: impl Iterator<Item = u8>) -> usize {
    one.zip(other)
        .take_while(|(one, other)| one == other)
        .count()
}
