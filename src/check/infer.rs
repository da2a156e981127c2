//! The order in which bodies are checked, and what becomes of the unknowns that they leave.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::checker::Checker;
use super::namespace::Space;
use super::unknowns::Slot;
use super::walk::visit_calls;
use super::{
    Bound, BoundKind, Callee, Constraint, Fixed, RoutineId, RoutineSyntax, Ty, TypeKind,
    TypeParamId, VarId, VarKind,
};
use crate::syntax::ast::Call;
use crate::text::Span;

/// How many times a routine is checked again because an inferred `int` turned out to be `real`.
const MAX_WIDENINGS: usize = 32;

impl Checker {
    /// Checks first the routines whose headers hold unknowns, callees before callers, then the
    /// rest.
    pub fn check_bodies(&mut self) {
        let (open, closed): (Vec<RoutineId>, Vec<RoutineId>) = self
            .program
            .written_routines()
            .partition(|&id| self.has_open_header(id) || self.program.is_definition(id));
        for mut group in self.recursive_groups(&open) {
            // Definitions are checked at their calls. Here they only link callers to callees.
            group.retain(|&routine| !self.program.is_definition(routine));
            self.check_group(&group);
        }
        for routine in closed {
            self.check_group(&[routine]);
        }
    }

    pub fn header_variables(&self, routine: RoutineId) -> Vec<VarId> {
        let routine = &self.program[routine];
        routine
            .parameters
            .iter()
            .chain(&routine.result)
            .chain(&routine.bound_variables)
            .copied()
            .collect()
    }

    fn has_open_header(&self, routine: RoutineId) -> bool {
        self.header_variables(routine)
            .into_iter()
            .any(|id| self.program.types.has_unknowns(self.program[id].ty))
    }

    /// Whether `routine` omits types that are still being inferred, so that calls share them.
    pub fn is_being_inferred(&self, routine: RoutineId) -> bool {
        let variables = self.program[routine]
            .parameters
            .iter()
            .chain(&self.program[routine].result);
        variables
            .map(|&id| &self.program[id])
            .any(|found| found.inferred && self.program.types.has_unknowns(found.ty))
    }

    fn recursive_groups(&self, routines: &[RoutineId]) -> Vec<Vec<RoutineId>> {
        let mut graph: DiGraph<RoutineId, ()> = DiGraph::new();
        let nodes: FxHashMap<RoutineId, NodeIndex> = routines
            .iter()
            .map(|&id| (id, graph.add_node(id)))
            .collect();
        for routine in routines {
            let Some(scope) = self.headers.get(routine) else {
                continue;
            };
            let mut link = |call: &Call| {
                for callee in self.program.callees(&call.callee.text, scope.home) {
                    if let Callee::Routine(callee) = callee
                        && let Some(&target) = nodes.get(&callee)
                    {
                        graph.add_edge(nodes[routine], target, ());
                    }
                }
            };
            for body in self.program.bodies(*routine) {
                visit_calls(body, &mut link);
            }
        }
        let in_source_order = |mut members: Vec<NodeIndex>| {
            members.sort_unstable();
            members.into_iter().map(|member| graph[member]).collect()
        };
        petgraph::algo::kosaraju_scc(&graph)
            .into_iter()
            .map(in_source_order)
            .collect()
    }

    /// Checks routines that call one another, again each time that an unknown must be widened to
    /// `real`.
    pub fn check_group(&mut self, group: &[RoutineId]) {
        let reported = self.program.diagnostics.len();
        for attempt in 0..=MAX_WIDENINGS {
            self.unknowns.may_widen = attempt < MAX_WIDENINGS;
            let checkpoint = self.checkpoint();
            for &routine in group {
                self.check_body(routine);
            }
            let to_widen = std::mem::take(&mut self.unknowns.to_widen);
            if to_widen.is_empty() {
                self.commit(checkpoint);
                break;
            }
            self.roll_back(checkpoint);
            for (unknown, origin) in to_widen {
                self.unknowns.widened.insert(origin);
                if unknown < self.unknowns.len() {
                    let at = self.program.node(origin.0).span;
                    self.unknowns.solve(unknown, Ty::REAL, at);
                }
            }
            for &routine in group {
                self.program[routine].locals.clear();
            }
        }
        self.unknowns.may_widen = false;
        let failed = self.has_errors_since(reported);
        self.generalise(group, failed);
        for &routine in group {
            self.require_locals_known(routine, failed);
        }
    }

    fn check_body(&mut self, routine: RoutineId) {
        let Some(scope) = self.headers.get(&routine).cloned() else {
            return;
        };
        let syntax = self.program[routine].syntax.clone();
        self.within(scope, |checker| match syntax {
            RoutineSyntax::Declared(file, index) => {
                if let Some(file) = checker.file(file)
                    && let Some(body) = &file.routines[index].body
                {
                    checker.check_block(routine, body);
                }
            }
            RoutineSyntax::Instance { .. } => {}
            RoutineSyntax::Main(files) => {
                for file in files {
                    if let Some(file) = checker.file(file) {
                        checker.check_main_body(routine, &file);
                    }
                }
            }
        });
    }

