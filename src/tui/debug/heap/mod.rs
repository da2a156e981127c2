//! The heap as boxes and arrows: lists as chains, and trees as trees.

mod boxes;
mod chains;
mod graph;
mod slots;
mod trees;

use self::graph::Graph;
pub use self::slots::Slots;
use super::canvas::{Canvas, Flow, grouped};
use crate::debugger::Place;
use crate::debugger::scene::{CellState, Heap};
use crate::text::Lang;
use crate::tui::theme::Role;

/// From this many rows on, the cells of lists are drawn with a top and a bottom, while they fit.
const TALL: usize = 12;

pub fn title(heap: &Heap, lang: Lang) -> String {
    let count = |count: usize, english: &str, spanish: &str| {
        let word = lang.pick(
            english.to_owned(),
            format!("{spanish}{}", if count == 1 { "" } else { "s" }),
        );
        if count == 0 {
            String::new()
        } else {
            format!(" · {} {word}", grouped(count as u64, lang))
        }
    };
    format!(
        "Heap{}{}",
        count(heap.live, "live", "viva"),
        count(heap.leaked, "leaked", "perdida")
    )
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
    Some(field.map_or_else(
        || format!("@{}", cell.id),
        |(name, _)| format!("@{}.{name}", cell.id),
    ))
}

pub fn fitted(
    heap: &Heap,
    slots: &mut Slots,
    width: usize,
    height: Option<usize>,
    lang: Lang,
) -> Canvas {
    let tall = height
        .filter(|&rows| rows >= TALL)
        .map(|rows| (rows, draw(heap, slots, width, true, lang)));
    match tall {
        Some((rows, canvas)) if canvas.height() <= rows => canvas,
        _ => draw(heap, slots, width, false, lang),
    }
}

fn draw(heap: &Heap, slots: &mut Slots, width: usize, is_tall: bool, lang: Lang) -> Canvas {
    let (mut canvas, graph) = (Canvas::default(), Graph::new(&heap.cells));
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
        let (label, role) = boxes::label(cell, lang).unwrap_or((String::new(), Role::Text));
        flow.put(
            &mut canvas,
            1,
            &[(label, role), (format!(" ─▶ @{}", cell.id), Role::Pointer)],
        );
    }
    draw_legend(&mut canvas, heap, width, lang);
    canvas
}

fn draw_legend(canvas: &mut Canvas, heap: &Heap, width: usize, lang: Lang) {
    let drawn = heap
        .cells
        .iter()
        .filter(|cell| cell.state != CellState::Freed)
        .count();
    let others = grouped(heap.live.saturating_sub(drawn) as u64, lang);
    let note = match (heap.live, heap.has_every_own_cell) {
        (0, _) if heap.cells.is_empty() => lang.pick("no cells", "sin celdas").to_owned(),
        (live, _) if live <= drawn => String::new(),
        (_, true) => lang.pick(
            format!("{others} inside containers"),
            format!("{others} dentro de contenedores"),
        ),
        _ if drawn == 0 => lang.pick(
            format!("{others} not drawn"),
            format!("{others} sin dibujar"),
        ),
        _ => lang.pick(
            format!("⋯ {others} more, not drawn"),
            format!("⋯ {others} más, sin dibujar"),
        ),
    };
    let mut kinds = Vec::new();
    for cell in heap
        .cells
        .iter()
        .filter(|cell| !cell.kind.is_empty() && !cell.fields.is_empty())
    {
        if !kinds.contains(&&cell.kind) {
            kinds.push(&cell.kind);
            let fields: Vec<&str> = cell.fields.iter().map(|(name, _)| name.as_str()).collect();
            canvas.put_wrapped(
                1,
                width,
                &format!("{}: {}", cell.kind, fields.join(" │ ")),
                Role::Muted,
            );
        }
    }
    if !note.is_empty() {
        canvas.put_wrapped(1, width, &note, Role::Muted);
    }
}
