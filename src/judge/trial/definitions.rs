//! Gives a definition by cases a header, so that it can be tried like any function.
//!
//! The header is that of a function, in a text of its own, which takes the definition's parameters
//! and data and calls it. Arrays are indexed from 1 and share their lengths, as in the course.

use std::sync::Arc;

use super::conditions::check_with;
use crate::check::{Definition, Program, RoutineId, Ty, TypeKind, VarId};
use crate::syntax;
use crate::text::SourceFile;

pub(super) const SOURCE_NAME: &str = "<definition>";
/// The data with these names are the lengths of the first and the second dimension.
const LENGTHS: [&str; 2] = ["n", "m"];

/// The definition that `routine` gives a header to.
pub(super) fn wrapped(program: &Program, routine: RoutineId) -> Option<RoutineId> {
    let file = program.sources.get(program[routine].span.file)?;
    let mut uses = program[routine]
        .uses
        .iter()
        .filter(|_| file.name == SOURCE_NAME);
    uses.find_map(|used| match *used {
        Definition::Routine(callee) if program.is_definition(callee) => {
            Some(program.as_written(callee))
        }
        _ => None,
    })
}

/// A routine that can be called with values: `routine` itself, unless it is a definition.
pub(super) fn callable(program: &Arc<Program>, routine: RoutineId) -> (Arc<Program>, RoutineId) {
    if !program.is_definition(routine) {
        return (Arc::clone(program), routine);
    }
    let text = wrapper(program, routine);
    let (checked, file) = check_with(program, |id, _| {
        syntax::parse(SourceFile::new(id, SOURCE_NAME, &text))
    });
    let is_wrapper =
        |&id: &RoutineId| checked[id].span.file == file && checked.declaration(id).is_some();
    let wrapper = checked.written_routines().find(is_wrapper);
    (Arc::new(checked), wrapper.unwrap_or(routine))
}

fn wrapper(program: &Program, definition: RoutineId) -> String {
    // A call in the program knows the types better than inference does.
    let typed = program
        .instances_of(definition)
        .next()
        .unwrap_or(definition);
    let own = program.own_parameters(typed);
    let is_constant = |name: &str| {
        program
            .constants
            .iter()
            .any(|constant| constant.name == name)
    };
    let mut data = program.data_of(typed).to_vec();
    data.retain(|&datum| !is_constant(&program[datum].name));

    let length = |wanted: &str| {
        let mut names = data.iter().map(|&datum| program[datum].name.as_str());
        names.find(|name| name.eq_ignore_ascii_case(wanted))
    };
    let rows = length(LENGTHS[0]).unwrap_or("size'");
    let lengths = [rows, length(LENGTHS[1]).unwrap_or(rows)];
    let declare = |&id: &VarId| {
        format!(
            "{}: {}",
            program[id].name,
            type_name(program, program[id].ty, &lengths)
        )
    };
    let parameters: Vec<String> = own.iter().chain(&data).map(declare).collect();
    let arguments: Vec<&str> = own.iter().map(|&id| program[id].name.as_str()).collect();
    let name = &program[definition].name;
    format!(
        "fun {name}'({}) ret result'\n    result' := {name}({})\nend fun\n",
        parameters.join(", "),
        arguments.join(", ")
    )
}

/// A type as source, with `lengths` for the dimensions of an array and `int` for what is open.
fn type_name(program: &Program, ty: Ty, lengths: &[&str]) -> String {
    match (program.types.kind(ty), program.container(ty)) {
        (TypeKind::Array(array), _) => {
            let inner = if lengths.len() > 1 {
                &lengths[1..]
            } else {
                lengths
            };
            let start = program.types.constant(array.lower).unwrap_or(1);
            let range = match start {
                _ if program.types.constant(array.upper).is_some() => program.display_range(*array),
                0 => format!("0..{} - 1", lengths[0]),
                _ => format!("1..{}", lengths[0]),
            };
            format!(
                "array[{range}] of {}",
                type_name(program, array.element, inner)
            )
        }
        (_, Some((container, &[element]))) => {
            format!(
                "{} of ({})",
                container.name(),
                type_name(program, element, lengths)
            )
        }
        (TypeKind::Param(_) | TypeKind::Any | TypeKind::Error, _) => "int".to_owned(),
        _ => program.display(ty),
    }
}
