//! One pass over one routine, and the things that it finds.

use rustc_hash::FxHashMap;

use super::Summaries;
use super::range::Range;
use super::state::{Fact, State};
use crate::check::{BoundKind, Program, RoutineId, TypeKind, VarId, VarKind};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Mode, Name, NodeId};

/// Nested loops multiply the passes over a body, so a routine gets this much work for each byte of
/// it.
const WORK_PER_BYTE: usize = 60;

#[derive(Default)]
pub(super) struct RoutineRanges {
    /// The range of a function's result; none if the routine is not seen to return.
    pub result: Option<Range>,
    pub nodes: Vec<(NodeId, Range)>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) struct Analyzer<'a> {
    pub program: &'a Program,
    pub summaries: &'a Summaries,
    pub routine: RoutineId,
    /// Whether findings are kept. They are not while a loop's state is still being sought.
    pub recording: bool,
    pub found: RoutineRanges,
    /// The variables that the enclosing loops move by one each turn.
    pub counters: Vec<Counter>,
    /// Every value that each variable is given.
    assigned: FxHashMap<VarId, Range>,
    declarations: Vec<(VarId, NodeId)>,
    work_left: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Counter {
    pub variable: VarId,
    /// Whether the counter's values depend on another's.
    pub is_dependent: bool,
}

impl<'a> Analyzer<'a> {
    pub fn run(
        program: &'a Program,
        routine: RoutineId,
        summaries: &'a Summaries,
        recording: bool,
    ) -> RoutineRanges {
        let bodies = program.bodies(routine);
        let statements = bodies.iter().flat_map(|body| &body.statements);
        let bytes: usize = statements
            .map(|statement| statement.span.len() as usize)
            .sum();
        let mut analyzer = Analyzer {
            program,
            summaries,
            routine,
            recording,
            found: RoutineRanges::default(),
            counters: Vec::new(),
            assigned: FxHashMap::default(),
            declarations: Vec::new(),
            work_left: WORK_PER_BYTE * bytes + 1,
        };
        let mut state = Some(analyzer.entry_state());
        for body in bodies {
            state = analyzer.statements(&body.statements, state);
        }
        if analyzer.is_exhausted() {
            return RoutineRanges {
                result: Some(Range::default()),
                ..RoutineRanges::default()
            };
        }
        analyzer.finish(state)
    }

    fn finish(self, end: Option<State>) -> RoutineRanges {
        let mut found = self.found;
        for (variable, node) in self.declarations {
            if let Some(&range) = self.assigned.get(&variable) {
                found.nodes.push((node, range));
            }
        }
        if let Some(end) = end
            && let Some(result) = self.program[self.routine].result
        {
            let range = end.range(result).without_marks();
            found.result = Some(range);
            let group = self
                .program
                .declaration(self.routine)
                .and_then(|decl| decl.result.as_ref());
            for name in group.into_iter().flat_map(|group| &group.names) {
                found.nodes.push((name.id, range));
            }
        }
        found
    }

    fn entry_state(&self) -> State {
        let routine = &self.program[self.routine];
        let types = &self.program.types;
        let mut state = State::default();
        if let Some(result) = routine.result
            && self.is_tracked(result)
        {
            state.set(result, Fact::Unassigned);
        }
        for &parameter in &routine.parameters {
            for array in types.dimensions(self.program[parameter].ty) {
                if let Some(lower) = types.constant(array.lower)
                    && let BoundKind::Var(upper) = types.bound(array.upper)
                    && self.program[upper].kind == VarKind::Bound
                {
                    state.set(
                        upper,
                        Fact::Integer(Range::between(lower.checked_sub(1), None)),
                    );
                }
            }
        }
        state
    }

    /// Whether `variable` is an integer that nothing can change without naming it.
    pub fn is_tracked(&self, variable: VarId) -> bool {
        let program = self.program;
        let may_alias_it = |&other: &VarId| {
            let has_parts = matches!(
                program.types.kind(program[other].ty),
                TypeKind::Pointer(_) | TypeKind::Named { .. } | TypeKind::Array(_)
            );
            other != variable && (has_parts || program.mode_of(other).writes())
        };
        let is_aliased = program.mode_of(variable).writes()
            && program[self.routine].parameters.iter().any(may_alias_it);
        program.types.is_integer(program[variable].ty) && !is_aliased
    }

    pub fn is_mutable(&self, variable: VarId) -> bool {
        !self.program[variable].kind.is_read_only()
    }

    /// Whether `variable` keeps one value throughout the routine, so that limits can mention it.
    pub fn is_symbol(&self, variable: VarId) -> bool {
        matches!(
            self.program[variable].kind,
            VarKind::Bound | VarKind::Parameter(Mode::In)
        )
    }

    pub fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    pub fn is_exhausted(&self) -> bool {
        self.work_left == 0
    }

    /// Runs `pass` without keeping its findings.
    pub fn silently<T>(&mut self, pass: impl FnOnce(&mut Self) -> T) -> T {
        let recording = std::mem::replace(&mut self.recording, false);
        let answer = pass(self);
        self.recording = recording;
        answer
    }

    pub fn declare(&mut self, name: &Name) -> Option<VarId> {
        let variable = self.program.variable_of(name.id)?;
        if self.recording {
            self.declarations.push((variable, name.id));
        }
        Some(variable)
    }

    /// Adds `range` to the values that `variable` is ever given.
    pub fn account(&mut self, variable: VarId, range: Range) {
        if !self.recording || !self.is_tracked(variable) {
            return;
        }
        let known = |symbol: VarId| self.entry_state().range(symbol);
        let all = match self.assigned.get(&variable) {
            Some(earlier) => earlier.join(range, &known),
            None => range,
        };
        self.assigned.insert(variable, all);
    }
}
