//! One change to a text, as a value that can be applied and inverted, and that positions are mapped through.

use std::ops::Range;

use ropey::Rope;

use super::rope::RopeExt;

/// Which side of text inserted at a position the position ends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    Before,
    After,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Replacement {
    old_start: usize,
    new_start: usize,
    pub removed: String,
    pub inserted: String,
}

impl Replacement {
    pub fn old_range(&self) -> Range<usize> {
        self.old_start..self.old_start + self.removed.len()
    }

    pub fn new_range(&self) -> Range<usize> {
        self.new_start..self.new_start + self.inserted.len()
    }
}

/// Replacements that happen at once, in order of position and not overlapping.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    replacements: Vec<Replacement>,
}

impl Change {
    /// Leaves out an edit that changes nothing, does not fit `text` or overlaps an earlier one.
    pub fn new(text: &Rope, edits: impl IntoIterator<Item = (Range<usize>, String)>) -> Change {
        let mut edits: Vec<_> = edits.into_iter().collect();
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let mut replacements = Vec::with_capacity(edits.len());
        let (mut old_end, mut new_end) = (0, 0);
        for (range, inserted) in edits {
            let fits = [range.start, range.end]
                .iter()
                .all(|&offset| text.floor_boundary(offset) == offset);
            if !fits || range.start < old_end || range.end < range.start {
                continue;
            }
            let removed = text.text_in(range.clone()).into_owned();
            if removed != inserted {
                let new_start = new_end + (range.start - old_end);
                (old_end, new_end) = (range.end, new_start + inserted.len());
                replacements.push(Replacement {
                    old_start: range.start,
                    new_start,
                    removed,
                    inserted,
                });
            }
        }
        Change { replacements }
    }

    /// Where the first difference is, unless there is none.
    pub fn start(&self) -> Option<usize> {
        self.replacements.first().map(|first| first.old_start)
    }

    /// Changes the text that this change was made for.
    pub fn apply(&self, text: &mut Rope) {
        for replacement in self.replacements.iter().rev() {
            let old = replacement.old_range();
            let start = text.byte_to_char(old.start);
            text.remove(start..text.byte_to_char(old.end));
            text.insert(start, &replacement.inserted);
        }
    }

    #[must_use]
    pub fn inverted(&self) -> Change {
        let invert = |forward: &Replacement| Replacement {
            old_start: forward.new_start,
            new_start: forward.old_start,
            removed: forward.inserted.clone(),
            inserted: forward.removed.clone(),
        };
        Change {
            replacements: self.replacements.iter().map(invert).collect(),
        }
    }

    /// Where a position of the old text is in the new one. The ends of a replaced text stay its ends.
    pub fn map(&self, offset: usize, bias: Bias) -> usize {
        let reached = |start: usize| start < offset || (start == offset && bias == Bias::After);
        let count = self
            .replacements
            .partition_point(|replacement| reached(replacement.old_start));
        let Some(last) = self.replacements[..count].last() else {
            return offset;
        };
        let (old, new) = (last.old_range(), last.new_range());
        if offset >= old.end {
            new.end + (offset - old.end)
        } else if offset == old.start || bias == Bias::Before {
            new.start
        } else {
            new.end
        }
    }

    /// Where a range is in the new text. It does not grow over text inserted at its ends.
    pub fn map_range(&self, range: Range<usize>) -> Range<usize> {
        let start = self.map(range.start, Bias::After);
        start..self.map(range.end, Bias::Before).max(start)
    }

    /// Whether text inside `range` is changed; an insertion at either end does not count.
    pub fn alters(&self, range: &Range<usize>) -> bool {
        self.first_ending_after(range.start)
            .is_some_and(|replacement| replacement.old_start < range.end)
    }

    /// The replacement that removes the character at `offset`.
    pub(super) fn removal_at(&self, offset: usize) -> Option<&Replacement> {
        self.first_ending_after(offset)
            .filter(|replacement| replacement.old_start <= offset)
    }

    fn first_ending_after(&self, offset: usize) -> Option<&Replacement> {
        self.replacements.get(
            self.replacements
                .partition_point(|replacement| replacement.old_range().end <= offset),
        )
    }
}
