//! The routines whose results are worth remembering.

use rustc_hash::FxHashSet;

use crate::check::{Program, RoutineId};
use crate::syntax::ast::{Call, Expr, ExprKind, StmtKind};

/// Whether running `routine` may lead to another call of it.
pub fn is_recursive(program: &Program, routine: RoutineId) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = callees(program, routine);
    while let Some(callee) = pending.pop() {
        if seen.insert(callee) {
            pending.extend(callees(program, callee));
        }
    }
    seen.contains(&routine)
}

/// A definition with no call and no fold is quicker to work out than to look up.
pub fn may_be_slow(program: &Program, definition: RoutineId) -> bool {
    let mut has_fold = false;
    for_each_expression(program, definition, &mut |part| {
        has_fold |= matches!(part.kind, ExprKind::Fold(_));
    });
    has_fold || !callees(program, definition).is_empty()
}

fn for_each_expression(program: &Program, routine: RoutineId, visit: &mut impl FnMut(&Expr)) {
    for body in program.bodies(routine) {
        body.walk(&mut |statement| {
            for expr in statement.expressions() {
                expr.walk(visit);
            }
        });
    }
}

fn callees(program: &Program, routine: RoutineId) -> Vec<RoutineId> {
    let callee = |call: &Call| program.call(call.callee.id)?.callee.routine();
    let mut callees = Vec::new();
    for body in program.bodies(routine) {
        body.walk(&mut |statement| {
            if let StmtKind::Call(call) = &statement.kind {
                callees.extend(callee(call));
            }
        });
    }
    for_each_expression(program, routine, &mut |part| {
        if let ExprKind::Call(call) = &part.kind {
            callees.extend(callee(call));
        }
    });
    callees
}
