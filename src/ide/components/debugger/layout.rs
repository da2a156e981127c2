//! Where the panes go: beside the source if its lines fit there, and otherwise beneath it.
//! Neighbours share the line between them.

use ratatui::layout::Rect;

use super::canvas_pane::PaneId;
use crate::debugger::drawing::columns;
use crate::editor::Document;
use crate::ide::paint::area::{after, below, cells};

/// From this width on, the panes are beside the source whatever its lines.
const WIDE: u16 = 130;
/// With fewer rows than this, there is no room for the panes beneath the source.
const LOW: u16 = 14;
const NARROWEST_PANES: u16 = 44;
const NARROWEST_SOURCE: u16 = 36;
/// The columns of the gutter, and a little room after the text.
const SOURCE_MARGINS: u16 = 8;
const LONG_LINE: u16 = 68;
const MEASURED_LINES: usize = 2_000;

/// Beneath the source, the small panes grow only while it keeps the first of these heights. The
/// variables and the heap may leave it the second.
const COMFORTABLE_SOURCE: u16 = 8;
const LOWEST_SOURCE: u16 = 5;
/// The columns, with one border, that a small pane needs for its title and its shortest content.
const BOUNDS_COLUMNS: u16 = 20;
const UNUSED_COLUMNS: u16 = 13;

/// The size of a program's text.
#[derive(Clone, Copy, Default)]
pub struct CodeSize {
    lines: u16,
    /// Nine lines in ten are no wider than this.
    usual_width: u16,
    widest: u16,
}

impl CodeSize {
    /// Comments are left out, since they are long and can be cut.
    pub fn of(document: &Document) -> CodeSize {
        let text = document.text();
        let is_code = |line: &str| {
            let line = line.trim_start();
            !(line.is_empty() || line.starts_with("{-") || line.starts_with("//"))
        };
        let mut widths: Vec<u16> = (0..text.line_count().min(MEASURED_LINES))
            .map(|line| text.line_text(line))
            .filter(|line| is_code(line))
            .map(|line| cells(columns(&line)))
            .collect();
        widths.sort_unstable();
        CodeSize {
            // The source also shows the library and the typed call, which may be longer.
            lines: cells(text.line_count()).max(LOWEST_SOURCE),
            usual_width: widths.get(widths.len() * 9 / 10).copied().unwrap_or(0),
            widest: widths.last().copied().unwrap_or(0),
        }
    }

    /// The columns in which only a few long lines are cut.
    fn columns(self) -> u16 {
        let text = self.usual_width.max(self.widest.min(LONG_LINE));
        text.saturating_add(SOURCE_MARGINS)
    }
}

/// What there is to show. It only grows during a run, so the panes hold still between steps.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub code: CodeSize,
    /// The rows that each pane could use, in the order of [`PaneId::ALL`].
    pub rows: [u16; PaneId::COUNT],
    /// The columns of the widest bound variable.
    pub bound_width: u16,
    pub uses_heap: bool,
}

pub struct Layout {
    pub source: Rect,
    /// The areas are in the order of [`PaneId::ALL`].
    pub panes: [Rect; PaneId::COUNT],
}

pub fn arrange(area: Rect, needs: Needs) -> Layout {
    let fits_beside = area.width
        >= needs
            .code
            .columns()
            .saturating_add(NARROWEST_PANES)
            .min(WIDE);
    if fits_beside || area.height < LOW {
        beside_source(area, needs)
    } else {
        beneath_source(area, needs)
    }
}

/// The most rows that the variables can have.
pub fn most_variable_rows(area: Rect, needs: Needs) -> u16 {
    let mut rows = [1; PaneId::COUNT];
    rows[PaneId::Variables as usize] = area.height;
    let [variables, ..] = arrange(area, Needs { rows, ..needs }).panes;
    variables.height.saturating_sub(2)
}

fn beside_source(area: Rect, needs: Needs) -> Layout {
    let [variables, bounds, heap, calls, output] = needs.rows.map(|rows| rows.max(1));
    let widest = needs.code.widest.saturating_add(SOURCE_MARGINS);
    // The few longest lines are not worth more than half the screen.
    let wanted = needs.code.columns().max(widest.min(area.width / 2));
    let most = area
        .width
        .saturating_sub(NARROWEST_PANES)
        .max(area.width / 2);
    let left = Rect {
        width: wanted
            .max(area.width / 5 * 2)
            .max(NARROWEST_SOURCE)
            .min(most),
        ..area
    };

    let right = after(area, left.width);
    let [variables, bounds, heap] = right_column(right, [variables, bounds, heap], needs.uses_heap);
    let [calls, output] = under_source(left, calls, output);
    Layout {
        source: Rect {
            height: calls.y - left.y,
            ..left
        },
        panes: [variables, bounds, heap, calls, output],
    }
}

