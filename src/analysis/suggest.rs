//! A plausible call of the routine under the cursor, for a file with no main body.

use super::data::as_called;
use super::samples::Samples;
use super::{Analysis, Input};
use crate::check::{Program, RoutineId, TypeKind};
use crate::text::{FileId, SourceFile, Span};

impl Analysis {
    /// A call of the routine under the cursor or, failing that, of the nearest one.
    pub fn suggested_call(&self, offset: u32) -> Option<String> {
        let program = self.program()?;
        let routine = nearest_routine(program, offset)?;
        if program.is_definition(routine) {
            return Some(call_of_definition(program, as_called(program, routine)));
        }
        let routine = &program[routine];
        let arguments = Samples::new(program).arguments(&routine.parameters);
        Some(format!("{}({})", routine.name, arguments.join(", ")))
    }

    /// The program that a call made from the cursor belongs to. In notes it ends before the next
    /// attempt at the cursor's routine, which the call would otherwise mean.
    pub fn input_for_call(&self, offset: u32) -> Input {
        let mut input = self.input.clone();
        if let Some(program) = self.program()
            && let Some(fence) = next_attempt(program, offset)
        {
            let main = &self.input.main;
            input.main = SourceFile::new(main.id, &main.name, &main.text[..fence.start as usize]);
        }
        input
    }
}

/// `var d := [5, 2, 8, 1, 9]; print(change(3, 3))`
fn call_of_definition(program: &Program, definition: RoutineId) -> String {
    /// An integer is most often an index, and this one lies within every sample array.
    const SMALL: &str = "3";
    let routine = &program[definition];
    let samples = Samples::new(program).arguments(&routine.parameters);
    let constants = program.constants.iter();
    let constants: Vec<&str> = constants.map(|constant| constant.name.as_str()).collect();
    let mut arguments = Vec::new();
    let mut declarations = String::new();
    for (position, (&id, sample)) in routine.parameters.iter().zip(&samples).enumerate() {
        let name = program[id].written_name();
        let ty = program[id].ty;
        let value = if program.types.is_integer(ty) {
            SMALL
        } else {
            sample
        };
        if position < program.arity(definition) {
            arguments.push(value);
        } else if constants.contains(&name) {
            continue;
        } else if matches!(program.types.kind(ty), TypeKind::Named { .. }) {
            declarations += &format!("var {name}: {} := {value}; ", program.display(ty));
        } else {
            declarations += &format!("var {name} := {value}; ");
        }
    }
    let call = format!("{}({})", routine.name, arguments.join(", "));
    if declarations.is_empty() {
        call
    } else {
        format!("{declarations}print({call})")
    }
}

fn nearest_routine(program: &Program, offset: u32) -> Option<RoutineId> {
    let mut distances = Vec::new();
    for id in program.written_routines() {
        if let Some(decl) = program.declaration(id)
            && decl.span.file == FileId::MAIN
            && decl.body.is_some()
        {
            let nearest = offset.clamp(decl.span.start, decl.span.end);
            distances.push((offset.abs_diff(nearest), id));
        }
    }
    distances.into_iter().min().map(|(_, routine)| routine)
}

/// The first later fence that defines the routine under the cursor again.
fn next_attempt(program: &Program, offset: u32) -> Option<Span> {
    let routine = &program[nearest_routine(program, offset)?];
    let namesakes: Vec<Span> = program
        .routines
        .iter()
        .filter(|other| other.name == routine.name)
        .map(|other| other.span)
        .collect();
    let fences = &program.file(FileId::MAIN)?.fences;
    let mut later = fences
        .iter()
        .copied()
        .filter(|fence| fence.start > routine.span.start);
    later.find(|fence| namesakes.iter().any(|&name| fence.contains(name)))
}
