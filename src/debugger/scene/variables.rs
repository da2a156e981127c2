//! A frame's variables, each in the view that suits it.

use smol_str::SmolStr;

use super::arrays::{WindowSize, Windows};
use super::graph::{self, Graphs};
use super::item::Reader;
use super::{Axis, Content, Grid, Item, Picture, Plans, Slices, Table, View, Viewport, trees};
use crate::debugger::names::name_of_part;
use crate::debugger::{LONGEST_VALUE, Place, Root, Value, Variable, VariableKind, name_of};

const LONGEST_CLOSED: usize = 120;
const MOST_ENTRIES: usize = 400;
/// Once this many elements have been read, the remaining arrays get small windows.
const MOST_ELEMENTS: usize = 5_000;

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
    /// The picture takes the place of the body, wherever there is room for it.
    pub picture: Option<Picture>,
    /// The other views that the value can take.
    pub other_views: Vec<View>,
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
    Grid(Grid),
    Table(Table),
    Slices(Slices),
}

impl Body {
    /// The elements that have been read.
    pub fn items(&self) -> Vec<&Item> {
        match self {
            Body::Closed | Body::Text | Body::Fields => Vec::new(),
            Body::Row(_, items) => items.iter().collect(),
            Body::Grid(Grid { cells, .. }) | Body::Table(Table { cells, .. }) => {
                cells.iter().flatten().collect()
            }
            Body::Slices(slices) => {
                let rows = slices.shown.iter().flat_map(|slice| &slice.grid.cells);
                rows.flatten().collect()
            }
        }
    }
}

/// The selected frame's variables, with their pictures.
pub(super) fn entries(
    reader: &Reader,
    frame: usize,
    viewport: &Viewport,
    plans: &Plans,
) -> Vec<Entry> {
    let mut variables = reader.execution.variables(frame);
    // A run of an expression ends with its value, which is in no variable.
    let results = reader.execution.result_variables(false).into_iter();
    variables.extend(results.filter(|result| result.name.is_empty()));
    let mut builder = Builder::new(reader, frame, viewport, &variables);
    builder.graphs = graph::find(&builder.windows, &variables, viewport, plans);
    if let Some(borrowed) = builder.graphs.borrowed.take() {
        builder.add_variable(&borrowed);
    }
    for variable in &variables {
        builder.add_variable(variable);
    }
    builder.entries
}

/// A frame's variables in little room, to be seen among those of the other frames.
pub(super) fn brief_entries(reader: &Reader, frame: usize, viewport: &Viewport) -> Vec<Entry> {
    let variables = reader.execution.variables(frame);
    let mut builder = Builder::new(reader, frame, viewport, &variables);
    builder.windows.size = WindowSize::SMALL;
    builder.is_brief = true;
    for variable in &variables {
        builder.add_variable(variable);
    }
    builder.entries
}

struct Builder<'b> {
    windows: Windows<'b>,
    viewport: &'b Viewport,
    variables: &'b [Variable],
    graphs: Graphs,
    is_brief: bool,
    elements_read: usize,
    entries: Vec<Entry>,
}

/// A variable or a part of one, which is about to get its entry.
struct Part {
    name: String,
    place: Place,
    level: usize,
    /// An element has an entry only because the user has opened it.
    is_element: bool,
}

