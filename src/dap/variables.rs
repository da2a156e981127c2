//! Scopes, variables and evaluated expressions.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::launch::Debuggee;
use super::wire::Failure;
use crate::debugger::{
    CellId, Execution, Place, Value, Variable, VariableKind, print, reachable_cells,
};
use crate::syntax::ast::Mode;

const LONGEST_SUMMARY: usize = 120;
/// For a client that does not ask in pages.
const MOST_CHILDREN: usize = 1_000;

#[derive(Clone)]
enum Parent {
    Variables(usize),
    Bounds(usize),
    Heap,
    Parts(Place),
}

/// What the client may open, until the run moves. A reference is a position in `parents`, from 1.
#[derive(Default)]
pub struct References {
    parents: Vec<Parent>,
    listed: FxHashMap<(usize, String), Place>,
}

impl References {
    fn add(&mut self, parent: Parent) -> usize {
        self.parents.push(parent);
        self.parents.len()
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
        let scopes = [
            ("Variables", Parent::Variables(frame)),
            (
                self.lang.pick("Bound variables", "Variables de cota"),
                Parent::Bounds(frame),
            ),
            ("Heap", Parent::Heap),
        ];
        let scope = |(name, parent)| json!({ "name": name, "variablesReference": self.references.add(parent), "expensive": false });
        Ok(json!({ "scopes": scopes.map(scope) }))
    }

    pub fn variables(&mut self, request: &Children) -> Result<Json, Failure> {
        let reference = request.variables_reference;
        let parent = reference
            .checked_sub(1)
            .and_then(|position| self.references.parents.get(position))
            .cloned();
        let children: Vec<Json> =
            match parent.ok_or_else(|| Failure::protocol("there is no such reference"))? {
                Parent::Variables(frame) => {
                    let variables = self.session.execution().variables(frame);
                    variables
                        .into_iter()
                        .map(|variable| self.variable(reference, variable))
                        .collect()
                }
                Parent::Bounds(frame) => self.bounds(frame),
                Parent::Heap => self.heap(reference),
                Parent::Parts(whole) => {
                    let parts = parts(self.session.execution(), &whole, request);
                    parts
                        .into_iter()
                        .map(|(name, place)| self.child(reference, name, place))
                        .collect()
                }
            };
        Ok(json!({ "variables": children }))
    }

    pub fn evaluate(&mut self, request: &Evaluate) -> Result<Json, Failure> {
        let frame = self.frame(request.frame_id)?;
        let result = self.session.evaluate(frame, &request.expression)?;
        let place = self.session.locate(frame, &request.expression);
        let mut answer = place.map_or(json!({ "variablesReference": 0 }), |place| {
            self.openable(place)
        });
        answer["result"] = result.into();
        Ok(answer)
    }

    fn variable(&mut self, parent: usize, variable: Variable) -> Json {
        let mut child = self.child(parent, variable.name.to_string(), variable.place);
        child["evaluateName"] = variable.name.as_str().into();
        child["type"] = match variable.kind {
            VariableKind::Parameter(mode @ (Mode::Out | Mode::InOut)) => {
                format!("{} {}", mode.keyword(), variable.ty)
            }
            _ => variable.ty,
        }
        .into();
        child
    }

    fn bounds(&self, frame: usize) -> Vec<Json> {
        let from = self.lang.pick("from", "según");
        let bindings = self
            .session
            .execution()
            .bindings(frame)
            .into_iter()
            .map(|binding| {
                let value = binding.from.map_or(binding.value.clone(), |it| {
                    format!("{} ({from} {it})", binding.value)
                });
                json!({ "name": binding.name.as_str(), "value": value, "variablesReference": 0 })
            });
        bindings.collect()
    }

    fn heap(&mut self, parent: usize) -> Vec<Json> {
        self.session.find_leaks();
        let (execution, leaks) = (
            self.session.execution(),
            self.session.known_leaks().unwrap_or_default().to_vec(),
        );
        let mut cells: Vec<CellId> = execution
            .own_cells()
            .into_iter()
            .take(MOST_CHILDREN)
            .collect();
        cells.extend(
            reachable_cells(execution, MOST_CHILDREN)
                .into_iter()
                .chain(leaks.iter().copied().take(MOST_CHILDREN)),
        );
        cells.sort_unstable();
        cells.dedup();
        let leaked = self.lang.pick(" (leaked)", " (perdida)");
        let name = |cell: CellId| {
            format!(
                "@{cell}{}",
                if leaks.binary_search(&cell).is_ok() {
                    leaked
                } else {
                    ""
                }
            )
        };
        cells
            .into_iter()
            .map(|cell| self.child(parent, name(cell), Place::cell(cell)))
            .collect()
    }

    fn child(&mut self, parent: usize, name: String, place: Place) -> Json {
        let execution = self.session.execution();
        let mut value = print(execution, &place, LONGEST_SUMMARY);
        if matches!(execution.value(&place), Value::Pointer(cell) if execution.value(&Place::cell(cell)) == Value::Gone)
        {
            value.push_str(self.lang.pick(" (freed)", " (liberada)"));
        }
        self.references
            .listed
            .insert((parent, name.clone()), place.clone());
        let mut child = self.openable(place);
        (child["name"], child["value"]) = (name.into(), value.into());
        child
    }

    /// The fields that let the client open a value. A pointer opens as the cell that it points to.
    fn openable(&mut self, place: Place) -> Json {
        let execution = self.session.execution();
        let (is_pointer, whole) = match execution.value(&place) {
            Value::Pointer(cell) => (true, Place::cell(cell)),
            _ => (false, place),
        };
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

/// The fields or a page of the elements of a value; or else, for a cell, the value itself.
fn parts(execution: &dyn Execution, whole: &Place, request: &Children) -> Vec<(String, Place)> {
    match (execution.value(whole), request.filter.as_deref()) {
        (Value::Array(_), Some("named")) => Vec::new(),
        (Value::Array(shape), _) => {
            let count = request
                .count
                .filter(|&count| count > 0)
                .unwrap_or(MOST_CHILDREN)
                .min(10 * MOST_CHILDREN);
            let page = (request.start.unwrap_or(0)..shape.len).take(count);
            page.map(|position| (format!("[{}]", shape.label(position)), whole.part(position)))
                .collect()
        }
        (_, Some("indexed")) => Vec::new(),
        (Value::Record(shape), _) => shape
            .fields
            .iter()
            .enumerate()
            .map(|(nth, field)| (field.to_string(), whole.part(nth)))
            .collect(),
        _ => vec![("*".to_owned(), whole.clone())],
    }
}
