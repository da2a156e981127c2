//! The reads and writes of variables that one statement makes, in order.

use crate::check::{Builtin, Callee, Program, RoutineId, VarId, VarKind};
use crate::syntax::ast::{Call, Expr, ExprKind, Mode, Stmt, StmtKind, TypeExpr};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    /// `for_chapter` is false where only the course counts it as a read, as for `p` in `*p := 1`.
    Read {
        variable: VarId,
        at: Span,
        for_chapter: bool,
    },
    Write(VarId),
    /// Unfinished or mistaken code, which could have meant any variable.
    UnknownRead,
    UnknownWrite,
}

#[derive(Clone, Copy)]
pub(super) struct Accesses<'p> {
    pub program: &'p Program,
}

impl Accesses<'_> {
    /// Those of the statement itself, not of the blocks inside it.
    pub fn of_statement(self, routine: RoutineId, statement: &Stmt, visit: &mut dyn FnMut(Access)) {
        match &statement.kind {
            StmtKind::Var { group, value } => {
                group
                    .ty
                    .iter()
                    .flat_map(TypeExpr::bounds)
                    .chain(value)
                    .for_each(|expr| self.of_expr(expr, visit));
                let initialised = group.names.iter().filter(|_| value.is_some());
                initialised
                    .filter_map(|name| self.program.variable_of(name.id))
                    .for_each(|id| visit(Access::Write(id)));
            }
            StmtKind::Assign { target, value } => {
                self.of_expr(value, visit);
                self.of_target(target, false, visit);
            }
            StmtKind::Call(call)
            | StmtKind::Show(Expr {
                kind: ExprKind::Call(call),
                ..
            }) => self.of_call(call, visit),
            StmtKind::Alloc(pointer) => self.of_target(pointer, false, visit),
            StmtKind::Free(pointer) => self.of_target(pointer, true, visit),
            StmtKind::Unfinished | StmtKind::Error => visit(Access::UnknownWrite),
            StmtKind::Return(value) => {
                value.iter().for_each(|value| self.of_expr(value, visit));
                self.program[routine]
                    .result
                    .into_iter()
                    .for_each(|result| visit(Access::Write(result)));
            }
            _ => statement
                .expressions()
                .into_iter()
                .for_each(|expr| self.of_expr(expr, visit)),
        }
    }

    pub fn of_expr(self, expr: &Expr, visit: &mut dyn FnMut(Access)) {
        match &expr.kind {
            ExprKind::Name(_) => match self.program.variable_of(expr.id) {
                Some(variable) => visit(Access::Read {
                    variable,
                    at: expr.span,
                    for_chapter: true,
                }),
                None if self.program.node(expr.id).definition.is_none() => {
                    visit(Access::UnknownRead)
                }
                None => {}
            },
            ExprKind::Call(call) => self.of_call(call, visit),
            ExprKind::Unfinished | ExprKind::Error => visit(Access::UnknownWrite),
            _ => expr.children().for_each(|child| self.of_expr(child, visit)),
        }
    }

    fn of_call(self, call: &Call, visit: &mut dyn FnMut(Access)) {
        let Some(facts) = self.program.call(call.callee.id) else {
            // The call is wrong, so any variable given to it may have been meant as `out`.
            for argument in &call.arguments {
                self.program
                    .variable_of(argument.root().id)
                    .into_iter()
                    .for_each(|id| visit(Access::Write(id)));
                self.of_expr(argument, &mut |access| match access {
                    Access::Read { .. } => visit(Access::UnknownRead),
                    other => visit(other),
                });
            }
            return;
        };
        let mode_of = |position: usize| match facts.callee {
            Callee::Builtin(Builtin::Swap) if position == 0 => Mode::InOut,
            Callee::Routine(routine) => {
                match self.program[routine]
                    .parameters
                    .get(position)
                    .map(|&id| self.program[id].kind)
                {
                    Some(VarKind::Parameter(mode)) => mode,
                    _ => Mode::In,
                }
            }
            Callee::Builtin(_) => Mode::In,
        };
        let arguments = || {
            call.arguments
                .iter()
                .enumerate()
                .map(|(position, argument)| (mode_of(position), argument))
        };
        arguments()
            .filter(|(mode, _)| *mode != Mode::Out)
            .for_each(|(_, argument)| self.of_expr(argument, visit));
        arguments()
            .filter(|(mode, _)| mode.writes())
            .for_each(|(_, argument)| self.of_target(argument, false, visit));
    }

    fn of_target(self, target: &Expr, mut reads_root: bool, visit: &mut dyn FnMut(Access)) {
        for part in std::iter::successors(Some(target), |part| part.base()) {
            match &part.kind {
                ExprKind::Index { index, .. } => self.of_expr(index, visit),
                ExprKind::Deref(_) | ExprKind::Field { arrow: true, .. } => reads_root = true,
                _ => {}
            }
        }
        let root = target.root();
        match (self.program.variable_of(root.id), &root.kind) {
            (Some(variable), _) => {
                if reads_root {
                    visit(Access::Read {
                        variable,
                        at: root.span,
                        for_chapter: false,
                    });
                }
                visit(Access::Write(variable));
            }
            (None, ExprKind::Name(_)) => visit(Access::UnknownWrite),
            (None, _) => self.of_expr(root, visit),
        }
    }
}
