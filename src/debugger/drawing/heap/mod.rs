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
use crate::debugger::scene::{CellState, Heap};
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
    if let Some(rows) = height
        && rows >= TALL
    {
        let tall = draw(heap, slots, width, true, lang);
        if tall.height() <= rows {
            return tall;
        }
    }
    draw(heap, slots, width, false, lang)
}

fn draw(heap: &Heap, slots: &mut Slots, width: usize, is_tall: bool, lang: Lang) -> Canvas {
    let mut canvas = Canvas::default();
    let graph = Graph::new(&heap.cells);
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
            &[(label, ink), (format!(" ─▶ @{}", cell.id), Ink::Pointer)],
        );
    }
    draw_legend(&mut canvas, heap, width, lang);
    canvas
}

/// Names the fields of each kind of cell, and says what is not drawn.
fn draw_legend(canvas: &mut Canvas, heap: &Heap, width: usize, lang: Lang) {
    let mut kinds = Vec::new();
    for cell in &heap.cells {
        if cell.kind.is_empty() || cell.fields.is_empty() || kinds.contains(&&cell.kind) {
            continue;
        }
        kinds.push(&cell.kind);
        let fields: Vec<&str> = cell.fields.iter().map(|(name, _)| name.as_str()).collect();
        let legend = format!("{}: {}", cell.kind, fields.join(" │ "));
        canvas.put_wrapped(1, width, &legend, Ink::Muted);
    }
    if let Some(note) = note_on_undrawn(heap, lang) {
        canvas.put_wrapped(1, width, &note, Ink::Muted);
    }
}

fn note_on_undrawn(heap: &Heap, lang: Lang) -> Option<String> {
    if heap.live == 0 && heap.cells.is_empty() {
        return Some(lang.pick("no cells", "sin celdas").to_owned());
    }
    let drawn = heap
        .cells
        .iter()
        .filter(|cell| cell.state != CellState::Freed)
        .count();
    if heap.live <= drawn {
        return None;
    }
    let others = grouped((heap.live - drawn) as u64, lang);
    Some(if heap.has_every_own_cell {
        lang.pick(
            format!("{others} inside containers"),
            format!("{others} dentro de contenedores"),
        )
    } else if drawn == 0 {
        lang.pick(
            format!("{others} not drawn"),
            format!("{others} sin dibujar"),
        )
    } else {
        lang.pick(
            format!("… {others} more, not drawn"),
            format!("… {others} más, sin dibujar"),
        )
    })
}