impl<'b> Builder<'b> {
    fn new(
        reader: &'b Reader<'b>,
        frame: usize,
        viewport: &'b Viewport,
        variables: &'b [Variable],
    ) -> Builder<'b> {
        Builder {
            windows: Windows {
                reader,
                frame,
                selected: viewport.selected.as_ref(),
                size: WindowSize::LARGE,
            },
            viewport,
            variables,
            graphs: Graphs::default(),
            is_brief: false,
            elements_read: 0,
            entries: Vec::new(),
        }
    }

    fn add_variable(&mut self, variable: &Variable) {
        let whole = Part {
            name: variable.name.to_string(),
            place: variable.place.clone(),
            level: 0,
            is_element: false,
        };
        self.add(variable, whole);
    }

    /// Adds the entry of a part of `variable`, and those of its own open parts.
    fn add(&mut self, variable: &Variable, part: Part) {
        let value = self.windows.reader.execution.value(&part.place);
        let body = self.body(&part, &value);
        let inner_parts = self.open_parts(&part, &value, &body);
        let limit = match body {
            Body::Text => LONGEST_VALUE,
            _ => LONGEST_CLOSED,
        };
        let mut entry = Entry {
            name: part.name,
            level: part.level,
            kind: VariableKind::Local,
            refers_to: None,
            item: self.windows.reader.item(part.place, limit),
            body,
            picture: None,
            other_views: Vec::new(),
        };
        if entry.level == 0 {
            entry.kind = variable.kind;
            entry.refers_to = self.referent(variable);
        }
        if !self.is_brief {
            self.choose_view(&mut entry, variable, &value);
        }
        self.entries.push(entry);
        for inner in inner_parts {
            if self.entries.len() < MOST_ENTRIES {
                self.add(variable, inner);
            }
        }
    }

    fn body(&mut self, part: &Part, value: &Value) -> Body {
        let is_toggled = self.viewport.toggled.contains(&part.place);
        if !part.is_element && self.starts_open(part, value) == is_toggled {
            return Body::Closed;
        }
        let body = match value {
            Value::Array(shape) if shape.len > 0 => self.windows.array(&part.place, shape),
            Value::Record(_) => Body::Fields,
            Value::Text(_) => match self.windows.collection(&part.place) {
                Some(table) => Body::Table(table),
                None if is_toggled => Body::Text,
                None => Body::Closed,
            },
            _ => Body::Closed,
        };
        self.elements_read += body.items().len();
        if self.elements_read > MOST_ELEMENTS {
            self.windows.size = WindowSize::SMALL;
        }
        body
    }

    fn starts_open(&self, part: &Part, value: &Value) -> bool {
        let execution = self.windows.reader.execution;
        let is_elsewhere =
            matches!(part.place.root, Root::Variable { frame, .. } if frame != self.windows.frame);
        if self.is_brief && is_elsewhere || self.graphs.summaries.contains_key(&part.place) {
            return false;
        }
        let is_tabular = |place: &Place| match execution.collection(place, 0) {
            Some(collection) => collection.record.is_some(),
            None => matches!(execution.value(place), Value::Array(_)),
        };
        match value {
            Value::Array(_) | Value::Text(_) => part.level <= 1 && is_tabular(&part.place),
            Value::Record(shape) => {
                let mut fields = (0..shape.fields.len()).map(|nth| part.place.part(nth));
                part.level == 0 && (fields.len() > 3 || fields.any(|field| is_tabular(&field)))
            }
            _ => false,
        }
    }

    /// The parts of a value that get entries of their own.
    fn open_parts(&self, whole: &Part, value: &Value, body: &Body) -> Vec<Part> {
        let level = whole.level + 1;
        if let (Body::Fields, Value::Record(shape)) = (body, value) {
            let field = |(nth, name): (usize, &SmolStr)| Part {
                name: name.to_string(),
                place: whole.place.part(nth),
                level,
                is_element: false,
            };
            return shape.fields.iter().enumerate().map(field).collect();
        }
        let is_opened = |item: &&Item| {
            matches!(item.content, Content::Compound | Content::Text)
                && self.viewport.toggled.contains(&item.place)
        };
        let element = |item: &Item| Part {
            name: self.element_name(whole, &item.place),
            place: item.place.clone(),
            level,
            is_element: true,
        };
        body.items()
            .into_iter()
            .filter(is_opened)
            .map(element)
            .collect()
    }

    /// A field of a container's element has no name that a program could write.
    fn element_name(&self, whole: &Part, element: &Place) -> String {
        let (mut name, known) = match whole.place.path_to(element) {
            Some(_) => (whole.name.clone(), whole.place.path.len()),
            None => ("…".to_owned(), element.path.len().saturating_sub(1)),
        };
        let mut reached = element.clone();
        reached.path.truncate(known);
        for &position in &element.path[known..] {
            let value = self.windows.reader.execution.value(&reached);
            name = name_of_part(&name, &value, position);
            reached.path.push(position);
        }
        name
    }

    /// Gives the entry its picture, and the views that it could have instead.
    fn choose_view(&mut self, entry: &mut Entry, variable: &Variable, value: &Value) {
        let place = &entry.item.place;
        if entry.body == Body::Closed
            && let Some(summary) = self.graphs.summaries.get(place)
        {
            entry.item.text = summary.clone();
        }
        let mut possible = vec![View::Table];
        let mut view = View::Table;
        if let (Body::Row(_, items), Value::Array(shape)) = (&entry.body, value) {
            possible.push(View::Heap);
            if items.iter().all(|item| trees::could_be_parent(shape, item)) {
                possible.push(View::Forest);
            }
            let suggested = trees::suggested_view(variable, &entry.name)
                .filter(|view| possible.contains(view) && !self.graphs.shown.contains(place));
            let chosen = self.viewport.views.get(place).copied();
            view = chosen.or(suggested).unwrap_or(View::Table);
            entry.picture = match view {
                View::Heap => Some(trees::heap(&self.windows, place, shape, self.variables)),
                View::Forest => Some(trees::forest(&self.windows, place, shape)),
                View::Table | View::Graph => None,
            };
        } else if let Some(picture) = self.graphs.pictures.remove(place) {
            view = View::Graph;
            entry.picture = Some(picture);
        } else if self.graphs.possible.contains(place) {
            possible.push(View::Graph);
        }
        possible.retain(|&other| other != view);
        entry.other_views = possible;
    }

    fn referent(&self, variable: &Variable) -> Option<(String, Option<SmolStr>)> {
        let execution = self.windows.reader.execution;
        let routine = match variable.place.root {
            Root::Variable { frame, .. } if frame == self.windows.frame => return None,
            Root::Variable { frame, .. } => Some(execution.frame(frame).name),
            Root::Cell(_) => None,
        };
        let is_reference = matches!(variable.kind, VariableKind::Parameter(mode) if mode.writes());
        is_reference.then(|| (name_of(execution, &variable.place), routine))
    }
}
