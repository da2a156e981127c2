//! What the other variables of a frame say of a graph's vertices and edges.

use smol_str::SmolStr;

use super::source::{EdgeFields, EdgeList, MOST_VERTICES, Source, label, square};
use super::{Graph, Graphs, Standing, unquoted};
use crate::check::Container;
use crate::debugger::scene::arrays::{LONGEST_ELEMENT, Windows};
use crate::debugger::scene::views::suggests;
use crate::debugger::scene::{Axis, Content, Item, Mark, Marker, Table};
use crate::debugger::{ArrayShape, Place, Value, Variable, VariableKind};

const VERTEX: &[&str] = &["vert", "vért", "nod"];
const PARENT: &[&str] = &["parent", "padre", "prev", "pred", "anterior"];
const CHOSEN: &[&str] = &[
    "tree", "arbol", "árbol", "mst", "span", "path", "camino", "chosen", "elegid", "sol", "res",
];

/// Adds to `graph` what is in `variables`, and tells `graphs` which of them it now shows.
pub fn gather(
    graph: &mut Graph,
    source: &Source,
    variables: &[&Variable],
    windows: &Windows,
    graphs: &mut Graphs,
) {
    let mut gatherer = Gatherer {
        graph,
        windows,
        graphs,
        columns: Vec::new(),
        has_tree: false,
        has_set: false,
    };
    gatherer.mark_indices(&source.place, 2);
    // Edges come first, since an array of parents is drawn only where no set holds the tree.
    for variable in variables {
        gatherer.take_edges(variable);
    }
    for variable in variables {
        gatherer.take_vertices(variable);
    }
    gatherer.finish();
}

struct Column {
    name: String,
    whole: Item,
    /// There is a cell for each vertex.
    cells: Vec<Item>,
}

struct Gatherer<'g> {
    graph: &'g mut Graph,
    windows: &'g Windows<'g>,
    graphs: &'g mut Graphs,
    columns: Vec<Column>,
    has_tree: bool,
    has_set: bool,
}

