//! Tuples that hold themselves with no pointer between, and so would never end.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::checker::Checker;
use super::{Program, Ty, TypeDefId, TypeDefKind, TypeKind, TypeParamId};

impl Checker {
    pub fn refuse_tuples_that_hold_themselves(&mut self) {
        let graph = holding_graph(&self.program);
        let mut component_of = vec![0; graph.node_count()];
        for (component, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            for member in members {
                component_of[member.index()] = component;
            }
        }
        let mut reported = FxHashSet::default();
        for edge in graph.raw_edges() {
            let holder = graph[edge.source()];
            let component = component_of[edge.source().index()];
            if component == component_of[edge.target().index()]
                && let TypeDefKind::Tuple(fields) = &mut self.program[holder].kind
            {
                fields[edge.weight].ty = Ty::ERROR;
                let field = fields[edge.weight].span;
                if reported.insert(component) {
                    self.report_tuple_holding_itself(holder, field);
                }
            }
        }
    }
}

/// A graph with an edge from each tuple to each type that it holds, labelled with the field.
fn holding_graph(program: &Program) -> DiGraph<TypeDefId, usize> {
    let held = parameters_held_in_place(program);
    let node = |def: TypeDefId| NodeIndex::new(def.0 as usize);
    let mut graph = DiGraph::new();
    for def in program.type_def_ids() {
        graph.add_node(def);
    }
    for holder in program.type_def_ids() {
        for (position, field) in program[holder].fields().iter().enumerate() {
            visit_held(program, field.ty, &held, &mut |kind| {
                if let TypeKind::Named { def, .. } = kind {
                    graph.add_edge(node(holder), node(*def), position);
                }
            });
        }
    }
    graph
}

/// The tuples' parameters whose values are stored in the tuple itself, not behind a pointer.
fn parameters_held_in_place(program: &Program) -> FxHashSet<TypeParamId> {
    let mut held = FxHashSet::default();
    loop {
        let known = held.len();
        for def in program
            .type_defs
            .iter()
            .filter(|def| !def.parameters.is_empty())
        {
            let mut found = Vec::new();
            for field in def.fields() {
                visit_held(program, field.ty, &held, &mut |kind| {
                    if let TypeKind::Param(param) = kind {
                        found.push(*param);
                    }
                });
            }
            held.extend(found);
        }
        if held.len() == known {
            return held;
        }
    }
}

/// Visits `ty` and every type that its values hold in place.
fn visit_held(
    program: &Program,
    ty: Ty,
    held: &FxHashSet<TypeParamId>,
    visit: &mut impl FnMut(&TypeKind),
) {
    let kind = program.types.kind(ty);
    visit(kind);
    match kind {
        TypeKind::Array(array) => visit_held(program, array.element, held, visit),
        TypeKind::Named { def, arguments } => {
            for (param, &argument) in program[*def].parameters.iter().zip(arguments) {
                if held.contains(param) {
                    visit_held(program, argument, held, visit);
                }
            }
        }
        _ => {}
    }
}
