//! Reads a graph from a matrix of weights, or from sets of vertices and edges.

use super::{Edge, Graph, Heads, Standing, Vertex};
use crate::check::Container;
use crate::debugger::scene::arrays::{LONGEST_ELEMENT, Windows};
use crate::debugger::scene::item::Reader;
use crate::debugger::scene::views::suggests;
use crate::debugger::scene::{Content, Item, Mark};
use crate::debugger::{ArrayShape, Execution, Place, RecordShape, Value, Variable, print};

pub const MOST_VERTICES: usize = 12;
/// An undirected graph may list each edge both ways.
const MOST_LISTED_EDGES: usize = 64;
const LONGEST_VERTEX: usize = 40;

const GRAPH: &[&str] = &["graph", "grafo", "adj", "ady"];
const EDGE: &[&str] = &["edge", "arista", "arco"];
const WEIGHT: &[&str] = &["cost", "weight", "peso", "dist", "len", "larg"];
const TAIL: &[&str] = &["from", "source", "src", "origen", "desde"];

/// Where the parts of a graph are.
pub struct Source {
    /// The variable itself or, in a record, one of its fields.
    pub place: Place,
    form: Form,
    /// The set of vertices, in a record that has one.
    vertices: Option<Place>,
    is_in_record: bool,
    /// Whether the names or the contents leave little doubt that this is a graph.
    pub is_evident: bool,
}

enum Form {
    Matrix(ArrayShape),
    Edges(EdgeFields),
}

/// The positions of the fields in an edge's record.
#[derive(Clone, Copy)]
pub struct EdgeFields {
    ends: [usize; 2],
    weight: Option<usize>,
    pub is_directed: bool,
    pub is_evident: bool,
}

impl EdgeFields {
    /// An edge has two ends and, anywhere among them, perhaps a weight.
    pub fn of(record: &RecordShape) -> Option<EdgeFields> {
        let fields = &record.fields;
        let named_weight = fields.iter().position(|field| suggests(field, WEIGHT));
        let mut others = (0..fields.len()).filter(|&nth| Some(nth) != named_weight);
        let ends = [others.next()?, others.next()?];
        Some(EdgeFields {
            ends,
            weight: named_weight.or(others.next()),
            is_directed: suggests(&fields[ends[0]], TAIL),
            is_evident: suggests(&record.name, EDGE),
        })
    }

    /// The labels of an edge's ends, unless one has no value or is no vertex.
    pub fn ends(&self, execution: &dyn Execution, edge: &Place) -> Option<[String; 2]> {
        let [from, to] = self.ends.map(|end| label(execution, &edge.part(end)));
        Some([from?, to?])
    }
}

/// An array or a container of edges.
pub struct EdgeList {
    pub fields: EdgeFields,
    pub len: usize,
    /// Only the first edges of a long list.
    pub edges: Vec<Place>,
    /// None for an array.
    pub container: Option<Container>,
}

impl EdgeList {
    pub fn at(execution: &dyn Execution, place: &Place) -> Option<EdgeList> {
        if let Value::Array(shape) = execution.value(place) {
            let Value::Record(record) = execution.value(&place.part(0)) else {
                return None;
            };
            let positions = 0..shape.len.min(MOST_LISTED_EDGES);
            return Some(EdgeList {
                fields: EdgeFields::of(&record)?,
                len: shape.len,
                edges: positions.map(|nth| place.part(nth)).collect(),
                container: None,
            });
        }
        let shape = execution.collection(place, 0)?;
        let fields = EdgeFields::of(&*shape.record?)?;
        let most = if shape.len > MOST_LISTED_EDGES {
            0
        } else {
            shape.len
        };
        Some(EdgeList {
            fields,
            len: shape.len,
            edges: execution.collection(place, most)?.elements,
            container: Some(shape.kind),
        })
    }

    /// Whether the first edge's ends could both be vertices, which a name and a price could not.
    fn joins_alike(&self, execution: &dyn Execution) -> bool {
        let ends = self
            .edges
            .first()
            .and_then(|edge| self.fields.ends(execution, edge));
        ends.is_none_or(|[from, to]| from.parse::<i64>().is_ok() == to.parse::<i64>().is_ok())
    }
}

