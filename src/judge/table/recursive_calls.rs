//! What the text of a recursion says of its calls, which one run may not show.

use crate::check::{Program, RoutineId};
use crate::syntax::ast::{Call, Expr, ExprKind, Stmt, StmtKind};
use crate::text::Span;

/// Each call that the routine makes of itself, with the statement that has it.
fn recursive_calls(program: &Program, routine: RoutineId) -> Vec<(&Stmt, &Call)> {
    let mut calls = Vec::new();
    for body in program.bodies(routine) {
        body.walk(&mut |statement| {
            for expression in statement.expressions() {
                expression.walk(&mut |part| {
                    if let ExprKind::Call(call) = &part.kind
                        && call.callee.text == program[routine].name
                    {
                        calls.push((statement, &**call));
                    }
                });
            }
        });
    }
    calls
}

/// For each recursive call, the parameter that it gives at `position`; none if it gives anything
/// else.
fn parameters_given(program: &Program, routine: RoutineId, position: usize) -> Vec<Option<usize>> {
    let as_parameter = |argument: &Expr| match &argument.without_parens().kind {
        ExprKind::Name(name) => {
            let mut parameters = program.own_parameters(routine).iter();
            parameters.position(|&id| program[id].name == *name)
        }
        _ => None,
    };
    let calls = recursive_calls(program, routine).into_iter();
    let arguments = calls.filter_map(|(_, call)| call.arguments.get(position));
    arguments.map(as_parameter).collect()
}

/// Whether some recursive call gives the parameter anything but its own value.
pub(super) fn changes(program: &Program, routine: RoutineId, parameter: usize) -> bool {
    let mut given = parameters_given(program, routine, parameter).into_iter();
    given.any(|given| given != Some(parameter))
}

/// Whether some recursive call gives the parameter the value of another, as Floyd's gives `k` for
/// `i`. In a whole table that is a move up for some cells and down for others.
pub(super) fn jumps(program: &Program, routine: RoutineId, parameter: usize) -> bool {
    let mut given = parameters_given(program, routine, parameter)
        .into_iter()
        .flatten();
    given.any(|given| given != parameter)
}

/// The arguments of the recursive calls.
pub(super) fn arguments(program: &Program, routine: RoutineId) -> Vec<Span> {
    let calls = recursive_calls(program, routine).into_iter();
    let arguments = calls.flat_map(|(_, call)| &call.arguments);
    arguments.map(|argument| argument.span).collect()
}

/// The value of each case of a definition that calls the definition.
pub(super) fn recursive_cases(program: &Program, routine: RoutineId) -> Vec<Span> {
    let mut cases = Vec::new();
    for (statement, _) in recursive_calls(program, routine) {
        if matches!(statement.kind, StmtKind::Return(_)) {
            cases.push(statement.span);
        }
    }
    cases.dedup();
    cases
}
