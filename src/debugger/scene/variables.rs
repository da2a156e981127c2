//! A frame's variables, with a window on each array.

use smol_str::SmolStr;

use super::item::Reader;
use super::{Content, Item, Viewport};
use crate::debugger::names::name_of_part;
use crate::debugger::{
    ArrayShape, LONGEST_VALUE, Place, Root, Value, Variable, VariableKind, name_of, print,
};

const ROW_WINDOW: usize = 160;
const GRID_WINDOW: usize = 48;
const LONGEST_ELEMENT: usize = 16;
const LONGEST_CLOSED: usize = 120;
const MOST_ENTRIES: usize = 400;

/// A variable or, further in, a part of the entry above it.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    pub level: usize,
    pub kind: VariableKind,
    /// For a reference, the place that it refers to and the routine that has it.
    pub refers_to: Option<(String, Option<SmolStr>)>,
    pub item: Item,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    /// The item's text says it all, or as much as fits a line.
    Closed,
    /// The item's text is whole, however long.
    Text,
    /// The fields are the entries that follow.
    Fields,
    Row(Axis, Vec<Item>),
    Grid {
        rows: Axis,
        columns: Axis,
        cells: Vec<Vec<Item>>,
    },
}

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

pub(super) fn entries(reader: &Reader, frame: usize, viewport: &Viewport) -> Vec<Entry> {
    let variables = reader.execution.variables(frame);
    let mut builder = Builder {
        reader,
        viewport,
        frame,
        entries: Vec::new(),
    };
    for variable in &variables {
        let name = variable.name.to_string();
        builder.add(variable, name, variable.place.clone(), 0);
    }
    builder.entries
}

struct Builder<'b> {
    reader: &'b Reader<'b>,
    viewport: &'b Viewport,
    frame: usize,
    entries: Vec<Entry>,
}

impl Builder<'_> {
    /// Adds the entry of `variable`, or of a part of it `level` deep, and those of its open parts.
    fn add(&mut self, variable: &Variable, name: String, place: Place, level: usize) {
        let value = self.reader.execution.value(&place);
        let is_toggled = self.viewport.toggled.contains(&place);
        let is_open = self.starts_open(&place, &value, level) != is_toggled;
        let is_element = level > 0 && name.ends_with(']');
        let body = match &value {
            Value::Array(shape) if (is_open || is_element) && shape.len > 0 => {
                self.array(&place, shape)
            }
            Value::Record(_) if is_open || is_element => Body::Fields,
            Value::Text(_) if is_open => Body::Text,
            _ => Body::Closed,
        };
        let parts = self.open_parts(&name, &place, &value, &body);
        let limit = match body {
            Body::Text => LONGEST_VALUE,
            _ => LONGEST_CLOSED,
        };
        let mut entry = Entry {
            name,
            level,
            kind: VariableKind::Local,
            refers_to: None,
            item: self.reader.item(place, limit),
            body,
        };
        if level == 0 {
            entry.kind = variable.kind;
            entry.refers_to = self.referent(variable);
        }
        self.entries.push(entry);
        for (name, place) in parts {
            if self.entries.len() < MOST_ENTRIES {
                self.add(variable, name, place, level + 1);
            }
        }
    }

    /// The parts of a value that get entries of their own, with their names.
    fn open_parts(
        &self,
        name: &str,
        place: &Place,
        value: &Value,
        body: &Body,
    ) -> Vec<(String, Place)> {
        match (body, value) {
            (Body::Fields, Value::Record(shape)) => (0..)
                .zip(&shape.fields)
                .map(|(nth, field)| (field.to_string(), place.part(nth)))
                .collect(),
            (Body::Row(_, items), _) => self
                .opened(items)
                .map(|element| (part_name(name, value, element), element.clone()))
                .collect(),
            (Body::Grid { cells, .. }, _) => cells
                .iter()
                .flat_map(|row| self.opened(row))
                .map(|element| (name_of(self.reader.execution, element), element.clone()))
                .collect(),
            _ => Vec::new(),
        }
    }

    fn starts_open(&self, place: &Place, value: &Value, level: usize) -> bool {
        let is_array = |nth| {
            matches!(
                self.reader.execution.value(&place.part(nth)),
                Value::Array(_)
            )
        };
        match value {
            Value::Array(_) => level <= 1,
            Value::Record(shape) => {
                level == 0 && (shape.fields.len() > 3 || (0..shape.fields.len()).any(is_array))
            }
            _ => false,
        }
    }

    /// The elements that the user has opened.
    fn opened<'i>(&'i self, items: &'i [Item]) -> impl Iterator<Item = &'i Place> {
        let can_open = |item: &&Item| matches!(item.content, Content::Compound | Content::Text);
        items
            .iter()
            .filter(can_open)
            .map(|item| &item.place)
            .filter(|place| self.viewport.toggled.contains(place))
    }

    fn referent(&self, variable: &Variable) -> Option<(String, Option<SmolStr>)> {
        let routine = match variable.place.root {
            Root::Variable { frame, .. } if frame == self.frame => return None,
            Root::Variable { frame, .. } => Some(self.reader.execution.frame(frame).name),
            Root::Cell(_) => None,
        };
        let is_reference = matches!(variable.kind, VariableKind::Parameter(mode) if mode.writes());
        if !is_reference {
            return None;
        }
        Some((name_of(self.reader.execution, &variable.place), routine))
    }

    fn array(&self, place: &Place, shape: &ArrayShape) -> Body {
        let items = |row: &Place, axis: &Axis| -> Vec<Item> {
            (0..axis.labels.len())
                .map(|nth| {
                    self.reader
                        .item(row.part(axis.first + nth), LONGEST_ELEMENT)
                })
                .collect()
        };
        match self.reader.execution.value(&place.part(0)) {
            Value::Array(inner) if inner.len > 0 => {
                let rows = self.axis(place, shape, 0, GRID_WINDOW);
                let columns = self.axis(place, &inner, 1, GRID_WINDOW);
                let cells = (0..rows.labels.len())
                    .map(|nth| items(&place.part(rows.first + nth), &columns))
                    .collect();
                Body::Grid {
                    rows,
                    columns,
                    cells,
                }
            }
            _ => {
                let axis = self.axis(place, shape, 0, ROW_WINDOW);
                let row = items(place, &axis);
                Body::Row(axis, row)
            }
        }
    }

    fn axis(&self, array: &Place, shape: &ArrayShape, dimension: usize, window: usize) -> Axis {
        let execution = self.reader.execution;
        let marker = |(name, index): (SmolStr, Place)| {
            let position = shape.offset_of(&print(execution, &index, LONGEST_CLOSED))?;
            Some(Marker { name, position })
        };
        let markers: Vec<Marker> = execution
            .indices(self.frame, array, dimension)
            .into_iter()
            .filter_map(marker)
            .collect();
        let mut noticed = self
            .viewport
            .selected
            .iter()
            .chain(self.reader.touched.iter().copied());
        let focus = noticed.find_map(|place| array.path_to(place)?.get(dimension).copied());
        let marked = markers
            .last()
            .map(|marker| usize::try_from(marker.position).unwrap_or(0));
        let focus = focus.or(marked).unwrap_or(0).min(shape.len - 1);
        let first = focus
            .saturating_sub(window / 2)
            .min(shape.len.saturating_sub(window));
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

fn part_name(name: &str, whole: &Value, part: &Place) -> String {
    name_of_part(name, whole, part.path.last().copied().unwrap_or_default())
}
