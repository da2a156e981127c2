//! A graph, with the arrays, sets and matrices that are indexed by vertex beside it.

use super::entry::{Drawn, put_heading};
use super::{Fit, grid, table};
use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::{Canvas, cell_text, columns, ink_of, mark_signs};
use crate::debugger::drawing::lines::Sides;
use crate::debugger::scene::{
    Body, Edge, Entry, Graph, Heads, Mark, Plan, Point, Route, Standing, Vertex,
};

/// The columns between the picture and each thing beside it.
const GAP: usize = 3;
/// This much room is kept beside and beneath a picture, so that it stays the same size while other
/// variables come and go.
const USUAL_COMPANION: usize = 34;
const SPARE_ROWS: usize = 4;

/// `canvas` has the heading. None if the pane is too narrow.
pub fn draw(mut canvas: Canvas, graph: &Graph, entries: &[&Entry], fit: Fit) -> Option<Drawn> {
    let mut covered = graph.covered.clone();
    let mut companions = Vec::new();
    if let Some(table) = &graph.table {
        companions.push((table::draw_whole(table), table::width(table)));
    }
    for entry in entries {
        if graph.matrices.contains(&entry.item.place)
            && let Some(companion) = matrix(entry, fit)
        {
            companions.push(companion);
            covered.push(entry.item.place.clone());
        }
    }
    let beside = companions.first().map_or(0, |(_, width)| GAP + width);
    let plan = choose_plan(&graph.plans, beside, fit)?;

    let heading_end = canvas.width();
    put_touched(&mut canvas, heading_end + 2, graph, plan.width + GAP);
    canvas.paste(0, 1, picture(graph, plan));
    put_loops(&mut canvas, graph, fit.width);

    let mut left = plan.width.max(heading_end) + GAP;
    let mut top = 0;
    for (companion, width) in companions {
        if left + width > fit.width {
            left = 0;
            top = canvas.height();
        }
        canvas.paste(left, top, companion);
        left += width + GAP;
    }
    Some(Drawn { canvas, covered })
}

/// A matrix under its heading, with the columns that it takes.
fn matrix(entry: &Entry, fit: Fit) -> Option<(Canvas, usize)> {
    let (Body::Grid(grid), None) = (&entry.body, &entry.picture) else {
        return None;
    };
    let mut canvas = Canvas::default();
    let heading_end = put_heading(&mut canvas, entry);
    let whole = Fit {
        rows: grid.rows.len + 2,
        ..fit
    };
    canvas.paste(0, 1, grid::draw(grid, true, whole));
    Some((canvas, grid::whole_width(grid).max(heading_end)))
}

/// The roomiest plan that leaves the columns `beside` it, or else the roomiest that fits at all.
fn choose_plan(plans: &[Plan], beside: usize, fit: Fit) -> Option<&Plan> {
    let tightest = plans.first().filter(|plan| plan.width <= fit.width)?;
    let beside = [beside.max(USUAL_COMPANION), beside]
        .into_iter()
        .find(|beside| tightest.width + beside <= fit.width)
        .unwrap_or(0);
    let rows = fit.rows.saturating_sub(SPARE_ROWS).max(tightest.height);
    plans
        .iter()
        .rfind(|plan| plan.width + beside <= fit.width && plan.height <= rows)
}

/// Spells out the element that the last step read, since it may be no edge at all.
fn put_touched(canvas: &mut Canvas, x: usize, graph: &Graph, limit: usize) {
    if let Some((indices, item)) = &graph.touched {
        let text = format!("{indices} = {}", cell_text(item));
        if x + columns(&text) < limit {
            canvas.put(x, 0, &text, ink_of(item));
        }
    }
}

fn put_loops(canvas: &mut Canvas, graph: &Graph, width: usize) {
    let spelt = |edge: &Edge| {
        let name = graph.vertices[edge.from].name();
        format!("{name}─{}─►{name}", edge.weight.text)
    };
    let loops: Vec<String> = graph.loops.iter().map(spelt).collect();
    if !loops.is_empty() {
        canvas.put_wrapped(0, width, &loops.join("  "), Ink::Text);
    }
}

fn picture(graph: &Graph, plan: &Plan) -> Canvas {
    let mut canvas = Canvas::default();
    canvas.reserve(plan.height);
    for (edge, route) in graph.edges.iter().zip(&plan.routes) {
        put_edge(&mut canvas, edge, route);
    }
    for (vertex, &corner) in graph.vertices.iter().zip(&plan.vertices) {
        put_vertex(&mut canvas, vertex, corner, plan.vertex_width);
    }
    for (vertex, &corner) in graph.vertices.iter().zip(&plan.vertices) {
        put_markers(&mut canvas, vertex, corner, plan);
    }
    canvas
}