fn right_column(column: Rect, [variables, bounds, heap]: [u16; 3], uses_heap: bool) -> [Rect; 3] {
    // Three panes have four lines of border.
    let room = column.height.saturating_sub(4);
    let bounds = bounds.min(room / 6).max(1).min(room);
    let [variables, heap] = share(room - bounds, [variables, heap]);
    // A heap in use takes the spare rows, so that its cells stay where they are as it grows.
    let most_for_variables = room - bounds - heap;
    let variables = if uses_heap {
        variables.max(room / 3).min(most_for_variables)
    } else {
        most_for_variables
    };
    in_column(column, [variables, bounds, room - bounds - variables])
}

fn under_source(column: Rect, calls: u16, output: u16) -> [Rect; 2] {
    let most_rows = (u32::from(column.height) * 9 / 20) as u16;
    let bottom = |rows: u16| below(column, column.height.saturating_sub(rows));
    if column.width >= 2 * NARROWEST_SOURCE {
        let strip = bottom(calls.max(output).max(4).saturating_add(2).min(most_rows));
        return in_row(strip, [strip.width / 5 * 3, strip.width]);
    }
    // Two panes have three lines of border.
    let [calls, output] = share(most_rows.saturating_sub(3), [calls.max(2), output]);
    in_column(bottom(calls + output + 3), [calls, output])
}

/// The variables and a heap in use get a tier of their own, over a strip of the other panes.
fn beneath_source(area: Rect, needs: Needs) -> Layout {
    let [source, tier, strip] = heights_beneath(area.height, needs);
    let [tier, strip] = in_column(below(area, source), [tier, strip]);
    let [.., calls_rows, output_rows] = needs.rows;
    let calls_width = |rest: u16| {
        let output = match (calls_rows, output_rows) {
            (_, 0) => 0,
            (0 | 1, _) => rest.saturating_sub(UNUSED_COLUMNS),
            _ => rest / 2,
        };
        rest.saturating_sub(output.max(UNUSED_COLUMNS.min(rest / 2)))
    };
    let bounds = needs
        .bound_width
        .saturating_add(2)
        .min(area.width / 3)
        .max(BOUNDS_COLUMNS);
    let rest = area.width.saturating_sub(bounds);
    let panes = if needs.uses_heap {
        let [variables, heap] = in_row(tier, [area.width / 5 * 2, area.width]);
        let [bounds, calls, output] = in_row(strip, [bounds, calls_width(rest), rest]);
        [variables, bounds, heap, calls, output]
    } else {
        let calls = calls_width(rest.saturating_sub(UNUSED_COLUMNS));
        let [bounds, heap, calls, output] = in_row(strip, [bounds, UNUSED_COLUMNS, calls, rest]);
        [tier, bounds, heap, calls, output]
    };
    Layout {
        source: Rect {
            height: source,
            ..area
        },
        panes,
    }
}

/// The rows of the source, and those inside the tier and the strip beneath it.
fn heights_beneath(height: u16, needs: Needs) -> [u16; 3] {
    let [variables, bounds, heap, calls, output] = needs.rows;
    // The tier and the strip have three lines of border.
    let room = height - 3;
    let lowest = LOWEST_SOURCE.max(room / 4).min(needs.code.lines);
    let comfortable = COMFORTABLE_SOURCE.max(room / 3).min(needs.code.lines);

    let tier = variables.max(heap).max(room / 4).min(room - lowest - 1);
    let left = room - tier;
    let wanted = bounds.max(calls).max(output).min(room / 4);
    let least = (left - lowest).min(2);
    let strip = wanted.min(left.saturating_sub(comfortable)).max(least);
    let source = (left - strip).min(needs.code.lines);
    [source, room - source - strip, strip]
}

/// Each of two gets what it wants, up to half of `room` and whatever the other leaves.
fn share(room: u16, [first, second]: [u16; 2]) -> [u16; 2] {
    let first = first.min(room.div_ceil(2).max(room.saturating_sub(second)));
    [first, second.min(room - first)]
}

fn in_column<const N: usize>(area: Rect, inner_rows: [u16; N]) -> [Rect; N] {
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

/// Each width counts one border. A pane that would pass the right edge ends there.
fn in_row<const N: usize>(area: Rect, widths: [u16; N]) -> [Rect; N] {
    let mut rest = area;
    widths.map(|width| {
        let pane = Rect {
            width: width.saturating_add(1).min(rest.width),
            ..rest
        };
        rest = after(rest, width);
        pane
    })
}