impl Source {
    pub fn of(execution: &dyn Execution, variable: &Variable) -> Option<Source> {
        let Value::Record(record) = execution.value(&variable.place) else {
            return Source::bare(execution, &variable.place, &variable.name);
        };
        let fields = || (0..record.fields.len()).map(|nth| variable.place.part(nth));
        let mut source = std::iter::zip(fields(), &record.fields)
            .find_map(|(field, name)| Source::bare(execution, &field, name))?;
        let holds_vertices = |field: &Place| {
            let collection = execution.collection(field, 0);
            collection.is_some_and(|collection| collection.record.is_none())
        };
        source.vertices = fields().find(holds_vertices);
        source.is_in_record = true;
        source.is_evident |= suggests(&record.name, GRAPH);
        Some(source)
    }

    fn bare(execution: &dyn Execution, place: &Place, name: &str) -> Option<Source> {
        let (form, is_evident) = match square(execution, place) {
            Some(shape) => {
                let is_evident = looks_like_weights(execution, place, &shape);
                (Form::Matrix(shape), is_evident)
            }
            None => {
                let list =
                    EdgeList::at(execution, place).filter(|list| list.joins_alike(execution))?;
                let is_evident = list.fields.is_evident || suggests(name, EDGE);
                (Form::Edges(list.fields), is_evident)
            }
        };
        Some(Source {
            place: place.clone(),
            form,
            vertices: None,
            is_in_record: false,
            is_evident: is_evident || suggests(name, GRAPH),
        })
    }

    pub fn is_bare_matrix(&self) -> bool {
        !self.is_in_record && matches!(self.form, Form::Matrix(_))
    }

    pub fn is_bare_edges(&self) -> bool {
        !self.is_in_record && matches!(self.form, Form::Edges(_))
    }

    /// The graph alone, with no plans yet; none if it is too large.
    pub fn read(&self, windows: &Windows) -> Option<Graph> {
        let mut graph = match &self.form {
            Form::Matrix(shape) => self.read_matrix(windows, shape)?,
            Form::Edges(fields) => self.read_edges(windows, *fields)?,
        };
        if self.is_in_record {
            graph.covered.push(self.place.clone());
            graph.covered.extend(self.vertices.clone());
        }
        Some(graph)
    }

    fn read_matrix(&self, windows: &Windows, shape: &ArrayShape) -> Option<Graph> {
        if shape.len > MOST_VERTICES {
            return None;
        }
        let element = |from: usize, to: usize| {
            let place = self.place.part(from).part(to);
            windows.reader.item(place, LONGEST_ELEMENT)
        };
        let pairs = || (0..shape.len).flat_map(|from| (0..shape.len).map(move |to| (from, to)));
        let has_infinity = pairs().any(|(from, to)| is_infinite(&element(from, to)));
        let mut graph = Graph::on((0..shape.len).map(|position| shape.label(position)));
        for (from, to) in pairs() {
            let mut weight = element(from, to);
            let is_edge = match weight.content {
                Content::Number(0.0) => has_infinity && from != to,
                Content::Number(number) => number.is_finite(),
                _ => std::mem::take(&mut weight.text) == "true",
            };
            if is_edge {
                graph.add_edge(from, to, Heads::Forward, weight);
            }
        }
        if graph.edges.iter().all(|edge| edge.heads == Heads::Both) {
            for edge in &mut graph.edges {
                edge.heads = Heads::None;
            }
        }
        graph.touched = windows
            .noticed()
            .find_map(|place| match self.place.path_to(place)? {
                &[from, to] if from.max(to) < shape.len => {
                    let indices = format!("[{}, {}]", shape.label(from), shape.label(to));
                    Some((indices, element(from, to)))
                }
                _ => None,
            });
        Some(graph)
    }

    fn read_edges(&self, windows: &Windows, fields: EdgeFields) -> Option<Graph> {
        let execution = windows.reader.execution;
        let list = EdgeList::at(execution, &self.place)?;
        let edges: Vec<(&Place, [String; 2])> = list
            .edges
            .iter()
            .filter_map(|edge| Some((edge, fields.ends(execution, edge)?)))
            .collect();
        let mut labels: Vec<String> = edges.iter().flat_map(|(_, ends)| ends.clone()).collect();
        if let Some(set) = &self.vertices {
            let vertices = execution.collection(set, MOST_VERTICES + 1)?.elements;
            labels.extend(vertices.iter().filter_map(|place| label(execution, place)));
        }
        labels.sort_by_cached_key(|label| (label.parse::<i64>().ok(), label.clone()));
        labels.dedup();
        if list.len > MOST_LISTED_EDGES || labels.len() > MOST_VERTICES {
            return None;
        }
        let mut graph = Graph::on(labels);
        let heads = if fields.is_directed {
            Heads::Forward
        } else {
            Heads::None
        };
        let indexed = self.indexed_edges(windows);
        for (edge, [from, to]) in edges {
            let mut weight = weight_of(windows.reader, edge, fields);
            if indexed.contains(edge) {
                weight.mark = weight.mark.max(Mark::Read);
            }
            graph.add_edge(graph.vertex(&from)?, graph.vertex(&to)?, heads, weight);
        }
        // Sorting the list must not move the picture.
        graph.edges.sort_by_key(|edge| (edge.from, edge.to));
        Some(graph)
    }