fn put_edge(canvas: &mut Canvas, edge: &Edge, route: &Route) {
    let ink = match (edge.weight.mark, edge.standing) {
        (Mark::Written, _) => Ink::Changed,
        (Mark::Read, _) => Ink::Accent,
        (Mark::None, Standing::Chosen) => Ink::Success,
        (Mark::None, Standing::Plain | Standing::Discarded) => Ink::Muted,
    };
    for around in route.points.windows(3) {
        let Point { x, y } = around[1];
        let neighbours = [around[0], around[2]];
        let sides = Sides {
            up: neighbours.iter().any(|other| other.y < y),
            down: neighbours.iter().any(|other| other.y > y),
            left: neighbours.iter().any(|other| other.x < x),
            right: neighbours.iter().any(|other| other.x > x),
        };
        // Where two edges cross the upright one passes over, so that they do not seem to meet.
        if canvas.glyph(x, y).is_none() || sides.up {
            let symbol = match edge.standing {
                Standing::Plain => sides.single(),
                Standing::Chosen => sides.double(),
                Standing::Discarded => "·",
            };
            canvas.put(x, y, symbol, ink);
        }
    }
    if let [start, first, .., last, end] = route.points[..] {
        if edge.heads != Heads::None {
            put_head(canvas, last, end, ink);
        }
        if edge.heads == Heads::Both {
            put_head(canvas, first, start, ink);
        }
    }
    put_weight(canvas, edge, route.label, ink);
}

fn put_head(canvas: &mut Canvas, at: Point, towards: Point, ink: Ink) {
    let head = match (towards.x > at.x, towards.x < at.x, towards.y > at.y) {
        (true, ..) => "►",
        (_, true, _) => "◄",
        (.., true) => "▼",
        _ => "▲",
    };
    canvas.put(at.x, at.y, head, ink);
}

fn put_weight(canvas: &mut Canvas, edge: &Edge, middle: Point, line_ink: Ink) {
    let ink = match (line_ink, edge.standing) {
        (Ink::Muted, Standing::Plain) => Ink::Text,
        _ => line_ink,
    };
    let text = match edge.weight.text.as_str() {
        "" if edge.weight.mark != Mark::None => "•",
        text => text,
    };
    let width = columns(text).max(1);
    let left = middle.x - (width - 1) / 2;
    let end = canvas.put(left, middle.y, text, ink);
    for (sign, x) in mark_signs(edge.weight.mark)
        .into_iter()
        .zip([left - 1, end])
    {
        if sign != ' ' {
            canvas.put(x, middle.y, &sign.to_string(), ink);
        }
    }
    canvas.spot_item(left, middle.y, width, &edge.weight);
    if edge.weight.mark == Mark::Read {
        canvas.focus = Some((left, middle.y));
    }
}

/// A member of the first set beside the graph is in square brackets.
fn put_vertex(canvas: &mut Canvas, vertex: &Vertex, Point { x, y }: Point, width: usize) {
    let ([left, right], rim) = if vertex.is_member {
        (["[", "]"], Ink::Keyword)
    } else {
        (["(", ")"], Ink::Pointer)
    };
    let ink = match vertex.mark {
        Mark::Written => Ink::Changed,
        Mark::Read => Ink::Accent,
        Mark::None if vertex.is_member => Ink::Keyword,
        Mark::None => Ink::Title,
    };
    let [open, close] = mark_signs(vertex.mark);
    let face = format!("{open}{}{close}", vertex.name());
    canvas.put(x, y, left, rim);
    canvas.put(x + 1, y, &format!("{face:^0$}", width - 2), ink);
    canvas.put(x + width - 1, y, right, rim);
}

/// The names of the variables that hold a vertex go as near to it as the edges allow.
fn put_markers(canvas: &mut Canvas, vertex: &Vertex, corner: Point, plan: &Plan) {
    let names = vertex.markers.join(",");
    let width = columns(&names);
    if width == 0 {
        return;
    }
    let centred = (corner.x + plan.vertex_width / 2).saturating_sub(width / 2);
    let mut places = Vec::new();
    for y in [corner.y - 1, corner.y + 1] {
        let starts = corner.x.saturating_sub(width)..=corner.x + plan.vertex_width;
        places.extend(starts.map(|x| (x, y)));
    }
    let is_clear = |&(x, y): &(usize, usize)| {
        x + width < plan.width + GAP && (x..x + width).all(|x| canvas.glyph(x, y).is_none())
    };
    let is_outward = |y: usize| (y < corner.y) == (corner.y < plan.height / 2);
    let nearest = places.into_iter().filter(is_clear).min_by_key(|&(x, y)| {
        let is_cramped = !canvas.is_free(x, y, width);
        (is_cramped, x.abs_diff(centred), !is_outward(y))
    });
    if let Some((x, y)) = nearest {
        canvas.put(x, y, &names, Ink::Accent);
    }
}
