//! The parameters of the call being typed, drawn over the cursor.

use std::ops::Range;

use ratatui::layout::{Position, Rect};
use ratatui::style::Modifier;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::analysis::SignatureHelp;
use crate::ide::frame::Frame;
use crate::ide::paint::{self, area::cells};
use crate::ide::theme::Role;

pub fn draw(signature: &SignatureHelp, cursor: Position, frame: &mut Frame) {
    let look = frame.look;
    let room = frame.free;
    let active = signature
        .active
        .and_then(|nth| signature.parameters.get(nth));
    let active = active.cloned().unwrap_or(0..0);
    let part = |bytes: Range<usize>| signature.label.get(bytes).unwrap_or_default();
    let before = part(0..active.start);
    let line = Line::from(vec![
        look.span(before, Role::Bar),
        look.span(part(active.clone()), Role::Key)
            .patch_style(Modifier::UNDERLINED),
        look.span(part(active.end..signature.label.len()), Role::Bar),
    ]);
    let rows = paint::wrap(&line, room.width.saturating_sub(2).into());

    let width = cells(line.width() + 2).min(room.width);
    let height = cells(rows.len());
    let fits_over = cursor.y.saturating_sub(room.y) >= height;
    let y = if fits_over {
        cursor.y - height
    } else {
        cursor.y + 1
    };
    // The active parameter stands over the cursor.
    let x = cursor
        .x
        .saturating_sub(cells(before.width() + 1))
        .clamp(room.x, room.right() - width);
    let place = Rect::new(x, y, width, height).intersection(room);
    paint::banner(&rows, place, Role::Bar, frame.buffer, look);
}
