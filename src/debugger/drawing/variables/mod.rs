//! The selected frame's variables, then the watches.

mod axis;
mod grid;
mod row;

use super::Ink;
use super::canvas::{Canvas, Flow, Run, Target, ink_of, run_columns};
use crate::debugger::scene::{Body, Content, Entry, Mark, Scene};
use crate::debugger::{VariableKind, shorten};
use crate::text::Lang;

/// The heights that are tried for arrays, from the roomiest to the tightest.
const ARRAY_ROWS: [usize; 11] = [48, 32, 24, 18, 14, 11, 9, 7, 6, 5, 4];
/// A value is never cut shorter than this, however narrow the pane.
const MIN_VALUE_COLUMNS: usize = 12;

/// The way that a drawing spends its room.
#[derive(Clone, Copy)]
pub struct Fit {
    pub width: usize,
    /// The most rows for one array.
    pub rows: usize,
    /// Whether small values share a row.
    pub is_packed: bool,
    pub has_bars: bool,
    pub lang: Lang,
}

impl Fit {
    pub fn roomy(width: usize, has_bars: bool, lang: Lang) -> Fit {
        Fit {
            width,
            rows: ARRAY_ROWS[0],
            is_packed: false,
            has_bars,
            lang,
        }
    }
}

/// The roomiest drawing that is at most `height` rows tall, or else the tightest.
pub fn fitted(scene: &Scene, roomy: Fit, height: usize) -> Canvas {
    let mut canvas = draw(scene, roomy);
    for rows in ARRAY_ROWS {
        if canvas.height() > height {
            canvas = draw(
                scene,
                Fit {
                    rows,
                    is_packed: true,
                    ..roomy
                },
            );
        }
    }
    canvas
}

fn draw(scene: &Scene, fit: Fit) -> Canvas {
    let mut canvas = Canvas::default();
    let mut flow = Flow::new(fit.width);
    for entry in &scene.variables {
        let is_small = entry.body == Body::Closed;
        if !(is_small && fit.is_packed && entry.level == 0) {
            flow.end_row();
        }
        draw_entry(&mut canvas, &mut flow, entry, fit);
        if !is_small || entry.level > 0 {
            flow.end_row();
        }
    }
    if scene.variables.is_empty() {
        canvas.put(
            1,
            0,
            fit.lang.pick("none yet", "ninguna todavía"),
            Ink::Muted,
        );
    }
    draw_watches(&mut canvas, scene, fit);
    canvas
}

fn draw_entry(canvas: &mut Canvas, flow: &mut Flow, entry: &Entry, fit: Fit) {
    let indent = 1 + 2 * entry.level;
    let mut run = heading(entry);
    let referent = referent(entry, fit.lang);
    let name_columns = run_columns(&run);
    if entry.body == Body::Closed {
        let room = fit
            .width
            .saturating_sub(indent + name_columns + 4)
            .max(MIN_VALUE_COLUMNS);
        run.extend(value(entry, room, fit.lang));
    } else if entry.item.mark == Mark::Written && entry.body == Body::Text {
        run.push(("*".to_owned(), Ink::Changed));
    }
    let chosen_columns = run_columns(&run);
    let referent_fits = indent + chosen_columns + run_columns(&referent) <= fit.width;
    if referent_fits {
        run.extend_from_slice(&referent);
    }
    let (x, y) = flow.put(canvas, indent, &run);
    canvas.spot_item(x, y, chosen_columns, &entry.item);
    let mut heading_end = x + run_columns(&run);
    if !referent_fits && !referent.is_empty() {
        heading_end = canvas.put_run(indent, y + 1, &referent);
        flow.end_row();
    }
    match &entry.body {
        Body::Closed | Body::Fields => {}
        Body::Text => {
            canvas.put_wrapped(indent + 2, fit.width, &entry.item.text, ink_of(&entry.item))
        }
        Body::Row(axis, items) => row::draw(canvas, indent, heading_end, axis, items, fit),
        Body::Grid {
            rows,
            columns,
            cells,
        } => grid::draw(canvas, indent, rows, columns, cells, fit),
    }
}

fn heading(entry: &Entry) -> Run {
    let badge = match entry.kind {
        VariableKind::Parameter(mode) => format!("{} ", mode.keyword()),
        VariableKind::Result => "ret ".to_owned(),
        VariableKind::Local => String::new(),
    };
    let name_ink = if entry.level == 0 {
        Ink::Title
    } else {
        Ink::Field
    };
    vec![(badge, Ink::Keyword), (entry.name.clone(), name_ink)]
}

/// Names the caller's variable that an `out` or `in/out` parameter stands for.
fn referent(entry: &Entry, lang: Lang) -> Run {
    let text = entry
        .refers_to
        .iter()
        .map(|(place, routine)| match routine {
            Some(routine) => format!("  ≡ {place} {} {routine}", lang.pick("of", "de")),
            None => format!("  ≡ {place}"),
        });
    text.map(|text| (text, Ink::Muted)).collect()
}

fn value(entry: &Entry, room: usize, lang: Lang) -> Run {
    let item = &entry.item;
    let sign = if item.content.target().is_some() {
        " → "
    } else {
        " = "
    };
    let mut run = vec![
        (sign.to_owned(), Ink::Muted),
        (shorten(&item.text, room), ink_of(item)),
    ];
    if item.mark == Mark::Written {
        run.push(("*".to_owned(), Ink::Changed));
    }
    if let Content::Dangling(_) = item.content {
        run.push((
            lang.pick(" ✗ dangling", " ✗ colgante").to_owned(),
            Ink::Error,
        ));
    }
    run
}

fn draw_watches(canvas: &mut Canvas, scene: &Scene, fit: Fit) {
    for (expression, value) in &scene.watches {
        let y = canvas.height();
        let end = canvas.put_run(
            1,
            y,
            &[
                ("◇ ".to_owned(), Ink::Accent),
                (expression.clone(), Ink::Code),
            ],
        );
        canvas.spot(1, y, end - 1, Target::Watch(expression.clone()));
        let (sign, text, ink) = match value {
            Ok(value) => (" = ", value.clone(), Ink::Text),
            Err(fault) => (" ✗ ", fault.get(fit.lang).replace('`', ""), Ink::Muted),
        };
        let room = fit.width.saturating_sub(end + 3).max(MIN_VALUE_COLUMNS);
        canvas.put_run(
            end,
            y,
            &[(sign.to_owned(), Ink::Muted), (shorten(&text, room), ink)],
        );
    }
    for watchpoint in &scene.watchpoints {
        let y = canvas.height();
        let end = canvas.put_run(
            1,
            y,
            &[
                ("◉ ".to_owned(), Ink::Breakpoint),
                (watchpoint.name.clone(), Ink::Code),
            ],
        );
        canvas.spot(1, y, end - 1, Target::Watchpoint(watchpoint.clone()));
        canvas.put(
            end,
            y,
            fit.lang
                .pick("  pauses when written", "  detiene al escribirse"),
            Ink::Muted,
        );
    }
}
