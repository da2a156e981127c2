//! Undo and redo, in steps of the size that a person thinks in.

use std::sync::Arc;

use super::breakpoints::Anchors;
use super::closers::Closers;
use super::{Change, Document, Selection};

/// Names one state of the text. Undoing back to a state gives its revision again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Revision(u64);

/// Consecutive edits of one kind share an undo step, except that each command has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EditKind {
    Typing,
    Deleting,
    Burst,
    Command,
}

/// What mapping through an inverted change cannot bring back.
#[derive(Clone, Default)]
struct Marks {
    selection: Selection,
    breakpoints: Anchors,
    closers: Closers,
}

struct Step {
    changes: Vec<Arc<Change>>,
    before: Marks,
    after: Marks,
    revision: Revision,
}

#[derive(Default)]
pub(super) struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
    /// What is being done, and whether the last step already holds some of it.
    current: Option<EditKind>,
    step_is_open: bool,
    latest: Revision,
}

impl History {
    pub fn revision(&self) -> Revision {
        self.done
            .last()
            .map_or_else(Revision::default, |step| step.revision)
    }
}

impl Document {
    /// Takes back the last step. False if there is none.
    pub fn undo(&mut self) -> bool {
        self.end_step();
        let Some(step) = self.history.done.pop_if(|_| !self.read_only) else {
            return false;
        };
        for change in step.changes.iter().rev() {
            self.apply(&Arc::new(change.inverted()));
        }
        self.restore(&step.before);
        self.history.undone.push(step);
        true
    }

    /// Does again the last step undone. False if there is none.
    pub fn redo(&mut self) -> bool {
        self.end_step();
        let Some(step) = self.history.undone.pop_if(|_| !self.read_only) else {
            return false;
        };
        for change in &step.changes {
            self.apply(change);
        }
        self.restore(&step.after);
        self.history.done.push(step);
        true
    }

    /// Announces the edits that follow.
    pub(super) fn begin(&mut self, kind: EditKind) {
        if kind == EditKind::Command || self.history.current != Some(kind) {
            self.end_step();
        }
        if kind == EditKind::Command {
            self.stop_typing();
        }
        self.history.current = Some(kind);
    }

    /// Makes the next edit start a new undo step.
    pub(super) fn end_step(&mut self) {
        if std::mem::take(&mut self.history.step_is_open) {
            let after = self.marks();
            if let Some(step) = self.history.done.last_mut() {
                step.after = after;
            }
        }
    }

    /// Adds a change that is about to be applied.
    pub(super) fn record(&mut self, change: &Arc<Change>) {
        if !std::mem::replace(&mut self.history.step_is_open, true) {
            let (before, after) = (self.marks(), Marks::default());
            self.history.undone.clear();
            self.history.done.push(Step {
                changes: Vec::new(),
                before,
                after,
                revision: self.history.latest,
            });
        }
        self.history.latest.0 += 1;
        if let Some(step) = self.history.done.last_mut() {
            step.changes.push(Arc::clone(change));
            step.revision = self.history.latest;
        }
    }

    fn marks(&self) -> Marks {
        Marks {
            selection: self.selection,
            breakpoints: self.breakpoints.anchors(),
            closers: self.closers.clone(),
        }
    }

    fn restore(&mut self, marks: &Marks) {
        self.breakpoints.restore(&marks.breakpoints);
        self.closers = marks.closers.clone();
        self.select(marks.selection);
    }
}
