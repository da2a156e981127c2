//! The stack of calls, with the variables of each if the scene has them.

use super::Ink;
use super::canvas::{Canvas, Target, columns, grouped};
use super::variables::{self, Fit};
use crate::debugger::CallText;
use crate::debugger::scene::{Ending, Entry, Scene, StackRow};
use crate::text::Lang;

/// The column where a call starts, after the mark of the selected one.
const INDENT: usize = 3;
/// The most rows that an array takes among the variables of every frame.
const ARRAY_ROWS: usize = 5;

pub fn draw(scene: &Scene, width: usize, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    let has_finished = matches!(scene.ending, Some(Ending::Finished { .. }));
    for row in &scene.stack {
        let y = canvas.height();
        let frame = match row {
            StackRow::Frame {
                frame,
                text,
                line,
                variables,
            } => {
                let line = if has_finished {
                    String::new()
                } else {
                    format!(":{line}")
                };
                let room = width.saturating_sub(INDENT + columns(&line));
                let x = put_call(&mut canvas, INDENT, y, text, room);
                canvas.put(x, y, &line, Ink::Muted);
                let is_selected = *frame == scene.frame;
                let rule = if is_selected { Ink::Accent } else { Ink::Muted };
                put_variables(&mut canvas, variables, rule, width, lang);
                if is_selected {
                    canvas.put(1, y, "►", Ink::Accent);
                    canvas.focus = Some((1, y));
                    canvas.rows_under_focus = canvas.height() - y - 1;
                }
                *frame
            }
            StackRow::Folded(frames) => {
                let note = format!("… {}", more_calls(frames.len(), lang));
                canvas.put(INDENT, y, &note, Ink::Muted);
                frames.start.midpoint(frames.end)
            }
        };
        for y in y..canvas.height() {
            canvas.spot(0, y, width, Target::Frame(frame));
        }
    }
    canvas
}

/// A frame's variables hang from its call by a line. A click on them selects the frame.
fn put_variables(canvas: &mut Canvas, entries: &[Entry], rule: Ink, width: usize, lang: Lang) {
    let fit = Fit::roomy(width.saturating_sub(INDENT + 1), false, lang).packed(ARRAY_ROWS);
    let mut block = variables::draw_entries(entries, fit);
    block.spots.clear();
    block.focus = None;
    let top = canvas.height();
    canvas.paste(INDENT + 1, top, block);
    for y in top..canvas.height() {
        canvas.put(INDENT, y, "│", rule);
    }
}

pub(super) fn put_call(
    canvas: &mut Canvas,
    x: usize,
    y: usize,
    call: &CallText,
    room: usize,
) -> usize {
    let arguments = call.arguments_within(room.saturating_sub(columns(&call.routine)));
    canvas.put_run(
        x,
        y,
        &[
            (call.routine.to_string(), Ink::Function),
            (arguments, Ink::Text),
        ],
    )
}

pub(super) fn more_calls(count: usize, lang: Lang) -> String {
    let noun = if count == 1 {
        lang.pick("more call", "llamada más")
    } else {
        lang.pick("more calls", "llamadas más")
    };
    format!("{} {noun}", grouped(count as u64, lang))
}
