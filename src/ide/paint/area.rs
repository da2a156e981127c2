//! Cutting up rectangles. No result ever reaches outside the rectangle that it came from.

use ratatui::layout::{Position, Rect};

/// A count of cells, or the most that a screen can have.
pub fn cells(count: usize) -> u16 {
    u16::try_from(count).unwrap_or(u16::MAX)
}

/// The `nth` row of `area`, which is empty past the last.
pub fn row(area: Rect, nth: usize) -> Rect {
    let rest = below(area, cells(nth));
    Rect {
        height: rest.height.min(1),
        ..rest
    }
}

/// The part of `area` under its first `rows`.
pub fn below(area: Rect, rows: u16) -> Rect {
    let rows = rows.min(area.height);
    Rect {
        y: area.y + rows,
        height: area.height - rows,
        ..area
    }
}

/// The part of `area` to the right of its first `columns`.
pub fn after(area: Rect, columns: u16) -> Rect {
    let columns = columns.min(area.width);
    Rect {
        x: area.x + columns,
        width: area.width - columns,
        ..area
    }
}

/// Takes `rows` off the bottom of `area`, but leaves it at least `kept`.
pub fn take_bottom(area: &mut Rect, rows: u16, kept: u16) -> Rect {
    let taken = below(*area, area.height.saturating_sub(rows).max(kept));
    area.height -= taken.height;
    taken
}

/// A place of about `width` by `height` under `anchor`, or over it if there is more room there.
pub fn beside(anchor: Position, width: u16, height: u16, area: Rect) -> Rect {
    // A resize may have left the anchor under the bottom of the screen.
    let anchor = Position::new(anchor.x, anchor.y.min(area.bottom()));
    let rows_over = anchor.y.saturating_sub(area.y);
    let rows_under = area.bottom().saturating_sub(anchor.y + 1);
    let width = width.min(area.width);
    let x = anchor.x.clamp(area.x, area.right() - width);
    let place = if rows_under >= height || rows_under >= rows_over {
        Rect::new(x, anchor.y + 1, width, height.min(rows_under))
    } else {
        let height = height.min(rows_over);
        Rect::new(x, anchor.y - height, width, height)
    };
    place.intersection(area)
}
