//! Breakpoints that follow their statement through edits and undo.

use super::change::Replacement;
use super::{Bias, Change, TextBuffer};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breakpoint {
    pub line: usize,
    /// The source of a Boolean expression that must hold for the run to pause.
    pub condition: Option<String>,
}

struct Mark {
    id: u64,
    /// The start of the statement. `None` while its line is deleted: an undo may bring it back.
    offset: Option<usize>,
    condition: Option<String>,
}

/// The id and the offset that each breakpoint had at some moment.
pub(super) type Anchors = Vec<(u64, Option<usize>)>;

#[derive(Default)]
pub(super) struct Breakpoints {
    marks: Vec<Mark>,
    next_id: u64,
}

impl Breakpoints {
    pub fn list(&self, text: &TextBuffer) -> Vec<Breakpoint> {
        let mut breakpoints = Vec::new();
        for mark in &self.marks {
            if let Some(offset) = mark.offset {
                breakpoints.push(Breakpoint {
                    line: text.line_of(offset),
                    condition: mark.condition.clone(),
                });
            }
        }
        breakpoints.sort_by_key(|breakpoint| breakpoint.line);
        breakpoints.dedup_by_key(|breakpoint| breakpoint.line);
        breakpoints
    }

    pub fn set(&mut self, breakpoint: Breakpoint, text: &TextBuffer) {
        if breakpoint.line >= text.line_count() {
            return;
        }
        self.remove(breakpoint.line, text);
        self.marks.push(Mark {
            id: self.next_id,
            offset: Some(text.indentation(breakpoint.line).end),
            condition: breakpoint.condition,
        });
        self.next_id += 1;
    }

    pub fn toggle(&mut self, line: usize, text: &TextBuffer) {
        if !self.remove(line, text) {
            self.set(
                Breakpoint {
                    line,
                    condition: None,
                },
                text,
            );
        }
    }

    pub fn clear(&mut self) {
        self.marks.clear();
    }

    /// False if the line had no breakpoint.
    fn remove(&mut self, line: usize, text: &TextBuffer) -> bool {
        let count = self.marks.len();
        self.marks.retain(|mark| {
            mark.offset
                .is_none_or(|offset| text.line_of(offset) != line)
        });
        self.marks.len() < count
    }

    pub fn anchors(&self) -> Anchors {
        self.marks
            .iter()
            .map(|mark| (mark.id, mark.offset))
            .collect()
    }

    /// Moves breakpoints back to their anchors. One that was set or removed since stays so.
    pub fn restore(&mut self, anchors: &Anchors) {
        for &(id, offset) in anchors {
            if let Some(mark) = self.marks.iter_mut().find(|mark| mark.id == id) {
                mark.offset = offset;
            }
        }
    }

    pub fn follow(&mut self, change: &Change, old: &TextBuffer, new: &TextBuffer) {
        for mark in &mut self.marks {
            let line = mark
                .offset
                .and_then(|offset| line_after(change, offset, old, new));
            mark.offset = line.map(|line| new.indentation(line).end);
        }
    }
}

/// The line where the statement at `offset` is after `change`, unless it is gone.
fn line_after(change: &Change, offset: usize, old: &TextBuffer, new: &TextBuffer) -> Option<usize> {
    let line = old.line_of(offset);
    if let Some(removal) = change.removal_at(offset)
        && removal.old_range().end >= old.line_end(line)
        && removal.removed.contains(['\n', '\r'])
    {
        return find_again(line, removal, old, new);
    }
    Some(new.line_of(change.map(offset, Bias::After)))
}

/// Looks for `line` in the text that replaced it, as when lines are moved, formatted or reloaded.
fn find_again(
    line: usize,
    replacement: &Replacement,
    old: &TextBuffer,
    new: &TextBuffer,
) -> Option<usize> {
    if replacement.inserted.is_empty() {
        return None;
    }
    let without_blanks =
        |text: &TextBuffer, line: usize| text.line_text(line).replace(char::is_whitespace, "");
    let old_first = old.line_of(replacement.old_range().start);
    let old_last = old.line_of(replacement.old_range().end);
    let new_first = new.line_of(replacement.new_range().start);
    let new_last = new.line_of(replacement.new_range().end);

    // Of several equal lines, the second stays the second.
    let wanted = without_blanks(old, line);
    let equals_above = (old_first..line)
        .filter(|&other| without_blanks(old, other) == wanted)
        .count();
    let equals = (new_first..=new_last).filter(|&other| without_blanks(new, other) == wanted);
    if let Some(found) = equals.take(equals_above + 1).last() {
        return Some(found);
    }
    let keeps_line_count = old_last - old_first == new_last - new_first;
    keeps_line_count.then(|| new_first + (line - old_first))
}
