//! Hiding the body of a block under its first line.

use std::ops::Range;

use super::{Bias, Change, Document, TextBuffer};

/// Each fold goes from the end of the line that heads it to the end of the last line that it hides.
/// They are in order, and none overlaps another.
#[derive(Default)]
pub(super) struct Folds(Vec<Range<usize>>);

impl Folds {
    /// The fold that hides `offset`.
    pub fn around(&self, offset: usize) -> Option<Range<usize>> {
        self.index_around(offset).map(|index| self.0[index].clone())
    }

    pub fn starting_at(&self, line_end: usize) -> Option<Range<usize>> {
        self.around(line_end + 1)
            .filter(|fold| fold.start == line_end)
    }

    pub fn open_around(&mut self, offset: usize) {
        if let Some(index) = self.index_around(offset) {
            self.0.remove(index);
        }
    }

    /// Moves the folds with `change`, and opens those that it has touched.
    pub fn follow(&mut self, change: &Change, new_text: &TextBuffer) {
        self.0.retain_mut(|fold| {
            let is_kept = survives(fold, change, new_text);
            *fold = change.map_range(fold.clone());
            is_kept
        });
    }

    fn index_around(&self, offset: usize) -> Option<usize> {
        let index = self.0.partition_point(|fold| fold.end < offset);
        (self.0.get(index)?.start < offset).then_some(index)
    }

    /// A fold takes in those that it overlaps.
    fn add(&mut self, mut new: Range<usize>) {
        let first = self.0.partition_point(|fold| fold.end < new.start);
        let end = self.0.partition_point(|fold| fold.start <= new.end);
        for old in self.0.drain(first..end) {
            new = new.start.min(old.start)..new.end.max(old.end);
        }
        self.0.insert(first, new);
    }
}

/// A fold outlives an edit of its first line, but no change to the lines that it hides.
fn survives(fold: &Range<usize>, change: &Change, new_text: &TextBuffer) -> bool {
    let with_neighbours = fold.start.saturating_sub(1)..fold.end + 1;
    if !change.alters(&with_neighbours) {
        return true;
    }
    let ends_line_of = |old_offset: usize, offset: usize| {
        let line = new_text.line_of(change.map(old_offset, Bias::Before));
        new_text.line_end(line) == offset
    };
    let moved = change.map_range(fold.clone());
    !change.alters(fold)
        && ends_line_of(fold.start, moved.start)
        && ends_line_of(fold.end, moved.end)
}

/// The lines that are folded under `line`, if any are.
pub fn hidden_under(document: &Document, line: usize) -> Option<Range<usize>> {
    let text = document.text();
    let fold = document.folds.starting_at(text.line_end(line))?;
    Some(line + 1..text.line_of(fold.end) + 1)
}

pub fn unfold(document: &mut Document, line: usize) {
    let line_end = document.text().line_end(line);
    document.folds.open_around(line_end + 1);
}

/// Unfolds the cursor's line, or else folds the innermost block around it. False if there is none.
pub fn toggle(document: &mut Document) -> bool {
    let line = document.cursor_line();
    if hidden_under(document, line).is_some() {
        unfold(document, line);
        return true;
    }
    let blocks = document.syntax().foldable(line..line + 1).into_iter();
    let innermost = blocks.max_by_key(|lines| (lines.start, lines.end));
    fold(document, innermost)
}

/// Unfolds everything, or folds every block if none is folded. False if there is none.
pub fn toggle_all(document: &mut Document) -> bool {
    if !document.folds.0.is_empty() {
        document.folds.0.clear();
        return true;
    }
    let blocks = document.syntax().foldable(0..document.text().line_count());
    fold(document, blocks)
}

fn fold(document: &mut Document, blocks: impl IntoIterator<Item = Range<usize>>) -> bool {
    let mut has_folded = false;
    for lines in blocks {
        let text = document.text();
        let hidden = text.line_end(lines.start)..text.line_end(lines.end - 1);
        document.folds.add(hidden);
        has_folded = true;
    }
    if let Some(fold) = document.folds.around(document.cursor()) {
        document.move_to(fold.start);
    }
    has_folded
}
