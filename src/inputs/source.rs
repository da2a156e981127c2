//! Writes scripts as text that `-e` accepts.

use rustc_hash::FxHashMap;

use super::literal::{Dialect, Literal, ordinal, range};
use super::{Header, Kind, Operation, Parameter, Shape, Step};
use crate::check::Container;
use crate::inputs::term::Term;
use crate::runtime::Datum;
use crate::syntax::ast::Mode;

/// Steps as source, in parts that can be put together for a prompt or for a test.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// The statements before the last call.
    pub setup: Vec<String>,
    pub call: String,
    pub is_function: bool,
    /// The arguments of the last call.
    pub arguments: Vec<String>,
}

/// The steps as one line for `-e`, which shows what the last one gives.
pub fn source(header: &Header, steps: &[Step]) -> String {
    let written = Source::for_entry(header, steps);
    if written.setup.is_empty() {
        return written.call;
    }
    let setup = written.setup.join("; ");
    if written.is_function {
        format!("{setup}; print({})", written.call)
    } else {
        format!("{setup}; {}", written.call)
    }
}

impl Source {
    /// An entry may give a literal or `_` for a parameter that is written to.
    pub fn for_entry(header: &Header, steps: &[Step]) -> Source {
        Writer::new(header, true).steps(steps)
    }

    /// Statements for the body of a routine.
    pub fn for_routine(header: &Header, steps: &[Step]) -> Source {
        Writer::new(header, false).steps(steps)
    }
}

type Variables<'v> = std::slice::Iter<'v, usize>;

struct Writer<'w> {
    header: &'w Header,
    is_entry: bool,
    statements: Vec<String>,
    names: Vec<String>,
    variables: FxHashMap<usize, String>,
}

