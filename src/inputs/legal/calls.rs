//! Which routines a routine calls.

use crate::check::{Definition, Program, RoutineId};

/// `routine` and the user's routines that it can call, each once.
pub fn reachable_routines(program: &Program, routine: RoutineId) -> Vec<RoutineId> {
    let mut found = vec![routine];
    let mut next = 0;
    while let Some(&caller) = found.get(next) {
        for used in &program[caller].uses {
            if let Definition::Routine(callee) = *used
                && !program[callee].span.file.is_library()
                && !found.contains(&callee)
            {
                found.push(callee);
            }
        }
        next += 1;
    }
    found
}

/// Whether a call of the routine can lead to another.
pub fn is_recursive(program: &Program, routine: RoutineId) -> bool {
    // A definition's instances, and a routine's twin, have the span of the original.
    let is_it = |used: &Definition| program.definition_span(*used) == Some(program[routine].span);
    let mut callers = reachable_routines(program, routine).into_iter();
    callers.any(|caller| program[caller].uses.iter().any(is_it))
}
