//! Walks over everything of one kind in a body.

use crate::syntax::ast::{Block, Call, Expr, ExprKind, StmtKind};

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
