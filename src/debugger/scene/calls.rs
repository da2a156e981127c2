//! A window on the tree of calls.

use rustc_hash::FxHashSet;

use crate::debugger::{Call, Recursion, Session};

const TREE_WINDOW: usize = 300;

/// Calls are named by their ids.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TreeViewport {
    pub selected: Option<u64>,
    pub collapsed: FxHashSet<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallTree {
    pub recursions: Vec<Recursion>,
    pub has_earlier: bool,
    pub rows: Vec<CallRow>,
    pub has_later: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallRow {
    /// The call, without its end and its result while those are still to come. Only the
    /// call of a recursive routine counts as a repeat, and it lacks the fixed arguments.
    pub call: Call,
    /// How many calls are collapsed into this row.
    pub hidden: usize,
    pub is_current: bool,
}

pub(super) fn tree(session: &mut Session, viewport: &TreeViewport) -> CallTree {
    let tick = session.execution().ticks();
    let frame = session.selected_frame();
    let current = session.execution().frame(frame).id;
    let made = session.calls();
    let mut shown: Vec<(&Call, usize)> = Vec::new();
    for call in made.calls {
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
        let mut recursions = made.recursions.iter();
        match recursions.find(|recursion| recursion.routine == call.text.routine) {
            Some(recursion) => call.text.omit_fixed(recursion),
            None => call.is_repeat = false,
        }
        CallRow {
            is_current: call.id == current && call.frame == frame,
            call,
            hidden,
        }
    };
    CallTree {
        has_earlier: first > 0 || !made.is_from_start,
        rows: shown
            .iter()
            .skip(first)
            .take(TREE_WINDOW)
            .map(row)
            .collect(),
        has_later: first + TREE_WINDOW < shown.len(),
        recursions: made.recursions,
    }
}
