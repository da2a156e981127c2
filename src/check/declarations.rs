//! Declarations of types and constants.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::checker::{Checker, Progress, Scope};
use super::expr::Wanted;
use super::lower::TypeSite;
use super::{ConstantId, Definition, Field, Ty, TypeDefId, TypeDefKind, TypeKind, TypeParamId};
use crate::syntax::ast::{Group, TypeDecl, TypeDeclKind};
use crate::text::Span;

impl Checker {
    pub(super) fn check_declarations(&mut self) {
        for id in (0..self.program.constants.len() as u32).map(ConstantId) {
            self.check_constant(id, self.program[id].span);
        }
        for id in (0..self.program.type_defs.len() as u32).map(TypeDefId) {
            self.check_type(id, self.program[id].span);
        }
        self.refuse_tuples_that_hold_themselves();
    }

    pub(super) fn check_constant(&mut self, id: ConstantId, wanted_at: Span) -> Progress {
        let definition = Definition::Constant(id);
        self.once(definition, wanted_at, |checker| {
            let Some((file, index)) = checker.syntax.get(&definition).cloned() else {
                return;
            };
            let decl = &file.constants[index];
            checker.within(
                Scope::new(checker.program.home_at(decl.span), definition),
                |checker| {
                    let ty = match &decl.ty {
                        Some(written) => {
                            let ty = checker.lower(written, TypeSite::Declaration);
                            checker.expect(&decl.value, ty, Wanted::Stored(decl.name.span));
                            ty
                        }
                        None => checker.infer(&decl.value),
                    };
                    let ty = checker.settle(ty);
                    let bound = checker
                        .bound_of(&decl.value)
                        .filter(|_| checker.head(ty) != Ty::REAL);
                    checker.program[id].ty = ty;
                    checker.program[id].ordinal =
                        bound.and_then(|bound| checker.program.types.constant(bound));
                    checker.name(&decl.name, definition, Some(ty));
                },
            );
        })
    }

    pub(super) fn check_type(&mut self, id: TypeDefId, wanted_at: Span) -> Progress {
        let definition = Definition::Type(id);
        self.once(definition, wanted_at, |checker| {
            let Some((file, index)) = checker.syntax.get(&definition).cloned() else {
                return;
            };
            let decl = &file.types[index];
            let mut scope =
                Scope::new(checker.program.home_of(decl.span, decl.section), definition);
            scope
                .type_params
                .clone_from(&checker.program[id].parameters);
            let reported = checker.program.diagnostics.len();
            checker.within(scope, |checker| {
                match &decl.kind {
                    TypeDeclKind::Enumeration(_) => {}
                    TypeDeclKind::Synonym(target) => {
                        checker.program[id].kind =
                            TypeDefKind::Synonym(checker.lower(target, TypeSite::Declaration));
                    }
                    TypeDeclKind::Tuple(groups) => checker.check_fields(id, groups),
                }
                if !decl.damaged && !checker.has_errors_since(reported) {
                    checker.require_parameters_used(id, decl);
                    checker.check_strict_type(id, decl, &file);
                }
            });
        })
    }

    fn check_fields(&mut self, id: TypeDefId, groups: &[Group]) {
        self.report_repeats(groups.iter().flat_map(|group| &group.names));
        let mut fields = Vec::new();
        for group in groups {
            let ty = group.ty.as_ref().map_or(Ty::ERROR, |written| {
                self.lower(written, TypeSite::Declaration)
            });
            for name in &group.names {
                if group.ty.is_none() && !self.is_damaged(id) {
                    self.report_type_needed(name.span);
                }
                self.name(name, Definition::Field(id, fields.len() as u32), Some(ty));
                fields.push(Field {
                    name: name.text.clone(),
                    ty,
                    span: name.span,
                });
            }
        }
        self.program[id].kind = TypeDefKind::Tuple(fields);
    }

    /// Whether the parser skipped part of a type's declaration.
    pub(super) fn is_damaged(&self, id: TypeDefId) -> bool {
        self.syntax
            .get(&Definition::Type(id))
            .is_some_and(|(file, index)| file.types[*index].damaged)
    }

    fn require_parameters_used(&mut self, id: TypeDefId, decl: &TypeDecl) {
        let (mut mentioned, mut complete) = (FxHashSet::default(), true);
        for written in decl.types() {
            written.walk(&mut |part| match self
                .program
                .node(part.id)
                .ty
                .map(|ty| self.program.types.written_kind(ty))
            {
                Some(TypeKind::Param(param)) => {
                    _ = mentioned.insert(self.program[*param].name.clone())
                }
                Some(TypeKind::Error) => complete = false,
                _ => {}
            });
        }
        for parameter in decl
            .parameters
            .iter()
            .filter(|name| complete && !mentioned.contains(&name.text))
        {
            self.report_unused_type_parameter(parameter, id);
        }
    }

    /// A tuple that holds itself with no pointer between would never end.
    fn refuse_tuples_that_hold_themselves(&mut self) {
        let held = self.parameters_held_in_place();
        let mut graph: DiGraph<(), usize> = DiGraph::new();
        self.program
            .type_defs
            .iter()
            .for_each(|_| _ = graph.add_node(()));
        for (holder, def) in self.program.type_defs.iter().enumerate() {
            let TypeDefKind::Tuple(fields) = &def.kind else {
                continue;
            };
            for (position, field) in fields.iter().enumerate() {
                self.visit_held(field.ty, &held, &mut |kind| {
                    if let TypeKind::Named { def, .. } = kind {
                        graph.add_edge(
                            NodeIndex::new(holder),
                            NodeIndex::new(def.0 as usize),
                            position,
                        );
                    }
                });
            }
        }
        let mut component_of = vec![0; graph.node_count()];
        for (component, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            members
                .into_iter()
                .for_each(|member| component_of[member.index()] = component);
        }
        let mut reported = FxHashSet::default();
        for edge in graph.raw_edges() {
            let (holder, component) = (
                TypeDefId(edge.source().index() as u32),
                component_of[edge.source().index()],
            );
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

    /// The tuples' parameters whose values are stored in the tuple itself, not behind a pointer.
    fn parameters_held_in_place(&self) -> FxHashSet<TypeParamId> {
        let mut held = FxHashSet::default();
        loop {
            let known = held.len();
            for def in self
                .program
                .type_defs
                .iter()
                .filter(|def| !def.parameters.is_empty())
            {
                let TypeDefKind::Tuple(fields) = &def.kind else {
                    continue;
                };
                let mut found = Vec::new();
                for field in fields {
                    self.visit_held(field.ty, &held, &mut |kind| {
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

    fn visit_held(&self, ty: Ty, held: &FxHashSet<TypeParamId>, visit: &mut impl FnMut(&TypeKind)) {
        let kind = self.program.types.kind(ty);
        visit(kind);
        match kind {
            TypeKind::Array(array) => self.visit_held(array.element, held, visit),
            TypeKind::Named { def, arguments } => {
                let pairs = self.program[*def].parameters.iter().zip(arguments);
                pairs
                    .filter(|(param, _)| held.contains(param))
                    .for_each(|(_, &ty)| self.visit_held(ty, held, visit));
            }
            _ => {}
        }
    }
}
