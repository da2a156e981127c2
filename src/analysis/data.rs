//! The data of definitions, and the variables and constants that the calls give for them.

use smol_str::SmolStr;

use crate::check::{Definition, Program, RoutineId, Ty, VarId};

pub(super) fn is_datum(program: &Program, variable: VarId) -> bool {
    let routine = program[variable].routine;
    program.is_definition(routine) && program.data_of(routine).contains(&variable)
}

/// The instance that speaks for a definition as written, if anything calls it.
pub(super) fn as_called(program: &Program, routine: RoutineId) -> RoutineId {
    program.instances_of(routine).next().unwrap_or(routine)
}

/// The data of a definition, or of one instance, with the types that the first call gives them.
pub(super) fn typed_data(program: &Program, routine: RoutineId) -> Vec<(SmolStr, Ty)> {
    let bindings = program.data_bindings();
    let typed = |&datum: &VarId| {
        let ty = match bindings.iter().find(|&&(bound, _)| bound == datum) {
            Some(&(_, Definition::Variable(given))) => program[given].ty,
            _ => program[datum].ty,
        };
        (program[datum].name.clone(), ty)
    };
    let data = program.data_of(as_called(program, routine));
    data.iter().map(typed).collect()
}

/// The variable or constant that a call gives for a datum. Anything else stands for itself.
pub(super) fn declared(program: &Program, definition: Definition) -> Definition {
    let is_datum =
        |each: &Definition| matches!(*each, Definition::Variable(id) if is_datum(program, id));
    let mut linked = linked_by_data(program, definition).into_iter();
    linked.find(|each| !is_datum(each)).unwrap_or(definition)
}

/// Everything that must keep the name of `start`, a variable or a constant, for the definitions
/// to find their data. `start` comes first.
pub(super) fn linked_by_data(program: &Program, start: Definition) -> Vec<Definition> {
    let bindings = program.data_bindings();
    let mut linked = vec![start];
    let mut next = 0;
    while let Some(&known) = linked.get(next) {
        next += 1;
        let mut neighbours = match known {
            Definition::Variable(variable) => copies(program, variable),
            _ => Vec::new(),
        };
        for &(datum, given) in &bindings {
            let datum = Definition::Variable(datum);
            if known == datum || known == given {
                neighbours.extend([datum, given]);
            }
        }
        for neighbour in neighbours {
            if !linked.contains(&neighbour) {
                linked.push(neighbour);
            }
        }
    }
    linked
}

/// The variables that are `variable` in the other copies of its definition.
fn copies(program: &Program, variable: VarId) -> Vec<Definition> {
    let original = &program[variable];
    if !program.is_definition(original.routine) {
        return Vec::new();
    }
    let definition = program.as_written(original.routine);
    let routines = program.instances_of(definition).chain([definition]);
    routines
        .flat_map(|routine| program.variables_of(routine))
        .filter(|&id| program[id].name == original.name && program[id].span == original.span)
        .map(Definition::Variable)
        .collect()
}