    /// In an array of edges, those that the algorithm is looking at.
    fn indexed_edges(&self, windows: &Windows) -> Vec<Place> {
        let Value::Array(shape) = windows.reader.execution.value(&self.place) else {
            return Vec::new();
        };
        let markers = windows.markers(&self.place, &shape, 0).into_iter();
        let positions = markers.filter_map(|marker| usize::try_from(marker.position).ok());
        positions.map(|nth| self.place.part(nth)).collect()
    }
}

impl Graph {
    fn on(labels: impl IntoIterator<Item = String>) -> Graph {
        let vertex = |label| Vertex {
            label,
            ..Vertex::default()
        };
        Graph {
            vertices: labels.into_iter().map(vertex).collect(),
            ..Graph::default()
        }
    }

    /// An edge and its reverse are one line, if they weigh the same.
    fn add_edge(&mut self, from: usize, to: usize, heads: Heads, weight: Item) {
        let is_reverse = |edge: &&mut Edge| {
            (edge.to, edge.from) == (from, to) && edge.weight.text == weight.text
        };
        if let Some(reverse) = self.edges.iter_mut().find(is_reverse) {
            if heads == Heads::Forward {
                reverse.heads = Heads::Both;
            }
            if weight.mark > reverse.weight.mark {
                reverse.weight = weight;
            }
            return;
        }
        let list = if from == to {
            &mut self.loops
        } else {
            &mut self.edges
        };
        list.push(Edge {
            from,
            to,
            heads,
            weight,
            standing: Standing::Plain,
        });
    }
}

/// The weight carries the marks of the ends too, since it stands for the whole edge.
fn weight_of(reader: &Reader, edge: &Place, fields: EdgeFields) -> Item {
    let field = |position| reader.field(edge, position, LONGEST_ELEMENT);
    let mut weight = field(fields.weight.unwrap_or(fields.ends[0]));
    if fields.weight.is_none() {
        weight.text.clear();
    }
    let marks = fields.ends.map(|end| field(end).mark);
    weight.mark = marks.into_iter().fold(weight.mark, Mark::max);
    weight
}

/// The text of a value that could be a vertex.
pub fn label(execution: &dyn Execution, place: &Place) -> Option<String> {
    matches!(execution.value(place), Value::Number(..) | Value::Text(_))
        .then(|| print(execution, place, LONGEST_VERTEX))
}

/// The indices of a matrix of scalars that has the same ones both ways.
pub fn square(execution: &dyn Execution, place: &Place) -> Option<ArrayShape> {
    let Value::Array(rows) = execution.value(place) else {
        return None;
    };
    let is_square = execution.value(&place.part(0)) == Value::Array(rows.clone());
    let holds_scalars = match execution.value(&place.part(0).part(0)) {
        Value::Text(text) => text == "true" || text == "false",
        element => matches!(element, Value::Number(..) | Value::Unassigned),
    };
    (is_square && holds_scalars && rows.len > 1).then_some(rows)
}

/// Weights have nothing on the diagonal, and either say `inf` for no edge or are symmetric. Only a
/// corner of a large matrix is looked at.
fn looks_like_weights(execution: &dyn Execution, matrix: &Place, shape: &ArrayShape) -> bool {
    let len = shape.len.min(MOST_VERTICES);
    let weight = |from: usize, to: usize| match execution.value(&matrix.part(from).part(to)) {
        Value::Number(_, number) => number,
        _ => f64::NAN,
    };
    let pairs: Vec<(f64, f64)> = (0..len)
        .flat_map(|from| (0..from).map(move |to| (weight(from, to), weight(to, from))))
        .collect();
    let weights = || pairs.iter().flat_map(|&(there, back)| [there, back]);
    let is_blank = |number: f64| number == 0.0 || number.is_infinite();
    let is_symmetric = len > 2 && pairs.iter().all(|(there, back)| there == back);
    (0..len).all(|vertex| is_blank(weight(vertex, vertex)))
        && !weights().any(f64::is_nan)
        && !weights().all(is_blank)
        && (is_symmetric || weights().any(f64::is_infinite))
}

fn is_infinite(item: &Item) -> bool {
    matches!(item.content, Content::Number(number) if number.is_infinite())
}
