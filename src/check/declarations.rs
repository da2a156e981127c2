//! Declarations of types and constants.

use rustc_hash::FxHashSet;

use super::checker::{Checker, Progress, Scope};
use super::coerce::Wanted;
use super::lower::TypeSite;
use super::{ConstantId, Definition, Field, Ty, TypeDefId, TypeDefKind, TypeKind};
use crate::syntax::ast::{ConstDecl, ExprKind, Group, TypeDecl, TypeDeclKind};
use crate::text::Span;

impl Checker {
    /// Checks constants, types and headers.
    pub fn check_declarations(&mut self) {
        let late = self.late_constants();
        self.is_declaring = true;
        for id in self.program.constant_ids() {
            if !late.contains(&id) {
                self.check_constant(id, self.program[id].span);
            }
        }
        for id in self.program.type_def_ids() {
            self.check_type(id, self.program[id].span);
        }
        self.refuse_tuples_that_hold_themselves();
        for routine in self.program.routine_ids() {
            self.check_header(routine, self.program[routine].span);
        }
        self.is_declaring = false;
        for id in late {
            self.check_constant(id, self.program[id].span);
        }
    }

    /// The constants that call a definition, or mention one that does. They wait for the headers,
    /// since a definition may call any routine.
    fn late_constants(&self) -> Vec<ConstantId> {
        let mut late: Vec<ConstantId> = Vec::new();
        let waits = |id: &ConstantId, late: &[ConstantId]| {
            let mut waits = false;
            self.program[*id].value.walk(&mut |part| {
                if let ExprKind::Call(call) = &part.kind {
                    waits |= self.may_call_definition(call);
                } else if let ExprKind::Name(name) = &part.kind {
                    waits |= late.iter().any(|&other| self.program[other].name == *name);
                }
            });
            waits
        };
        loop {
            let others = self.program.constant_ids().filter(|id| !late.contains(id));
            let found: Vec<ConstantId> = others.filter(|id| waits(id, &late)).collect();
            if found.is_empty() {
                return late;
            }
            late.extend(found);
        }
    }

    pub fn check_constant(&mut self, id: ConstantId, wanted_at: Span) -> Progress {
        let definition = Definition::Constant(id);
        self.once(definition, wanted_at, |checker| {
            let Some((file, index)) = checker.syntax.get(&definition).cloned() else {
                return;
            };
            let decl = &file.constants[index];
            let scope = Scope::new(checker.program.home_at(decl.span), definition);
            checker.within(scope, |checker| checker.check_constant_value(id, decl));
        })
    }

    fn check_constant_value(&mut self, id: ConstantId, decl: &ConstDecl) {
        let ty = match &decl.ty {
            Some(written) => {
                let ty = self.lower(written, TypeSite::Declaration);
                self.expect(&decl.value, ty, Wanted::Stored(decl.name.span))
            }
            None => self.infer(&decl.value),
        };
        let ty = self.settle(ty);
        self.program[id].ty = ty;
        if self.head(ty) != Ty::REAL
            && let Some(bound) = self.bound_of(&decl.value)
        {
            self.program[id].ordinal = self.program.types.constant(bound);
        }
        self.name(&decl.name, Definition::Constant(id), Some(ty));
    }

    pub(super) fn check_type(&mut self, id: TypeDefId, wanted_at: Span) -> Progress {
        let definition = Definition::Type(id);
        self.once(definition, wanted_at, |checker| {
            let Some((file, index)) = checker.syntax.get(&definition).cloned() else {
                return;
            };
            let decl = &file.types[index];
            let home = checker.program.home_of(decl.span, decl.section);
            let mut scope = Scope::new(home, definition);
            scope.type_params = checker.program[id].parameters.clone();
            let reported = checker.program.diagnostics.len();
            checker.within(scope, |checker| {
                match &decl.kind {
                    TypeDeclKind::Enumeration(_) => {}
                    TypeDeclKind::Synonym(target) => {
                        let target = checker.lower(target, TypeSite::Declaration);
                        checker.program[id].kind = TypeDefKind::Synonym(target);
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
        let mut parts = Vec::new();
        for written in decl.types() {
            written.walk(&mut |part| parts.extend(self.program.node(part.id).ty));
        }
        if parts.contains(&Ty::ERROR) {
            return;
        }
        let mut mentioned = FxHashSet::default();
        for part in parts {
            if let TypeKind::Param(param) = self.program.types.written_kind(part) {
                mentioned.insert(self.program[*param].name.clone());
            }
        }
        for parameter in &decl.parameters {
            if !mentioned.contains(&parameter.text) {
                self.report_unused_type_parameter(parameter, id);
            }
        }
    }
}
