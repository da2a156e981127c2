//! Where the panes go. Neighbours share the line between them.

use ratatui::layout::Rect;

use super::canvas_pane::PaneId;
use crate::ide::paint::area::{after, below};

/// From this width on, most lines of source fit, and the calls and the output stand side by side.
pub const WIDE: u16 = 140;
/// The source takes more than half the screen only within these two limits.
const NARROWEST_PANES: u16 = 40;
const WIDEST_SOURCE: u16 = 96;

pub struct Layout {
    pub source: Rect,
    /// The areas are in the order of [`PaneId::ALL`].
    pub panes: [Rect; PaneId::COUNT],
}

/// The columns that each pane has inside its border.
pub fn inner_widths(area: Rect) -> [u16; PaneId::COUNT] {
    arrange(area, [1; PaneId::COUNT])
        .panes
        .map(|pane| pane.width.saturating_sub(2))
}

/// `wanted` has the rows that each pane could use.
pub fn arrange(area: Rect, wanted: [u16; PaneId::COUNT]) -> Layout {
    let [variables, bounds, heap, calls, output] = wanted.map(|rows| rows.max(1));
    let least_for_panes = NARROWEST_PANES.max(area.width / 5 * 2);
    let most_for_source = area
        .width
        .saturating_sub(least_for_panes)
        .min(WIDEST_SOURCE);
    let left = Rect {
        width: area.width.div_ceil(2).max(most_for_source),
        ..area
    };

    let [variables, bounds, heap] = right_column(after(area, left.width), variables, bounds, heap);
    let [calls, output] = under_source(left, area.width >= WIDE, calls, output);
    Layout {
        source: Rect {
            height: calls.y - left.y,
            ..left
        },
        panes: [variables, bounds, heap, calls, output],
    }
}

fn right_column(column: Rect, variables: u16, bounds: u16, heap: u16) -> [Rect; 3] {
    // Three panes have four lines of border.
    let room = column.height.saturating_sub(4);
    let bounds = bounds.min(room / 6).max(1).min(room);
    let [variables, heap] = share(room - bounds, [variables, heap]);
    // A heap in use takes the spare rows, so that its cells stay where they are as it grows.
    let most_for_variables = room - bounds - heap;
    let variables = if heap > 1 {
        variables.max(room / 3).min(most_for_variables)
    } else {
        most_for_variables
    };
    stack(column, [variables, bounds, room - bounds - variables])
}

fn under_source(column: Rect, is_wide: bool, calls: u16, output: u16) -> [Rect; 2] {
    let most_rows = (u32::from(column.height) * 9 / 20) as u16;
    let bottom = |rows: u16| below(column, column.height.saturating_sub(rows));
    if is_wide {
        let strip = bottom(calls.max(output).max(4).saturating_add(2).min(most_rows));
        let calls = Rect {
            width: strip.width / 2,
            ..strip
        };
        return [calls, after(strip, calls.width - 1)];
    }
    // Two panes have three lines of border.
    let [calls, output] = share(most_rows.saturating_sub(3), [calls.max(2), output]);
    stack(bottom(calls + output + 3), [calls, output])
}

/// Each of two gets what it wants, up to half of `room` and whatever the other leaves.
fn share(room: u16, [first, second]: [u16; 2]) -> [u16; 2] {
    let first = first.min(room.div_ceil(2).max(room.saturating_sub(second)));
    [first, second.min(room - first)]
}

fn stack<const N: usize>(area: Rect, inner_rows: [u16; N]) -> [Rect; N] {
    let mut y = area.y;
    inner_rows.map(|rows| {
        let pane = Rect {
            y,
            height: rows + 2,
            ..area
        };
        y += rows + 1;
        pane.intersection(area)
    })
}
