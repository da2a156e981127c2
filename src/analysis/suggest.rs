//! A plausible call of the routine under the cursor, for a file with no main body.

use super::data::as_called;
use super::{Analysis, Input};
use crate::check::{Definition, Program, RoutineId};
use crate::inputs;
use crate::text::{FileId, SourceFile, Span};

impl Analysis {
    /// A call of the routine under the cursor or, failing that, of the nearest one.
    pub fn suggested_call(&self, offset: u32) -> Option<String> {
        let program = self.program()?;
        let routine = nearest_routine(program, offset)?;
        Some(inputs::suggested_call(program, as_called(program, routine)))
    }

    /// The main body, on one line, if it is short and calls the routine under the cursor: it has
    /// the user's own data. Otherwise a call that is made up.
    pub fn call_to_tabulate(&self, offset: u32) -> Option<String> {
        let program = self.program()?;
        let own = main_body_calling(program, nearest_routine(program, offset)?);
        own.or_else(|| self.suggested_call(offset))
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

fn main_body_calling(program: &Program, routine: RoutineId) -> Option<String> {
    const LONGEST: usize = 500;
    let is_routine = |used: &Definition| match *used {
        Definition::Routine(id) => program.as_written(id) == routine,
        _ => false,
    };
    let body = &program.file(FileId::MAIN)?.body;
    let statements = body.statements.iter();
    let texts: Vec<&str> = statements
        .map(|each| program.sources.slice(each.span))
        .collect();
    let text = texts.join("; ");
    let is_short = (1..=LONGEST).contains(&text.len()) && !text.contains('\n');
    (is_short && program[program.start?].uses.iter().any(is_routine)).then_some(text)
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