    /// Turns the unknowns left in a group's headers into type variables.
    fn generalise(&mut self, group: &[RoutineId], failed: bool) {
        let monomorphic = group
            .iter()
            .filter(|&&routine| self.is_being_inferred(routine));
        let mut shared: Vec<TypeParamId> = monomorphic
            .flat_map(|&id| self.program[id].type_params.clone())
            .collect();
        for &routine in group {
            for variable in self.header_variables(routine) {
                if failed && self.program[variable].inferred {
                    self.abandon(self.program[variable].ty);
                }
                shared.extend(self.generalise_variable(routine, variable));
            }
        }
        for &routine in group {
            let type_params = &mut self.program[routine].type_params;
            for param in &shared {
                if !type_params.contains(param) {
                    type_params.push(*param);
                }
            }
            let header = self.header_variables(routine);
            for &variable in &header {
                let ty = self.resolve(self.program[variable].ty);
                let is_inferred = self.program[variable].inferred;
                self.program[variable].ty = if is_inferred {
                    self.with_header_bounds(ty, &header)
                } else {
                    ty
                };
            }
        }
    }

    /// `ty` without the bounds that mean something only inside a body.
    fn with_header_bounds(&mut self, ty: Ty, header: &[VarId]) -> Ty {
        let types = &mut self.program.types;
        let kept: Vec<(VarId, Bound)> = header
            .iter()
            .map(|&id| (id, types.intern_bound(BoundKind::Var(id))))
            .collect();
        types.transfer_bounds(ty, &kept)
    }

    /// Makes a type variable of each unknown in the type of `variable`, and returns them.
    pub fn generalise_variable(&mut self, routine: RoutineId, variable: VarId) -> Vec<TypeParamId> {
        let at = self.program[variable].span;
        let mut params = Vec::new();
        for unknown in self.open_unknowns(self.program[variable].ty) {
            let letters = if self.needs(unknown, Constraint::Enum) {
                "IJK"
            } else {
                "TUVWABCD"
            };
            let name = self.unused_type_name(routine, letters);
            let param = self.new_type_param(name, at);
            self.program[routine].type_params.push(param);
            let ty = self.program.types.intern(TypeKind::Param(param));
            self.unknowns.solve(unknown, ty, at);
            params.push(param);
        }
        params
    }

    /// The first of `letters` that names no type in `routine`, else the first with a number.
    fn unused_type_name(&self, routine: RoutineId, letters: &str) -> SmolStr {
        let is_taken = |name: &str| {
            let params = &self.program[routine].type_params;
            params.iter().any(|&param| self.program[param].name == name)
                || !self.program.names.entries(Space::Types, name).is_empty()
        };
        let plain = letters.chars().map(|letter| format_smolstr!("{letter}"));
        let numbered = (1..).map(|serial: usize| format_smolstr!("{}{serial}", &letters[..1]));
        plain
            .chain(numbered)
            .find(|name| !is_taken(name))
            .unwrap_or_default()
    }

    fn require_locals_known(&mut self, routine: RoutineId, failed: bool) {
        for local in self.program[routine].locals.clone() {
            let ty = self.program[local].ty;
            let open = self.open_unknowns(ty);
            let is_declared =
                self.program[local].kind == VarKind::Local && self.program[local].inferred;
            if is_declared && !open.is_empty() {
                if !failed && !self.program.strict {
                    self.report_type_unknown(local);
                }
                self.abandon(ty);
            }
        }
    }

    /// The final form of `ty`. Unknowns that are still open no longer matter, and get a default.
    pub(super) fn settle(&mut self, ty: Ty) -> Ty {
        for unknown in self.open_unknowns(ty) {
            let is_free = matches!(self.unknowns.slot(unknown), Slot::Open(0));
            let ty = if is_free { Ty::ANY } else { Ty::INT };
            self.unknowns.solve(unknown, ty, Span::default());
        }
        self.resolve(ty)
    }

    /// Replaces every unknown in the tables.
    pub(super) fn settle_tables(&mut self) {
        for index in 0..self.program.variables.len() {
            self.program.variables[index].ty = self.settle(self.program.variables[index].ty);
            self.report_if_too_large(self.program.variables[index].span);
        }
        for id in std::mem::take(&mut self.unsettled_nodes) {
            let facts = self.program.node(id);
            self.row(id).ty = facts.ty.map(|ty| self.settle(ty));
            self.row(id).expected = facts.expected.map(|ty| self.settle(ty));
            self.row(id).required = facts.required.map(|ty| self.settle(ty));
            self.report_if_too_large(facts.span);
        }
        self.give_instances_type_variables();
        for id in std::mem::take(&mut self.unsettled_calls) {
            let Some(mut call) = self.program.calls.remove(&id) else {
                continue;
            };
            for fixed in &mut call.types {
                fixed.value = self.settle(fixed.value);
            }
            // A call inside a recursive group passes on the variables that the group gained
            // afterwards.
            if let Callee::Routine(callee) = call.callee {
                let params = self.program[callee].type_params.clone();
                for param in params.into_iter().skip(call.types.len()) {
                    call.types.push(Fixed {
                        value: self.program.types.intern(TypeKind::Param(param)),
                        argument: None,
                    });
                }
            }
            self.program.calls.insert(id, call);
        }
    }
}
