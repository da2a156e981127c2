//! The cursor, and the text between it and where a selection began.

use std::ops::Range;

use super::{Bias, Change, TextBuffer};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    /// The end that stays put.
    pub anchor: usize,
    /// The end where the cursor is.
    pub head: usize,
}

impl Selection {
    pub const fn caret(offset: usize) -> Selection {
        Selection {
            anchor: offset,
            head: offset,
        }
    }

    pub const fn is_empty(self) -> bool {
        self.anchor == self.head
    }

    pub fn range(self) -> Range<usize> {
        self.anchor.min(self.head)..self.anchor.max(self.head)
    }

    /// The lines that the selection touches. Ending at a line's start does not take in that line.
    pub(super) fn lines(self, text: &TextBuffer) -> Range<usize> {
        let Range { start, end } = self.range();
        let last_byte = end.saturating_sub(1).max(start);
        text.line_of(start)..text.line_of(last_byte) + 1
    }

    /// The selection grows over text inserted at its start, so indented lines stay wholly selected.
    pub(super) fn mapped(self, change: &Change) -> Selection {
        let map = |end: usize, other_end: usize| {
            let bias = if end < other_end {
                Bias::Before
            } else {
                Bias::After
            };
            change.map(end, bias)
        };
        Selection {
            anchor: map(self.anchor, self.head),
            head: map(self.head, self.anchor),
        }
    }
}

impl From<Range<usize>> for Selection {
    fn from(range: Range<usize>) -> Selection {
        Selection {
            anchor: range.start,
            head: range.end,
        }
    }
}