impl Gatherer<'_> {
    fn take_edges(&mut self, variable: &Variable) {
        let execution = self.windows.reader.execution;
        if let Value::Record(record) = execution.value(&variable.place) {
            if let Some(fields) = EdgeFields::of(&record).filter(|fields| fields.is_evident) {
                self.mark_edge(variable, fields);
            }
        } else if let Some(list) = EdgeList::at(execution, &variable.place)
            && list.fields.is_evident
            && list.len == list.edges.len()
        {
            self.take_edge_list(variable, &list);
        }
    }

    /// The edge in a variable is the one that the algorithm is looking at.
    fn mark_edge(&mut self, variable: &Variable, fields: EdgeFields) {
        let reader = self.windows.reader;
        if let Some([from, to]) = fields.ends(reader.execution, &variable.place)
            && let Some(edge) = self.graph.edge_between(&from, &to)
        {
            edge.weight.mark = edge.weight.mark.max(Mark::Read);
        }
    }

    /// A result, or a list that is named like one, is the tree. Any other has the candidates.
    fn take_edge_list(&mut self, variable: &Variable, list: &EdgeList) {
        let execution = self.windows.reader.execution;
        let ends_of = |edge| list.fields.ends(execution, edge);
        let edges: Vec<[String; 2]> = list.edges.iter().filter_map(ends_of).collect();
        if !edges
            .iter()
            .all(|[from, to]| self.graph.edge_between(from, to).is_some())
        {
            return;
        }
        let is_tree = variable.kind == VariableKind::Result
            || variable.name.eq_ignore_ascii_case("t")
            || suggests(&variable.name, CHOSEN) && !suggests(&variable.name, &["rest"]);
        if is_tree {
            self.has_tree = true;
        } else {
            self.restand_all(Standing::Plain, Standing::Discarded);
        }
        for [from, to] in &edges {
            if let Some(edge) = self.graph.edge_between(from, to) {
                if is_tree {
                    edge.standing = Standing::Chosen;
                } else if edge.standing == Standing::Discarded {
                    edge.standing = Standing::Plain;
                }
            }
        }
        self.graphs.shown.insert(variable.place.clone());
        if let Some(container) = list.container {
            let summary = summary(&edges, container, is_tree, list.fields.is_directed);
            self.graphs
                .summaries
                .insert(variable.place.clone(), summary);
        }
    }

    fn restand_all(&mut self, old: Standing, new: Standing) {
        for edge in &mut self.graph.edges {
            if edge.standing == old {
                edge.standing = new;
            }
        }
    }

    fn take_vertices(&mut self, variable: &Variable) {
        let execution = self.windows.reader.execution;
        let place = &variable.place;
        match execution.value(place) {
            Value::Array(shape) => {
                let Some(positions) = self.positions_in(&shape) else {
                    return;
                };
                if square(execution, place).is_some() {
                    self.graph.matrices.push(place.clone());
                    self.graphs.shown.insert(place.clone());
                    self.mark_indices(place, 2);
                } else if !matches!(
                    execution.value(&place.part(0)),
                    Value::Array(_) | Value::Record(_)
                ) {
                    self.take_array(variable, &positions);
                }
            }
            _ if execution.collection(place, 0).is_some() => self.take_set(variable),
            _ if suggests(&variable.ty, VERTEX) => self.mark_vertex(&variable.name, place),
            _ => {}
        }
    }

    /// The position of each vertex in an array that has an element for each, and no more.
    fn positions_in(&self, shape: &ArrayShape) -> Option<Vec<usize>> {
        let vertices = &self.graph.vertices;
        if shape.len != vertices.len() {
            return None;
        }
        let position_of = |label: &str| {
            let position = usize::try_from(shape.offset_of(label)?).ok()?;
            (position < shape.len).then_some(position)
        };
        vertices
            .iter()
            .map(|vertex| position_of(&vertex.label))
            .collect()
    }

    fn take_array(&mut self, variable: &Variable, positions: &[usize]) {
        let reader = self.windows.reader;
        let element = |&position| reader.item(variable.place.part(position), LONGEST_ELEMENT);
        let cells: Vec<Item> = positions.iter().map(element).collect();
        let mut name = variable.name.to_string();
        if !self.has_tree && suggests(&name, PARENT) {
            name.insert(0, '═');
            self.choose_edges_from(&cells);
        }
        if variable.ty.ends_with("bool") {
            self.note_members(cells.iter().map(|cell| cell.text == "true"));
        }
        self.mark_indices(&variable.place, 1);
        self.add_column(name, variable, cells);
    }

    fn choose_edges_from(&mut self, parents: &[Item]) {
        self.has_tree = true;
        for (vertex, parent) in parents.iter().enumerate() {
            let child = self.graph.vertices[vertex].label.clone();
            if let Some(edge) = self.graph.edge_between(&parent.text, &child) {
                edge.standing = Standing::Chosen;
            }
        }
    }

    /// The order of a list or a queue matters, so only a set becomes a column.
    fn take_set(&mut self, variable: &Variable) {
        let reader = self.windows.reader;
        let Some(set) = reader.execution.collection(&variable.place, MOST_VERTICES) else {
            return;
        };
        if set.kind != Container::Set || set.record.is_some() || set.len > MOST_VERTICES {
            return;
        }
        let cell = |text: &str, content, mark| Item {
            place: variable.place.clone(),
            text: text.to_owned(),
            content,
            mark,
        };
        let mut cells =
            vec![cell("·", Content::Unassigned, Mark::None); self.graph.vertices.len()];
        for element in set.elements {
            let label = label(reader.execution, &element);
            let Some(vertex) = label.and_then(|label| self.graph.vertex(&label)) else {
                return;
            };
            cells[vertex] = cell("●", Content::Text, reader.item(element, 1).mark);
        }
        self.note_members(cells.iter().map(|cell| cell.content == Content::Text));
        self.add_column(variable.name.to_string(), variable, cells);
    }

    fn note_members(&mut self, members: impl Iterator<Item = bool>) {
        if !std::mem::replace(&mut self.has_set, true) {
            for (vertex, is_member) in self.graph.vertices.iter_mut().zip(members) {
                vertex.is_member = is_member;
            }
        }
    }

    fn add_column(&mut self, name: String, variable: &Variable, cells: Vec<Item>) {
        for (vertex, cell) in self.graph.vertices.iter_mut().zip(&cells) {
            vertex.mark = vertex.mark.max(cell.mark);
        }
        self.graph.covered.push(variable.place.clone());
        self.graphs.shown.insert(variable.place.clone());
        let whole = self.windows.reader.item(variable.place.clone(), 1);
        self.columns.push(Column { name, whole, cells });
    }

    /// A variable that indexes something by vertex holds a vertex.
    fn mark_indices(&mut self, array: &Place, dimensions: usize) {
        let execution = self.windows.reader.execution;
        if let Value::Record(_) = execution.value(&array.part(0)) {
            return;
        }
        for dimension in 0..dimensions {
            for (name, index) in execution.indices(self.windows.frame, array, dimension) {
                self.mark_vertex(&name, &index);
            }
        }
    }

    fn mark_vertex(&mut self, name: &SmolStr, place: &Place) {
        let label = label(self.windows.reader.execution, place);
        if let Some(vertex) = label.and_then(|label| self.graph.vertex(&label)) {
            let markers = &mut self.graph.vertices[vertex].markers;
            if !markers.contains(name) {
                markers.push(name.clone());
            }
        }
    }

    fn finish(self) {
        if self.columns.is_empty() {
            return;
        }
        let vertices = &self.graph.vertices;
        let mut markers = Vec::new();
        for (vertex, position) in vertices.iter().zip(0..) {
            let names = vertex.markers.iter().cloned();
            markers.extend(names.map(|name| Marker { name, position }));
        }
        let row = |vertex: usize| {
            let cells = self.columns.iter().map(|column| &column.cells[vertex]);
            cells.cloned().collect()
        };
        let most_marked = (0..vertices.len()).max_by_key(|&vertex| vertices[vertex].mark);
        self.graph.table = Some(Table {
            rows: Axis {
                len: vertices.len(),
                first: 0,
                labels: vertices
                    .iter()
                    .map(|vertex| vertex.name().to_owned())
                    .collect(),
                focus: most_marked.unwrap_or(0),
                markers,
            },
            cells: (0..vertices.len()).map(row).collect(),
            columns: self
                .columns
                .into_iter()
                .map(|column| (column.name, Some(column.whole)))
                .collect(),
            array: None,
        });
    }
}

/// The edges as they are drawn, as in `{1═2, 2═3}`, so that the text is a legend too.
fn summary(
    edges: &[[String; 2]],
    container: Container,
    is_tree: bool,
    is_directed: bool,
) -> String {
    let line = if is_tree { "═" } else { "─" };
    let head = if is_directed { "►" } else { "" };
    let edges: Vec<String> = edges
        .iter()
        .map(|[from, to]| format!("{}{line}{head}{}", unquoted(from), unquoted(to)))
        .collect();
    match container {
        Container::Set => format!("{{{}}}", edges.join(", ")),
        _ => format!("[{}]", edges.join(", ")),
    }
}
