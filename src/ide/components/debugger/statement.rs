//! The coming step on a row of its own, for when the source is too narrow to show it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::debugger::drawing::columns;
use crate::debugger::scene::{Ending, Scene};
use crate::ide::paint::{self, Look};
use crate::ide::theme::Role;

/// No more lines of a long statement than this are joined.
const MAX_LINES: usize = 50;

/// The columns that the gutter and the arrow of a note take, at most.
const MARGINS: usize = 10;

/// Whether a source of this width shows the whole step, and beside it how far it is evaluated.
pub fn fits_in_source(scene: &Scene, width: u16) -> bool {
    let Some(file) = &scene.file else { return true };
    let end = file.position(scene.at.end);
    let needed = match &scene.stage {
        Some(stage) => {
            let texts = [
                file.line_text(end.line),
                &stage.before,
                &stage.value,
                &stage.after,
            ];
            texts.into_iter().map(columns).sum()
        }
        None => end.column as usize,
    };
    needed + MARGINS <= width.into()
}

pub fn draw(scene: &Scene, area: Rect, buffer: &mut Buffer, look: Look) {
    let is_innermost = scene.frame + 1 == scene.depth;
    let mark = match &scene.ending {
        Some(Ending::Finished { .. }) => return,
        Some(Ending::Failed(_)) if is_innermost => look.span(" × ", Role::Error),
        _ => look.span(" ► ", Role::Accent),
    };
    let plain = |text: &str| look.span(text, Role::PausedLine);
    let spans = match &scene.stage {
        Some(stage) => {
            let before = ending_of(&stage.before, usize::from(area.width) * 2 / 3);
            vec![
                mark,
                plain(&before),
                look.span(&stage.value, Role::Changed),
                plain(&stage.after),
            ]
        }
        None => {
            let source = scene.file.as_ref().map_or("", |file| file.slice(scene.at));
            let lines: Vec<&str> = source.lines().map(str::trim).take(MAX_LINES).collect();
            vec![mark, plain(&lines.join(" "))]
        }
    };
    buffer.set_style(area, look.style(Role::PausedLine));
    paint::line(&Line::from(spans), area, buffer);
}

/// The last `room` characters of `text`, after an ellipsis if there are more.
fn ending_of(text: &str, room: usize) -> String {
    match text.char_indices().nth_back(room) {
        Some((offset, cut)) => format!("…{}", &text[offset + cut.len_utf8()..]),
        None => text.to_owned(),
    }
}
