//! The stack of calls, or their tree.

use super::canvas::{Canvas, Target, columns, grouped};
use crate::debugger::CallText;
use crate::debugger::scene::{CallRow, CallTree, Ending, Scene, StackRow};
use crate::ide::theme::Role;
use crate::text::Lang;

/// A deeper call is drawn at this level, after a number that gives its real depth.
const DEEPEST_LEVEL: usize = 24;

pub fn stack(scene: &Scene, width: usize, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    for (y, row) in scene.stack.iter().enumerate() {
        let frame = match row {
            StackRow::Frame { frame, text, line } => {
                if *frame == scene.frame {
                    canvas.put(1, y, "▶", Role::Accent);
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
                canvas.put(x, y, &line, Role::Muted);
                *frame
            }
            StackRow::Folded(frames) => {
                canvas.put(
                    3,
                    y,
                    &format!("… {}", more_calls(frames.len(), lang)),
                    Role::Muted,
                );
                frames.start.midpoint(frames.end)
            }
        };
        canvas.spot(0, y, width, Target::Frame(frame));
    }
    canvas
}

pub fn tree(tree: &CallTree, width: usize, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    if tree.has_earlier {
        canvas.put(
            3,
            0,
            lang.pick("… earlier calls", "… llamadas anteriores"),
            Role::Muted,
        );
    }
    let top = canvas.height();
    let outermost = tree
        .rows
        .iter()
        .map(|row| row.call.frame)
        .min()
        .unwrap_or(0);
    // The rows are drawn from the bottom up, so it is known which levels have a later call.
    let mut continues = [false; DEEPEST_LEVEL + 1];
    for (nth, row) in tree.rows.iter().enumerate().rev() {
        let level = (row.call.frame - outermost).min(DEEPEST_LEVEL);
        let guide = |column: usize| match (column == level, continues[column]) {
            (true, true) => "├ ",
            (true, false) => "└ ",
            (false, true) => "│ ",
            (false, false) => "  ",
        };
        let guides: String = (1..=level).map(guide).collect();
        let mut x = canvas.put(3, top + nth, &guides, Role::Muted);
        if level == DEEPEST_LEVEL {
            x = canvas.put(x, top + nth, &format!("{}· ", row.call.frame), Role::Muted);
        }
        put_row(&mut canvas, x, top + nth, row, width, lang);
        continues[level..].fill(false);
        continues[level] = true;
    }
    if tree.has_later {
        canvas.put(
            3,
            canvas.height(),
            lang.pick("… later calls", "… llamadas posteriores"),
            Role::Muted,
        );
    }
    canvas
}

fn put_row(canvas: &mut Canvas, x: usize, y: usize, row: &CallRow, width: usize, lang: Lang) {
    let result_width = row
        .call
        .result
        .as_ref()
        .map_or(2, |result| 3 + columns(result).min(width / 4));
    let room = width.saturating_sub(x + result_width).max(width / 2);
    let mut end = put_call(canvas, x, y, &row.call.text, room);
    canvas.spot(x, y, end - x, Target::Call(row.call.id));
    end = match (&row.call.result, row.call.end) {
        (Some(result), _) => canvas.put_run(
            end,
            y,
            &[(" = ".into(), Role::Muted), (result.clone(), Role::Success)],
        ),
        (None, Some(_)) => end,
        (None, None) => canvas.put(end, y, " …", Role::Muted),
    };
    if row.hidden > 0 {
        canvas.put(
            end,
            y,
            &format!("  ▸ {}", more_calls(row.hidden, lang)),
            Role::Muted,
        );
    }
    if row.is_current {
        canvas.put(1, y, "▶", Role::Accent);
        canvas.focus = Some((x, y));
    }
}

fn put_call(canvas: &mut Canvas, x: usize, y: usize, call: &CallText, room: usize) -> usize {
    let arguments = call.arguments_within(room.saturating_sub(columns(&call.routine)));
    canvas.put_run(
        x,
        y,
        &[
            (call.routine.to_string(), Role::Function),
            (arguments, Role::Text),
        ],
    )
}

fn more_calls(count: usize, lang: Lang) -> String {
    let noun = if count == 1 {
        lang.pick("more call", "llamada más")
    } else {
        lang.pick("more calls", "llamadas más")
    };
    format!("{} {noun}", grouped(count as u64, lang))
}
