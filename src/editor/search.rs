//! Finding and replacing literal text.

use std::ops::Range;

use unicode_normalization::char::{decompose_canonical, is_combining_mark};

use super::Document;
use super::history::EditKind;
use super::rope::RopeExt;
use super::scan::is_name_char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Search {
    /// An empty pattern matches nothing. Accents match however they are composed.
    pub pattern: String,
    pub match_case: bool,
    pub whole_word: bool,
}

impl Search {
    pub fn new(pattern: impl Into<String>) -> Search {
        Search {
            pattern: pattern.into(),
            ..Search::default()
        }
    }

    fn matches_in(&self, text: &str) -> Vec<Range<usize>> {
        let (pattern, folded) = (
            Folded::new(&self.pattern, self.match_case),
            Folded::new(text, self.match_case),
        );
        if pattern.text.is_empty() {
            return Vec::new();
        }
        let stands_alone = |found: &Range<usize>| {
            let (before, after) = (&text[..found.start], &text[found.end..]);
            let splits_word = before.ends_with(is_name_char) || after.starts_with(is_name_char);
            !(after.starts_with(is_combining_mark) || self.whole_word && splits_word)
        };
        let original = |(at, found): (usize, &str)| {
            Some(folded.original(at)?..folded.original(at + found.len())?)
        };
        folded
            .text
            .match_indices(&pattern.text)
            .filter_map(original)
            .filter(stands_alone)
            .collect()
    }
}

/// A text with the differences that a search ignores taken out, and the way back to its offsets.
struct Folded {
    text: String,
    /// For each character that is not ASCII, its bytes here and where it ends in the original.
    changed: Vec<(Range<usize>, usize)>,
}

impl Folded {
    fn new(original: &str, match_case: bool) -> Folded {
        let (mut text, mut changed) = (String::with_capacity(original.len()), Vec::new());
        for (at, character) in original.char_indices() {
            if character.is_ascii() {
                text.push(if match_case {
                    character
                } else {
                    character.to_ascii_lowercase()
                });
                continue;
            }
            let start = text.len();
            decompose_canonical(character, |part| {
                if match_case {
                    text.push(part)
                } else {
                    text.extend(part.to_lowercase())
                }
            });
            changed.push((start..text.len(), at + character.len_utf8()));
        }
        Folded { text, changed }
    }

    /// Nothing for an offset in the middle of what one character became.
    fn original(&self, offset: usize) -> Option<usize> {
        match self.changed[..self
            .changed
            .partition_point(|(bytes, _)| bytes.start < offset)]
            .last()
        {
            Some((bytes, original_end)) => Some(original_end + offset.checked_sub(bytes.end)?),
            None => Some(offset),
        }
    }
}

impl Document {
    /// The matches within `lines`, in order. For all of them, give `0..line_count()`.
    pub fn matches(&self, search: &Search, lines: Range<usize>) -> Vec<Range<usize>> {
        let range = self.whole_lines(&lines);
        let start = range.start;
        search
            .matches_in(&self.text.text_in(range))
            .into_iter()
            .map(|it| start + it.start..start + it.end)
            .collect()
    }

    /// Selects the nearest match that starts at or after `from`, or else before it when going backward, wrapping
    /// around the ends. Gives its index and how many there are.
    ///
    /// While a pattern is typed, search from where the search began; for the next match, from the selection's
    /// end; for the previous one, from its start.
    pub fn find(
        &mut self,
        search: &Search,
        from: usize,
        direction: Direction,
    ) -> Option<(usize, usize)> {
        let matches = self.matches(search, 0..self.line_count());
        let next = matches.partition_point(|found| found.start < from);
        let index = match direction {
            Direction::Forward => next,
            Direction::Backward => (next + matches.len()).saturating_sub(1),
        };
        let index = index.checked_rem(matches.len())?;
        self.select(matches[index].clone());
        Some((index, matches.len()))
    }

    /// Replaces the selection if it is a match, then goes to the next one, as [`Document::find`] does.
    pub fn replace_next(&mut self, search: &Search, replacement: &str) -> Option<(usize, usize)> {
        let selected = self.selection.range();
        if self
            .matches(search, self.selected_lines())
            .contains(&selected)
        {
            self.replace_range(selected, replacement);
        }
        self.find(search, self.selection.range().start, Direction::Forward)
    }

    /// Replaces every match as one undo step, and says how many there were.
    pub fn replace_all(&mut self, search: &Search, replacement: &str) -> usize {
        let (matches, replacement) = (
            self.matches(search, 0..self.line_count()),
            self.conform(replacement),
        );
        let count = if self.read_only { 0 } else { matches.len() };
        self.begin(EditKind::Command);
        self.edit(
            matches
                .into_iter()
                .map(|found| (found, replacement.clone())),
        );
        count
    }
}
