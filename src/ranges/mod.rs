//! Interval analysis: the values that integers can take, and the run-time errors that they
//! foretell.
//!
//! The method is abstract interpretation with widening and narrowing, after chapter 4 of
//! Zanardini's thesis.
//! Ranges hold in every run. A warning needs more: that the faulty value is the only one possible,
//! or is a limit that a loop really reaches.

mod analyzer;
mod conditions;
mod expressions;
mod folds;
mod loops;
mod range;
mod state;
mod statements;
mod warnings;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use self::analyzer::Analyzer;
pub use self::range::Range;
use self::range::{End, Limit};
use crate::check::{Definition, Program, RoutineId, Ty, VarKind};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::NodeId;

#[derive(Clone, Debug, Default)]
pub struct Ranges {
    pub diagnostics: Vec<Diagnostic>,
    /// The ranges in each routine. They are made at every edit and read only for the cursor, so an
    /// index would not pay.
    nodes: Vec<Vec<(NodeId, Range)>>,
}

/// The facts known of the routines that may be called.
struct Summaries {
    /// The range of each function's result, in terms of its parameters; none while it has not been
    /// seen to return.
    results: FxHashMap<RoutineId, Option<Range>>,
    /// The routines with errors, whose modes cannot be trusted.
    faulty: FxHashSet<RoutineId>,
}

pub fn analyze(program: &Program) -> Ranges {
    let mut ranges = Ranges::default();
    let mut summaries = Summaries {
        results: FxHashMap::default(),
        faulty: program.routines_with_errors(),
    };
    for (group, is_recursive) in groups_from_callees_up(program, &summaries.faulty) {
        if is_recursive {
            summarise_recursion(program, &group, &mut summaries);
        }
        for routine in group {
            // For recursion this further pass is the narrowing step.
            let found = Analyzer::run(program, routine, &summaries, true);
            summaries.results.insert(routine, found.result);
            ranges.nodes.push(found.nodes);
            ranges.diagnostics.extend(found.warnings);
        }
    }
    ranges.diagnostics.sort_by_key(|found| found.span);
    ranges
}

fn summarise_recursion(program: &Program, group: &[RoutineId], summaries: &mut Summaries) {
    let returns_integer = |id: &RoutineId| {
        program[*id]
            .result
            .is_some_and(|result| program.types.is_integer(program[result].ty))
    };
    let functions: Vec<RoutineId> = group.iter().copied().filter(returns_integer).collect();
    summaries
        .results
        .extend(functions.iter().map(|&id| (id, None)));
    // Each round but the last gives a function its first range or takes a limit from it.
    const MAX_ROUNDS: usize = 12;
    for _ in 0..MAX_ROUNDS {
        let mut is_stable = true;
        for &function in &functions {
            let old = summaries.results[&function];
            let new = Analyzer::run(program, function, summaries, false).result;
            let widened = match (old, new) {
                (Some(old), Some(new)) => Some(old.widen(new)),
                _ => old.or(new),
            };
            is_stable &= summaries.results.insert(function, widened) == Some(widened);
        }
        if is_stable {
            return;
        }
    }
    for function in &functions {
        summaries.results.remove(function);
    }
}

/// The user's routines that have no error, in groups that call one another. A definition is
/// analysed only as written.
fn groups_from_callees_up(
    program: &Program,
    faulty: &FxHashSet<RoutineId>,
) -> Vec<(Vec<RoutineId>, bool)> {
    let mut graph: DiGraph<RoutineId, ()> = DiGraph::new();
    for routine in program.routine_ids() {
        graph.add_node(routine);
    }
    let node = |routine: RoutineId| NodeIndex::new(routine.0 as usize);
    for routine in program.routine_ids() {
        for used in &program[routine].uses {
            if let Definition::Routine(callee) = used {
                graph.add_edge(node(routine), node(*callee), ());
            }
        }
    }
    let is_analysed = |id: &RoutineId| {
        !program[*id].span.file.is_library()
            && !faulty.contains(id)
            && program.as_written(*id) == *id
            && !program.bodies(*id).is_empty()
    };
    let group = |members: Vec<NodeIndex>| {
        let is_recursive =
            members.len() > 1 || members.iter().any(|&only| graph.contains_edge(only, only));
        let routines = members.into_iter().map(|member| graph[member]);
        (routines.filter(is_analysed).collect(), is_recursive)
    };
    petgraph::algo::kosaraju_scc(&graph)
        .into_iter()
        .map(group)
        .collect()
}

impl Ranges {
    /// The range of an integer expression, or of the variable that a name declares.
    pub fn of(&self, node: NodeId) -> Option<Range> {
        self.nodes
            .iter()
            .flatten()
            .rfind(|noted| noted.0 == node)
            .map(|noted| noted.1)
    }

    /// The range of `node` in words, `1..n-1`, `91..` or `= 0`, unless it says no more than the
    /// type does.
    pub fn describe(&self, program: &Program, node: NodeId) -> Option<String> {
        let range = self.of(node)?;
        let variable = program.variable_of(node);
        if variable.is_some_and(|id| program[id].kind == VarKind::Bound) {
            return None;
        }
        let limit = |end: End| {
            let symbolic = range[end].symbolic.filter(|limit| limit.symbol != variable);
            let constant = range[end].constant;
            let prefers_constant = constant.is_some_and(|limit| limit.reached)
                || (end == End::Low && !symbolic.is_some_and(|limit| limit.reached));
            let chosen = if prefers_constant {
                constant.or(symbolic)
            } else {
                symbolic.or(constant)
            };
            chosen.map(|limit| display(program, limit))
        };
        let is_natural = program
            .node(node)
            .ty
            .is_some_and(|ty| program.types.expand(ty) == Ty::NAT);
        match (limit(End::Low), limit(End::High)) {
            (None, None) => None,
            (Some(low), None) if is_natural && low == "0" => None,
            (Some(low), Some(high)) if low == high => Some(format!("= {low}")),
            (low, high) => Some(format!(
                "{}..{}",
                low.unwrap_or_default(),
                high.unwrap_or_default()
            )),
        }
    }
}

fn display(program: &Program, limit: Limit) -> String {
    match (limit.symbol.map(|id| &program[id].name), limit.offset) {
        (None, offset) => offset.to_string(),
        (Some(name), 0) => name.to_string(),
        (Some(name), offset) => format!("{name}{offset:+}"),
    }
}
