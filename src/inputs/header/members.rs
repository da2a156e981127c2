//! Finds the abstract types of a program, and the routines that are their operations.

use super::canonical_name;
use crate::check::{Definition, Program, RoutineId, Ty, TypeDefId, TypeKind};
use crate::syntax::ast::{Mode, Section, SectionKind};
use crate::text::Span;

/// A function with one of these in its name, and no parameters, starts a value from nothing.
const CONSTRUCTORS: &[&str] = &["empty", "vac", "init", "inic", "new", "nuev", "crea"];

fn sections(program: &Program, kind: SectionKind) -> impl Iterator<Item = &Section> {
    let sections = program.files.iter().flat_map(|file| &file.sections);
    sections.filter(move |section| section.kind == kind)
}

/// The type that the `implement` block with this name defines.
pub fn implemented_type(program: &Program, block_name: Span) -> Option<TypeDefId> {
    let definitions = (0..program.type_defs.len() as u32).map(TypeDefId);
    let mut implemented = definitions.filter(|&definition| {
        block_of(program, definition).is_some_and(|block| block.name.span == block_name)
    });
    implemented.next_back()
}

/// The `implement` block that is named after a type, which is declared inside it or outside all.
pub(super) fn block_of(program: &Program, definition: TypeDefId) -> Option<&Section> {
    let declared = &program[definition];
    let is_named = |block: &&Section| block.name.text.eq_ignore_ascii_case(&declared.name);
    let holds_it = |block: &&Section| block.span.contains(declared.span);
    if let Some(block) = sections(program, SectionKind::Implement).find(holds_it) {
        return Some(block).filter(is_named);
    }
    if sections(program, SectionKind::Spec).any(|spec| holds_it(&spec)) {
        return None;
    }
    let declares_its_own = |block: &Section| {
        let mut others = program.type_defs.iter();
        others.any(|other| other.name == declared.name && block.span.contains(other.span))
    };
    sections(program, SectionKind::Implement)
        .filter(is_named)
        .find(|block| !block.span.file.is_library() && !declares_its_own(block))
}

/// The type arguments of `ty`, if it is written as the type `definition`.
pub(super) fn arguments_of(program: &Program, mut ty: Ty, definition: TypeDefId) -> Option<&[Ty]> {
    loop {
        match program.types.written_kind(ty) {
            TypeKind::Named { def, arguments } | TypeKind::Synonym { def, arguments, .. }
                if *def == definition =>
            {
                return Some(arguments);
            }
            TypeKind::Synonym { target, .. } => ty = *target,
            _ => return None,
        }
    }
}

/// The type arguments of the first parameter or result of `routine` that has the type.
pub(super) fn mention(program: &Program, routine: RoutineId, of: TypeDefId) -> Option<&[Ty]> {
    let routine = &program[routine];
    let mut variables = routine.parameters.iter().chain(&routine.result);
    variables.find_map(|&variable| arguments_of(program, program[variable].ty, of))
}

/// The routines with a body whose header mentions the type, and that stand where it does.
fn users_of(program: &Program, definition: TypeDefId) -> impl Iterator<Item = RoutineId> {
    let in_library = program[definition].span.file.is_library();
    program.routine_ids().filter(move |&routine| {
        program[routine].span.file.is_library() == in_library
            && program
                .declaration(routine)
                .is_some_and(|decl| decl.body.is_some())
            && mention(program, routine, definition).is_some()
    })
}

/// Whether a type with no `implement` block has a function such as `empty_heap()`, and so is meant
/// to be built by its routines.
pub(super) fn has_constructor(program: &Program, definition: TypeDefId) -> bool {
    let is_constructor = |routine: RoutineId| {
        let routine = &program[routine];
        let name = routine.name.to_lowercase();
        let mut parameters = routine.parameters.iter();
        CONSTRUCTORS.iter().any(|stem| name.contains(stem))
            && parameters.all(|&id| program.mode_of(id) == Mode::Out)
    };
    let changes_one = |routine: RoutineId| {
        let mut parameters = program[routine].parameters.iter();
        !is_constructor(routine) && parameters.any(|&id| program.mode_of(id).writes())
    };
    users_of(program, definition).any(is_constructor)
        && users_of(program, definition).any(changes_one)
}

/// The names of the operations in the type's spec: the user's, or else the library's.
fn specified_names(program: &Program, definition: TypeDefId) -> Vec<String> {
    let owner = &program[definition].name;
    let in_library = program[definition].span.file.is_library();
    let specs = sections(program, SectionKind::Spec).filter(|spec| {
        spec.name.text.eq_ignore_ascii_case(owner) && (!in_library || spec.span.file.is_library())
    });
    let Some(spec) = specs.last() else {
        return Vec::new();
    };
    let mut names: Vec<String> = program
        .routines
        .iter()
        .filter(|routine| spec.span.contains(routine.span))
        .map(|routine| routine.name.to_string())
        .collect();
    names.dedup();
    names
}

/// The routines that make, change and observe the values of a type.
pub fn members(program: &Program, definition: TypeDefId) -> Vec<RoutineId> {
    let owner = &program[definition].name;
    let block = block_of(program, definition);
    let specified = specified_names(program, definition);
    let is_specified = |routine: RoutineId| {
        let name = canonical_name(&program[routine].name, owner);
        let is_implicit = !specified.is_empty() && ["copy", "destroy"].contains(&name.as_str());
        is_implicit
            || specified
                .iter()
                .any(|own| canonical_name(own, owner) == name)
    };
    let is_inside = |routine: RoutineId| {
        let span = program[routine].span;
        block.is_none_or(|block| block.span.contains(span) && !span.file.is_library())
    };
    let candidates: Vec<RoutineId> = users_of(program, definition)
        .filter(|&routine| is_specified(routine) || is_inside(routine))
        .collect();
    // A procedure that another operation calls may need a state that only that one sets up.
    let is_helper = |routine: RoutineId| {
        let calls_it = |&other: &RoutineId| {
            other != routine
                && program[other].uses.contains(&Definition::Routine(routine))
                && (block.is_some() || program[other].result.is_none())
        };
        let takes_a_value = program[routine].parameters.len() > usize::from(block.is_none());
        takes_a_value && program[routine].result.is_none() && candidates.iter().any(calls_it)
    };
    let mut members = candidates.clone();
    members.retain(|&routine| is_specified(routine) || !is_helper(routine));
    members
}

/// The names of the operations that the type's spec has and its implementation lacks.
pub fn missing_operations(program: &Program, definition: TypeDefId) -> Vec<String> {
    let owner = &program[definition].name;
    let plain_name = |routine: RoutineId| canonical_name(&program[routine].name, owner);
    let written: Vec<String> = members(program, definition)
        .into_iter()
        .map(plain_name)
        .collect();
    let mut missing: Vec<String> = match block_of(program, definition) {
        Some(block) => program
            .missing_operations(block)
            .iter()
            .map(|&id| program[id].name.to_string())
            .collect(),
        None => specified_names(program, definition),
    };
    missing.retain(|name| !written.contains(&canonical_name(name, owner)));
    missing
}
