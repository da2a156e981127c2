//! Where the panes go. Neighbours share the line between them.

use ratatui::layout::Rect;

/// From this width on, most lines of source fit, and the calls and the output stand side by side.
pub const WIDE: u16 = 140;
/// The source has more than half the screen only within these.
const NARROWEST_PANES: u16 = 40;
const WIDEST_SOURCE: u16 = 96;

pub struct Layout {
    pub source: Rect,
    /// In the order of `PaneId::ALL`.
    pub panes: [Rect; 5],
}

/// How many columns each pane has inside its frame.
pub fn inner_widths(area: Rect) -> [u16; 5] {
    arrange(area, [1; 5])
        .panes
        .map(|pane| pane.width.saturating_sub(2))
}

/// `wanted` has the rows that each pane could use.
pub fn arrange(area: Rect, wanted: [u16; 5]) -> Layout {
    let [variables, bounds, heap, calls, output] = wanted.map(|rows| rows.max(1));
    let most_for_source = area
        .width
        .saturating_sub(NARROWEST_PANES.max(area.width / 5 * 2))
        .min(WIDEST_SOURCE);
    let left = Rect {
        width: area.width.div_ceil(2).max(most_for_source),
        ..area
    };
    let right = Rect {
        x: left.right(),
        width: area.width - left.width,
        ..area
    };

    let room = right.height.saturating_sub(4);
    let bounds = bounds.min(room / 6).max(1).min(room);
    let [variables, heap] = share(room - bounds, [variables, heap]);
    // A heap in use takes the spare rows, so that its cells stay where they are as it grows.
    let most_for_variables = room - bounds - heap;
    let variables = if heap > 1 {
        variables.max(room / 3).min(most_for_variables)
    } else {
        most_for_variables
    };
    let [variables, bounds, heap] = stack(right, [variables, bounds, room - bounds - variables]);

    let most = left.height * 9 / 20;
    let bottom = |rows: u16| Rect {
        y: left.bottom() - rows.min(left.height),
        height: rows.min(left.height),
        ..left
    };
    let [calls, output] = if area.width >= WIDE {
        let strip = bottom((calls.max(output).max(4) + 2).min(most));
        let calls = Rect {
            width: strip.width / 2,
            ..strip
        };
        [
            calls,
            Rect {
                x: calls.right() - 1,
                width: strip.width - calls.width + 1,
                ..strip
            },
        ]
    } else {
        let rows = share(most.saturating_sub(3), [calls.max(2), output]);
        stack(bottom(rows[0] + rows[1] + 3), rows)
    };
    Layout {
        source: Rect {
            height: calls.y - left.y,
            ..left
        },
        panes: [variables, bounds, heap, calls, output],
    }
}

/// Each gets what it wants, up to half of `room` and whatever the other leaves.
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
