//! One change to a text, as a value that can be applied, inverted and used to map positions.

use std::ops::Range;

use super::TextBuffer;

/// The side of an inserted text on which a position at the insertion ends up.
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

    fn inverted(&self) -> Replacement {
        Replacement {
            old_start: self.new_start,
            new_start: self.old_start,
            removed: self.inserted.clone(),
            inserted: self.removed.clone(),
        }
    }
}

/// Replacements that happen at once, in order of position and not overlapping.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    replacements: Vec<Replacement>,
}

impl Change {
    /// Leaves out an edit that changes nothing, does not fit `text` or overlaps an earlier one.
    pub fn new(
        text: &TextBuffer,
        edits: impl IntoIterator<Item = (Range<usize>, String)>,
    ) -> Change {
        let mut edits: Vec<_> = edits.into_iter().collect();
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let is_boundary = |offset: usize| text.floor_boundary(offset) == offset;

        let mut replacements = Vec::with_capacity(edits.len());
        let mut old_end = 0;
        let mut new_end = 0;
        for (range, inserted) in edits {
            let fits =
                range.start <= range.end && is_boundary(range.start) && is_boundary(range.end);
            if !fits || range.start < old_end {
                continue;
            }
            let removed = text.slice(range.clone()).into_owned();
            if removed == inserted {
                continue;
            }
            let new_start = new_end + (range.start - old_end);
            old_end = range.end;
            new_end = new_start + inserted.len();
            replacements.push(Replacement {
                old_start: range.start,
                new_start,
                removed,
                inserted,
            });
        }
        Change { replacements }
    }

    pub fn is_empty(&self) -> bool {
        self.replacements.is_empty()
    }

    /// Changes the text that this change was made for.
    pub fn apply(&self, text: &mut TextBuffer) {
        for replacement in self.replacements.iter().rev() {
            text.replace(replacement.old_range(), &replacement.inserted);
        }
    }

    #[must_use]
    pub fn inverted(&self) -> Change {
        Change {
            replacements: self
                .replacements
                .iter()
                .map(Replacement::inverted)
                .collect(),
        }
    }

    /// The position in the new text of one in the old. The ends of a replaced text stay its ends.
    pub fn map(&self, offset: usize, bias: Bias) -> usize {
        let reached = self.replacements.partition_point(|replacement| match bias {
            Bias::Before => replacement.old_start < offset,
            Bias::After => replacement.old_start <= offset,
        });
        let Some(last) = self.replacements[..reached].last() else {
            return offset;
        };
        let old = last.old_range();
        let new = last.new_range();
        if offset >= old.end {
            new.end + (offset - old.end)
        } else if offset == old.start || bias == Bias::Before {
            new.start
        } else {
            new.end
        }
    }

    /// Maps a range into the new text, without growing it over text inserted at its ends.
    pub fn map_range(&self, range: Range<usize>) -> Range<usize> {
        let start = self.map(range.start, Bias::After);
        let end = self.map(range.end, Bias::Before);
        start..end.max(start)
    }

    /// Whether text inside `range` is changed. An insertion at either end does not count.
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
        let index = self
            .replacements
            .partition_point(|replacement| replacement.old_range().end <= offset);
        self.replacements.get(index)
    }
}

/// The one stretch outside which `old` and `new` are the same: its bytes in each of them.
pub(super) fn difference(old: &str, new: &str) -> (Range<usize>, Range<usize>) {
    let prefix = common_length(old.bytes(), new.bytes());
    let start = old.floor_char_boundary(prefix);
    let suffix = common_length(old[start..].bytes().rev(), new[start..].bytes().rev());
    let old_end = old.ceil_char_boundary(old.len() - suffix);
    let new_end = new.len() - (old.len() - old_end);
    (start..old_end, start..new_end)
}

fn common_length(one: impl Iterator<Item = u8>, other: impl Iterator<Item = u8>) -> usize {
    one.zip(other)
        .take_while(|(one, other)| one == other)
        .count()
}
