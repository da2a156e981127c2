//! Lays a table out in two dimensions, a slice at a time.

use super::{CallTable, Position};

/// The part that each dimension plays in a drawing, by its position among the table's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The dimensions that are fixed within a slice.
    pub sliced: Vec<usize>,
    pub rows: Option<usize>,
    pub columns: Option<usize>,
}

impl CallTable {
    /// The outer loops of the first right order make the slices, so that each is filled in turn.
    pub fn layout(&self) -> Layout {
        let count = self.dimensions.len();
        let mut sliced: Vec<usize> = match self.orders.first() {
            Some(loops) => loops.iter().map(|each| each.dimension).collect(),
            None => (0..count).collect(),
        };
        let mut drawn = sliced.split_off(count.saturating_sub(2));
        drawn.sort_unstable();
        Layout {
            sliced,
            columns: drawn.pop(),
            rows: drawn.pop(),
        }
    }

    /// The coordinates of each slice that has a cell, along the sliced dimensions, rising.
    pub fn slices(&self, layout: &Layout) -> Vec<Position> {
        if layout.sliced.is_empty() {
            return vec![Position::new()];
        }
        let slice_of = |position: &Position| layout.slice_of(position);
        let mut slices: Vec<Position> = self.by_position.keys().map(slice_of).collect();
        slices.sort_unstable();
        slices.dedup();
        slices
    }

    /// `k = 2`; empty if the table is not sliced.
    pub fn slice_name(&self, layout: &Layout, slice: &[i64]) -> String {
        let fixed = layout.sliced.iter().zip(slice).map(|(&at, &coordinate)| {
            let dimension = &self.dimensions[at];
            format!("{} = {}", dimension.name, dimension.label(coordinate))
        });
        fixed.collect::<Vec<_>>().join(", ")
    }

    /// The coordinates of the rows or of the columns. With no such dimension there is just one.
    pub fn axis(&self, dimension: Option<usize>) -> &[i64] {
        dimension.map_or(&[0], |at| &self.dimensions[at].axis)
    }

    /// The heading of a row or a column. The only one has the name of the routine.
    pub fn heading(&self, dimension: Option<usize>, coordinate: i64) -> String {
        match dimension {
            Some(at) => self.dimensions[at].label(coordinate),
            None => self.name().to_string(),
        }
    }

    /// `i \ j`, for the corner between the headings.
    pub fn corner(&self, layout: &Layout) -> String {
        let drawn = layout.rows.iter().chain(&layout.columns);
        let names: Vec<&str> = drawn.map(|&at| self.dimensions[at].name.as_str()).collect();
        names.join(" \\ ")
    }
}

impl Layout {
    pub fn slice_of(&self, position: &[i64]) -> Position {
        self.sliced.iter().map(|&at| position[at]).collect()
    }

    pub fn position(&self, slice: &[i64], row: i64, column: i64) -> Position {
        let drawn = [(self.rows, row), (self.columns, column)];
        let drawn = drawn
            .into_iter()
            .filter_map(|(at, coordinate)| Some((at?, coordinate)));
        let sliced = self.sliced.iter().copied().zip(slice.iter().copied());
        let mut coordinates: Vec<(usize, i64)> = sliced.chain(drawn).collect();
        coordinates.sort_unstable();
        coordinates.into_iter().map(|(_, along)| along).collect()
    }
}
