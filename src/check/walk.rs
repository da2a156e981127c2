//! Walks over everything of one kind in a body.

use crate::syntax::ast::{Block, Call, Expr, ExprKind, Name, Stmt, StmtKind};

/// Visits every expression in `body`, at any depth, in source order.
pub(super) fn visit_expressions<'a>(body: &'a Block, visit: &mut impl FnMut(&'a Expr)) {
    body.walk(&mut |statement| {
        for expr in statement.expressions() {
            expr.walk(visit);
        }
    });
}

/// Visits every call in `body`: those of procedures, then those of functions.
pub(super) fn visit_calls<'a>(body: &'a Block, visit: &mut impl FnMut(&'a Call)) {
    body.walk(&mut |statement| {
        if let StmtKind::Call(call) = &statement.kind {
            visit(call);
        }
    });
    visit_expressions(body, &mut |expr| {
        if let ExprKind::Call(call) = &expr.kind {
            visit(call);
        }
    });
}

/// The variables that `statement` itself declares.
pub(super) fn declared_names(statement: &Stmt) -> &[Name] {
    match &statement.kind {
        StmtKind::Var { group, .. } => &group.names,
        StmtKind::For { variable, .. } | StmtKind::ForIn { variable, .. } => {
            std::slice::from_ref(variable)
        }
        StmtKind::Skip
        | StmtKind::Assign { .. }
        | StmtKind::Call(_)
        | StmtKind::Alloc(_)
        | StmtKind::Free(_)
        | StmtKind::If { .. }
        | StmtKind::While(_)
        | StmtKind::Unfinished
        | StmtKind::Show(_)
        | StmtKind::Return(_)
        | StmtKind::Error => &[],
    }
}
