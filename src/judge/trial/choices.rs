//! Accepts the answers that differ from the model's only by which element of a set was chosen.

use super::agreement::agrees;
use super::execution::{Output, Trial};
use crate::check::Container;
use crate::inputs::{Argument, Operation, Parameter, Shape, Stage, Step};
use crate::runtime::{Datum, Ending, Returned};
use crate::syntax::ast::Mode;

/// The observers that may give any element, and those that say whether a value is one.
const CHOICES: &[&str] = &["get", "choose", "pick", "any", "elegir", "obtener"];
const MEMBERSHIP: &[&str] = &["member", "pertenece", "contains", "contiene", "belongs"];
/// The most orders of a set's elements that are tried: all those of four.
const MOST_ORDERS: usize = 24;

impl Trial {
    /// Whether the model gives the same answer when the elements of a set come in some other order.
    /// Where there are too many orders to try, it is enough that its answer depends on the order.
    pub(super) fn is_right_in_another_order(
        &mut self,
        step: &Step,
        output: Option<usize>,
        [got, expected]: [&Output; 2],
        stop: &dyn Fn() -> bool,
    ) -> bool {
        let mut reordered = step.clone();
        let lengths: Vec<usize> = sets(&mut reordered).map(|items| items.len()).collect();
        let orders = lengths
            .iter()
            .flat_map(|&length| 1..=length)
            .fold(1, usize::saturating_mul);
        let has_variables = step
            .arguments
            .iter()
            .any(|argument| !argument.variables.is_empty());
        if !self.is_the_call(step) || has_variables {
            return false;
        }
        (1..orders.min(MOST_ORDERS)).any(|nth| {
            reordered.clone_from(step);
            let mut order = if orders > MOST_ORDERS {
                nth * (orders / MOST_ORDERS) + nth
            } else {
                nth
            };
            for items in sets(&mut reordered) {
                permute(items, &mut order);
            }
            let Some((Ending::Returned(returned), _)) =
                self.model.as_mut().map(|model| model.run(&reordered, stop))
            else {
                return false;
            };
            let other = self.expected_datum(step, output, &returned);
            other.is_some_and(|other| {
                agrees(&got.datum, &other)
                    || (orders > MOST_ORDERS && !agrees(&other, &expected.datum))
            })
        })
    }

    /// Whether the step asks a set for any element, and the model has the one that it got.
    pub(super) fn is_lawful_choice(
        &mut self,
        step: &Step,
        got: &Datum,
        stop: &dyn Fn() -> bool,
    ) -> bool {
        let host = &self.inputs.header;
        let name = host.operations[step.operation].plain_name.as_str();
        let set = step.arguments.iter().find_map(Argument::as_variable);
        let (Some(model), Some(set), true) = (&mut self.model, set, CHOICES.contains(&name)) else {
            return false;
        };
        let is_membership =
            |operation: &Operation| MEMBERSHIP.contains(&operation.plain_name.as_str());
        let Some(operation) = model.header.operations.iter().position(is_membership) else {
            return host
                .types
                .iter()
                .any(|ty| ty.name.eq_ignore_ascii_case(Container::Set.name()));
        };
        if host.operations[step.operation]
            .inputs()
            .any(|input| input.mode == Mode::InOut)
        {
            // The model has taken its own choice out, so the two can no longer be compared.
            return true;
        }
        let argument = |parameter: &Parameter| match parameter.shape {
            Shape::Abstract(_) => Argument::variable(set),
            _ => Argument::value(got.clone()),
        };
        let question = Step {
            operation,
            arguments: model.header.operations[operation]
                .parameters
                .iter()
                .map(argument)
                .collect(),
            bounds: Vec::new(),
            result: None,
            stage: Stage::Observing,
        };
        match model.runner.run(&question, stop) {
            Ending::Returned(Returned {
                result: Some(held), ..
            }) => model.runner.harness.read(held) == Datum::Bool(true),
            _ => false,
        }
    }
}

/// The elements of each argument that is a set.
fn sets(step: &mut Step) -> impl Iterator<Item = &mut Vec<Datum>> {
    step.arguments
        .iter_mut()
        .filter_map(|argument| match &mut argument.datum {
            Datum::Container {
                kind: Container::Set,
                items,
            } => Some(items),
            _ => None,
        })
}

/// Puts `items` in the order that the low digits of `order` number, and takes those digits off.
fn permute(items: &mut [Datum], order: &mut usize) {
    for first in 0..items.len() {
        let choices = items.len() - first;
        items.swap(first, first + *order % choices);
        *order /= choices;
    }
}
