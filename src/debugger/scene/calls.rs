//! The stack, with its depths folded, and a window on the tree of calls.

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
    /// Without its end and its result, while those are still to come.
    pub call: Call,
    /// How many calls are collapsed into it.
    pub hidden: usize,
    pub is_current: bool,
}

/// Innermost first.
pub(super) fn stack(session: &Session) -> Vec<StackRow> {
    let (execution, depth, selected) = (
        session.execution(),
        session.visible_depth(),
        session.selected_frame(),
    );
    let mut shown: Vec<usize> = if depth <= UNFOLDED_DEPTH {
        (0..depth).collect()
    } else {
        (0..2)
            .chain(selected.saturating_sub(1)..depth.min(selected + 2))
            .chain(depth - 3..depth)
            .collect()
    };
    shown.sort_unstable();
    shown.dedup();
    let (mut rows, mut above) = (Vec::new(), depth);
    for frame in shown.into_iter().rev() {
        rows.extend((frame + 1 < above).then_some(StackRow::Folded(frame + 1..above)));
        let at = execution.frame(frame).at;
        let line = execution
            .sources()
            .get(at.file)
            .map_or(0, |file| file.lines.line_of(at.start))
            + 1;
        rows.push(StackRow::Frame {
            frame,
            text: CallText::of(execution, frame),
            line,
        });
        above = frame;
    }
    rows
}

pub(super) fn tree(session: &mut Session, viewport: &TreeViewport) -> CallTree {
    let (tick, frame) = (session.execution().ticks(), session.selected_frame());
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
        let call = if has_returned {
            call.clone()
        } else {
            Call {
                end: None,
                result: None,
                ..call.clone()
            }
        };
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
