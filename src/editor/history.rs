//! Undo and redo, in steps of the size that a person thinks in.

use std::sync::Arc;

use super::breakpoints::Anchors;
use super::typing::Closers;
use super::{Change, Selection};

/// A revision names one state of the text. Undoing back to a state gives its revision again.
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

/// The positions that undo must restore, because an inverted change cannot map them back.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub selection: Selection,
    pub breakpoints: Anchors,
    pub closers: Closers,
}

/// The changes that carry out an undo or a redo, and the marks that hold afterwards.
pub(super) struct Replay {
    pub changes: Vec<Arc<Change>>,
    pub marks: Marks,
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
    /// The kind of the edits being made.
    pub kind: Option<EditKind>,
    is_step_open: bool,
    latest: Revision,
}

impl History {
    pub fn revision(&self) -> Revision {
        self.done
            .last()
            .map_or_else(Revision::default, |step| step.revision)
    }

    /// Whether the next change joins the last step.
    pub fn is_step_open(&self) -> bool {
        self.is_step_open
    }

    pub fn open_step(&mut self, before: Marks) {
        self.is_step_open = true;
        self.undone.clear();
        self.done.push(Step {
            changes: Vec::new(),
            before,
            after: Marks::default(),
            revision: self.latest,
        });
    }

    /// Adds a change to the open step.
    pub fn record(&mut self, change: Arc<Change>) {
        self.latest.0 += 1;
        if let Some(step) = self.done.last_mut() {
            step.changes.push(change);
            step.revision = self.latest;
        }
    }

    pub fn close_step(&mut self, after: Marks) {
        self.is_step_open = false;
        if let Some(step) = self.done.last_mut() {
            step.after = after;
        }
    }

    pub fn undo(&mut self) -> Option<Replay> {
        let step = self.done.pop()?;
        let inverses = step
            .changes
            .iter()
            .rev()
            .map(|change| Arc::new(change.inverted()));
        let replay = Replay {
            changes: inverses.collect(),
            marks: step.before.clone(),
        };
        self.undone.push(step);
        Some(replay)
    }

    pub fn redo(&mut self) -> Option<Replay> {
        let step = self.undone.pop()?;
        let replay = Replay {
            changes: step.changes.clone(),
            marks: step.after.clone(),
        };
        self.done.push(step);
        Some(replay)
    }
}
