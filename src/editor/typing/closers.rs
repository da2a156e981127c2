//! The closers that the editor has written ahead of the cursor, and may still take back.
//!
//! Whatever is typed goes in before them, and each gives way as soon as the typed text no longer
//! needs it. So a program typed in full comes out as it was typed, however it spells its closers
//! and wherever it puts them.

use std::ops::Range;

use crate::editor::{Change, Document};

/// Older closers become ordinary text.
const MAX_TRACKED: usize = 64;

/// The closer of a block, which is in the text.
#[derive(Clone)]
pub(super) struct WrittenCloser {
    pub opener: Range<usize>,
    /// A line end, an indentation and the closing word.
    pub bytes: Range<usize>,
}

/// The closer of a block, which is not in the text.
#[derive(Clone)]
pub(super) struct PendingCloser {
    pub opener: Range<usize>,
    /// A line end, an indentation and the closing word.
    pub text: String,
}

#[derive(Clone, Default)]
pub struct Closers {
    brackets: Vec<Range<usize>>,
    blocks: Vec<WrittenCloser>,
    /// Closers that gave way to a word that may yet grow, from `fi` to `first`.
    pub(super) withdrawn: Vec<PendingCloser>,
    /// The line end and blank line that follow the header of the latest template.
    pub(super) template_body: Option<Range<usize>>,
}

impl Closers {
    /// Moves the closers with their text, and forgets those that `change` touches.
    pub fn follow(&mut self, change: &Change) {
        let survives = |range: &mut Range<usize>| {
            let is_intact = !change.alters(range);
            *range = change.map_range(range.clone());
            is_intact
        };
        self.brackets.retain_mut(survives);
        self.blocks
            .retain_mut(|closer| survives(&mut closer.opener) && survives(&mut closer.bytes));
        self.withdrawn
            .retain_mut(|closer| survives(&mut closer.opener));
        self.template_body.take_if(|body| !survives(body));
    }

    pub fn confirm_withdrawn(&mut self) {
        self.withdrawn.clear();
    }

    pub(super) fn track_bracket(&mut self, offset: usize) {
        push_bounded(&mut self.brackets, offset..offset + 1);
    }

    pub(super) fn forget_bracket(&mut self, offset: usize) {
        self.brackets.retain(|bracket| bracket.start != offset);
    }

    pub(super) fn has_bracket_at(&self, offset: usize) -> bool {
        self.brackets.iter().any(|bracket| bracket.start == offset)
    }

    pub(super) fn track_block(&mut self, closer: WrittenCloser) {
        push_bounded(&mut self.blocks, closer);
    }

    pub(super) fn first_block_from(&self, offset: usize) -> Option<&WrittenCloser> {
        let ahead = self
            .blocks
            .iter()
            .filter(|closer| closer.bytes.start >= offset);
        ahead.min_by_key(|closer| closer.bytes.start)
    }
}

fn push_bounded<T>(tracked: &mut Vec<T>, new: T) {
    if tracked.len() == MAX_TRACKED {
        tracked.remove(0);
    }
    tracked.push(new);
}

/// Inserts text that the cursor stays before, and gives its bytes.
pub(super) fn write_ahead(document: &mut Document, offset: usize, text: String) -> Range<usize> {
    let selection = document.selection();
    let bytes = offset..offset + text.len();
    document.edit([(offset..offset, text)]);
    document.place(selection);
    bytes
}
