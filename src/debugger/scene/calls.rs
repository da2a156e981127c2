//! The stack, with its depths folded, and a window on the tree of calls.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::debugger::{Call, CallText, Session};

/// A stack this deep is shown whole.
const UNFOLDED_DEPTH: usize = 10;
const TREE_WINDOW: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StackRow {
    Frame {
        frame: usize,
        text: CallText,
        /// Counted from 1.
        line: u32,
    },
    Folded(Range<usize>),
}

/// Calls are named by their ids.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TreeViewport {
    pub selected: Option<u64>,
    pub collapsed: FxHashSet<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallTree {
    pub has_earlier: bool,
    pub rows: Vec<CallRow>,
    pub has_later: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallRow {
    /// The call, without its end and its result while those are still to come.
    pub call: Call,
    /// How many calls are collapsed into this row.
    pub hidden: usize,
    pub is_current: bool,
}

/// The rows of the stack, innermost first.
pub(super) fn stack(session: &Session) -> Vec<StackRow> {
    let execution = session.execution();
    let depth = session.visible_depth();
    let mut rows = Vec::new();
    let mut above = depth;
    for frame in unfolded_frames(depth, session.selected_frame())
        .into_iter()
        .rev()
    {
        if frame + 1 < above {
            rows.push(StackRow::Folded(frame + 1..above));
        }
        let at = execution.frame(frame).at;
        let file = execution.sources().get(at.file);
        rows.push(StackRow::Frame {
            frame,
            text: CallText::of(execution, frame),
            line: file.map_or(0, |file| file.lines.line_of(at.start)) + 1,
        });
        above = frame;
    }
    rows
}

/// A deep stack shows only its two ends and the frames around the selected one.
fn unfolded_frames(depth: usize, selected: usize) -> BTreeSet<usize> {
    if depth <= UNFOLDED_DEPTH {
        return (0..depth).collect();
    }
    let around_selected = selected.saturating_sub(1)..depth.min(selected + 2);
    (0..2)
        .chain(around_selected)
        .chain(depth - 3..depth)
        .collect()
}

pub(super) fn tree(session: &mut Session, viewport: &TreeViewport) -> CallTree {
    let tick = session.execution().ticks();
    let frame = session.selected_frame();
    let current = session.execution().frame(frame).id;
    let (calls, is_from_start) = session.calls();
    let mut shown: Vec<(&Call, usize)> = Vec::new();
    for call in calls {
        match shown.last_mut() {
            Some((last, hidden))
                if call.frame > last.frame && viewport.collapsed.contains(&last.id) =>
            {
                *hidden += 1
            }
            _ => shown.push((call, 0)),
        }
    }
    let position = |id: u64| shown.iter().rposition(|(call, _)| call.id == id);
    let centre = viewport
        .selected
        .and_then(position)
        .or_else(|| position(current))
        .unwrap_or(shown.len());
    let first = centre
        .saturating_sub(TREE_WINDOW / 2)
        .min(shown.len().saturating_sub(TREE_WINDOW));
    let row = |&(call, hidden): &(&Call, usize)| {
        let has_returned = call.end.is_some_and(|end| end <= tick);
        let mut call = call.clone();
        if !has_returned {
            call.end = None;
            call.result = None;
        }
        CallRow {
            is_current: call.id == current && call.frame == frame,
            call,
            hidden,
        }
    };
    CallTree {
        has_earlier: first > 0 || !is_from_start,
        rows: shown
            .iter()
            .skip(first)
            .take(TREE_WINDOW)
            .map(row)
            .collect(),
        has_later: first + TREE_WINDOW < shown.len(),
    }
}
