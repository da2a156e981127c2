//! One optimal chain of choices: the cells that the answer's value comes from.

use rustc_hash::FxHashSet;

use super::{CallTable, Cell};
use crate::runtime::Choice;
use crate::text;
use crate::text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub cell: Cell,
    /// How many times the chain has forked on the way here, as it does where a value comes from two
    /// cells.
    pub depth: usize,
}

/// Each link comes before those that it leads to.
pub(super) fn optimal(table: &CallTable) -> Vec<Link> {
    let mut chain = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![Link {
        cell: table.answer,
        depth: 0,
    }];
    while let Some(link) = pending.pop() {
        if !seen.insert(link.cell) {
            continue;
        }
        let chosen = table.chosen(link.cell);
        let depth = link.depth + usize::from(chosen.len() > 1);
        pending.extend(chosen.into_iter().rev().map(|cell| Link { cell, depth }));
        chain.push(link);
    }
    let chooses = |link: &Link| table.choices(link.cell).next().is_some();
    if !chain.iter().any(chooses) {
        chain.clear();
    }
    chain
}

impl CallTable {
    /// A `min` that only works out an argument, as in `f(min(i + 2, n))`, is no choice.
    fn choices(&self, cell: Cell) -> impl Iterator<Item = &Choice> {
        let is_in_argument = |operand| {
            self.argument_spans
                .iter()
                .any(|span| span.contains(operand))
        };
        let choices = self.subproblem(cell).choices.iter();
        choices.filter(move |choice| !is_in_argument(choice.operand))
    }

    /// What gave a cell its value: the operand that `min` or `max` chose, or else its case.
    pub fn reason(&self, cell: Cell) -> Text {
        let mut operands = Vec::new();
        let mut variables = Vec::new();
        for choice in self.choices(cell) {
            // An operand that holds another choice is told by that one.
            let mut others = self.choices(cell).map(|other| other.operand);
            if !others.any(|other| other != choice.operand && choice.operand.contains(other)) {
                operands.push(self.quote(choice.operand));
            }
            for &(variable, value) in &choice.variables {
                let name = &self.program[variable].name;
                variables.push(format!("{name} = {}", self.text(value)));
            }
        }
        operands.dedup();
        variables.dedup();
        let operands = operands.join("`, `");
        let variables = variables.join(", ");
        match self.case_of(cell).map(|case| self.quote_line(case)) {
            _ if !variables.is_empty() => text!(
                "chooses {variables} in `{operands}`",
                "elige {variables} en `{operands}`"
            ),
            _ if !operands.is_empty() => text!("chooses `{operands}`", "elige `{operands}`"),
            Some(case) => text!("by `{case}`", "por `{case}`"),
            None => Text::default(),
        }
    }
}
