//! Windows on arrays and containers: a row, a grid, a table of records or some slices.

use smol_str::SmolStr;

use super::item::Reader;
use super::{Body, Item};
use crate::check::Container;
use crate::debugger::{ArrayShape, Place, RecordShape, Value, print};

pub(super) const LONGEST_ELEMENT: usize = 16;
const LONGEST_INDEX: usize = 120;
const MOST_COLUMNS: usize = 24;
const MOST_SLICES: usize = 4;
/// One call to the library can touch any number of places.
const MOST_NOTICED: usize = 1_000;

/// A window on one dimension of an array. Positions count from the array's first element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axis {
    pub len: usize,
    pub first: usize,
    /// The index of each element in the window.
    pub labels: Vec<String>,
    /// The position most worth showing.
    pub focus: usize,
    pub markers: Vec<Marker>,
}

/// A variable that indexes an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marker {
    pub name: SmolStr,
    /// The position may be outside the array.
    pub position: i64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub rows: Axis,
    pub columns: Axis,
    pub cells: Vec<Vec<Item>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub rows: Axis,
    /// Each column's name, with the variable that it shows if it is one.
    pub columns: Vec<(String, Option<Item>)>,
    pub cells: Vec<Vec<Item>>,
    /// The array whose elements the rows are, which reaches the rows outside the window.
    pub array: Option<Place>,
}

/// Some neighbouring grids of an array that has three dimensions or more.
#[derive(Clone, Debug, PartialEq)]
pub struct Slices {
    /// How many the array has.
    pub len: usize,
    pub first: usize,
    pub focus: usize,
    pub shown: Vec<Slice>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Slice {
    /// The fixed indices, as in `[2, ·, ·]`.
    pub label: String,
    /// The variables that hold the last of those indices.
    pub markers: Vec<SmolStr>,
    pub grid: Grid,
    /// The elements that stand where this slice's focus does, in the slices before and after it.
    pub neighbours: [Option<Place>; 2],
}

/// The most elements that are read along one dimension.
#[derive(Clone, Copy)]
pub(super) struct WindowSize {
    row: usize,
    grid: usize,
}

impl WindowSize {
    pub const LARGE: WindowSize = WindowSize { row: 160, grid: 48 };
    pub const SMALL: WindowSize = WindowSize { row: 24, grid: 8 };
}

#[derive(Clone, Copy)]
pub(super) struct Windows<'w> {
    pub reader: &'w Reader<'w>,
    pub frame: usize,
    pub selected: Option<&'w Place>,
    pub size: WindowSize,
}

