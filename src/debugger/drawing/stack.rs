//! The stack of calls.

use super::Ink;
use super::canvas::{Canvas, Target, columns, grouped};
use crate::debugger::CallText;
use crate::debugger::scene::{Ending, Scene, StackRow};
use crate::text::Lang;

pub fn draw(scene: &Scene, width: usize, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    for (y, row) in scene.stack.iter().enumerate() {
        let frame = match row {
            StackRow::Frame { frame, text, line } => {
                if *frame == scene.frame {
                    canvas.put(1, y, "▶", Ink::Accent);
                    canvas.focus = Some((0, y));
                }
                let has_finished = matches!(scene.ending, Some(Ending::Finished { .. }));
                let line = if has_finished {
                    String::new()
                } else {
                    format!(":{line}")
                };
                let x = put_call(
                    &mut canvas,
                    3,
                    y,
                    text,
                    width.saturating_sub(3 + columns(&line)),
                );
                canvas.put(x, y, &line, Ink::Muted);
                *frame
            }
            StackRow::Folded(frames) => {
                canvas.put(
                    3,
                    y,
                    &format!("… {}", more_calls(frames.len(), lang)),
                    Ink::Muted,
                );
                frames.start.midpoint(frames.end)
            }
        };
        canvas.spot(0, y, width, Target::Frame(frame));
    }
    canvas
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
