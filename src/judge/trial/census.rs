//! Keeps count of the elements in each abstract value, as far as the kinds of operations tell.

use crate::inputs::{Header, Kind, Shape, Step};

#[derive(Default)]
pub(super) struct Census {
    /// By variable.
    counts: Vec<usize>,
    /// The most that any value has had.
    pub(super) most: usize,
}

impl Census {
    pub(super) fn clear(&mut self) {
        self.counts.clear();
        self.most = 0;
    }

    /// The elements in all the values that a step takes.
    pub(super) fn before(&self, step: &Step) -> usize {
        let variables = step
            .arguments
            .iter()
            .filter_map(|argument| argument.as_variable());
        variables
            .filter_map(|variable| self.counts.get(variable))
            .sum()
    }

    pub(super) fn record(&mut self, header: &Header, step: &Step) {
        let operation = &header.operations[step.operation];
        let mut arguments = operation.parameters.iter().zip(&step.arguments);
        let changed = arguments.find_map(|(parameter, argument)| {
            let variable = argument.as_variable().filter(|_| parameter.mode.writes())?;
            Some((variable, &parameter.shape))
        });
        let Some((variable, &Shape::Abstract(nth))) =
            changed.or(step.result.zip(operation.result.as_ref()))
        else {
            return;
        };
        let before = self.before(step);
        let takes_an_element = operation
            .inputs()
            .any(|input| input.shape != Shape::Abstract(nth));
        let after = match (operation.kind(nth), takes_an_element) {
            (Kind::Adder, _) | (Kind::Combiner, true) => before + 1,
            (Kind::Remover, _) | (Kind::Mutator, true) => before.saturating_sub(1),
            (Kind::Combiner, false) if operation.parameters.len() == 1 => 0,
            _ => before,
        };
        self.counts.resize(self.counts.len().max(variable + 1), 0);
        self.counts[variable] = after;
        self.most = self.most.max(after);
    }
}
