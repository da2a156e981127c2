//! Lays edges one by one, each along the cheapest way that the earlier ones leave (A* search).
//!
//! Edges run along rows and columns. They may cross at right angles, and never share a stretch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::plan::Outline;
use super::{Point, Route};

/// A row is twice as tall as a column is wide.
const ROW: usize = 2;
const BEND: usize = 4;
const CROSSING: usize = 10;
/// Passing right by a vertex takes a place where one of its own edges could start.
const GRAZE: usize = 8;
/// Lines in neighbouring columns are hard to tell apart.
const CROWDING: usize = 4;
/// An arrow's head is clearest at the end of a straight stretch.
const BENT_HEAD: usize = 6;
/// A line that turns right at the side of a vertex looks like one that is only passing by.
const BENT_SIDE: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Heading {
    Up,
    Down,
    Left,
    Right,
}

impl Heading {
    const ALL: [Heading; 4] = [Heading::Up, Heading::Down, Heading::Left, Heading::Right];

    fn is_vertical(self) -> bool {
        matches!(self, Heading::Up | Heading::Down)
    }

    fn reversed(self) -> Heading {
        match self {
            Heading::Up => Heading::Down,
            Heading::Down => Heading::Up,
            Heading::Left => Heading::Right,
            Heading::Right => Heading::Left,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Square {
    Free,
    /// A free square above or below a vertex, where an edge may end.
    Port,
    /// The same, on its left or right.
    Side,
    Horizontal,
    Vertical,
    /// A vertex, a weight, a bend, a crossing or an edge's end.
    Taken,
}

/// A square, by its position in reading order, and the way in which it is entered.
type State = (usize, Heading);

pub struct Board<'o> {
    outline: &'o Outline,
    width: usize,
    /// The outermost squares are taken, so every other has four neighbours.
    squares: Vec<Square>,
}

impl<'o> Board<'o> {
    pub fn new(outline: &'o Outline, vertices: &[Point], margin: Point) -> Board<'o> {
        let right = vertices.iter().map(|vertex| vertex.x).max().unwrap_or(0);
        let bottom = vertices.iter().map(|vertex| vertex.y).max().unwrap_or(0);
        let width = right + outline.vertex_width + margin.x;
        let height = bottom + 1 + margin.y;
        let mut squares = vec![Square::Taken; width * height];
        for y in 1..height - 1 {
            squares[y * width + 1..(y + 1) * width - 1].fill(Square::Free);
        }
        let mut board = Board {
            outline,
            width,
            squares,
        };
        for &vertex in vertices {
            let start = board.square_at(vertex);
            board.squares[start..start + outline.vertex_width].fill(Square::Taken);
            for (square, heading) in board.ports(vertex) {
                board.squares[square] = if heading.is_vertical() {
                    Square::Port
                } else {
                    Square::Side
                };
            }
        }
        board
    }

    /// Joins two vertices, and gives the cost of the way. None if there is no way, or no room on it
    /// for a weight.
    pub fn lay(&mut self, from: Point, to: Point) -> Option<(usize, Route)> {
        let (cost, way) = self.search(from, to)?;
        let label = self.label_place(&way)?;
        for (nth, around) in way.windows(3).enumerate() {
            let is_end = nth == 0 || nth + 3 == way.len();
            self.squares[around[1]] = match self.straightness(around) {
                Some(line) if !is_end && self.is_free(around[1]) => line,
                _ => Square::Taken,
            };
        }
        let room = self.label_room(label);
        self.squares[room].fill(Square::Taken);
        let route = Route {
            points: way
                .into_iter()
                .map(|square| self.point_of(square))
                .collect(),
            label: self.point_of(label),
        };
        Some((cost, route))
    }

    /// The squares where an edge can leave a vertex, with the way out.
    fn ports(&self, vertex: Point) -> [State; 8] {
        let first = self.square_at(vertex);
        let last = first + self.outline.vertex_width - 1;
        let middle = first.midpoint(last);
        let exits = [
            (middle, Heading::Up),
            (middle, Heading::Down),
            (first, Heading::Left),
            (last, Heading::Right),
            (first, Heading::Up),
            (first, Heading::Down),
            (last, Heading::Up),
            (last, Heading::Down),
        ];
        exits.map(|(square, heading)| (self.next(square, heading), heading))
    }

    /// The cheapest way, from a square inside one vertex to a square inside the other.
    fn search(&self, from: Point, to: Point) -> Option<(usize, Vec<usize>)> {
        let number = |(square, heading): State| square * Heading::ALL.len() + heading as usize;
        let mut reached: Vec<Option<Option<State>>> = vec![None; self.squares.len() * 4];
        let mut pending = BinaryHeap::new();
        for (nth, port) in self.ports(from).into_iter().enumerate() {
            // The corners are kept for the edges that need them.
            let cost = usize::from(nth >= 4);
            if self.is_free(port.0) {
                pending.push(Reverse((cost, cost, port, None)));
            }
        }
        let goals = self.ports(to);
        let mut best: Option<(usize, State, Heading)> = None;
        while let Some(Reverse((estimate, cost, state, previous))) = pending.pop() {
            if best.is_some_and(|(lowest, ..)| lowest <= estimate) {
                break;
            }
            if reached[number(state)].is_some() {
                continue;
            }
            reached[number(state)] = Some(previous);
            if let Some(&(_, outward)) = goals.iter().find(|goal| goal.0 == state.0)
                && self.is_free(state.0)
            {
                let total = cost + self.entry_cost(state.1, outward.reversed());
                if best.is_none_or(|(lowest, ..)| total < lowest) {
                    best = Some((total, state, outward.reversed()));
                }
            }
            for heading in Heading::ALL {
                let onward = (self.next(state.0, heading), heading);
                if reached[number(onward)].is_none()
                    && let Some(step) = self.step_cost(state, heading)
                {
                    let estimate = cost + step + self.least_cost(onward.0, to);
                    pending.push(Reverse((estimate, cost + step, onward, Some(state))));
                }
            }
        }
        let (cost, last, inward) = best?;
        let mut states: Vec<State> =
            std::iter::successors(Some(last), |&state| reached[number(state)]?).collect();
        states.reverse();
        let (first, outward) = states[0];
        let mut way = vec![self.next(first, outward.reversed())];
        way.extend(states.into_iter().map(|(square, _)| square));
        way.push(self.next(last.0, inward));
        Some((cost, way))
    }

    fn step_cost(&self, (square, old): State, heading: Heading) -> Option<usize> {
        let is_turning = heading != old;
        if heading == old.reversed() || is_turning && !self.is_free(square) {
            return None;
        }
        let next = self.next(square, heading);
        let obstacle = match (self.squares[next], heading.is_vertical()) {
            (Square::Free, _) => 0,
            (Square::Port | Square::Side, _) => GRAZE,
            (Square::Horizontal, true) | (Square::Vertical, false) => CROSSING,
            _ => return None,
        };
        let length = if heading.is_vertical() {
            let beside = [self.squares[next - 1], self.squares[next + 1]];
            ROW + CROWDING * usize::from(beside.contains(&Square::Vertical))
        } else {
            1
        };
        let is_at_side = self.squares[square] == Square::Side;
        let bend = BEND + BENT_SIDE * usize::from(is_at_side);
        Some(length + obstacle + bend * usize::from(is_turning))
    }

    fn entry_cost(&self, heading: Heading, inward: Heading) -> usize {
        if heading == inward {
            return 0;
        }
        BEND + BENT_HEAD * usize::from(self.outline.has_heads)
            + BENT_SIDE * usize::from(!inward.is_vertical())
    }

    /// No way from `square` to a port of `vertex` costs less.
    fn least_cost(&self, square: usize, vertex: Point) -> usize {
        let Point { x, y } = self.point_of(square);
        let nearest = x.clamp(vertex.x - 1, vertex.x + self.outline.vertex_width);
        x.abs_diff(nearest) + ROW * y.abs_diff(vertex.y).saturating_sub(1)
    }

    /// The square nearest to the middle of a way that has room for a weight, on a row if possible.
    fn label_place(&self, way: &[usize]) -> Option<usize> {
        let heads = 1 + usize::from(self.outline.has_heads);
        let usable = way.get(heads..way.len().saturating_sub(heads))?;
        let line_at = |square: usize| {
            let nth = way.iter().position(|&other| other == square)?;
            self.straightness(way.get(nth.checked_sub(1)?..nth + 2)?)
        };
        let mut places = Vec::new();
        for (nth, &square) in usable.iter().enumerate() {
            let line = line_at(square);
            let suits = |other: usize| match line {
                Some(Square::Horizontal) => usable.contains(&other) && line_at(other) == line,
                Some(_) => other == square || !way.contains(&other),
                None => false,
            };
            let is_clear = |other: usize| other < self.squares.len() && self.is_free(other);
            if self
                .label_room(square)
                .all(|other| is_clear(other) && suits(other))
            {
                let penalty = if line == Some(Square::Vertical) {
                    usable.len()
                } else {
                    0
                };
                places.push(((2 * nth + 1).abs_diff(usable.len()) + penalty, square));
            }
        }
        places.into_iter().min().map(|(_, square)| square)
    }

    fn label_room(&self, middle: usize) -> std::ops::Range<usize> {
        let first = middle.saturating_sub((self.outline.label_width - 1) / 2);
        first..first + self.outline.label_width
    }

    /// The line through three neighbouring squares, unless it bends.
    fn straightness(&self, squares: &[usize]) -> Option<Square> {
        match squares[0].abs_diff(squares[2]) {
            2 => Some(Square::Horizontal),
            apart if apart == 2 * self.width => Some(Square::Vertical),
            _ => None,
        }
    }

    fn is_free(&self, square: usize) -> bool {
        matches!(
            self.squares[square],
            Square::Free | Square::Port | Square::Side
        )
    }

    fn next(&self, square: usize, heading: Heading) -> usize {
        match heading {
            Heading::Up => square - self.width,
            Heading::Down => square + self.width,
            Heading::Left => square - 1,
            Heading::Right => square + 1,
        }
    }

    fn square_at(&self, point: Point) -> usize {
        point.y * self.width + point.x
    }

    fn point_of(&self, square: usize) -> Point {
        Point {
            x: square % self.width,
            y: square / self.width,
        }
    }
}
