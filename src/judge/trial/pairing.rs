//! Matches the operations of the header that inputs are made for with those of another program.

use super::agreement::Between;
use crate::inputs::{Argument, Operation, Parameter, Shape, Step};
use crate::syntax::ast::Mode;

/// For each operation of one header, the operation of the other that does its job.
#[derive(Clone, Debug, Default)]
pub(super) struct Pairing {
    pub(super) counterparts: Vec<Option<Counterpart>>,
}

#[derive(Clone, Debug)]
pub(super) struct Counterpart {
    pub(super) operation: usize,
    /// For each parameter, its position in the other header.
    pub(super) order: Vec<usize>,
}

impl Pairing {
    /// Pairs the operations of abstract types by name. The routines, if there are any, are paired
    /// by `order`.
    pub(super) fn new(between: Between, order: Option<Vec<usize>>) -> Pairing {
        let mut counterparts = vec![None; between.from.operations.len()];
        if let Some(order) = order {
            counterparts[0] = Some(Counterpart {
                operation: 0,
                order,
            });
        }
        for (nth, ty) in between.from.types.iter().enumerate() {
            let Some(other) = between.counterpart(nth) else {
                continue;
            };
            for &(position, _) in &ty.operations {
                let own = &between.from.operations[position];
                let matching = |&(operation, _): &(usize, _)| {
                    let theirs = &between.to.operations[operation];
                    let order = (own.plain_name == theirs.plain_name)
                        .then(|| parameter_order(between, own, theirs));
                    Some(Counterpart {
                        operation,
                        order: order??,
                    })
                };
                counterparts[position] =
                    between.to.types[other].operations.iter().find_map(matching);
            }
        }
        Pairing { counterparts }
    }

    /// The step as the other program takes it.
    pub(super) fn translate(&self, between: Between, step: &Step) -> Option<Step> {
        let Counterpart { operation, order } = self.counterparts[step.operation].as_ref()?;
        let own = &between.from.operations[step.operation].parameters;
        let theirs = &between.to.operations[*operation].parameters;
        let mut arguments = Vec::new();
        for (position, parameter) in theirs.iter().enumerate() {
            let source = order.iter().position(|&at| at == position)?;
            let Argument { datum, variables } = &step.arguments[source];
            arguments.push(Argument {
                datum: between.convert(datum, &own[source].shape, &parameter.shape),
                variables: variables.clone(),
            });
        }
        Some(Step {
            operation: *operation,
            arguments,
            bounds: step.bounds.clone(),
            ..*step
        })
    }
}

fn takes(between: Between, own: &Parameter, theirs: &Parameter) -> bool {
    let modes_clash = matches!(
        (own.mode, theirs.mode),
        (Mode::In, Mode::Out) | (Mode::Out, Mode::In)
    );
    !modes_clash && between.fits(&own.shape, &theirs.shape)
}

/// Whether `theirs` takes the parameters of `own` in this order, and gives a like result.
pub(super) fn accepts(
    between: Between,
    own: &Operation,
    theirs: &Operation,
    order: &[usize],
) -> bool {
    let results_compare = match (&own.result, &theirs.result) {
        (Some(one), Some(other)) => between.compares(one, other),
        (one, other) => one == other,
    };
    let count = own.parameters.len();
    let is_permutation =
        order.len() == count && (0..count).all(|position| order.contains(&position));
    let mut pairs = own.parameters.iter().zip(order);
    results_compare
        && is_permutation
        && theirs.parameters.len() == count
        && pairs.all(|(own, &at)| takes(between, own, &theirs.parameters[at]))
}

/// Where `theirs` takes each parameter of `own`: in the same place, or else under the same name,
/// or else at the only place of its type.
pub(super) fn parameter_order(
    between: Between,
    own: &Operation,
    theirs: &Operation,
) -> Option<Vec<usize>> {
    let only = |matches: &dyn Fn(&Parameter, &Parameter) -> bool| {
        let place = |own| {
            let mut places =
                (0..theirs.parameters.len()).filter(|&at| matches(own, &theirs.parameters[at]));
            places.next().filter(|_| places.next().is_none())
        };
        own.parameters
            .iter()
            .map(place)
            .collect::<Option<Vec<usize>>>()
    };
    let in_place = Some((0..own.parameters.len()).collect());
    let by_name = only(&|own, theirs| own.name == theirs.name);
    let by_type = only(&|own, theirs| takes(between, own, theirs));
    let mut orders = [in_place, by_name, by_type].into_iter().flatten();
    orders.find(|order| accepts(between, own, theirs, order))
}

/// Whether some arrays start at different indices, so that a position would mean different things.
pub(super) fn shifts_indices(own: &Operation, theirs: &Operation, order: &[usize]) -> bool {
    let starts = |shape: &Shape| -> Vec<Option<i64>> {
        shape.arrays().iter().map(|array| array.start()).collect()
    };
    own.parameters.iter().zip(order).any(|(own, &at)| {
        let mut pairs = starts(&own.shape)
            .into_iter()
            .zip(starts(&theirs.parameters[at].shape));
        pairs.any(|pair| matches!(pair, (Some(one), Some(other)) if one != other))
    })
}
