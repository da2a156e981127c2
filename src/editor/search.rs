//! Finding and replacing literal text.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

use super::history::EditKind;
use super::motion::is_name_char;
use super::{Direction, Document, TextBuffer, editing};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Search {
    /// An empty pattern matches nothing. Accents count only if it has one, however composed.
    pub pattern: String,
    /// Matching the case also makes accents count.
    pub match_case: bool,
    pub whole_word: bool,
}

/// The match that a search has selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub index: usize,
    /// The number of matches in the whole text.
    pub count: usize,
}

impl Search {
    /// The matches within `lines`, in order.
    pub fn matches(&self, text: &TextBuffer, lines: Range<usize>) -> Vec<Range<usize>> {
        self.matches_within(text, text.whole_lines(lines))
    }

    /// The matches that reach into `bytes`, which may be a small part of a very long line.
    pub fn matches_around(&self, text: &TextBuffer, bytes: Range<usize>) -> Vec<Range<usize>> {
        // Accents can make a match some times longer than its pattern.
        let margin = 8 * self.pattern.len();
        let start = text.floor_boundary(bytes.start.saturating_sub(margin));
        let mut matches = self.matches_within(text, start..bytes.end + margin);
        matches.retain(|found| found.start < bytes.end && bytes.start < found.end);
        matches
    }

    fn matches_within(&self, text: &TextBuffer, bytes: Range<usize>) -> Vec<Range<usize>> {
        let start = bytes.start;
        let matches = self.matches_in(&text.slice(bytes));
        matches
            .into_iter()
            .map(|found| start + found.start..start + found.end)
            .collect()
    }

    /// Selects the nearest match at or after `from`, or before it when going backward. The search
    /// wraps around the ends of the text.
    pub fn find(
        &self,
        document: &mut Document,
        from: usize,
        direction: Direction,
    ) -> Option<Match> {
        let matches = self.all_matches(document.text());
        let count = matches.len();
        if count == 0 {
            return None;
        }
        let next = matches.partition_point(|found| found.start < from);
        let index = match direction {
            Direction::Forward => next % count,
            Direction::Backward => (next + count - 1) % count,
        };
        document.select(matches[index].clone());
        Some(Match { index, count })
    }

    /// Selects the match after, or before, what is selected.
    pub fn find_next(&self, document: &mut Document, direction: Direction) -> Option<Match> {
        let selected = document.selection().range();
        let from = match direction {
            Direction::Forward => selected.end,
            Direction::Backward => selected.start,
        };
        self.find(document, from, direction)
    }

    /// Replaces the selection if it is a match, then selects the next one.
    pub fn replace_next(&self, document: &mut Document, replacement: &str) -> Option<Match> {
        let selected = document.selection().range();
        let lines = document.selection().lines(document.text());
        if self.matches(document.text(), lines).contains(&selected) {
            editing::replace_range(document, selected, replacement);
        }
        self.find(
            document,
            document.selection().range().start,
            Direction::Forward,
        )
    }

    /// Replaces every match as one undo step, and says how many there were.
    pub fn replace_all(&self, document: &mut Document, replacement: &str) -> usize {
        if document.read_only {
            return 0;
        }
        let matches = self.all_matches(document.text());
        let count = matches.len();
        let replacement = editing::conform(document, replacement);
        document.begin(EditKind::Command);
        document.edit(
            matches
                .into_iter()
                .map(|found| (found, replacement.clone())),
        );
        count
    }

    fn all_matches(&self, text: &TextBuffer) -> Vec<Range<usize>> {
        self.matches(text, 0..text.line_count())
    }

    fn matches_in(&self, text: &str) -> Vec<Range<usize>> {
        let folding = Folding {
            keeps_case: self.match_case,
            keeps_accents: self.match_case || self.pattern.nfd().any(is_combining_mark),
        };
        let pattern = Folded::new(&self.pattern, folding).text;
        if pattern.is_empty() {
            return Vec::new();
        }
        let folded = Folded::new(text, folding);
        folded
            .text
            .match_indices(&pattern)
            .filter_map(|(start, _)| {
                Some(folded.original(start)?..folded.original(start + pattern.len())?)
            })
            .filter(|found| self.is_whole(&text[..found.start], &text[found.end..]))
            .collect()
    }

    /// Whether a match between `before` and `after` cuts no letter, nor a word if that matters.
    fn is_whole(&self, before: &str, after: &str) -> bool {
        let cuts_letter = after.starts_with(is_combining_mark);
        let cuts_word = before.ends_with(is_name_char) || after.starts_with(is_name_char);
        !(cuts_letter || (self.whole_word && cuts_word))
    }
}

#[derive(Clone, Copy)]
struct Folding {
    keeps_case: bool,
    keeps_accents: bool,
}

/// A text without the differences that a search ignores, and the way back to its offsets.
struct Folded {
    text: String,
    /// For each character that is not ASCII, its bytes here and where it ends in the original.
    changed: Vec<(Range<usize>, usize)>,
}

impl Folded {
    fn new(original: &str, folding: Folding) -> Folded {
        let mut text = String::with_capacity(original.len());
        let mut changed = Vec::new();
        for (offset, character) in original.char_indices() {
            let start = text.len();
            decompose_canonical(character, |part| {
                if is_combining_mark(part) && !folding.keeps_accents {
                    return;
                }
                if folding.keeps_case {
                    text.push(part);
                } else {
                    text.extend(part.to_lowercase());
                }
            });
            if !character.is_ascii() {
                changed.push((start..text.len(), offset + character.len_utf8()));
            }
        }
        Folded { text, changed }
    }

    /// The original's offset. `None` in the middle of what one character became.
    fn original(&self, offset: usize) -> Option<usize> {
        let changed_before = self
            .changed
            // An accent that was dropped belongs to the letter before it.
            .partition_point(|(bytes, _)| bytes.start < offset || bytes.end == offset);
        match self.changed[..changed_before].last() {
            Some((bytes, original_end)) => Some(original_end + offset.checked_sub(bytes.end)?),
            None => Some(offset),
        }
    }
}
