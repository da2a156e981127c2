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
/// An early edge can shut in a later one, so they are laid in up to this many orders.
const ATTEMPTS: usize = 6;
const TRIED_PLACEMENTS: usize = 3;
/// The rows and columns around the vertices that edges may pass through.
const MARGIN: Point = Point { x: 8, y: 4 };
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
        let names = graph.vertices.iter().map(|vertex| vertex.name().width());
        let weights = graph.edges.iter().map(|edge| edge.weight.text.width());
        let label_width = weights.max().unwrap_or(0).max(1) + 2;
        // A weight under the middle of a vertex fits between the edges that leave its corners.
        let least_width = (label_width + 2) | 1;
        Outline {
            vertex_count: graph.vertices.len(),
            vertex_width: least_width.max(names.max().unwrap_or(0) + 4),
            edges: graph
                .edges
                .iter()
                .map(|edge| (edge.from, edge.to))
                .collect(),
            label_width,
            has_heads: graph.edges.iter().any(|edge| edge.heads != Heads::None),
        }
    }

    fn plans(&self) -> Vec<Plan> {
        if self.edges.len() > MOST_EDGES {
            return Vec::new();
        }
        // Straight lines say little of how a dense graph's edges will lie, so a few placements are
        // tried in earnest.
        let mut placements = placement::best(self.vertex_count, &self.edges);
        let is_sparse = 2 * self.edges.len() <= 3 * self.vertex_count;
        placements.truncate(if is_sparse { 1 } else { TRIED_PLACEMENTS });
        let [tight, middling, roomy] = SPACINGS;
        let tried = placements
            .iter()
            .filter_map(|slots| Some((self.plan(slots, roomy)?, slots)));
        let Some(((_, roomiest), slots)) = tried.min_by_key(|((cost, _), _)| *cost) else {
            return Vec::new();
        };
        [tight, middling]
            .into_iter()
            .filter_map(|spacing| self.plan(slots, spacing))
            .map(|(_, plan)| plan)
            .chain([roomiest])
            .collect()
    }

    /// The best of several attempts, with its cost.
    fn plan(&self, slots: &[Point], (columns, rows): (usize, usize)) -> Option<(usize, Plan)> {
        let corner = |slot: &Point| Point {
            x: MARGIN.x + slot.x * (self.vertex_width + self.label_width + columns),
            y: MARGIN.y + slot.y * (1 + rows),
        };
        let vertices: Vec<Point> = slots.iter().map(corner).collect();
        let (straight, mut others): (Vec<usize>, Vec<usize>) =
            (0..self.edges.len()).partition(|&edge| {
                let (from, to) = self.edges[edge];
                let is_first = !self.edges[..edge].contains(&(to, from));
                is_first && placement::are_neighbours(&vertices, from, to)
            });
        others.sort_by_key(|&edge| {
            let (from, to) = self.edges[edge];
            placement::distance(slots[from], slots[to])
        });
        let mut random = fastrand::Rng::with_seed(0);
        let mut attempts = Vec::new();
        for _ in 0..ATTEMPTS.min(others.len().max(1)) {
            match self.routes(&vertices, &[&straight[..], &others].concat()) {
                Ok(routes) => {
                    attempts.push(routes);
                    random.shuffle(&mut others);
                }
                // The edge that was shut in goes first next time.
                Err(stuck) => others.sort_by_key(|&edge| edge != stuck),
            }
        }
        let (cost, routes) = attempts.into_iter().min_by_key(|(cost, _)| *cost)?;
        let mut plan = Plan {
            width: 0,
            height: 0,
            vertex_width: self.vertex_width,
            vertices,
            routes,
        };
        plan.trim(self.label_width);
        Some((cost, plan))
    }

    /// Lays the edges in `order`. Gives their cost too, or else the edge that found no way.
    fn routes(&self, vertices: &[Point], order: &[usize]) -> Result<(usize, Vec<Route>), usize> {
        let mut board = Board::new(self, vertices, MARGIN);
        let mut routes = vec![Route::default(); order.len()];
        let mut total = 0;
        for &edge in order {
            let (from, to) = self.edges[edge];
            let (cost, route) = board.lay(vertices[from], vertices[to]).ok_or(edge)?;
            total += cost;
            routes[edge] = route;
        }
        Ok((total, routes))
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
