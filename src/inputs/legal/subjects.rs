//! The groups of numbers in an input that assumptions are about.

use super::flow::Flow;
use super::graph::{Holder, Node, Route};
use crate::inputs::term::{Term, Unknown};
use crate::inputs::{Operation, Parameter, Scalar, Shape};
use crate::text;
use crate::text::Text;

/// Some of the numbers of an input: a scalar parameter, the elements of one, or a field of those.
pub(super) struct Subject<'s> {
    pub(super) unknown: Unknown,
    pub(super) parameter: &'s Parameter,
    pub(super) field: Option<&'s str>,
    pub(super) scalar: Scalar,
    pub(super) uses: Vec<(Node, Route)>,
}

pub(super) fn subjects<'s>(routine: &'s Operation, flow: &Flow) -> Vec<Subject<'s>> {
    let mut subjects: Vec<Subject> = Vec::new();
    for parameter in routine.inputs() {
        let variable = parameter.variable;
        let mut add = |unknown, holder, field, shape: &Shape| {
            if let Some(scalar @ (Scalar::Int | Scalar::Nat | Scalar::Real | Scalar::Char)) =
                shape.scalar()
                && subjects.iter().all(|known| known.unknown != unknown)
            {
                subjects.push(Subject {
                    unknown,
                    parameter,
                    field,
                    scalar,
                    uses: flow
                        .graph
                        .reach(holder, matches!(unknown, Unknown::Number(_))),
                });
            }
        };
        let whole = Holder::Variable(variable);
        if routine.numbers().any(|(number, _)| number == variable) {
            add(Unknown::Number(variable), whole, None, &parameter.shape);
        }
        for shape in parameter.shape.all() {
            match shape {
                Shape::Array(array) => add(Unknown::Element(variable), whole, None, &array.element),
                Shape::Container(_, element) => {
                    add(Unknown::Element(variable), whole, None, element)
                }
                Shape::String => add(
                    Unknown::Element(variable),
                    whole,
                    None,
                    &Shape::Scalar(Scalar::Char),
                ),
                Shape::Tuple(record) => {
                    for (position, (name, shape)) in record.fields.iter().enumerate() {
                        let unknown = Unknown::Field(record.definition, position);
                        add(
                            unknown,
                            Holder::Field(record.definition, position),
                            Some(name),
                            shape,
                        );
                    }
                }
                _ => {}
            }
        }
    }
    subjects
}

impl Subject<'_> {
    pub(super) fn term(&self) -> Term {
        Term::Unknown(self.unknown)
    }

    pub(super) fn is_scalar(&self) -> bool {
        matches!(self.unknown, Unknown::Number(_))
    }

    pub(super) fn name(&self) -> &str {
        self.field.unwrap_or(&self.parameter.name)
    }

    pub(super) fn reaches(&self, node: Node) -> bool {
        self.uses
            .iter()
            .any(|&(used, route)| used == node && !route.is_subtracted)
    }

    /// Whether the numbers are the steps of a descent, as coins and weights are.
    pub(super) fn is_stride(&self) -> bool {
        let is_descent = |node| matches!(node, Node::Countdown | Node::Index(..));
        self.uses
            .iter()
            .any(|&(node, route)| route.is_subtracted && is_descent(node))
    }

    /// The subject as a message speaks of it.
    pub(super) fn description(&self) -> Text {
        let name = self.name();
        match self.unknown {
            Unknown::Element(_) => text!("an element of `{name}`", "un elemento de `{name}`"),
            Unknown::Field(..) => text!("a field `{name}`", "un campo `{name}`"),
            _ => Text::verbatim(format!("`{name}`")),
        }
    }
}
