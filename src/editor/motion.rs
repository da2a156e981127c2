//! Moving the cursor and selecting.

use std::ops::Range;

use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};

use super::rope::RopeExt;
use super::scan::is_name_char;
use super::{Document, Selection};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    WordLeft,
    WordRight,
    Up,
    Down,
    /// By this many lines.
    PageUp(usize),
    PageDown(usize),
    /// To the blank line before or after a run of lines.
    BlockUp,
    BlockDown,
    /// To the first character that is not blank, or from there to the margin.
    LineStart,
    LineEnd,
    DocumentStart,
    DocumentEnd,
    /// To the next keyword or bracket of the block whose keyword or bracket is at the cursor.
    Matching,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Blank,
    Name,
    Symbol,
}

fn class_of(grapheme: &str) -> Class {
    match grapheme.chars().next() {
        Some(first) if is_name_char(first) => Class::Name,
        Some(first) if !first.is_whitespace() => Class::Symbol,
        _ => Class::Blank,
    }
}

/// The length of the blanks, and then of the run of one class, with which `graphemes` start.
fn word_length<'t>(graphemes: impl Iterator<Item = &'t str>) -> usize {
    let mut run = Class::Blank;
    let continues = |grapheme: &&str| {
        let previous = std::mem::replace(&mut run, class_of(grapheme));
        previous == Class::Blank || previous == run
    };
    graphemes.take_while(continues).map(str::len).sum()
}

impl Document {
    pub fn selection(&self) -> Selection {
        self.selection
    }

    pub fn cursor(&self) -> usize {
        self.selection.head
    }

    pub fn cursor_line(&self) -> usize {
        self.line_of(self.cursor())
    }

    pub fn select(&mut self, selection: impl Into<Selection>) {
        self.end_step();
        self.stop_typing();
        self.place(selection.into());
    }

    /// Puts the cursor at `offset`, selecting on the way if `extend`, as a click or a drag does.
    pub fn move_to(&mut self, offset: usize, extend: bool) {
        self.select(Selection {
            anchor: if extend {
                self.selection.anchor
            } else {
                offset
            },
            head: offset,
        });
    }

    pub fn move_cursor(&mut self, motion: Motion, extend: bool) {
        let collapses = !extend && !self.selection.is_empty();
        let target = match motion {
            Motion::Left if collapses => self.selection.range().start,
            Motion::Right if collapses => self.selection.range().end,
            _ => self.target(motion),
        };
        let is_vertical = matches!(
            motion,
            Motion::Up | Motion::Down | Motion::PageUp(_) | Motion::PageDown(_)
        );
        let goal = is_vertical.then(|| self.goal());
        self.move_to(target, extend);
        self.goal_column = goal;
    }

    /// Goes to the first character of a line that is not blank.
    pub fn go_to_line(&mut self, line: usize) {
        self.move_to(
            self.text.indentation(line.min(self.line_count() - 1)).end,
            false,
        );
    }

    pub fn select_all(&mut self) {
        self.select(0..self.text.len_bytes());
    }

    /// Selects the word, or the run of blanks or symbols, at `offset`, as a double click does.
    pub fn select_word(&mut self, offset: usize) {
        self.select(self.run_at(offset).1);
    }

    /// Selects a whole line, as a triple click does.
    pub fn select_line(&mut self, line: usize) {
        self.select(self.whole_lines(&(line..line.saturating_add(1))));
    }

    /// The name or number that `offset` is in or at either end of.
    pub fn word_at(&self, offset: usize) -> Option<Range<usize>> {
        let (class, range) = self.run_at(offset);
        (class == Class::Name).then_some(range)
    }

    /// Sets the selection, on whole graphemes, without ending the undo step.
    pub(super) fn place(&mut self, selection: Selection) {
        let head = self.snap(selection.head);
        let anchor = if selection.is_empty() {
            head
        } else {
            self.snap(selection.anchor)
        };
        self.selection = Selection { anchor, head };
        self.goal_column = None;
    }