impl<'w> Writer<'w> {
    fn new(header: &'w Header, is_entry: bool) -> Writer<'w> {
        Writer {
            header,
            is_entry,
            statements: Vec::new(),
            names: Vec::new(),
            variables: FxHashMap::default(),
        }
    }

    fn steps(mut self, steps: &[Step]) -> Source {
        let Some((last, earlier)) = steps.split_last() else {
            return Source::default();
        };
        for step in earlier {
            let operation = &self.header.operations[step.operation];
            let arguments = self.arguments(operation, step, false);
            let call = format!("{}({})", operation.name, arguments.join(", "));
            let statement = match (&operation.result, step.result) {
                (Some(_), Some(variable)) if self.is_only_a_part(step, steps) => {
                    self.variables.insert(variable, call);
                    continue;
                }
                (Some(shape), Some(variable)) => {
                    let name = self.name_variable(variable, shape);
                    format!("var {name}: {} := {call}", self.header.type_name(shape))
                }
                (Some(_), None) => format!("print({call})"),
                (None, _) => call,
            };
            self.statements.push(statement);
        }
        let operation = &self.header.operations[last.operation];
        let takes_literals = self.is_entry && earlier.is_empty();
        let arguments = self.arguments(operation, last, takes_literals);
        Source {
            setup: self.statements,
            call: format!("{}({})", operation.name, arguments.join(", ")),
            is_function: operation.result.is_some(),
            arguments,
        }
    }

    /// Whether a step makes a value that only becomes part of another, as a subtree does. Its call
    /// can then stand where the value is used.
    fn is_only_a_part(&self, step: &Step, steps: &[Step]) -> bool {
        let kind = |step: &Step| {
            let operation = &self.header.operations[step.operation];
            match operation.result {
                Some(Shape::Abstract(nth)) => Some(operation.kind(nth)),
                _ => None,
            }
        };
        let uses_it = |other: &&Step| {
            other
                .arguments
                .iter()
                .any(|argument| argument.as_variable() == step.result)
        };
        let users: Vec<&Step> = steps.iter().filter(uses_it).collect();
        let takes_parts =
            |user: &Step| kind(user) == Some(Kind::Combiner) && user.arguments.len() > 1;
        matches!(kind(step), Some(Kind::Constructor | Kind::Combiner))
            && matches!(users[..], [user] if takes_parts(user))
    }

    fn arguments(
        &mut self,
        operation: &Operation,
        step: &Step,
        takes_literals: bool,
    ) -> Vec<String> {
        let mut written = Vec::new();
        let mut given = operation.parameters.iter().zip(&step.arguments);
        let own: Vec<_> = given.by_ref().take(operation.arity).collect();
        for (datum, argument) in given {
            self.declare(
                &datum.name,
                &argument.datum,
                &datum.shape,
                argument.variables.iter(),
            );
        }
        for (parameter, argument) in own {
            let Parameter { mode, shape, .. } = parameter;
            let datum = &argument.datum;
            let variables = argument.variables.iter();
            written.push(match argument.as_variable() {
                Some(variable) if *mode == Mode::Out => {
                    let name = self.name_variable(variable, shape);
                    self.statements
                        .push(format!("var {name}: {}", self.header.type_name(shape)));
                    name
                }
                Some(variable) => self.variables.get(&variable).cloned().unwrap_or_default(),
                None if *mode == Mode::Out && takes_literals && is_sized(operation, shape) => {
                    "_".to_owned()
                }
                None => {
                    let is_allowed =
                        (takes_literals || *mode == Mode::In) && starts_as_expected(datum, shape);
                    let literal = self.literal(datum, shape, &mut variables.clone());
                    let literal = literal.filter(|_| is_allowed);
                    literal
                        .unwrap_or_else(|| self.declare(&parameter.name, datum, shape, variables))
                }
            });
        }
        written
    }

    fn literal(&self, datum: &Datum, shape: &Shape, variables: &mut Variables) -> Option<String> {
        let dialect = if self.is_entry {
            Dialect::Entry
        } else {
            Dialect::Routine
        };
        Literal::new(dialect, &mut || {
            self.variables.get(variables.next()?).cloned()
        })
        .write(datum, shape)
    }

    fn fresh_name(&mut self, stem: &str) -> String {
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let mut names = std::iter::once(stem.to_owned()).chain(numbered);
        let name = names
            .find(|name| !self.names.contains(name))
            .unwrap_or_default();
        self.names.push(name.clone());
        name
    }

    /// A value of an abstract type is named by the type's initial.
    fn name_variable(&mut self, variable: usize, shape: &Shape) -> String {
        let initial = match shape {
            Shape::Abstract(nth) => self.header.types[*nth]
                .name
                .chars()
                .find(|letter| letter.is_alphabetic()),
            _ => None,
        };
        let name = self.fresh_name(&initial.unwrap_or('x').to_lowercase().to_string());
        self.variables.insert(variable, name.clone());
        name
    }

    fn declare(
        &mut self,
        stem: &str,
        datum: &Datum,
        shape: &Shape,
        mut variables: Variables,
    ) -> String {
        let name = self.fresh_name(stem);
        let declaration = format!("var {name}: {}", self.type_of(datum, shape));
        match self.literal(datum, shape, &mut variables.clone()) {
            Some(literal) => self.statements.push(format!("{declaration} := {literal}")),
            None => {
                self.statements.push(declaration);
                self.assign(&name, datum, shape, &mut variables, &mut Vec::new());
            }
        }
        name
    }

    /// The type of a value, with the bounds that its arrays have.
    fn type_of(&self, datum: &Datum, shape: &Shape) -> String {
        match (datum, shape) {
            (Datum::Array { lower, items }, Shape::Array(array)) => {
                let range = range(&array.index, *lower, lower + items.len() as i64 - 1);
                let first = items.first().unwrap_or(&Datum::Unassigned);
                let element = self.type_of(first, &array.element);
                match element.strip_prefix("array[") {
                    Some(others) => format!("array[{range}, {others}"),
                    None => format!("array[{range}] of {element}"),
                }
            }
            (Datum::Pointer(cell), Shape::Pointer(target))
                if matches!(**target, Shape::Array(_)) =>
            {
                format!("pointer to {}", self.type_of(cell, target))
            }
            _ => self.header.type_name(shape),
        }
    }

    /// Gives `place` its value part by part. `cells` are the pointers that have been allocated.
    fn assign(
        &mut self,
        place: &str,
        datum: &Datum,
        shape: &Shape,
        variables: &mut Variables,
        cells: &mut Vec<String>,
    ) {
        let mut unread = variables.clone();
        if !matches!(datum, Datum::Pointer(_))
            && let Some(literal) = self.literal(datum, shape, &mut unread)
        {
            *variables = unread;
            return self.statements.push(format!("{place} := {literal}"));
        }
        match (datum, shape) {
            (Datum::Shared(cell), _) => {
                let assignment = cells
                    .get(*cell)
                    .map(|target| format!("{place} := {target}"));
                self.statements.extend(assignment);
            }
            (Datum::Array { lower, items }, Shape::Array(array)) => {
                for (index, item) in (*lower..).zip(items) {
                    let place = format!("{place}[{}]", ordinal(&array.index, index));
                    self.assign(&place, item, &array.element, variables, cells);
                }
            }
            (Datum::Tuple(fields), Shape::Tuple(record)) => {
                for (field, (name, shape)) in fields.iter().zip(&record.fields) {
                    self.assign(&format!("{place}.{name}"), field, shape, variables, cells);
                }
            }
            (Datum::Pointer(cell), _) => {
                self.statements.push(format!("alloc({place})"));
                cells.push(place.to_owned());
                self.assign_cell(place, cell, shape, variables, cells);
            }
            (Datum::Container { kind, items }, Shape::Container(_, element)) => {
                let mut declare = |item| self.declare("e", item, element, variables.clone());
                let names: Vec<String> = items.iter().map(&mut declare).collect();
                if *kind != Container::Tree {
                    self.statements
                        .push(format!("{place} := [{}]", names.join(", ")));
                }
            }
            _ => {}
        }
    }

    fn assign_cell(
        &mut self,
        pointer: &str,
        cell: &Datum,
        shape: &Shape,
        variables: &mut Variables,
        cells: &mut Vec<String>,
    ) {
        let record = match shape {
            Shape::Linked(node) => node,
            Shape::Pointer(target) => match &**target {
                Shape::Tuple(record) => record,
                Shape::Array(_) | Shape::Pointer(_) | Shape::Linked(_) => {
                    return self.assign(&format!("(*{pointer})"), cell, target, variables, cells);
                }
                _ => return self.assign(&format!("*{pointer}"), cell, target, variables, cells),
            },
            _ => return,
        };
        if let Datum::Tuple(fields) = cell {
            for (field, (name, own)) in fields.iter().zip(&record.fields) {
                let shape = if *own == Shape::Link { shape } else { own };
                self.assign(
                    &format!("{pointer}->{name}"),
                    field,
                    shape,
                    variables,
                    cells,
                );
            }
        }
    }
}

/// Whether a literal would give each array the lower bound that it has.
fn starts_as_expected(datum: &Datum, shape: &Shape) -> bool {
    let (Datum::Array { lower, items }, Shape::Array(array)) = (datum, shape) else {
        return true;
    };
    let is_implied = match array.lower {
        Some(Term::Constant(_)) => true,
        Some(Term::Binary(..)) => false,
        _ => *lower == 1 && array.index.is_integer(),
    };
    is_implied
        && items
            .first()
            .is_none_or(|first| starts_as_expected(first, &array.element))
}

/// Whether the other arguments say how large the arrays of an `out` parameter are.
fn is_sized(operation: &Operation, shape: &Shape) -> bool {
    let variables = |shape: &Shape| {
        let bounds = shape
            .arrays()
            .into_iter()
            .flat_map(|array| [&array.lower, &array.upper]);
        bounds
            .flatten()
            .flat_map(Term::variables)
            .collect::<Vec<_>>()
    };
    let is_given = |variable| {
        let mut inputs = operation.inputs();
        inputs
            .any(|input| input.variable == variable || variables(&input.shape).contains(&variable))
    };
    shape.arrays().iter().all(|array| array.upper.is_some())
        && variables(shape).into_iter().all(is_given)
}
