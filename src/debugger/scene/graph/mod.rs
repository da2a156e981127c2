//! A graph, with the variables that speak of its vertices and edges.

mod companions;
mod placement;
mod plan;
mod routing;
mod source;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

pub use self::plan::{Plan, Plans, Point, Route};
use self::source::Source;
use super::arrays::Windows;
use super::{Item, Mark, Picture, Table, View, Viewport};
use crate::debugger::{Place, Variable, VariableKind};
use crate::syntax::ast::Mode;
use crate::text::Text;

/// How many callers are searched for the graph that a helper is working on.
const NEAR_CALLERS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    /// The edges from a vertex to itself, which are listed and not drawn.
    pub loops: Vec<Edge>,
    /// The element of the matrix that the last step touched, with its indices. It may be no edge.
    pub touched: Option<(String, Item)>,
    /// The arrays and sets that are indexed by vertex, with a row for each vertex.
    pub table: Option<Table>,
    /// The variables with a row and a column for each vertex.
    pub matrices: Vec<Place>,
    /// The variables and fields that the picture shows, and so need no entry beside it.
    pub covered: Vec<Place>,
    /// Ways to lay the graph out, from the tightest to the roomiest. There is at least one.
    pub plans: Arc<[Plan]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Vertex {
    /// The vertex as the program prints it.
    pub label: String,
    /// The most that the last step did to anything indexed by the vertex.
    pub mark: Mark,
    /// The variables that hold the vertex.
    pub markers: Vec<SmolStr>,
    /// Whether the vertex is in the table's first set.
    pub is_member: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub heads: Heads,
    /// The text of the weight is empty in a graph that has none.
    pub weight: Item,
    pub standing: Standing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heads {
    None,
    Forward,
    Both,
}

/// What the frame's other variables say of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Plain,
    /// The edge is in the tree or the path that is being built.
    Chosen,
    /// The edge is no longer among the candidates.
    Discarded,
}

impl Vertex {
    pub fn name(&self) -> &str {
        unquoted(&self.label)
    }
}

/// A label without the quotes of a character or a string.
fn unquoted(label: &str) -> &str {
    label.trim_matches(['\'', '"'])
}

impl Graph {
    fn vertex(&self, label: &str) -> Option<usize> {
        self.vertices
            .iter()
            .position(|vertex| vertex.label == label)
    }

    fn edge_between(&mut self, from: &str, to: &str) -> Option<&mut Edge> {
        let ends = (self.vertex(from)?, self.vertex(to)?);
        self.edges.iter_mut().find(|edge| {
            (edge.from, edge.to) == ends
                || edge.heads != Heads::Forward && (edge.to, edge.from) == ends
        })
    }
}

/// The graphs of a frame, by the place of the variable that each is in.
#[derive(Default)]
pub(super) struct Graphs {
    pub pictures: FxHashMap<Place, Picture>,
    /// The variables that could be seen as graphs.
    pub possible: FxHashSet<Place>,
    /// The variables that some picture shows.
    pub shown: FxHashSet<Place>,
    /// A short text for each container whose edges are marked on a picture.
    pub summaries: FxHashMap<Place, String>,
    /// A caller's variable, which is shown because this frame is working on its graph.
    pub borrowed: Option<Variable>,
}

/// The first evident graph is drawn, and any that the user has asked for.
pub(super) fn find(
    windows: &Windows,
    variables: &[Variable],
    viewport: &Viewport,
    plans: &Plans,
) -> Graphs {
    let mut finder = Finder {
        windows,
        variables,
        viewport,
        plans,
        graphs: Graphs::default(),
    };
    let own = sources(windows, variables);
    let evident = first_evident(&own, windows.frame);
    // A helper that is given some edges is better seen on its caller's whole graph.
    if evident.is_none_or(|(_, source)| source.is_bare_edges()) {
        finder.borrow(evident.map(|(variable, _)| *variable));
    }
    let first = evident.filter(|_| finder.graphs.borrowed.is_none());
    for (variable, source) in &own {
        let place = &variable.place;
        let is_first = first.is_some_and(|(first, _)| first.place == *place);
        let is_wanted = match viewport.views.get(place) {
            Some(&view) => view == View::Graph,
            None => is_first,
        };
        if is_wanted {
            finder.add(place, source, &[]);
        }
        finder.graphs.possible.insert(place.clone());
    }
    finder.graphs
}

