//! The selected frame's variables, then the watches.

mod axis;
mod graph;
mod grid;
mod row;
mod slices;
mod table;
mod trees;

use super::Ink;
use super::canvas::{Canvas, Flow, Run, Target, ink_of, run_columns};
use crate::debugger::scene::{Body, Content, Entry, Mark, Picture, Scene, View};
use crate::debugger::{Place, VariableKind, shorten};
use crate::text;
use crate::text::Lang;

/// The most rows that one array takes, and the fewest that it is squeezed into.
const MAX_ARRAY_ROWS: usize = 48;
const MIN_ARRAY_ROWS: usize = 4;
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
            rows: MAX_ARRAY_ROWS,
            is_packed: false,
            has_bars,
            lang,
        }
    }

    #[must_use]
    pub fn packed(self, rows: usize) -> Fit {
        Fit {
            rows: rows.max(MIN_ARRAY_ROWS),
            is_packed: true,
            ..self
        }
    }
}

/// The roomiest drawing that is at most `height` rows tall, or else the tightest.
pub fn fitted(scene: &Scene, roomy: Fit, height: usize) -> Canvas {
    let rows = roomy.rows.min(height).max(MIN_ARRAY_ROWS);
    let canvas = draw(scene, Fit { rows, ..roomy });
    if canvas.height() <= height {
        return canvas;
    }
    let heights: Vec<usize> = (MIN_ARRAY_ROWS..=rows).collect();
    let fits = |&rows: &usize| draw(scene, roomy.packed(rows)).height() <= height;
    let tallest = heights.partition_point(fits).saturating_sub(1);
    draw(scene, roomy.packed(heights[tallest]))
}

pub fn draw(scene: &Scene, fit: Fit) -> Canvas {
    let mut canvas = draw_entries(&scene.variables, fit);
    if scene.variables.is_empty() {
        let note = fit.lang.pick("none yet", "ninguna todavía");
        canvas.put(1, 0, note, Ink::Muted);
    }
    draw_watches(&mut canvas, scene, fit);
    canvas
}

pub(super) fn draw_entries(entries: &[Entry], fit: Fit) -> Canvas {
    let pictures: Vec<_> = entries
        .iter()
        .map(|entry| draw_picture(entry, entries, fit))
        .collect();
    let covered: Vec<Place> = pictures
        .iter()
        .flatten()
        .flat_map(|drawn| drawn.covered.clone())
        .collect();
    let mut canvas = Canvas::default();
    let mut flow = Flow::new(fit.width);
    // Where a table could go beside the one before it.
    let mut shelf: Option<(usize, usize)> = None;
    for (entry, picture) in entries.iter().zip(pictures) {
        if picture.is_none() && covered.contains(&entry.item.place) {
            continue;
        }
        let is_small = entry.body == Body::Closed && picture.is_none();
        if !(is_small && fit.is_packed && entry.level == 0) {
            flow.end_row();
        }
        let room = shelf.take();
        if let Some(drawn) = picture {
            canvas.paste(indent(entry), canvas.height(), drawn.canvas);
        } else if let Some(width) = table_width(entry).filter(|_| fit.is_packed) {
            let mut block = Canvas::default();
            draw_entry(&mut block, &mut Flow::new(fit.width), entry, fit);
            let width = block.width().max(indent(entry) + 1 + width);
            let beside = room.filter(|(left, _)| left + width <= fit.width);
            let (left, top) = beside.unwrap_or((0, canvas.height()));
            canvas.paste(left, top, block);
            shelf = Some((left + width, top));
        } else {
            draw_entry(&mut canvas, &mut flow, entry, fit);
        }
        if !is_small || entry.level > 0 {
            flow.end_row();
        }
    }
    canvas
}

/// The columns of a grid or a table, with the room for its markers.
fn table_width(entry: &Entry) -> Option<usize> {
    match &entry.body {
        Body::Grid(grid) => Some(grid::whole_width(grid)),
        Body::Table(table) => Some(table::width(table)),
        _ => None,
    }
}

/// A picture under its heading.
struct Drawn {
    canvas: Canvas,
    /// The other entries that are in the picture.
    covered: Vec<Place>,
}

