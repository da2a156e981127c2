//! The stack, with its depths folded.

use std::collections::BTreeSet;
use std::ops::Range;

use super::item::Reader;
use super::{Entry, Viewport, variables};
use crate::debugger::{CallText, Session};

/// A stack this deep is shown whole.
const UNFOLDED_DEPTH: usize = 10;
/// The same, when the stack has the screen to itself.
const UNFOLDED_DEPTH_ZOOMED: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub enum StackRow {
    Frame {
        frame: usize,
        text: CallText,
        /// Counted from 1.
        line: u32,
        /// Empty unless the viewport asks for every frame's.
        variables: Vec<Entry>,
    },
    Folded(Range<usize>),
}

/// The rows of the stack, innermost first.
pub(super) fn stack(session: &Session, reader: &Reader, viewport: &Viewport) -> Vec<StackRow> {
    let execution = session.execution();
    let depth = session.visible_depth();
    let most = if viewport.shows_every_frame {
        UNFOLDED_DEPTH_ZOOMED
    } else {
        UNFOLDED_DEPTH
    };
    let mut rows = Vec::new();
    let mut above = depth;
    for frame in unfolded_frames(depth, session.selected_frame(), most)
        .into_iter()
        .rev()
    {
        if frame + 1 < above {
            rows.push(StackRow::Folded(frame + 1..above));
        }
        let at = execution.frame(frame).at;
        let file = execution.sources().get(at.file);
        let variables = if viewport.shows_every_frame {
            variables::brief_entries(reader, frame, viewport)
        } else {
            Vec::new()
        };
        rows.push(StackRow::Frame {
            frame,
            text: CallText::of(execution, frame),
            line: file.map_or(0, |file| file.lines.line_of(at.start)) + 1,
            variables,
        });
        above = frame;
    }
    rows
}

/// A stack deeper than `most` shows only its two ends and the frames around the selected one.
fn unfolded_frames(depth: usize, selected: usize, most: usize) -> BTreeSet<usize> {
    if depth <= most {
        return (0..depth).collect();
    }
    let reach = most / 10;
    let around_selected = selected.saturating_sub(reach)..depth.min(selected + reach + 1);
    (0..2 * reach)
        .chain(around_selected)
        .chain(depth - 3 * reach..depth)
        .collect()
}
