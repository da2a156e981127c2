//! Finds the procedures that can change nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::walk::visit_expressions;
use crate::check::{Builtin, Definition, Program, RoutineId, VarKind};
use crate::syntax::ast::{Mode, RoutineKind, StmtKind};

pub(super) struct Effects {
    /// Routines that print or assert, or that are too broken or unfinished to tell.
    noticeable: FxHashSet<RoutineId>,
    faulty: FxHashSet<RoutineId>,
}

impl Effects {
    pub fn new(program: &Program) -> Effects {
        let faulty = program.routines_with_errors();
        let mut callers: FxHashMap<RoutineId, Vec<RoutineId>> = FxHashMap::default();
        let mut pending = Vec::new();
        for routine in program
            .routine_ids()
            .filter(|&id| !program[id].span.file.is_library())
        {
            let mut is_noticeable = is_incomplete(program, routine) || faulty.contains(&routine);
            for used in &program[routine].uses {
                match used {
                    Definition::Builtin(Builtin::Print | Builtin::Assert | Builtin::Error) => {
                        is_noticeable = true
                    }
                    Definition::Routine(callee) => {
                        callers.entry(*callee).or_default().push(routine)
                    }
                    _ => {}
                }
            }
            if is_noticeable {
                pending.push(routine);
            }
        }
        let mut noticeable = FxHashSet::default();
        while let Some(routine) = pending.pop() {
            if noticeable.insert(routine) {
                pending.extend(callers.get(&routine).into_iter().flatten());
            }
        }
        Effects { noticeable, faulty }
    }

    pub fn is_idle(&self, program: &Program, routine: RoutineId) -> bool {
        let parameters = &program[routine].parameters;
        let only_reads = parameters
            .iter()
            .all(|&id| program[id].kind == VarKind::Parameter(Mode::In));
        // The chapter has no output, so there only a written parameter counts.
        let is_excused = if program.strict {
            self.faulty.contains(&routine)
        } else {
            self.noticeable.contains(&routine)
        };
        program[routine].kind == RoutineKind::Procedure
            && !parameters.is_empty()
            && only_reads
            && !is_excused
    }
}

fn is_incomplete(program: &Program, routine: RoutineId) -> bool {
    let bodies = program.bodies(routine);
    let mut is_incomplete = bodies.is_empty();
    for body in bodies {
        body.walk(&mut |statement| is_incomplete |= matches!(statement.kind, StmtKind::Unfinished));
        visit_expressions(body, &mut |expr| {
            is_incomplete |= program.is_unfinished(expr)
        });
    }
    is_incomplete
}
