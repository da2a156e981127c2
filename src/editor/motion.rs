//! Commands that move the cursor or select.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use super::{Document, TextBuffer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    WordLeft,
    WordRight,
    Up,
    Down,
    /// Up by this many rows.
    PageUp(usize),
    PageDown(usize),
    /// To the blank line before a run of lines.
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

impl Motion {
    fn is_vertical(self) -> bool {
        matches!(
            self,
            Motion::Up | Motion::Down | Motion::PageUp(_) | Motion::PageDown(_)
        )
    }
}

/// Moves the cursor, and selects on the way if `extend`.
pub fn move_cursor(document: &mut Document, motion: Motion, extend: bool) {
    let selection = document.selection();
    let collapses = !extend && !selection.is_empty();
    let target = match motion {
        Motion::Left if collapses => selection.range().start,
        Motion::Right if collapses => selection.range().end,
        _ => target(document, motion),
    };
    let target = past_fold(document, target, motion);
    let goal = motion.is_vertical().then(|| goal_column(document));
    if extend {
        document.extend_to(target);
    } else {
        document.move_to(target);
    }
    document.goal_column = goal;
}

/// Goes to the first character of a line that is not blank.
pub fn go_to_line(document: &mut Document, line: usize) {
    let text = document.text();
    let first_character = text.indentation(line.min(text.last_line())).end;
    document.move_to(first_character);
}

pub fn select_all(document: &mut Document) {
    document.select(0..document.text().end());
}

/// Selects the word, or the run of blanks or symbols, at `offset`, as a double click does.
pub fn select_word(document: &mut Document, offset: usize) {
    let (_, run) = run_at(document.text(), offset);
    document.select(run);
}

/// Selects a whole line, as a triple click does.
pub fn select_line(document: &mut Document, line: usize) {
    document.select(document.text().whole_lines(line..line.saturating_add(1)));
}

/// Grows the selection to the next larger expression, statement or declaration.
pub fn expand_selection(document: &mut Document) {
    match document.syntax().node_around(document.selection().range()) {
        Some(node) => document.select(node),
        None => select_all(document),
    }
}

/// The name or number that `offset` is in, or at either end of.
pub fn word_at(text: &TextBuffer, offset: usize) -> Option<Range<usize>> {
    let (class, run) = run_at(text, offset);
    (class == CharClass::Name).then_some(run)
}

/// The offset that `motion` leads to from the cursor.
pub(super) fn target(document: &Document, motion: Motion) -> usize {
    let text = document.text();
    let cursor = document.cursor();
    let line = document.cursor_line();
    let Range { start, end } = text.line_range(line);
    let before = || text.slice(start..cursor);
    let after = || text.slice(cursor..end);
    match motion {
        Motion::Left | Motion::WordLeft if cursor == 0 => 0,
        Motion::Left | Motion::WordLeft if cursor == start => text.line_end(line - 1),
        Motion::Right | Motion::WordRight if cursor == end => text.line_start(line + 1),
        Motion::Left => cursor - before().graphemes(true).next_back().map_or(0, str::len),
        Motion::Right => cursor + after().graphemes(true).next().map_or(0, str::len),
        Motion::WordLeft => cursor - word_length(before().graphemes(true).rev()),
        Motion::WordRight => cursor + word_length(after().graphemes(true)),
        Motion::Up => vertical_target(document, -1),
        Motion::Down => vertical_target(document, 1),
        Motion::PageUp(rows) => vertical_target(document, -rows.cast_signed()),
        Motion::PageDown(rows) => vertical_target(document, rows.cast_signed()),
        Motion::BlockUp => next_gap(text, (0..=line).rev()).unwrap_or(0),
        Motion::BlockDown => next_gap(text, line..text.line_count()).unwrap_or(text.end()),
        Motion::LineStart if cursor == text.indentation(line).end => start,
        Motion::LineStart => text.indentation(line).end,
        Motion::LineEnd => end,
        Motion::DocumentStart => 0,
        Motion::DocumentEnd => text.end(),
        Motion::Matching => {
            let keywords = document.syntax().matching(cursor);
            let next = keywords.iter().find(|keyword| keyword.start > cursor);
            next.or(keywords.first())
                .map_or(cursor, |keyword| keyword.start)
        }
    }
}