    /// Where `motion` leads from the cursor.
    pub fn target(&self, motion: Motion) -> usize {
        let (cursor, line) = (self.cursor(), self.cursor_line());
        let Range { start, end } = self.line_range(line);
        let (before, after) = (|| self.slice(start..cursor), || self.slice(cursor..end));
        match motion {
            Motion::Left | Motion::WordLeft if cursor == start => {
                line.checked_sub(1).map_or(0, |up| self.line_range(up).end)
            }
            Motion::Right | Motion::WordRight if cursor == end => self.text.line_start(line + 1),
            Motion::Left => cursor - before().graphemes(true).next_back().map_or(0, str::len),
            Motion::Right => cursor + after().graphemes(true).next().map_or(0, str::len),
            Motion::WordLeft => cursor - word_length(before().graphemes(true).rev()),
            Motion::WordRight => cursor + word_length(after().graphemes(true)),
            Motion::Up => self.target(Motion::PageUp(1)),
            Motion::Down => self.target(Motion::PageDown(1)),
            Motion::PageUp(_) if line == 0 => 0,
            Motion::PageDown(_) if line + 1 == self.line_count() => end,
            Motion::PageUp(lines) => self.offset_at(line.saturating_sub(lines), self.goal()),
            Motion::PageDown(lines) => self.offset_at(
                line.saturating_add(lines).min(self.line_count() - 1),
                self.goal(),
            ),
            Motion::BlockUp => self.gap_among((0..=line).rev()).unwrap_or(0),
            Motion::BlockDown => self
                .gap_among(line..self.line_count())
                .unwrap_or(self.text.len_bytes()),
            Motion::LineStart => Some(self.text.indentation(line).end)
                .filter(|&first| first != cursor)
                .unwrap_or(start),
            Motion::LineEnd => end,
            Motion::DocumentStart => 0,
            Motion::DocumentEnd => self.text.len_bytes(),
            Motion::Matching => {
                let keywords = self.matching();
                let next = keywords
                    .iter()
                    .find(|keyword| keyword.start > cursor)
                    .or(keywords.first());
                next.map_or(cursor, |keyword| keyword.start)
            }
        }
    }

    fn goal(&self) -> usize {
        self.goal_column
            .unwrap_or_else(|| self.column_of(self.cursor()))
    }

    /// The start of the first blank line that follows one with text.
    fn gap_among(&self, lines: impl Iterator<Item = usize>) -> Option<usize> {
        let is_blank = |line: &usize| self.text.is_blank_line(*line);
        lines
            .skip_while(is_blank)
            .find(is_blank)
            .map(|line| self.text.line_start(line))
    }

    /// The first grapheme boundary at or after `offset`, but never inside a line end.
    fn snap(&self, offset: usize) -> usize {
        let line = self.line_range(self.line_of(offset));
        let offset = self.text.floor_boundary(offset.min(line.end));
        if self
            .text
            .char_after(offset)
            .is_none_or(|next| next.is_ascii())
        {
            return offset;
        }
        let text = self.slice(line.clone());
        let mut boundaries = GraphemeCursor::new(offset - line.start, text.len(), true);
        match boundaries.is_boundary(&text, 0) {
            Ok(false) => boundaries
                .next_boundary(&text, 0)
                .ok()
                .flatten()
                .map_or(line.end, |next| line.start + next),
            _ => offset,
        }
    }

    fn run_at(&self, offset: usize) -> (Class, Range<usize>) {
        let offset = self.snap(offset);
        let line = self.line_range(self.line_of(offset));
        let (before, after) = (self.slice(line.start..offset), self.slice(offset..line.end));
        let (backward, forward) = (before.graphemes(true).rev(), after.graphemes(true));
        let class = match (
            backward.clone().next().map(class_of),
            forward.clone().next().map(class_of),
        ) {
            (Some(Class::Name), _) => Class::Name,
            (previous, next) => next.or(previous).unwrap_or(Class::Blank),
        };
        let length = |graphemes: &mut dyn Iterator<Item = &str>| -> usize {
            graphemes
                .take_while(|grapheme| class_of(grapheme) == class)
                .map(str::len)
                .sum()
        };
        (
            class,
            offset - length(&mut { backward })..offset + length(&mut { forward }),
        )
    }
}
