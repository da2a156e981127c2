//! The order in which bodies are checked, and what becomes of the unknowns that they leave.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smol_str::format_smolstr;

use super::checker::Checker;
use super::unify::Slot;
use super::{
    Bound, BoundKind, Callee, Constraint, Fixed, RoutineId, RoutineSyntax, Ty, TypeKind,
    TypeParamId, VarId, VarKind,
};
use crate::syntax::ast::{Call, ExprKind, StmtKind};

/// How many times a routine is checked again because an inferred `int` turned out to be `real`.
const MAX_WIDENINGS: usize = 32;

impl Checker {
    /// Checks first the routines whose headers hold unknowns, callees before callers, then the rest.
    pub(super) fn check_bodies(&mut self) {
        let (open, closed): (Vec<RoutineId>, Vec<RoutineId>) = self
            .program
            .routine_ids()
            .partition(|&routine| self.has_open_header(routine));
        for group in self.recursive_groups(&open) {
            self.check_group(&group);
        }
        closed
            .into_iter()
            .for_each(|routine| self.check_group(&[routine]));
    }

    fn header_variables(&self, routine: RoutineId) -> Vec<VarId> {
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
    pub(super) fn is_being_inferred(&self, routine: RoutineId) -> bool {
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
                body.walk(&mut |statement| {
                    if let StmtKind::Call(call) = &statement.kind {
                        link(call);
                    }
                    for expr in statement.expressions() {
                        expr.walk(&mut |part| {
                            if let ExprKind::Call(call) = &part.kind {
                                link(call);
                            }
                        });
                    }
                });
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

    /// Checks routines that call one another, again each time that an unknown must be widened to `real`.
    pub(super) fn check_group(&mut self, group: &[RoutineId]) {
        let reported = self.program.diagnostics.len();
        for attempt in 0..=MAX_WIDENINGS {
            self.unknowns.may_widen = attempt < MAX_WIDENINGS;
            let checkpoint = self.checkpoint();
            group.iter().for_each(|&routine| self.check_body(routine));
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
                    self.unknowns.set(
                        unknown,
                        Slot::Type {
                            ty: Ty::REAL,
                            at,
                            widenable: false,
                        },
                    );
                }
            }
            group
                .iter()
                .for_each(|&routine| self.program[routine].locals.clear());
        }
        self.unknowns.may_widen = false;
        let failed = self.has_errors_since(reported);
        self.generalise(group, failed);
        group
            .iter()
            .for_each(|&routine| self.require_locals_known(routine, failed));
    }

    fn check_body(&mut self, routine: RoutineId) {
        let Some(scope) = self.headers.get(&routine).cloned() else {
            return;
        };
        self.within(scope, |checker| {
            match checker.program[routine].syntax.clone() {
                RoutineSyntax::Declared(file, index) => {
                    let file = checker.file(file);
                    if let Some(body) = file
                        .as_ref()
                        .and_then(|file| file.routines[index].body.as_ref())
                    {
                        checker.check_block(routine, body);
                    }
                }
                RoutineSyntax::Main(files) => {
                    for file in files {
                        checker
                            .file(file)
                            .iter()
                            .for_each(|file| checker.check_main_body(routine, file));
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
            let own = &mut self.program[routine].type_params;
            shared
                .iter()
                .for_each(|param| own.extend((!own.contains(param)).then_some(param)));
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
        let value_of = |id: VarId| {
            kept.iter()
                .find(|(known, _)| *known == id)
                .map_or(Bound::UNKNOWN, |found| found.1)
        };
        types.rewrite(ty, &mut |_, _| None, &mut |types, bound| {
            types.transfer_bound(bound, &value_of)
        })
    }

    pub(super) fn generalise_variable(
        &mut self,
        routine: RoutineId,
        variable: VarId,
    ) -> Vec<TypeParamId> {
        let at = self.program[variable].span;
        let unknowns = self.open_unknowns(self.program[variable].ty);
        let generalise = |unknown: u32| {
            let letters = if self.needs(unknown, Constraint::Enum) {
                "IJK"
            } else {
                "TUVWABCD"
            };
            let is_taken = |name: &str| {
                self.program[routine]
                    .type_params
                    .iter()
                    .any(|&param| self.program[param].name == name)
                    || !self
                        .program
                        .names
                        .entries(super::namespace::Space::Types, name)
                        .is_empty()
            };
            let numbered = (1..).map(|serial: usize| format_smolstr!("{}{serial}", &letters[..1]));
            let mut names = letters
                .chars()
                .map(|letter| format_smolstr!("{letter}"))
                .chain(numbered);
            let name = names.find(|name| !is_taken(name)).unwrap_or_default();
            let param = self.new_type_param(name, at);
            self.program[routine].type_params.push(param);
            let ty = self.program.types.intern(TypeKind::Param(param));
            self.unknowns.set(
                unknown,
                Slot::Type {
                    ty,
                    at,
                    widenable: false,
                },
            );
            param
        };
        unknowns.into_iter().map(generalise).collect()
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

    /// `ty` for good: what is still unknown in it no longer matters.
    pub(super) fn settle(&mut self, ty: Ty) -> Ty {
        for unknown in self.open_unknowns(ty) {
            let is_free = matches!(self.unknowns.slot(unknown), Slot::Open(0));
            let ty = if is_free { Ty::ANY } else { Ty::INT };
            self.unknowns.set(
                unknown,
                Slot::Type {
                    ty,
                    at: Default::default(),
                    widenable: false,
                },
            );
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
            let (ty, expected) = (
                facts.ty.map(|ty| self.settle(ty)),
                facts.expected.map(|ty| self.settle(ty)),
            );
            *self.row(id) = super::NodeFacts {
                ty,
                expected,
                ..facts
            };
            self.report_if_too_large(facts.span);
        }
        for id in std::mem::take(&mut self.unsettled_calls) {
            let Some(mut call) = self.program.calls.remove(&id) else {
                continue;
            };
            call.types
                .iter_mut()
                .for_each(|fixed| fixed.value = self.settle(fixed.value));
            // A call inside a recursive group passes on the variables that the group gained afterwards.
            if let Callee::Routine(callee) = call.callee {
                for param in self.program[callee]
                    .type_params
                    .clone()
                    .into_iter()
                    .skip(call.types.len())
                {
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