fn sources<'v>(windows: &Windows, variables: &'v [Variable]) -> Vec<(&'v Variable, Source)> {
    let source_of = |variable| Some((variable, Source::of(windows.reader.execution, variable)?));
    variables.iter().filter_map(source_of).collect()
}

/// A matrix that a routine writes is its table of results, however much it looks like a graph.
fn first_evident<'s, 'v>(
    sources: &'s [(&'v Variable, Source)],
    frame: usize,
) -> Option<&'s (&'v Variable, Source)> {
    let is_given =
        |variable: &Variable| frame == 0 || variable.kind == VariableKind::Parameter(Mode::In);
    sources
        .iter()
        .filter(|(variable, source)| {
            source.is_evident && (is_given(variable) || !source.is_bare_matrix())
        })
        .min_by_key(|(_, source)| source.is_bare_edges())
}

struct Finder<'f> {
    windows: &'f Windows<'f>,
    variables: &'f [Variable],
    viewport: &'f Viewport,
    plans: &'f Plans,
    graphs: Graphs,
}

impl Finder<'_> {
    /// Takes the nearest caller's graph, if this frame has anything to show on it. `edges` is the
    /// variable that would be drawn otherwise.
    fn borrow(&mut self, edges: Option<&Variable>) {
        let execution = self.windows.reader.execution;
        for caller in (0..self.windows.frame).rev().take(NEAR_CALLERS) {
            let variables = execution.variables(caller);
            let theirs = sources(self.windows, &variables);
            let Some((variable, source)) = first_evident(&theirs, caller) else {
                continue;
            };
            let place = &variable.place;
            let is_here = self.variables.iter().any(|own| own.place == *place);
            if is_here || self.viewport.views.get(place) == Some(&View::Table) {
                return;
            }
            // The caller's own sets of edges stay on the picture.
            let is_only_theirs = |(other, _): &&(&Variable, Source)| {
                self.variables.iter().all(|own| own.place != other.place)
            };
            let background = theirs.iter().filter(|(_, source)| source.is_bare_edges());
            let background: Vec<&Variable> = background
                .filter(is_only_theirs)
                .map(|(other, _)| *other)
                .collect();
            self.add(place, source, &background);
            let is_shown = |own: &Variable| self.graphs.shown.contains(&own.place);
            if !edges.map_or_else(|| self.variables.iter().any(is_shown), is_shown) {
                self.graphs = Graphs::default();
                return;
            }
            let name = format!("{}:{}", execution.frame(caller).name, variable.name);
            self.graphs.borrowed = Some(Variable::new(name, VariableKind::Local, place.clone()));
            return;
        }
    }

    /// `background` has variables of another frame that may speak of the graph too.
    fn add(&mut self, place: &Place, source: &Source, background: &[&Variable]) {
        let picture = match source.read(self.windows) {
            None => Picture::too_large(View::Graph),
            Some(graph) if graph.vertices.is_empty() => return,
            Some(graph) => self.picture(graph, place, source, background),
        };
        self.graphs.pictures.insert(place.clone(), picture);
    }

    fn picture(
        &mut self,
        mut graph: Graph,
        place: &Place,
        source: &Source,
        background: &[&Variable],
    ) -> Picture {
        graph.plans = self.plans.of(&graph);
        if graph.plans.is_empty() {
            return Picture::Refused(Text::fixed(
                "too many edges to draw",
                "demasiadas aristas para dibujar",
            ));
        }
        let is_free = |variable: &&Variable| {
            let view = self.viewport.views.get(&variable.place);
            variable.place != *place
                && view.is_none_or(|&view| view == View::Table)
                && !self.graphs.shown.contains(&variable.place)
        };
        let others = background.iter().copied().chain(self.variables);
        let others: Vec<&Variable> = others.filter(is_free).collect();
        companions::gather(&mut graph, source, &others, self.windows, &mut self.graphs);
        Picture::Graph(Box::new(graph))
    }
}
