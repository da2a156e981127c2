//! Questions about the declarations of a checked program.

use rustc_hash::FxHashSet;

use super::Subject;
use crate::check::{Definition, Program, RoutineId, RoutineSyntax};
use crate::inputs::canonical_name;
use crate::syntax::ast::{Name, Section, SectionKind};
use crate::text::{FileId, Span};

/// The routines with a body that `file` declares, in order.
pub fn routines_of(program: &Program, file: FileId) -> impl Iterator<Item = RoutineId> {
    program.routine_ids().filter(move |&routine| {
        matches!(program[routine].syntax, RoutineSyntax::Declared(home, _) if home == file)
            && !program.bodies(routine).is_empty()
    })
}

pub fn implementations(program: &Program, file: FileId) -> impl Iterator<Item = &Section> {
    let blocks = program
        .file(file)
        .into_iter()
        .flat_map(|file| &file.sections);
    blocks.filter(|block| block.kind == SectionKind::Implement)
}

pub fn implementation_of<'p>(
    program: &'p Program,
    file: FileId,
    name: &str,
) -> Option<&'p Section> {
    implementations(program, file).find(|block| block.name.text.eq_ignore_ascii_case(name))
}

/// The spec of the type `name`: the user's, else the library's.
pub fn spec_of<'p>(program: &'p Program, name: &str) -> Option<&'p Section> {
    let mut blocks = program.files.iter().flat_map(|file| &file.sections);
    blocks.rfind(|block| {
        block.kind == SectionKind::Spec && block.name.text.eq_ignore_ascii_case(name)
    })
}

/// The routines that are written inside `block`.
pub fn members(program: &Program, block: &Section) -> Vec<RoutineId> {
    let is_member = |&routine: &RoutineId| {
        matches!(program[routine].syntax, RoutineSyntax::Declared(..))
            && block.span.contains(program[routine].span)
    };
    program.routine_ids().filter(is_member).collect()
}

/// Whether `routine` is the name of an operation in `spec`.
pub fn is_operation(program: &Program, spec: &Section, routine: &str) -> bool {
    let owner = &spec.name.text;
    let written = canonical_name(routine, owner);
    let mut operations = members(program, spec).into_iter();
    operations.any(|operation| canonical_name(&program[operation].name, owner) == written)
}

/// A type with its parameters: `Pair of (A, B)`.
pub fn applied(name: &str, parameters: &[Name]) -> String {
    let parameters: Vec<&str> = parameters.iter().map(|name| name.text.as_str()).collect();
    match parameters[..] {
        [] => name.to_owned(),
        [only] => format!("{name} of {only}"),
        _ => format!("{name} of ({})", parameters.join(", ")),
    }
}

/// A name without what tells `insertionSort` from `insertion_sort`.
pub fn simplified(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

/// The routine that the reference gives for `subject`, or the operations of its implementation.
pub fn answer_in_reference(reference: &Program, subject: &Subject) -> Vec<RoutineId> {
    match subject {
        Subject::Routine(name) => {
            let named =
                routines_of(reference, FileId::MAIN).filter(|&id| reference[id].name == *name);
            let in_block = |id| reference.declaration(id).and_then(|found| found.section);
            named
                .min_by_key(|&id| in_block(id).is_some())
                .into_iter()
                .collect()
        }
        Subject::Implementation(name) => {
            let block = implementation_of(reference, FileId::MAIN, name);
            let mut routines = block.map_or(Vec::new(), |block| members(reference, block));
            if let Some(spec) = spec_of(reference, name) {
                routines.retain(|&routine| is_operation(reference, spec, &reference[routine].name));
            }
            routines
        }
    }
}

/// The whole text of a routine, a type or a constant.
pub fn span_of(program: &Program, definition: Definition) -> Option<Span> {
    match definition {
        Definition::Routine(routine) => Some(program.declaration(routine)?.span),
        Definition::Type(ty) => Some(program[ty].declaration),
        Definition::Constant(constant) => Some(program[constant].declaration),
        _ => None,
    }
}

impl From<RoutineId> for Definition {
    fn from(routine: RoutineId) -> Definition {
        Definition::Routine(routine)
    }
}

/// The `roots` and all that they use, directly or through declarations in the files to `enter`.
pub fn reach(
    program: &Program,
    roots: impl IntoIterator<Item = impl Into<Definition>>,
    enter: impl Fn(FileId) -> bool,
) -> FxHashSet<Definition> {
    let mut pending: Vec<Definition> = roots.into_iter().map(Into::into).collect();
    let mut reached: FxHashSet<Definition> = pending.iter().copied().collect();
    while let Some(definition) = pending.pop() {
        let (name, uses) = match definition {
            Definition::Routine(id) => (program[id].span, &program[id].uses),
            Definition::Type(id) => (program[id].span, &program[id].uses),
            Definition::Constant(id) => (program[id].span, &program[id].uses),
            _ => continue,
        };
        if enter(name.file) {
            pending.extend(uses.iter().filter(|&&used| reached.insert(used)));
        }
    }
    reached
}
