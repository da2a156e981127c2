//! Makes a definition by cases ready to be measured.

use std::sync::Arc;

use crate::check::{Program, RoutineId, Ty, TypeKind};
use crate::judge::drive::with_entry;
use crate::text;
use crate::text::Text;

/// Only an instance of a definition can run, and only a call makes one. The program's own calls
/// have arrays of fixed lengths, so it is checked again with a call whose data may have any.
pub(super) fn instance(
    program: &Program,
    definition: RoutineId,
) -> Result<(Arc<Program>, RoutineId), Text> {
    let checked = with_entry(program, general_call(program, definition));
    let is_same = |&id: &RoutineId| checked[id].span == program[definition].span;
    let written = checked.written_routines().find(is_same);
    let has_free_bounds = |&instance: &RoutineId| {
        let types = checked[instance]
            .parameters
            .iter()
            .map(|&id| checked[id].ty);
        let mut arrays = types.flat_map(|ty| checked.types.dimensions(ty));
        arrays.all(|array| checked.types.constant(array.upper).is_none())
    };
    match written.and_then(|written| checked.instances_of(written).find(has_free_bounds)) {
        Some(instance) => Ok((checked, instance)),
        None => {
            let name = &program[definition].name;
            Err(text!(
                "the types of `{name}` are not known; call it somewhere in the file",
                "no se conocen los tipos de `{name}`; llamala en algún lugar del archivo"
            ))
        }
    }
}

/// An entry that declares the arguments and the data, and calls the definition. It never runs, so
/// it gives them no values.
fn general_call(program: &Program, definition: RoutineId) -> String {
    let typed = program
        .instances_of(definition)
        .next()
        .unwrap_or(definition);
    let mut entry = "var size' := 1\n".to_owned();
    let mut arguments = Vec::new();
    for (position, &parameter) in program[typed].parameters.iter().enumerate() {
        let mut name = program[parameter].written_name().to_owned();
        if position < program.arity(typed) {
            name = format!("argument{position}'");
            arguments.push(name.clone());
        }
        entry += &format!(
            "var {name}: {}\n",
            general_type(program, program[parameter].ty)
        );
    }
    entry
        + &format!(
            "print({}({}))",
            program[definition].name,
            arguments.join(", ")
        )
}

fn general_type(program: &Program, ty: Ty) -> String {
    match program.types.kind(ty) {
        TypeKind::Array(array) => {
            let lower = program.types.constant(array.lower).unwrap_or(1);
            format!(
                "array[{lower}..size'] of {}",
                general_type(program, array.element)
            )
        }
        TypeKind::Param(_) => "int".to_owned(),
        _ => program.display(ty),
    }
}