/// From the first row, up is the start of the text. From the last, down is that row's end.
fn vertical_target(document: &Document, rows: isize) -> usize {
    let row = document.row_moved(document.cursor(), rows);
    if !row.offsets().contains(&document.cursor()) {
        document.row_view(&row).offset_at(goal_column(document))
    } else if rows < 0 {
        row.bytes.start
    } else {
        row.bytes.end
    }
}

fn goal_column(document: &Document) -> usize {
    let cursor = document.cursor();
    let present_column = || {
        document
            .row_view(&document.row_at(cursor))
            .column_of(cursor)
    };
    document.goal_column.unwrap_or_else(present_column)
}

/// A step into a fold goes on to its other side. A jump to a place inside it opens it.
fn past_fold(document: &Document, target: usize, motion: Motion) -> usize {
    let Some(fold) = document.folds.around(target) else {
        return target;
    };
    match motion {
        Motion::Left | Motion::WordLeft | Motion::BlockUp => fold.start,
        Motion::Right | Motion::WordRight | Motion::BlockDown => {
            let next_row = document.rows_from(fold.start).nth(1);
            next_row.map_or(fold.start, |row| row.bytes.start)
        }
        _ => target,
    }
}

/// The start of the first blank line, among `lines`, that follows one with text.
fn next_gap(text: &TextBuffer, lines: impl Iterator<Item = usize>) -> Option<usize> {
    let is_blank = |line: &usize| text.is_blank_line(*line);
    let gap = lines.skip_while(is_blank).find(is_blank)?;
    Some(text.line_start(gap))
}

pub(super) fn is_name_char(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || is_combining_mark(character)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CharClass {
    Blank,
    Name,
    Symbol,
}

impl CharClass {
    fn of(grapheme: &str) -> CharClass {
        match grapheme.chars().next() {
            Some(first) if is_name_char(first) => CharClass::Name,
            Some(first) if !first.is_whitespace() => CharClass::Symbol,
            _ => CharClass::Blank,
        }
    }
}

/// The length of the blanks, and then of the run of one class, with which `graphemes` start.
fn word_length<'t>(graphemes: impl Iterator<Item = &'t str>) -> usize {
    let mut length = 0;
    let mut previous = CharClass::Blank;
    for grapheme in graphemes {
        let class = CharClass::of(grapheme);
        if previous != CharClass::Blank && class != previous {
            break;
        }
        previous = class;
        length += grapheme.len();
    }
    length
}

/// The run of characters of one class at `offset`. A name that ends there wins over what follows.
fn run_at(text: &TextBuffer, offset: usize) -> (CharClass, Range<usize>) {
    let offset = text.cursor_boundary(offset);
    let line = text.line_range(text.line_of(offset));
    let before = text.slice(line.start..offset);
    let after = text.slice(offset..line.end);
    let previous = before.graphemes(true).next_back().map(CharClass::of);
    let next = after.graphemes(true).next().map(CharClass::of);
    let class = match previous {
        Some(CharClass::Name) => CharClass::Name,
        _ => next.or(previous).unwrap_or(CharClass::Blank),
    };
    let start = offset - run_length(before.graphemes(true).rev(), class);
    let end = offset + run_length(after.graphemes(true), class);
    (class, start..end)
}

fn run_length<'t>(graphemes: impl Iterator<Item = &'t str>, class: CharClass) -> usize {
    graphemes
        .take_while(|grapheme| CharClass::of(grapheme) == class)
        .map(str::len)
        .sum()
}
