//! Scopes, variables and evaluated expressions.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::debuggee::Debuggee;
use super::wire::Failure;
use crate::debugger::{CellId, Place, Value, Variable, VariableKind, print, reachable_cells};
use crate::syntax::ast::Mode;

const LONGEST_SUMMARY: usize = 120;
/// A longer array is shown in groups, to a client that does not ask in pages.
const MOST_CHILDREN: usize = 1_000;
const LARGEST_PAGE: usize = 10_000;

#[derive(Clone)]
enum Parent {
    Variables(usize),
    Bounds(usize),
    Heap,
    Parts(Place),
    /// Some positions of an array.
    Group(Place, Range<usize>),
}

/// The values that the client may open, until the run moves.
#[derive(Default)]
pub struct References {
    /// A reference is a position here, from 1.
    parents: Vec<Parent>,
    listed: FxHashMap<(usize, String), Place>,
}

impl References {
    fn add(&mut self, parent: Parent) -> usize {
        self.parents.push(parent);
        self.parents.len()
    }

    fn get(&self, reference: usize) -> Option<Parent> {
        self.parents.get(reference.checked_sub(1)?).cloned()
    }

    /// The place of a child that the client has been shown.
    pub fn place_named(&self, reference: usize, name: &str) -> Option<Place> {
        self.listed.get(&(reference, name.to_owned())).cloned()
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Scopes {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Children {
    variables_reference: usize,
    filter: Option<String>,
    start: Option<usize>,
    count: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Evaluate {
    expression: String,
    frame_id: Option<usize>,
}

impl Debuggee {
    pub fn scopes(&mut self, request: &Scopes) -> Result<Json, Failure> {
        let frame = self.frame(Some(request.frame_id))?;
        let bounds = self.lang.pick("Bound variables", "Límites variables");
        let parents = [
            ("Variables", Parent::Variables(frame)),
            (bounds, Parent::Bounds(frame)),
            ("Heap", Parent::Heap),
        ];
        let mut scopes = Vec::new();
        for (name, parent) in parents {
            let reference = self.references.add(parent);
            scopes
                .push(json!({ "name": name, "variablesReference": reference, "expensive": false }));
        }
        Ok(json!({ "scopes": scopes }))
    }

    pub fn variables(&mut self, request: &Children) -> Result<Json, Failure> {
        let reference = request.variables_reference;
        let Some(parent) = self.references.get(reference) else {
            return Err(Failure::protocol("there is no such reference"));
        };
        let mut children = Vec::new();
        match parent {
            Parent::Variables(frame) => {
                for variable in self.session.execution().variables(frame) {
                    children.push(self.variable(reference, variable));
                }
            }
            Parent::Bounds(frame) => children = self.bounds(frame),
            Parent::Heap => children = self.heap(reference),
            Parent::Parts(whole) => children = self.parts(reference, &whole, request),
            Parent::Group(array, positions) => {
                children = self.elements(reference, &array, positions, MOST_CHILDREN);
            }
        }
        Ok(json!({ "variables": children }))
    }

    pub fn evaluate(&mut self, request: &Evaluate) -> Result<Json, Failure> {
        let frame = self.frame(request.frame_id)?;
        let result = self.session.evaluate(frame, &request.expression)?;
        let mut answer = match self.session.locate(frame, &request.expression) {
            Ok(place) => self.openable(place),
            Err(_) => json!({ "variablesReference": 0 }),
        };
        answer["result"] = result.into();
        Ok(answer)
    }

    fn variable(&mut self, parent: usize, variable: Variable) -> Json {
        let ty = match variable.kind {
            VariableKind::Parameter(mode @ (Mode::Out | Mode::InOut)) => {
                format!("{} {}", mode.keyword(), variable.ty)
            }
            _ => variable.ty,
        };
        let mut child = self.child(parent, variable.name.to_string(), variable.place);
        child["evaluateName"] = variable.name.as_str().into();
        child["type"] = ty.into();
        child
    }

    fn bounds(&self, frame: usize) -> Vec<Json> {
        let mut bounds = Vec::new();
        for binding in self.session.execution().bindings(frame) {
            let name = binding.name.as_str();
            let mut value = binding.value;
            if let Some(argument) = binding.from {
                value += &format!(" ({} {argument})", self.lang.pick("from", "según"));
            }
            bounds.push(json!({ "name": name, "value": value, "variablesReference": 0 }));
        }
        bounds
    }

    fn heap(&mut self, parent: usize) -> Vec<Json> {
        self.session.find_leaks();
        let execution = self.session.execution();
        let leaks = self
            .session
            .known_leaks()
            .cloned()
            .unwrap_or_default()
            .cells;
        let mut cells: BTreeSet<CellId> = BTreeSet::new();
        cells.extend(execution.own_cells().into_iter().take(MOST_CHILDREN));
        cells.extend(reachable_cells(execution, MOST_CHILDREN));
        cells.extend(leaks.iter().take(MOST_CHILDREN));
        let mut children = Vec::new();
        for cell in cells {
            let mut name = format!("@{cell}");
            if leaks.binary_search(&cell).is_ok() {
                name += self.lang.pick(" (leaked)", " (perdida)");
            }
            children.push(self.child(parent, name, Place::cell(cell)));
        }
        children
    }

    /// The fields or the elements of a value; or else, for a cell, the value itself.
    fn parts(&mut self, parent: usize, whole: &Place, request: &Children) -> Vec<Json> {
        match (
            self.session.execution().value(whole),
            request.filter.as_deref(),
        ) {
            (Value::Array(_), Some("named")) => Vec::new(),
            (Value::Array(shape), _) => {
                let start = request.start.unwrap_or(0);
                match request.count {
                    None | Some(0) => self.elements(parent, whole, start..shape.len, MOST_CHILDREN),
                    Some(count) => {
                        let end = start.saturating_add(count).min(shape.len);
                        self.elements(parent, whole, start..end, LARGEST_PAGE)
                    }
                }
            }
            (_, Some("indexed")) => Vec::new(),
            (Value::Record(shape), _) => {
                let mut fields = Vec::new();
                for (position, name) in shape.fields.iter().enumerate() {
                    fields.push(self.child(parent, name.to_string(), whole.part(position)));
                }
                fields
            }
            _ => vec![self.child(parent, "*".to_owned(), whole.clone())],
        }
    }

    /// The elements at `positions` or, if there are more than `most`, groups that open to them.
    fn elements(
        &mut self,
        parent: usize,
        array: &Place,
        positions: Range<usize>,
        most: usize,
    ) -> Vec<Json> {
        let Value::Array(shape) = self.session.execution().value(array) else {
            return Vec::new();
        };
        let mut children = Vec::new();
        if positions.len() <= most {
            for position in positions {
                let name = format!("[{}]", shape.label(position));
                children.push(self.child(parent, name, array.part(position)));
            }
            return children;
        }
        let mut size = MOST_CHILDREN;
        while positions.len().div_ceil(size) > MOST_CHILDREN {
            size *= MOST_CHILDREN;
        }
        for start in positions.clone().step_by(size) {
            let end = positions.end.min(start + size);
            let name = format!("[{}..{}]", shape.label(start), shape.label(end - 1));
            let reference = self
                .references
                .add(Parent::Group(array.clone(), start..end));
            children.push(json!({ "name": name, "value": "…", "variablesReference": reference }));
        }
        children
    }

    fn child(&mut self, parent: usize, name: String, place: Place) -> Json {
        let execution = self.session.execution();
        let mut value = print(execution, &place, LONGEST_SUMMARY);
        if let Value::Pointer(cell) = execution.value(&place)
            && execution.value(&Place::cell(cell)) == Value::Gone
        {
            value += self.lang.pick(" (freed)", " (liberada)");
        }
        self.references
            .listed
            .insert((parent, name.clone()), place.clone());
        let mut child = self.openable(place);
        child["name"] = name.into();
        child["value"] = value.into();
        child
    }

    /// The fields that let the client open a value. A pointer opens as the cell that it points to.
    fn openable(&mut self, place: Place) -> Json {
        let execution = self.session.execution();
        let whole = match execution.value(&place) {
            Value::Pointer(cell) => Place::cell(cell),
            _ => place.clone(),
        };
        let is_pointer = matches!(execution.value(&place), Value::Pointer(_));
        let mut open = || self.references.add(Parent::Parts(whole.clone()));
        match execution.value(&whole) {
            Value::Array(shape) if shape.len > 0 => {
                json!({ "variablesReference": open(), "indexedVariables": shape.len })
            }
            Value::Record(_) => json!({ "variablesReference": open() }),
            value if is_pointer && value != Value::Gone => json!({ "variablesReference": open() }),
            _ => json!({ "variablesReference": 0 }),
        }
    }
}
