//! What kind of structure the cells make. Types do not say, so it is told from the links and the fields' names.

use rustc_hash::FxHashMap;

use crate::debugger::CellId;
use crate::debugger::scene::{Cell, CellState, Content};

const FORWARD: &[&str] = &["next", "sig", "succ", "prox"];
const BACKWARD: &[&str] = &["prev", "ant", "pred", "back", "parent", "padre", "up"];
const BRANCHES: &[&str] = &["left", "right", "izq", "der"];

/// Fields are given by position.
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
                graph
                    .forms
                    .insert(&cell.kind, graph.form_of_kind(&cell.kind));
            }
        }
        graph
    }

    pub fn cell(&self, id: CellId) -> Option<&'h Cell> {
        self.cells
            .get(self.cells.binary_search_by_key(&id, |cell| cell.id).ok()?)
    }

    /// The cell that a field points to, if it is drawn.
    pub fn target(&self, cell: &Cell, field: usize) -> Option<&'h Cell> {
        self.cell(cell.fields.get(field)?.1.content.target()?)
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

    fn form_of_kind(&self, kind: &str) -> Form {
        let cells = || {
            self.cells
                .iter()
                .filter(|cell| cell.kind == kind && cell.state != CellState::Freed)
        };
        let names: Vec<String> = cells()
            .map(|cell| &cell.fields)
            .max_by_key(|fields| fields.len())
            .into_iter()
            .flatten()
            .map(|(name, _)| name.to_lowercase())
            .collect();
        let is_named =
            |field: usize, stems: &[&str]| stems.iter().any(|stem| names[field].starts_with(stem));
        let contents =
            |field: usize| cells().filter_map(move |cell| Some(cell.fields.get(field)?.1.content));
        let targets = |field: usize| {
            cells()
                .filter_map(move |cell| self.target(cell, field))
                .filter(|target| target.state != CellState::Freed)
        };
        let is_pointer = |&field: &usize| {
            let is_link = |content: Content| content == Content::Null || content.target().is_some();
            let is_unknown = contents(field).all(|content| content == Content::Unassigned);
            contents(field).any(is_link)
                || (is_unknown && is_named(field, &[FORWARD, BRANCHES].concat()))
        };
        let pointers: Vec<usize> = (0..names.len()).filter(is_pointer).collect();
        let (backward, links): (Vec<usize>, Vec<usize>) = pointers
            .iter()
            .filter(|&&field| targets(field).all(|target| target.kind == kind))
            .partition(|&&field| is_named(field, BACKWARD));
        let undoes = |there: usize, back: usize| {
            let returns =
                |cell: &Cell| Some(self.target(self.target(cell, there)?, back)?.id == cell.id);
            cells().any(|cell| returns(cell) == Some(true))
        };
        let branches = links.iter().any(|&field| is_named(field, BRANCHES));
        match (
            links.iter().find(|&&field| is_named(field, FORWARD)),
            links.as_slice(),
        ) {
            (Some(&forward), _) => Form::Chain {
                forward: Some(forward),
                backward: backward.first().copied(),
            },
            (_, &[first, second]) if !branches && undoes(second, first) => Form::Chain {
                forward: Some(second),
                backward: Some(first),
            },
            (_, [_, _, ..])
                if branches || links.iter().any(|&field| targets(field).next().is_some()) =>
            {
                Form::Tree { children: links }
            }
            _ => Form::Chain {
                forward: links.first().or(pointers.first()).copied(),
                backward: backward.first().copied(),
            },
        }
    }
}