/// None if the entry has no picture, or the pane is too narrow for it.
fn draw_picture(entry: &Entry, entries: &[Entry], fit: Fit) -> Option<Drawn> {
    let picture = entry.picture.as_ref()?;
    let fit = Fit {
        width: fit.width.saturating_sub(indent(entry)),
        ..fit
    };
    let mut canvas = Canvas::default();
    let end = put_heading(&mut canvas, entry);
    canvas.put_run(end, 0, &referent(entry, fit.lang));
    match picture {
        Picture::Graph(graph) => graph::draw(canvas, graph, entries, fit),
        Picture::Trees(trees) => trees::draw(canvas, trees, &entry.body, fit),
        Picture::Refused(_) => None,
    }
}

/// Starts a canvas with an entry's name, and gives the column after it.
fn put_heading(canvas: &mut Canvas, entry: &Entry) -> usize {
    let end = canvas.put_run(0, 0, &heading(entry));
    canvas.spot(0, 0, end, Target::Place(entry.item.place.clone()));
    end
}

fn indent(entry: &Entry) -> usize {
    1 + 2 * entry.level
}

fn draw_entry(canvas: &mut Canvas, flow: &mut Flow, entry: &Entry, fit: Fit) {
    let indent = indent(entry);
    let mut run = heading(entry);
    let name_columns = run_columns(&run);
    if entry.body == Body::Closed {
        let room = fit
            .width
            .saturating_sub(indent + name_columns + 4)
            .max(MIN_VALUE_COLUMNS);
        run.extend(value(entry, room, fit.lang));
    } else if entry.item.mark == Mark::Written && is_container(&entry.body) {
        run.push(("*".to_owned(), Ink::Changed));
    }
    let chosen_columns = run_columns(&run);
    let mut remarks = referent(entry, fit.lang);
    remarks.extend(refusal(entry, fit.lang));
    let remarks_fit = indent + chosen_columns + run_columns(&remarks) <= fit.width;
    if remarks_fit {
        run.append(&mut remarks);
    }
    let (x, y) = flow.put(canvas, indent, &run);
    canvas.spot_item(x, y, chosen_columns, &entry.item);
    let mut heading_end = x + run_columns(&run);
    for remark in remarks {
        heading_end = canvas.put_run(indent, canvas.height(), &[remark]);
        flow.end_row();
    }
    draw_body(canvas, entry, heading_end, fit);
}

/// A container's elements do not show that one has been taken out, so its name must.
fn is_container(body: &Body) -> bool {
    match body {
        Body::Text => true,
        Body::Table(table) => table.array.is_none(),
        _ => false,
    }
}

fn draw_body(canvas: &mut Canvas, entry: &Entry, heading_end: usize, fit: Fit) {
    let indent = indent(entry);
    let inner = Fit {
        width: fit.width.saturating_sub(indent + 1),
        ..fit
    };
    let block = match &entry.body {
        Body::Closed | Body::Fields => return,
        Body::Text => {
            let item = &entry.item;
            return canvas.put_wrapped(indent + 2, fit.width, &item.text, ink_of(item));
        }
        Body::Row(axis, items) => return row::draw(canvas, indent, heading_end, axis, items, fit),
        Body::Grid(grid) => grid::draw(grid, true, inner),
        Body::Table(table) => table::draw(table, inner),
        Body::Slices(slices) => slices::draw(slices, inner),
    };
    canvas.paste(indent + 1, canvas.height(), block);
}

/// Says why an entry that should be a picture is a table.
fn refusal(entry: &Entry, lang: Lang) -> Option<(String, Ink)> {
    let too_narrow = |view: View| {
        let view = view.name();
        text!(
            "too narrow here for {view}",
            "acá no cabe como {view}",
            view
        )
    };
    let reason = match entry.picture.as_ref()? {
        Picture::Refused(reason) => reason.clone(),
        Picture::Graph(_) => too_narrow(View::Graph),
        Picture::Trees(trees) => too_narrow(trees.view),
    };
    Some((format!("  {}", reason.get(lang)), Ink::Warning))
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
            lang.pick(" × dangling", " × colgante").to_owned(),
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
                ("◊ ".to_owned(), Ink::Accent),
                (expression.clone(), Ink::Code),
            ],
        );
        canvas.spot(1, y, end - 1, Target::Watch(expression.clone()));
        let (sign, text, ink) = match value {
            Ok(value) => (" = ", value.clone(), Ink::Text),
            Err(fault) => (" × ", fault.get(fit.lang).replace('`', ""), Ink::Muted),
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
                ("● ".to_owned(), Ink::Breakpoint),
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
