//! Breakpoints that follow their statement through edits and undo.

use ropey::Rope;

use super::change::Replacement;
use super::rope::RopeExt;
use super::{Bias, Change, Document};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breakpoint {
    pub line: usize,
    /// The source of a Boolean expression that must hold for the run to pause.
    pub condition: Option<String>,
}

#[derive(Clone)]
struct Mark {
    id: u64,
    /// Where its statement starts; nowhere while its line is deleted, since an undo may bring it back.
    offset: Option<usize>,
    condition: Option<String>,
}

/// Where each breakpoint was at some moment.
pub(super) type Anchors = Vec<(u64, Option<usize>)>;

#[derive(Clone, Default)]
pub(super) struct Breakpoints {
    marks: Vec<Mark>,
    next_id: u64,
}

impl Document {
    /// In order, at most one for each line.
    pub fn breakpoints(&self) -> Vec<Breakpoint> {
        let placed = |mark: &Mark| {
            Some(Breakpoint {
                line: self.line_of(mark.offset?),
                condition: mark.condition.clone(),
            })
        };
        let mut breakpoints: Vec<_> = self.breakpoints.marks.iter().filter_map(placed).collect();
        breakpoints.sort_by_key(|breakpoint| breakpoint.line);
        breakpoints.dedup_by_key(|breakpoint| breakpoint.line);
        breakpoints
    }

    /// Adds a breakpoint, in place of any on its line. One past the last line is ignored.
    pub fn set_breakpoint(&mut self, Breakpoint { line, condition }: Breakpoint) {
        if line < self.line_count() {
            self.remove_breakpoint(line);
            let Breakpoints { marks, next_id } = &mut self.breakpoints;
            marks.push(Mark {
                id: *next_id,
                offset: Some(self.text.indentation(line).end),
                condition,
            });
            *next_id += 1;
        }
    }

    /// False if the line had none.
    pub fn remove_breakpoint(&mut self, line: usize) -> bool {
        let on_line = |mark: &mut Mark| {
            mark.offset
                .is_some_and(|offset| self.text.line_of(offset) == line)
        };
        self.breakpoints.marks.extract_if(.., on_line).count() > 0
    }

    pub fn toggle_breakpoint(&mut self, line: usize) {
        if !self.remove_breakpoint(line) {
            self.set_breakpoint(Breakpoint {
                line,
                condition: None,
            });
        }
    }
}

impl Breakpoints {
    pub fn anchors(&self) -> Anchors {
        self.marks
            .iter()
            .map(|mark| (mark.id, mark.offset))
            .collect()
    }

    /// Puts back those that existed then; one set or removed since stays so.
    pub fn restore(&mut self, anchors: &Anchors) {
        for &(id, offset) in anchors {
            if let Some(mark) = self.marks.iter_mut().find(|mark| mark.id == id) {
                mark.offset = offset;
            }
        }
    }

    pub fn follow(&mut self, change: &Change, old: &Rope, new: &Rope) {
        for mark in &mut self.marks {
            mark.offset = mark.offset.and_then(|offset| {
                let line = old.line_of(offset);
                let swallows_line = |removal: &&Replacement| {
                    removal.old_range().end >= old.line_range(line).end
                        && removal.removed.contains('\n')
                };
                let moved = match change.removal_at(offset).filter(swallows_line) {
                    Some(removal) => find_again(line, removal, old, new)?,
                    None => new.line_of(change.map(offset, Bias::After)),
                };
                Some(new.indentation(moved).end)
            });
        }
    }
}

/// The line that stands for `line` in the text that replaced it, as when lines are moved, formatted or reloaded.
fn find_again(line: usize, replacement: &Replacement, old: &Rope, new: &Rope) -> Option<usize> {
    if replacement.inserted.is_empty() {
        return None;
    }
    let essence = |text: &Rope, line: usize| text.line_text(line).replace(char::is_whitespace, "");
    let (old_range, new_range) = (replacement.old_range(), replacement.new_range());
    let (old_first, old_last) = (old.line_of(old_range.start), old.line_of(old_range.end));
    let (new_first, new_last) = (new.line_of(new_range.start), new.line_of(new_range.end));
    let wanted = essence(old, line);
    let twins_above = (old_first..line)
        .filter(|&other| essence(old, other) == wanted)
        .count();
    let twin = (new_first..=new_last)
        .filter(|&other| essence(new, other) == wanted)
        .take(twins_above + 1)
        .last();
    twin.or((old_last - old_first == new_last - new_first).then(|| new_first + (line - old_first)))
}
