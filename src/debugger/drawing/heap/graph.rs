//! The kind of structure that cells make. Types do not say, so links and field names tell it.

use rustc_hash::FxHashMap;

use crate::debugger::CellId;
use crate::debugger::scene::{Cell, CellState, Content};

/// A field is known by how its name starts, in English or Spanish.
const FORWARD: &[&str] = &["next", "sig", "succ", "prox"];
const BACKWARD: &[&str] = &["prev", "ant", "pred", "back", "parent", "padre", "up"];
const BRANCHES: &[&str] = &["left", "right", "izq", "der"];

/// The shape of one kind of cell. Fields are given by position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Chain {
        forward: Option<usize>,
        backward: Option<usize>,
    },
    Tree {
        children: Vec<usize>,
    },
}

pub struct Graph<'h> {
    pub cells: &'h [Cell],
    forms: FxHashMap<&'h str, Form>,
}

impl<'h> Graph<'h> {
    pub fn new(cells: &'h [Cell]) -> Graph<'h> {
        let mut graph = Graph {
            cells,
            forms: FxHashMap::default(),
        };
        for cell in cells {
            if !graph.forms.contains_key(cell.kind.as_str()) {
                let form = Kind::new(&graph, &cell.kind).form();
                graph.forms.insert(&cell.kind, form);
            }
        }
        graph
    }

    pub fn cell(&self, id: CellId) -> Option<&'h Cell> {
        let index = self.cells.binary_search_by_key(&id, |cell| cell.id).ok()?;
        Some(&self.cells[index])
    }

    /// The cell that a field points to, if it is drawn.
    pub fn target(&self, cell: &Cell, field: usize) -> Option<&'h Cell> {
        let (_, item) = cell.fields.get(field)?;
        self.cell(item.content.target()?)
    }

    pub fn form(&self, cell: &Cell) -> &Form {
        &self.forms[cell.kind.as_str()]
    }

    pub fn is_chained(&self, cell: &Cell) -> bool {
        matches!(self.form(cell), Form::Chain { .. })
    }

    /// The cell that follows this one in its chain.
    pub fn successor(&self, cell: &Cell) -> Option<&'h Cell> {
        let Form::Chain { forward, .. } = self.form(cell) else {
            return None;
        };
        self.target(cell, (*forward)?)
            .filter(|next| self.is_chained(next) && next.id != cell.id)
    }
}

/// The cells of one type that have not been freed.
struct Kind<'g, 'h> {
    graph: &'g Graph<'h>,
    name: &'g str,
    cells: Vec<&'h Cell>,
    /// The names of the fields, in lower case.
    field_names: Vec<String>,
}

impl<'g, 'h> Kind<'g, 'h> {
    fn new(graph: &'g Graph<'h>, name: &'g str) -> Kind<'g, 'h> {
        let cells: Vec<&Cell> = graph
            .cells
            .iter()
            .filter(|cell| cell.kind == name && cell.state != CellState::Freed)
            .collect();
        let fullest = cells.iter().max_by_key(|cell| cell.fields.len());
        let fields = fullest.into_iter().flat_map(|cell| &cell.fields);
        let field_names = fields.map(|(name, _)| name.to_lowercase()).collect();
        Kind {
            graph,
            name,
            cells,
            field_names,
        }
    }

    fn form(&self) -> Form {
        let pointers: Vec<usize> = (0..self.field_names.len())
            .filter(|&field| self.is_pointer(field))
            .collect();
        let (back_links, links): (Vec<usize>, Vec<usize>) = pointers
            .iter()
            .filter(|&&field| self.targets(field).all(|target| target.kind == self.name))
            .partition(|&&field| self.is_named(field, BACKWARD));
        let backward = back_links.first().copied();
        if let Some(&forward) = links.iter().find(|&&field| self.is_named(field, FORWARD)) {
            return Form::Chain {
                forward: Some(forward),
                backward,
            };
        }
        let has_branch_names = links.iter().any(|&field| self.is_named(field, BRANCHES));
        if let [first, second] = links[..]
            && !has_branch_names
            && self.leads_back(second, first)
        {
            return Form::Chain {
                forward: Some(second),
                backward: Some(first),
            };
        }
        let has_children = links
            .iter()
            .any(|&field| self.targets(field).next().is_some());
        if links.len() >= 2 && (has_branch_names || has_children) {
            return Form::Tree { children: links };
        }
        Form::Chain {
            forward: links.first().or(pointers.first()).copied(),
            backward,
        }
    }

    fn is_named(&self, field: usize, stems: &[&str]) -> bool {
        stems
            .iter()
            .any(|stem| self.field_names[field].starts_with(stem))
    }

    /// A field that has no value yet in any cell is judged by its name.
    fn is_pointer(&self, field: usize) -> bool {
        let items = self.cells.iter().filter_map(|cell| cell.fields.get(field));
        let contents: Vec<Content> = items.map(|(_, item)| item.content).collect();
        if contents
            .iter()
            .all(|&content| content == Content::Unassigned)
        {
            return self.is_named(field, FORWARD) || self.is_named(field, BRANCHES);
        }
        contents
            .iter()
            .any(|&content| content == Content::Null || content.target().is_some())
    }

    /// The cells that `field` points to and that have not been freed.
    fn targets(&self, field: usize) -> impl Iterator<Item = &'h Cell> {
        let targets = self
            .cells
            .iter()
            .filter_map(move |cell| self.graph.target(cell, field));
        targets.filter(|target| target.state != CellState::Freed)
    }

    /// Whether following the field `there` and then `back` returns to the start, from some cell.
    fn leads_back(&self, there: usize, back: usize) -> bool {
        self.cells.iter().any(|cell| {
            let neighbour = self.graph.target(cell, there);
            let returned = neighbour.and_then(|neighbour| self.graph.target(neighbour, back));
            returned.is_some_and(|returned| returned.id == cell.id)
        })
    }
}
