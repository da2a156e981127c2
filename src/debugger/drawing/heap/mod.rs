//! The heap as boxes and arrows: lists as chains, and trees as trees.

mod boxes;
mod chains;
mod graph;
mod slots;
mod trees;

use self::graph::Graph;
pub use self::slots::Slots;
use super::Ink;
use super::canvas::{Canvas, Flow, grouped};
use crate::debugger::Place;
use crate::debugger::scene::{Cell, CellState, Heap};
use crate::text;
use crate::text::Lang;

/// From this many rows on, the cells of lists are drawn with a top and a bottom, while they fit.
const TALL: usize = 12;

pub fn title(heap: &Heap, lang: Lang) -> String {
    let mut title = "Heap".to_owned();
    let kinds = [
        (heap.live, lang.pick(["live", "live"], ["viva", "vivas"])),
        (
            heap.leaked,
            lang.pick(["leaked", "leaked"], ["perdida", "perdidas"]),
        ),
    ];
    for (count, [singular, plural]) in kinds {
        if count > 0 {
            let word = if count == 1 { singular } else { plural };
            title.push_str(&format!(" · {} {word}", grouped(count as u64, lang)));
        }
    }
    title
}

/// A drawn cell or field, as the evaluation prompt names it.
pub fn name_of(heap: &Heap, place: &Place) -> Option<String> {
    let cell = heap
        .cells
        .iter()
        .find(|cell| Place::cell(cell.id).root == place.root)?;
    let field = cell
        .fields
        .iter()
        .find(|(name, item)| item.place == *place && !name.is_empty());
    Some(match field {
        Some((name, _)) => format!("@{}.{name}", cell.id),
        None => format!("@{}", cell.id),
    })
}

pub fn fitted(
    heap: &Heap,
    slots: &mut Slots,
    width: usize,
    height: Option<usize>,
    lang: Lang,
) -> Canvas {
    let mut draw_with_notes = |is_tall| {
        let mut canvas = draw(&heap.cells, slots, width, is_tall, lang);
        put_notes(&mut canvas, heap, width, lang);
        canvas
    };
    if let Some(rows) = height
        && rows >= TALL
    {
        let tall = draw_with_notes(true);
        if tall.height() <= rows {
            return tall;
        }
    }
    draw_with_notes(false)
}

/// The cells that [`result_cells`](crate::debugger::scene::result_cells) gives.
pub fn of_results(cells: &[Cell], width: usize, lang: Lang) -> Canvas {
    let mut canvas = draw(cells, &mut Slots::default(), width, false, lang);
    let graph = Graph::new(cells);
    let fields = cells.iter().flat_map(|cell| &cell.fields);
    let mut targets = fields.filter_map(|(_, item)| item.content.target());
    if targets.any(|target| graph.cell(target).is_none()) {
        let note = lang.pick("… and more, not drawn", "… y más, sin dibujar");
        canvas.put_wrapped(1, width, note, Ink::Muted);
    }
    canvas
}

fn draw(cells: &[Cell], slots: &mut Slots, width: usize, is_tall: bool, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    let graph = Graph::new(cells);
    slots.place(&graph);
    let mut unlabelled = trees::draw(&mut canvas, &graph, lang);
    unlabelled.extend(chains::draw(
        &mut canvas,
        &graph,
        slots,
        width,
        is_tall,
        lang,
    ));
    let mut flow = Flow::new(width);
    for cell in unlabelled {
        let (label, ink) = boxes::label(cell, lang).unwrap_or((String::new(), Ink::Text));
        flow.put(
            &mut canvas,
            1,
            &[(label, ink), (format!(" ─► @{}", cell.id), Ink::Pointer)],
        );
    }
    put_legend(&mut canvas, cells, width);
    canvas
}

/// Names the fields of each kind of cell.
fn put_legend(canvas: &mut Canvas, cells: &[Cell], width: usize) {
    let mut kinds = Vec::new();
    for cell in cells {
        if cell.kind.is_empty() || cell.fields.is_empty() || kinds.contains(&&cell.kind) {
            continue;
        }
        kinds.push(&cell.kind);
        let fields: Vec<&str> = cell.fields.iter().map(|(name, _)| name.as_str()).collect();
        let legend = format!("{}: {}", cell.kind, fields.join(" │ "));
        canvas.put_wrapped(1, width, &legend, Ink::Muted);
    }
}

/// Says what is not drawn.
fn put_notes(canvas: &mut Canvas, heap: &Heap, width: usize, lang: Lang) {
    let is_live = |cell: &&Cell| cell.state != CellState::Freed;
    let drawn = heap.cells.iter().filter(is_live).count();
    if heap.live > drawn {
        let others = grouped((heap.live - drawn) as u64, lang);
        let note = match drawn {
            0 => text!("{others} not drawn", "{others} sin dibujar"),
            _ => text!("… {others} more, not drawn", "… {others} más, sin dibujar"),
        };
        canvas.put_wrapped(1, width, note.get(lang), Ink::Muted);
    }
    if heap.has_leaked_container {
        let note = lang.pick("× leaked container", "× contenedor perdido");
        canvas.put_wrapped(1, width, note, Ink::Warning);
    }
    if canvas.height() == 0 {
        canvas.put(1, 0, lang.pick("no cells", "sin celdas"), Ink::Muted);
    }
}
