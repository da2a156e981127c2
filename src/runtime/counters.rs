//! The counts of a run: its operations, and how often each statement ran.

use super::instruction::Pc;
use super::machine::Machine;
use crate::syntax::ast::{ExprKind, Stmt, StmtKind};
use crate::text::Span;

/// Steps, comparisons, assignments, swaps and calls are the program's own, and need
/// [`Mode::Counted`](super::Mode::Counted).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub steps: u64,
    /// The steps of the library and of the routines that contracts call.
    pub library_steps: u64,
    pub comparisons: u64,
    /// The comparisons of a value from an array, a container or a cell, those of `min` and `max`
    /// included.
    pub element_comparisons: u64,
    pub assignments: u64,
    pub swaps: u64,
    pub calls: u64,
    pub allocations: u64,
    pub frees: u64,
    pub max_depth: u64,
    pub peak_memory: u64,
}

impl Machine {
    pub fn counters(&self) -> Counters {
        let mut counters = Counters {
            steps: self.steps(),
            library_steps: self.hidden_ticks,
            calls: self.outermost_calls,
            allocations: self.memory.heap.allocations.into(),
            frees: self.memory.heap.frees.into(),
            max_depth: self.memory.stack.most_calls as u64 + 1,
            peak_memory: self.memory.peak_bytes() as u64,
            ..Counters::default()
        };
        for (meter, site) in self.meters.iter().zip(&self.code.sites) {
            let times = |operations: u8| meter.count * u64::from(operations);
            counters.comparisons += times(site.tally.comparisons);
            counters.element_comparisons += times(site.tally.element_comparisons);
            counters.assignments += times(site.tally.assignments);
            counters.swaps += times(site.tally.swaps);
            counters.calls += times(site.tally.calls);
        }
        counters
    }

    /// How often each statement and test has run, in order of position, without those that never
    /// did.
    pub fn step_counts(&self) -> Vec<(Span, u64)> {
        let steps = self.code.steps.keys();
        let mut counts: Vec<(Span, u64)> = steps
            .map(|&span| (span, self.step_count(span)))
            .filter(|&(_, count)| count > 0)
            .collect();
        counts.sort_unstable();
        counts
    }

    fn step_count(&self, step: Span) -> u64 {
        let count_at = |pc: &Pc| self.meters.get(*pc as usize).map_or(0, |meter| meter.count);
        let starts = self.code.steps.get(&step).into_iter().flatten();
        starts.map(count_at).sum()
    }

    /// How many assignments the user's variables of this name, or their parts, have had.
    pub fn assignments_to(&self, name: &str) -> u64 {
        let files = self.code.program.files.iter();
        let files = files.filter(|file| !file.source.id.is_library());
        let mut count = 0;
        for body in files.flat_map(|file| file.bodies()) {
            body.walk(&mut |statement| {
                if assigns(statement, name) {
                    count += self.step_count(statement.span);
                }
            });
        }
        count
    }
}

fn assigns(statement: &Stmt, name: &str) -> bool {
    if let StmtKind::Var { group, value } = &statement.kind {
        return value.is_some() && group.names.iter().any(|declared| declared.text == name);
    }
    matches!(&statement.kind, StmtKind::Assign { target, .. }
        if matches!(&target.root().kind, ExprKind::Name(root) if root == name))
}