impl Windows<'_> {
    /// The array has at least one element.
    pub fn array(&self, place: &Place, shape: &ArrayShape) -> Body {
        let mut dimensions = vec![shape.clone()];
        let mut element = place.part(0);
        while let Value::Array(inner) = self.reader.execution.value(&element)
            && inner.len > 0
        {
            dimensions.push(inner);
            element = element.part(0);
        }
        match (dimensions.len(), self.reader.execution.value(&element)) {
            (1, Value::Record(record)) => {
                let rows = self.axis(place, shape, 0, self.size.row);
                let elements: Vec<Place> = rows.window().map(|nth| place.part(nth)).collect();
                Body::Table(self.table(rows, &record, &elements, Some(place.clone())))
            }
            (1, _) => {
                let axis = self.axis(place, shape, 0, self.size.row);
                let items = self.items(place, &axis);
                Body::Row(axis, items)
            }
            (2, _) => Body::Grid(self.grid(place, place, &dimensions, self.size.grid)),
            _ => Body::Slices(self.slices(place, &dimensions)),
        }
    }

    /// The first elements of a container of records. Only a list's have indices.
    pub fn collection(&self, place: &Place) -> Option<Table> {
        let collection = self.reader.execution.collection(place, self.size.row)?;
        let record = collection.record?;
        let elements = collection.elements;
        if elements.is_empty() {
            return None;
        }
        let position_of = |part: &Place| elements.iter().position(|row| row.root == part.root);
        let label = |position: usize| match collection.kind {
            Container::List => position.to_string(),
            _ => String::new(),
        };
        let rows = Axis {
            len: collection.len,
            first: 0,
            labels: (0..elements.len()).map(label).collect(),
            focus: self.noticed().find_map(position_of).unwrap_or(0),
            markers: Vec::new(),
        };
        Some(self.table(rows, &record, &elements, None))
    }

    /// The variables that index `array` along a dimension.
    pub fn markers(&self, array: &Place, shape: &ArrayShape, dimension: usize) -> Vec<Marker> {
        let execution = self.reader.execution;
        let marker = |(name, index): (SmolStr, Place)| {
            let position = shape.offset_of(&print(execution, &index, LONGEST_INDEX))?;
            Some(Marker { name, position })
        };
        let indices = execution.indices(self.frame, array, dimension);
        indices.into_iter().filter_map(marker).collect()
    }

    /// The places most worth showing come first.
    pub fn noticed(&self) -> impl Iterator<Item = &Place> {
        let touched = self.reader.touched.iter().copied().take(MOST_NOTICED);
        self.selected.into_iter().chain(touched)
    }

    fn items(&self, row: &Place, axis: &Axis) -> Vec<Item> {
        axis.window()
            .map(|nth| self.reader.item(row.part(nth), LONGEST_ELEMENT))
            .collect()
    }

    fn table(
        &self,
        rows: Axis,
        record: &RecordShape,
        elements: &[Place],
        array: Option<Place>,
    ) -> Table {
        let names = record.fields.iter().take(MOST_COLUMNS);
        let columns: Vec<_> = names.map(|name| (name.to_string(), None)).collect();
        let fields_of = |element| {
            (0..columns.len())
                .map(|nth| self.reader.field(element, nth, LONGEST_ELEMENT))
                .collect()
        };
        Table {
            rows,
            cells: elements.iter().map(fields_of).collect(),
            columns,
            array,
        }
    }

    /// The last two dimensions of `array`, within `slice`.
    fn grid(&self, array: &Place, slice: &Place, dimensions: &[ArrayShape], window: usize) -> Grid {
        let last = dimensions.len() - 1;
        let rows = self.axis(array, &dimensions[last - 1], last - 1, window);
        let columns = self.axis(array, &dimensions[last], last, window);
        let cells = rows
            .window()
            .map(|nth| self.items(&slice.part(nth), &columns))
            .collect();
        Grid {
            rows,
            columns,
            cells,
        }
    }

    /// Slices are numbered as their fixed indices count up, the last one fastest.
    fn slices(&self, array: &Place, dimensions: &[ArrayShape]) -> Slices {
        let fixed = &dimensions[..dimensions.len() - 2];
        let mut len = 1;
        let mut focus = 0;
        for (dimension, shape) in fixed.iter().enumerate() {
            len *= shape.len;
            focus = focus * shape.len + self.axis(array, shape, dimension, 1).focus;
        }
        let first = window_start(focus, MOST_SLICES, len);
        let shown = (first..len.min(first + MOST_SLICES))
            .map(|number| self.slice(array, dimensions, number, len))
            .collect();
        Slices {
            len,
            first,
            focus,
            shown,
        }
    }

    fn slice(&self, array: &Place, dimensions: &[ArrayShape], number: usize, len: usize) -> Slice {
        let fixed = &dimensions[..dimensions.len() - 2];
        let place = slice_place(array, fixed, number);
        let positions = &place.path[array.path.len()..];
        let labels: Vec<String> = std::iter::zip(fixed, positions)
            .map(|(shape, &position)| shape.label(position))
            .collect();
        let last = fixed.len() - 1;
        let markers = self
            .markers(array, &fixed[last], last)
            .into_iter()
            .filter(|marker| marker.position == positions[last] as i64)
            .map(|marker| marker.name);
        let grid = self.grid(array, &place, dimensions, self.size.grid / 2);
        let neighbour = |number: Option<usize>| {
            let slice = slice_place(array, fixed, number.filter(|&number| number < len)?);
            Some(slice.part(grid.rows.focus).part(grid.columns.focus))
        };
        Slice {
            label: format!("[{}, ·, ·]", labels.join(", ")),
            markers: markers.collect(),
            neighbours: [number.checked_sub(1), Some(number + 1)].map(neighbour),
            grid,
        }
    }

    fn axis(&self, array: &Place, shape: &ArrayShape, dimension: usize, window: usize) -> Axis {
        let markers = self.markers(array, shape, dimension);
        let noticed = self
            .noticed()
            .find_map(|place| array.path_to(place)?.get(dimension).copied());
        let marked = markers
            .last()
            .map(|marker| usize::try_from(marker.position).unwrap_or(0));
        let focus = noticed.or(marked).unwrap_or(0).min(shape.len - 1);
        let first = window_start(focus, window, shape.len);
        let labels = (first..shape.len.min(first + window))
            .map(|position| shape.label(position))
            .collect();
        Axis {
            len: shape.len,
            first,
            labels,
            focus,
            markers,
        }
    }
}

impl Axis {
    /// The positions in the window.
    fn window(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.labels.len()
    }
}

/// The first of `count` neighbours, out of `len`, that have `focus` as near their middle as can be.
pub fn window_start(focus: usize, count: usize, len: usize) -> usize {
    focus
        .saturating_sub(count / 2)
        .min(len.saturating_sub(count))
}

fn slice_place(array: &Place, fixed: &[ArrayShape], mut number: usize) -> Place {
    let mut place = array.clone();
    for shape in fixed.iter().rev() {
        place.path.insert(array.path.len(), number % shape.len);
        number /= shape.len;
    }
    place
}
