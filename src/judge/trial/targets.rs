//! The things in a file that can be tried.

use crate::check::{Callee, Definition, Program, RoutineId, TypeDefId, TypeDefKind};
use crate::inputs::{implemented_type, members};
use crate::syntax::ast::{RoutineKind, Section, SectionKind};
use crate::text::{FileId, Span};

/// The place of a call given to `-e`.
const FROM_OUTSIDE: Span = Span::new(FileId::ENTRY, 0, 0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Routine(RoutineId),
    /// Holds the name after `implement`.
    Implementation(Span),
}

impl Target {
    pub fn name(self, program: &Program) -> String {
        match self {
            Target::Routine(routine) => program[as_written(program, routine)].name.to_string(),
            Target::Implementation(name) => program.sources.slice(name).to_owned(),
        }
    }

    pub fn routine(self) -> Option<RoutineId> {
        match self {
            Target::Routine(routine) => Some(routine),
            Target::Implementation(_) => None,
        }
    }

    /// The name in the header.
    pub fn span(self, program: &Program) -> Span {
        match self {
            Target::Routine(routine) => program[as_written(program, routine)].span,
            Target::Implementation(name) => name,
        }
    }
}

fn as_written(program: &Program, routine: RoutineId) -> RoutineId {
    super::definitions::wrapped(program, routine).unwrap_or(routine)
}

fn implementations(program: &Program) -> impl Iterator<Item = &Section> {
    let sections = program
        .file(FileId::MAIN)
        .into_iter()
        .flat_map(|file| &file.sections);
    sections.filter(|section| section.kind == SectionKind::Implement)
}

fn operations(program: &Program, block: &Section) -> Vec<RoutineId> {
    let definition = implemented_type(program, block.name.span);
    definition.map_or(Vec::new(), |definition| members(program, definition))
}

/// The user's routines that take inputs or give a result, which tests and `main` do not. Of
/// several attempts in notes, a call means only the last.
fn routines(program: &Program) -> impl Iterator<Item = RoutineId> {
    program.written_routines().filter(move |&id| {
        let routine = &program[id];
        !routine.span.file.is_library()
            && program
                .declaration(id)
                .is_some_and(|decl| decl.body.is_some())
            && (routine.kind == RoutineKind::Function || !routine.parameters.is_empty())
            && program
                .callees_named(&routine.name, FROM_OUTSIDE)
                .contains(&Callee::Routine(id))
    })
}

/// What the main file holds, in order. An implementation stands for its operations and for the
/// routines that only serve them.
pub fn targets(program: &Program) -> Vec<Target> {
    let mut targets = Vec::new();
    let mut covered = Vec::new();
    for block in implementations(program) {
        targets.push(Target::Implementation(block.name.span));
        for operation in operations(program, block) {
            let mut reached = crate::inputs::reachable_routines(program, operation);
            reached.retain(|&routine| {
                routine == operation || block.span.contains(program[routine].span)
            });
            covered.extend(reached);
        }
    }
    let is_own = |id: &RoutineId| program[*id].span.file == FileId::MAIN && !covered.contains(id);
    targets.extend(routines(program).filter(is_own).map(Target::Routine));
    targets.sort_by_key(|target| target.span(program));
    targets
}

/// The routines and the implementations with this name. The main file's hide the others.
pub fn targets_named(program: &Program, name: &str) -> Vec<Target> {
    let blocks = implementations(program).filter(|block| block.name.text == name);
    let named = routines(program).filter(|&routine| program[routine].name == name);
    let mut targets: Vec<Target> = blocks
        .map(|block| Target::Implementation(block.name.span))
        .collect();
    targets.extend(named.map(Target::Routine));
    let is_in_main = |target: &Target| target.span(program).file == FileId::MAIN;
    if targets.iter().any(is_in_main) {
        targets.retain(is_in_main);
    }
    targets
}

/// What a cursor in the main file is in. An operation stands for its whole type.
pub fn target_at(program: &Program, offset: u32) -> Option<Target> {
    let routine = program.routine_at(FileId::MAIN, offset);
    let own = routine
        .map(Target::Routine)
        .filter(|own| targets(program).contains(own));
    let holds_cursor =
        |block: &&Section| match routine.filter(|&id| program.declaration(id).is_some()) {
            Some(routine) if operations(program, block).contains(&routine) => true,
            _ => block.span.touches(offset),
        };
    own.or_else(|| {
        Some(Target::Implementation(
            implementations(program).find(holds_cursor)?.name.span,
        ))
    })
}

/// Whether the target is a tuple that no entry can name, since another type has its name.
pub(super) fn is_hidden(program: &Program, target: Target) -> bool {
    let Target::Implementation(block) = target else {
        return false;
    };
    implemented_type(program, block).is_some_and(|definition| {
        let mut visible = program.visible_globals(FROM_OUTSIDE).into_iter();
        let is_tuple = matches!(program[definition].kind, TypeDefKind::Tuple(_));
        is_tuple && !visible.any(|(_, meant)| meant == Definition::Type(definition))
    })
}

/// The type with this name that the user has defined, by preference in the main file.
pub(super) fn user_type(program: &Program, name: &str) -> Option<TypeDefId> {
    let definitions = (0..program.type_defs.len() as u32).map(TypeDefId);
    let named = definitions.filter(|&id| {
        let definition = &program[id];
        definition.name.eq_ignore_ascii_case(name)
            && !definition.span.file.is_library()
            && !matches!(definition.kind, TypeDefKind::Abstract)
    });
    named.min_by_key(|&id| program[id].span.file != FileId::MAIN)
}

/// The names of the other routines that call `routine`, unless it calls them back.
pub(super) fn callers(program: &Program, routine: RoutineId) -> Vec<String> {
    let span = program[as_written(program, routine)].span;
    let callees = crate::inputs::reachable_routines(program, routine);
    let is_it =
        |used: &Definition| matches!(used, Definition::Routine(id) if program[*id].span == span);
    let calls_it = |&caller: &RoutineId| {
        program[caller].span != span
            && program[caller].span.file == span.file
            && !callees
                .iter()
                .any(|&callee| program[callee].span == program[caller].span)
            && program[caller].uses.iter().any(is_it)
    };
    let callers = routines(program).filter(calls_it);
    callers
        .map(|caller| program[caller].name.to_string())
        .collect()
}
