//! Everything that a body does with its variables, in any order.

use std::collections::{BTreeMap, BTreeSet};

use super::occurrences::{Access, Accesses};
use crate::check::{Program, RoutineId, VarId};
use crate::syntax::ast::StmtKind;
use crate::text::Span;

/// The sets FV, AV and RV of Gobbi's chapter, each variable with its first such occurrence.
#[derive(Clone, Debug, Default)]
pub struct VariableUse {
    pub free: BTreeMap<VarId, Span>,
    pub assigned: BTreeMap<VarId, Span>,
    pub read: BTreeMap<VarId, Span>,
    /// The pointers that are freed or written through, which RV does not count as read.
    pub followed: BTreeSet<VarId>,
}

#[derive(Default)]
pub(super) struct Summary {
    pub statements: VariableUse,
    /// The variables read by the bounds of a type.
    in_types: BTreeSet<VarId>,
    /// Whether unfinished or mistaken code may have been meant to read any variable.
    pub reads_unknown: bool,
    /// Whether such code may have been meant to assign any variable.
    pub assigns_unknown: bool,
}

impl Summary {
    pub fn of(program: &Program, routine: RoutineId) -> Summary {
        let accesses = Accesses { program };
        let mut summary = Summary::default();
        if let Some(decl) = program.declaration(routine) {
            let parameters = decl.parameters.iter().map(|parameters| &parameters.group);
            let types = parameters.chain(&decl.result).flat_map(|group| &group.ty);
            for bound in types.flat_map(|ty| ty.bounds()) {
                accesses.of_expr(bound, &mut |access| summary.add_from_type(access));
            }
        }
        for body in program.bodies(routine) {
            body.walk(&mut |statement| {
                if matches!(statement.kind, StmtKind::Var { value: None, .. }) {
                    accesses.of_statement(routine, statement, &mut |access| {
                        summary.add_from_type(access)
                    });
                } else {
                    accesses.of_statement(routine, statement, &mut |access| summary.add(access));
                }
            });
        }
        summary
    }

    fn add_from_type(&mut self, access: Access) {
        if let Access::Read { variable, .. } = access {
            self.in_types.insert(variable);
        } else {
            self.add(access);
        }
    }

    fn add(&mut self, access: Access) {
        let sets = &mut self.statements;
        match access {
            Access::Read {
                variable,
                at,
                for_chapter,
            } => {
                sets.free.entry(variable).or_insert(at);
                if for_chapter {
                    sets.read.entry(variable).or_insert(at);
                } else {
                    sets.followed.insert(variable);
                }
            }
            Access::Write { variable, at } => {
                sets.free.entry(variable).or_insert(at);
                sets.assigned.entry(variable).or_insert(at);
            }
            Access::UnknownRead => self.reads_unknown = true,
            Access::UnknownWrite => {
                self.reads_unknown = true;
                self.assigns_unknown = true;
            }
        }
    }

    pub fn is_assigned(&self, variable: VarId) -> bool {
        self.assigns_unknown || self.statements.assigned.contains_key(&variable)
    }

    pub fn is_in_statements(&self, variable: VarId) -> bool {
        self.reads_unknown || self.statements.free.contains_key(&variable)
    }

    pub fn is_read_for_chapter(&self, variable: VarId) -> bool {
        self.reads_unknown || self.statements.read.contains_key(&variable)
    }

    pub fn is_read(&self, variable: VarId) -> bool {
        self.is_read_for_chapter(variable)
            || self.statements.followed.contains(&variable)
            || self.in_types.contains(&variable)
    }
}

impl Program {
    /// The use that the statements of `routine` make of variables; none if part of them is
    /// unfinished or mistaken, and so could use any.
    pub fn variable_use(&self, routine: RoutineId) -> Option<VariableUse> {
        let summary = Summary::of(self, routine);
        if summary.reads_unknown {
            None
        } else {
            Some(summary.statements)
        }
    }
}
