//! Finds a read-only container that is changed through a second name, as in `aux := l` and then
//! `tail(aux)`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::checker::Checker;
use crate::check::{Program, RoutineId, Ty, TypeDefKind, TypeKind, VarId, VarKind};
use crate::syntax::ast::{Block, Call, Expr, Mode, SectionKind, Stmt, StmtKind};
use crate::text::Span;

/// A variable's hold on the container of an `in` parameter.
#[derive(Clone, Copy)]
pub(in crate::check) struct Share {
    pub parameter: VarId,
    /// The value, in the assignment that made the second name.
    pub assigned: Span,
}

impl Checker {
    pub fn warn_of_shared_containers(&mut self, routine: RoutineId) {
        let mut search = Search {
            program: &self.program,
            shares: FxHashMap::default(),
            changes: Vec::new(),
        };
        for body in self.program.bodies(routine) {
            search.block(body);
        }
        let mut reported = FxHashSet::default();
        for (argument, callee, share) in search.changes {
            if reported.insert(share.assigned) {
                self.report_shared_container(argument, callee, share);
            }
        }
    }
}

struct Search<'p> {
    program: &'p Program,
    shares: FxHashMap<VarId, Share>,
    /// Each argument that changes a shared container, with the name of its callee.
    changes: Vec<(Span, Span, Share)>,
}

impl Search<'_> {
    /// A second name made inside a block is forgotten at its end, since the block may not have run.
    fn block(&mut self, block: &Block) {
        let mut assigned = Vec::new();
        for statement in &block.statements {
            self.statement(statement, &mut assigned);
        }
        for variable in assigned {
            self.shares.remove(&variable);
        }
    }

    fn statement(&mut self, statement: &Stmt, assigned: &mut Vec<VarId>) {
        let (names, value) = match &statement.kind {
            StmtKind::Var {
                group,
                value: Some(value),
            } => (group.names.iter().map(|name| name.id).collect(), value),
            StmtKind::Assign { target, value } => (vec![target.id], value),
            StmtKind::Call(call) => {
                self.call(call);
                return;
            }
            StmtKind::Var { .. }
            | StmtKind::Skip
            | StmtKind::Alloc(_)
            | StmtKind::Free(_)
            | StmtKind::If { .. }
            | StmtKind::While(_)
            | StmtKind::For { .. }
            | StmtKind::ForIn { .. }
            | StmtKind::Unfinished
            | StmtKind::Show(_)
            | StmtKind::Return(_)
            | StmtKind::Error => {
                for block in statement.blocks() {
                    self.block(block);
                }
                return;
            }
        };
        let share = self.share_of(value);
        for variable in names
            .into_iter()
            .filter_map(|name| self.program.variable_of(name))
        {
            match share {
                Some(share) => self.shares.insert(variable, share),
                None => self.shares.remove(&variable),
            };
            assigned.push(variable);
        }
    }

    fn share_of(&self, value: &Expr) -> Option<Share> {
        let root = self.program.variable_of(value.root().id)?;
        if !self.is_handle(self.program.type_of(value), value.span) {
            return None;
        }
        if self.program[root].kind == VarKind::Parameter(Mode::In) {
            return Some(Share {
                parameter: root,
                assigned: value.span,
            });
        }
        self.shares.get(&root).copied()
    }

    /// Whether assigning a `ty` at `at` may share it: it is a container, or an abstract type that
    /// is a pointer or could be.
    fn is_handle(&self, ty: Ty, at: Span) -> bool {
        let program = self.program;
        match *program.types.kind(ty) {
            TypeKind::Named { def, .. } => {
                program[def].container.is_some()
                    || matches!(program[def].kind, TypeDefKind::Abstract)
            }
            // An implementation walks its own pointers on purpose.
            TypeKind::Pointer(_) => {
                program.home_at(at).section.is_none()
                    && program.abstract_type(ty, SectionKind::Implement).is_some()
            }
            _ => false,
        }
    }

    fn call(&mut self, call: &Call) {
        let Some(facts) = self.program.call(call.callee.id) else {
            return;
        };
        for (position, argument) in call.arguments.iter().enumerate() {
            let Some(variable) = self.program.variable_of(argument.id) else {
                continue;
            };
            match self.program.mode_at(facts.callee, position) {
                Mode::InOut if let Some(&share) = self.shares.get(&variable) => {
                    self.changes.push((argument.span, call.callee.span, share))
                }
                Mode::Out => {
                    self.shares.remove(&variable);
                }
                Mode::In | Mode::InOut => {}
            }
        }
    }
}
