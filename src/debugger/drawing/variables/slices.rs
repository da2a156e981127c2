//! An array of three dimensions or more, as neighbouring grids side by side.

use super::{Fit, grid};
use crate::debugger::drawing::canvas::{Canvas, Target};
use crate::debugger::drawing::{Ink, grouped};
use crate::debugger::scene::{Slice, Slices, window_start};
use crate::text;

const GAP: usize = 1;

pub fn draw(slices: &Slices, fit: Fit) -> Canvas {
    let widths = slices
        .shown
        .iter()
        .map(|slice| grid::whole_width(&slice.grid));
    let titles = slices
        .shown
        .iter()
        .map(|slice| slice.label.chars().count() + 4);
    let pitch = widths.chain(titles).max().unwrap_or(0) + GAP;
    let count = ((fit.width + GAP) / pitch).clamp(1, slices.shown.len());
    let focus = slices.focus - slices.first;
    let start = window_start(focus, count, slices.shown.len());
    let inner = Fit {
        width: fit.width.min(pitch),
        rows: fit.rows - 1,
        ..fit
    };
    let mut canvas = Canvas::default();
    let mut title_end = 0;
    for nth in start..start + count {
        let slice = &slices.shown[nth];
        let left = (nth - start) * pitch;
        title_end = put_title(&mut canvas, left + 2, slice);
        canvas.paste(left, 1, grid::draw(&slice.grid, nth == focus, inner));
    }
    let [before, _] = &slices.shown[start].neighbours;
    if let Some(place) = before {
        canvas.put(0, 0, "…", Ink::Muted);
        canvas.spot(0, 0, 1, Target::Place(place.clone()));
    }
    let [_, after] = &slices.shown[start + count - 1].neighbours;
    if let Some(place) = after {
        let others = grouped((slices.len - slices.first - start - count) as u64, fit.lang);
        let note = text!("… {others} more", "… {others} más");
        let x = title_end + 1;
        let end = canvas.put(x, 0, note.get(fit.lang), Ink::Muted);
        canvas.spot(x, 0, end - x, Target::Place(place.clone()));
    }
    canvas
}

/// Gives the column after the title.
fn put_title(canvas: &mut Canvas, x: usize, slice: &Slice) -> usize {
    let end = canvas.put(x, 0, &slice.label, Ink::Field);
    if slice.markers.is_empty() {
        return end;
    }
    canvas.put(
        end + 1,
        0,
        &format!("◄{}", slice.markers.join(",")),
        Ink::Accent,
    )
}
