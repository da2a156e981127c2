//! The tree of calls, with their results.

use super::Ink;
use super::canvas::{Canvas, Target, columns, grouped};
use super::stack::{more_calls, put_call};
use crate::debugger::scene::{CallRow, CallTree};
use crate::debugger::{Recursion, shorten};
use crate::text;
use crate::text::Lang;

/// A deeper call is drawn at this level, after a number that gives its real depth.
const DEEPEST_LEVEL: usize = 24;

/// The pane's title has the counts too, since the top of a long tree is out of view.
pub fn title(tree: &CallTree, lang: Lang) -> String {
    let busiest = tree.recursions.iter().max_by_key(|each| each.calls);
    match busiest.and_then(|recursion| Some((recursion.calls, recursion.distinct?))) {
        Some((calls, distinct)) if distinct < calls => {
            let calls = grouped(calls as u64, lang);
            let distinct = grouped(distinct as u64, lang);
            let title = text!(
                "Calls · {distinct} distinct of {calls}",
                "Llamadas · {distinct} distintas de {calls}"
            );
            title.get(lang).to_owned()
        }
        _ => lang.pick("Calls · tree", "Llamadas · árbol").to_owned(),
    }
}

pub fn draw(tree: &CallTree, width: usize, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    for recursion in &tree.recursions {
        put_recursion(&mut canvas, recursion, width, lang);
    }
    if tree.has_earlier {
        canvas.put(
            3,
            canvas.height(),
            lang.pick("… earlier calls", "… llamadas anteriores"),
            Ink::Muted,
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
        let mut x = canvas.put(3, top + nth, &guides, Ink::Muted);
        if level == DEEPEST_LEVEL {
            x = canvas.put(x, top + nth, &format!("{}· ", row.call.frame), Ink::Muted);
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
            Ink::Muted,
        );
    }
    canvas
}

/// Says how many of a routine's calls are distinct, and which arguments its rows leave out.
fn put_recursion(canvas: &mut Canvas, recursion: &Recursion, width: usize, lang: Lang) {
    let routine = &recursion.routine;
    let calls = grouped(recursion.calls as u64, lang);
    let summary = match recursion.distinct {
        _ if recursion.calls == 1 => text!("{routine}: 1 call", "{routine}: 1 llamada"),
        Some(distinct) => {
            let distinct = grouped(distinct as u64, lang);
            text!(
                "{routine}: {calls} calls, {distinct} distinct",
                "{routine}: {calls} llamadas, {distinct} distintas"
            )
        }
        None => text!("{routine}: {calls} calls", "{routine}: {calls} llamadas"),
    };
    canvas.put(1, canvas.height(), summary.get(lang), Ink::Muted);
    for fixed in &recursion.fixed {
        let y = canvas.height();
        let x = canvas.put(3, y, lang.pick("always ", "siempre "), Ink::Muted);
        let argument = format!("{} = {}", fixed.name, fixed.value);
        let room = width.saturating_sub(x).max(width / 2);
        canvas.put(x, y, &shorten(&argument, room), Ink::Text);
    }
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
            &[(" = ".into(), Ink::Muted), (result.clone(), Ink::Success)],
        ),
        (None, Some(_)) => end,
        (None, None) => canvas.put(end, y, " …", Ink::Muted),
    };
    if row.call.is_repeat {
        end = canvas.put(end, y, lang.pick("  again", "  otra vez"), Ink::Warning);
    }
    if row.hidden > 0 {
        canvas.put(
            end,
            y,
            &format!("  » {}", more_calls(row.hidden, lang)),
            Ink::Muted,
        );
    }
    if row.is_current {
        canvas.put(1, y, "►", Ink::Accent);
        canvas.focus = Some((x, y));
    }
}
