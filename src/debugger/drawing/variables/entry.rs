//! One variable: its name, and then its value, its table or its picture.

use super::{Fit, MIN_VALUE_COLUMNS, graph, grid, row, slices, table, trees};
use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::{Canvas, Flow, Run, Target, ink_of, run_columns};
use crate::debugger::scene::{Body, Content, Entry, Mark, Picture, View};
use crate::debugger::{Place, VariableKind, shorten};
use crate::text;
use crate::text::Lang;

/// A picture under its heading.
pub struct Drawn {
    pub canvas: Canvas,
    /// The other entries that are in the picture.
    pub covered: Vec<Place>,
}

/// None if the entry has no picture, or the pane is too narrow for it.
pub fn draw_picture(entry: &Entry, entries: &[&Entry], fit: Fit) -> Option<Drawn> {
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
pub fn put_heading(canvas: &mut Canvas, entry: &Entry) -> usize {
    let end = canvas.put_run(0, 0, &heading(entry));
    canvas.spot(0, 0, end, Target::Place(entry.item.place.clone()));
    end
}

pub fn indent(entry: &Entry) -> usize {
    1 + 2 * entry.level
}

pub fn draw_entry(canvas: &mut Canvas, flow: &mut Flow, entry: &Entry, fit: Fit) {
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
    // The value of the expression that was run has no name.
    if entry.name.is_empty() {
        return vec![(badge.trim_end().to_owned(), Ink::Keyword)];
    }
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
