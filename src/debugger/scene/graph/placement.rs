//! Puts the vertices in rows and columns, so that edges are short and few of them cross.

use super::Point;

/// The search goes downhill from this many orders of the vertices.
const STARTS: u64 = 6;
/// A crossing is as bad as this many slots of length.
const CROSSING: usize = 2;
/// An edge's cost outweighs the wish to keep the vertices in their order.
const EDGE_WEIGHT: usize = 100;

/// Some good ways to give each vertex a column and a row, the best first.
pub fn best(vertex_count: usize, edges: &[(usize, usize)]) -> Vec<Vec<Point>> {
    let rows = match vertex_count {
        0..=2 => 1,
        3..=8 => 2,
        _ => 3,
    };
    // The slots go down each column, so the first vertices tend to the left, where paths start.
    let slot = |nth: usize| Point {
        x: nth / rows,
        y: nth % rows,
    };
    let in_order: Vec<Point> = (0..vertex_count.next_multiple_of(rows)).map(slot).collect();
    let cost = |slots: &[Point]| {
        let displacement =
            std::iter::zip(slots, &in_order).map(|(&one, &other)| distance(one, other));
        EDGE_WEIGHT * edge_cost(slots, edges) + displacement.sum::<usize>()
    };
    let from_start = |seed| {
        let mut slots = in_order.clone();
        if seed > 0 {
            fastrand::Rng::with_seed(seed).shuffle(&mut slots);
        }
        descend(slots, cost)
    };
    let mut found: Vec<Vec<Point>> = (0..STARTS).map(from_start).collect();
    found.sort_by_cached_key(|slots| cost(slots));
    found.dedup();
    for slots in &mut found {
        slots.truncate(vertex_count);
    }
    found
}

/// Whether two vertices share a row or a column, with no other between them.
pub fn are_neighbours(vertices: &[Point], from: usize, to: usize) -> bool {
    let (start, end) = (vertices[from], vertices[to]);
    let is_on_the_way =
        |&&other: &&Point| distance(start, other) + distance(other, end) == distance(start, end);
    (start.x == end.x || start.y == end.y) && vertices.iter().filter(is_on_the_way).count() == 2
}

/// Exchanges two vertices for as long as that lowers the cost.
fn descend(mut slots: Vec<Point>, cost: impl Fn(&[Point]) -> usize) -> Vec<Point> {
    let mut lowest = cost(&slots);
    loop {
        let before = lowest;
        for one in 0..slots.len() {
            for other in 0..one {
                slots.swap(one, other);
                match cost(&slots) {
                    lower if lower < lowest => lowest = lower,
                    _ => slots.swap(one, other),
                }
            }
        }
        if lowest == before {
            return slots;
        }
    }
}

fn edge_cost(slots: &[Point], edges: &[(usize, usize)]) -> usize {
    let mut cost = 0;
    for (nth, &(from, to)) in edges.iter().enumerate() {
        let line = [slots[from], slots[to]];
        cost += distance(line[0], line[1]).pow(2);
        for &(from, to) in &edges[..nth] {
            let other = [slots[from], slots[to]];
            if separates(line, other) && separates(other, line) {
                cost += CROSSING;
            }
        }
    }
    cost
}

pub fn distance(one: Point, other: Point) -> usize {
    one.x.abs_diff(other.x) + one.y.abs_diff(other.y)
}

/// Whether the two `points` are on opposite sides of `line`.
fn separates([start, end]: [Point; 2], points: [Point; 2]) -> bool {
    let offset = |point: Point| {
        (
            point.x as isize - start.x as isize,
            point.y as isize - start.y as isize,
        )
    };
    let (across, down) = offset(end);
    let [one, other] = points.map(offset).map(|(x, y)| across * y - down * x);
    one * other < 0
}
