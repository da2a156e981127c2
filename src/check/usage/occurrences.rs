//! The reads and writes of variables that one statement makes, in order.

use crate::check::{Definition, Program, RoutineId, VarId};
use crate::syntax::ast::{Call, Expr, ExprKind, Mode, Stmt, StmtKind};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    /// `for_chapter` is false where only the course counts it as a read, as for `p` in `*p := 1`.
    Read {
        variable: VarId,
        at: Span,
        for_chapter: bool,
    },
    Write {
        variable: VarId,
        at: Span,
    },
    /// Unfinished or mistaken code, which could have meant any variable.
    UnknownRead,
    UnknownWrite,
}

#[derive(Clone, Copy)]
pub(super) struct Accesses<'p> {
    pub program: &'p Program,
}

impl Accesses<'_> {
    /// The accesses of the statement itself, not of the blocks inside it.
    pub fn of_statement(self, routine: RoutineId, statement: &Stmt, visit: &mut dyn FnMut(Access)) {
        match &statement.kind {
            StmtKind::Var { group, value } => {
                self.of_operands(statement, visit);
                if value.is_some() {
                    for name in &group.names {
                        if let Some(variable) = self.program.variable_of(name.id) {
                            let at = name.span;
                            visit(Access::Write { variable, at });
                        }
                    }
                }
            }
            StmtKind::Assign { target, value } => {
                self.of_expr(value, visit);
                self.of_target(target, false, visit);
            }
            StmtKind::Call(call) => self.of_call(call, visit),
            StmtKind::Alloc(pointer) => self.of_target(pointer, false, visit),
            StmtKind::Free(pointer) => self.of_target(pointer, true, visit),
            StmtKind::Unfinished | StmtKind::Error => visit(Access::UnknownWrite),
            StmtKind::Return(_) => {
                self.of_operands(statement, visit);
                if let Some(variable) = self.program[routine].result {
                    let at = statement.span;
                    visit(Access::Write { variable, at });
                }
            }
            StmtKind::Skip
            | StmtKind::If { .. }
            | StmtKind::While(_)
            | StmtKind::For { .. }
            | StmtKind::ForIn { .. }
            | StmtKind::Show(_) => self.of_operands(statement, visit),
        }
    }

    fn of_operands(self, statement: &Stmt, visit: &mut dyn FnMut(Access)) {
        for expr in statement.expressions() {
            self.of_expr(expr, visit);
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
            ExprKind::String(_) if self.program.is_unfinished(expr) => visit(Access::UnknownWrite),
            ExprKind::Unfinished | ExprKind::Error => visit(Access::UnknownWrite),
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Paren(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_) => {
                for child in expr.children() {
                    self.of_expr(child, visit);
                }
            }
        }
    }

    fn of_call(self, call: &Call, visit: &mut dyn FnMut(Access)) {
        let Some(facts) = self.program.call(call.callee.id) else {
            if let Some(Definition::Routine(callee)) = self.program.node(call.callee.id).definition
                && self.program.is_definition(callee)
            {
                // Any variable may have been meant as one of its data.
                visit(Access::UnknownRead);
            }
            // The call is wrong, so any variable given to it may have been meant as `out`.
            for argument in &call.arguments {
                if let Some(variable) = self.program.variable_of(argument.root().id) {
                    let at = argument.span;
                    visit(Access::Write { variable, at });
                }
                self.of_expr(argument, &mut |access| match access {
                    Access::Read { .. } => visit(Access::UnknownRead),
                    other => visit(other),
                });
            }
            return;
        };
        let mode_at = |position: usize| self.program.mode_at(facts.callee, position);
        for (position, argument) in self.program.arguments(call).enumerate() {
            if mode_at(position) != Mode::Out {
                self.of_expr(argument, visit);
            }
        }
        for (position, argument) in call.arguments.iter().enumerate() {
            if mode_at(position).writes() {
                self.of_target(argument, false, visit);
            }
        }
    }

    fn of_target(self, target: &Expr, mut reads_root: bool, visit: &mut dyn FnMut(Access)) {
        for part in std::iter::successors(Some(target), |part| part.base()) {
            match &part.kind {
                ExprKind::Index { index, .. } => self.of_expr(index, visit),
                ExprKind::Deref(_) => reads_root = true,
                ExprKind::Field {
                    base, arrow: true, ..
                } => {
                    // An arrow on anything but a pointer has been reported, and may have been meant
                    // as a dot.
                    match self.program.types.pointee(self.program.type_of(base)) {
                        Some(_) => reads_root = true,
                        None => visit(Access::UnknownRead),
                    }
                }
                ExprKind::Int(_)
                | ExprKind::Real(_)
                | ExprKind::Bool(_)
                | ExprKind::Char(_)
                | ExprKind::String(_)
                | ExprKind::Infinity
                | ExprKind::Null
                | ExprKind::Name(_)
                | ExprKind::Placeholder
                | ExprKind::Fold(_)
                | ExprKind::Paren(_)
                | ExprKind::Array(_)
                | ExprKind::Tuple(_)
                | ExprKind::Unary { .. }
                | ExprKind::Binary { .. }
                | ExprKind::Call(_)
                | ExprKind::Field { .. }
                | ExprKind::Unfinished
                | ExprKind::Error => {}
            }
        }
        let root = target.root();
        if let Some(variable) = self.program.variable_of(root.id) {
            let at = root.span;
            if reads_root {
                visit(Access::Read {
                    variable,
                    at,
                    for_chapter: false,
                });
            }
            visit(Access::Write { variable, at });
        } else if matches!(root.kind, ExprKind::Name(_)) {
            visit(Access::UnknownWrite);
        } else {
            self.of_expr(root, visit);
        }
    }
}
