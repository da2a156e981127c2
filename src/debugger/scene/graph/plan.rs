//! Where a graph's vertices and edges go, on a grid of characters.
//!
//! A plan depends only on which vertices are joined, so the picture holds still while an algorithm
//! runs over it.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::routing::Board;
use super::{Graph, Heads, placement};

/// A denser graph is easier to read as a table.
const MOST_EDGES: usize = 26;
/// The columns beyond a weight's, and the rows, that part two vertices in each plan.
const SPACINGS: [(usize, usize); 3] = [(4, 3), (8, 3), (12, 5)];
/// An early edge can shut in a later one, so other orders are tried until this many have been laid.
const EDGES_LAID: usize = 100;
/// The rows and columns around the vertices that edges may pass through.
const MARGIN: Point = Point { x: 6, y: 3 };
const REMEMBERED: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub x: usize,
    pub y: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub width: usize,
    pub height: usize,
    /// Every vertex takes this many columns of one row.
    pub vertex_width: usize,
    /// The left end of each vertex.
    pub vertices: Vec<Point>,
    /// The way of each edge.
    pub routes: Vec<Route>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Route {
    /// Neighbouring points. The first and the last are inside the edge's two vertices.
    pub points: Vec<Point>,
    /// The middle of the room that is kept for the weight and its marks.
    pub label: Point,
}

/// All that a plan depends on.
#[derive(PartialEq, Eq)]
pub(super) struct Outline {
    pub vertex_count: usize,
    pub vertex_width: usize,
    pub edges: Vec<(usize, usize)>,
    /// The columns of the widest weight with its marks.
    pub label_width: usize,
    pub has_heads: bool,
}

/// The plans of the last few graphs, which would take too long to find again at each step.
#[derive(Default)]
pub struct Plans(RefCell<VecDeque<(Outline, Arc<[Plan]>)>>);

impl Plans {
    /// There is none for a graph that is too dense.
    pub(super) fn of(&self, graph: &Graph) -> Arc<[Plan]> {
        let outline = Outline::of(graph);
        let mut known = self.0.borrow_mut();
        if let Some((_, plans)) = known.iter().find(|(other, _)| *other == outline) {
            return Arc::clone(plans);
        }
        let plans: Arc<[Plan]> = outline.plans().into();
        known.push_front((outline, Arc::clone(&plans)));
        known.truncate(REMEMBERED);
        plans
    }
}

impl Outline {
    fn of(graph: &Graph) -> Outline {
        let widest_name = graph.vertices.iter().map(|vertex| vertex.name().width());
        let widest_weight = graph.edges.iter().map(|edge| edge.weight.text.width());
        Outline {
            vertex_count: graph.vertices.len(),
            vertex_width: widest_name.max().unwrap_or(0) + 4,
            edges: graph
                .edges
                .iter()
                .map(|edge| (edge.from, edge.to))
                .collect(),
            label_width: widest_weight.max().unwrap_or(0).max(1) + 2,
            has_heads: graph.edges.iter().any(|edge| edge.heads != Heads::None),
        }
    }

    fn plans(&self) -> Vec<Plan> {
        if self.edges.len() > MOST_EDGES {
            return Vec::new();
        }
        let slots = placement::slots(self.vertex_count, &self.edges);
        let plan_with = |(columns, rows): (usize, usize)| {
            let corner = |slot: &Point| Point {
                x: MARGIN.x + slot.x * (self.vertex_width + self.label_width + columns),
                y: MARGIN.y + slot.y * (1 + rows),
            };
            self.plan(slots.iter().map(corner).collect())
        };
        SPACINGS.into_iter().filter_map(plan_with).collect()
    }

    fn plan(&self, vertices: Vec<Point>) -> Option<Plan> {
        let seeds = 0..(EDGES_LAID / self.edges.len().max(1)) as u64;
        let attempts = seeds.filter_map(|seed| self.routes(&vertices, seed));
        let (_, routes) = attempts.min_by_key(|(cost, _)| *cost)?;
        let mut plan = Plan {
            width: 0,
            height: 0,
            vertex_width: self.vertex_width,
            vertices,
            routes,
        };
        plan.trim(self.label_width);
        Some(plan)
    }

    /// Straight edges are laid first, and the seed orders the others. Gives their cost too.
    fn routes(&self, vertices: &[Point], seed: u64) -> Option<(usize, Vec<Route>)> {
        let mut order: Vec<usize> = (0..self.edges.len()).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        order.sort_by_key(|&edge| {
            let (from, to) = self.edges[edge];
            let are_neighbours = placement::are_neighbours(vertices, from, to);
            let length = vertices[from].x.abs_diff(vertices[to].x);
            (!are_neighbours, if seed == 0 { length } else { 0 })
        });
        let mut board = Board::new(self, vertices, MARGIN);
        let mut routes = vec![Route::default(); order.len()];
        let mut total = 0;
        for edge in order {
            let (from, to) = self.edges[edge];
            let (cost, route) = board.lay(vertices[from], vertices[to])?;
            total += cost;
            routes[edge] = route;
        }
        Some((total, routes))
    }
}

impl Plan {
    /// Cuts away the unused margins, but for a row above and below for the names of variables.
    fn trim(&mut self, label_width: usize) {
        let mut extremes = Vec::new();
        for &Point { x, y } in &self.vertices {
            extremes.extend([(x, y - 1), (x + self.vertex_width - 1, y + 1)]);
        }
        for route in &self.routes {
            extremes.extend(route.points.iter().map(|point| (point.x, point.y)));
            let Point { x, y } = route.label;
            extremes.extend([(x - (label_width - 1) / 2, y), (x + label_width / 2, y)]);
        }
        let left = extremes.iter().map(|&(x, _)| x).min().unwrap_or(0);
        let top = extremes.iter().map(|&(_, y)| y).min().unwrap_or(0);
        for (x, y) in extremes {
            self.width = self.width.max(x + 1 - left);
            self.height = self.height.max(y + 1 - top);
        }
        let on_routes = self
            .routes
            .iter_mut()
            .flat_map(|route| route.points.iter_mut().chain([&mut route.label]));
        for point in on_routes.chain(&mut self.vertices) {
            point.x -= left;
            point.y -= top;
        }
    }
}
