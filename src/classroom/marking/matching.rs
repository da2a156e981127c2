//! Finds the routines that may be a student's answer to each exercise.

use rustc_hash::FxHashSet;

use super::headers::{Headers, Reading};
use super::{Marker, Task};
use crate::check::{Definition, Program, Routine, RoutineId};
use crate::classroom::declarations::{self, simplified};
use crate::classroom::work::View;
use crate::classroom::{Exercise, Subject};
use crate::syntax::ast::StmtKind;
use crate::text::FileId;

#[derive(Clone, Debug)]
pub struct Candidate {
    /// The routine in the survey.
    pub routine: RoutineId,
    /// Empty if the header does not fit.
    pub readings: Vec<Reading>,
    /// Whether another of the student's routines calls it.
    pub is_helper: bool,
}

#[derive(Default)]
pub struct Candidates {
    /// The versions of the routine with an accepted name and a header that fits.
    pub named: Vec<Candidate>,
    /// The routines with an accepted name and another header.
    pub misfits: Vec<Candidate>,
    /// If none is named, the routines whose header fits and that no exercise names.
    pub unnamed: Vec<Candidate>,
}

impl Candidates {
    pub fn all(&self) -> impl Iterator<Item = &Candidate> {
        self.named.iter().chain(&self.misfits).chain(&self.unnamed)
    }
}

pub fn candidates(marker: &Marker, survey: &View) -> Vec<Candidates> {
    let program = &survey.program;
    let routines = written_routines(survey);
    let helpers = helpers(survey);
    let mut all = Vec::new();
    for task in marker.tasks() {
        let mut found = Candidates::default();
        if let Subject::Routine(_) = task.exercise.subject {
            let candidate = |&routine: &RoutineId| Candidate {
                routine,
                readings: readings(task, program, routine),
                is_helper: helpers.contains(&routine),
            };
            let rank = |routine: RoutineId| name_rank(task.exercise, program, routine);
            let named = routines.iter().filter(|&&routine| rank(routine).is_some());
            (found.misfits, found.named) = named
                .map(candidate)
                .partition(|one| one.readings.is_empty());
            let best = found
                .named
                .iter()
                .map(|one| rank(one.routine))
                .min()
                .flatten();
            found.named.retain(|one| rank(one.routine) == best);
            if found.named.is_empty() {
                let free = routines
                    .iter()
                    .filter(|&&routine| is_free(marker, program, routine));
                let fitting = free.map(candidate).filter(|one| !one.readings.is_empty());
                found.unnamed = without_helpers(fitting.collect());
            }
        }
        all.push(found);
    }
    all
}

/// The student's routines, but for the headers that were left with no body.
pub fn written_routines(survey: &View) -> Vec<RoutineId> {
    let program = &survey.program;
    let files = survey.own_files();
    let routines = files.flat_map(|file| declarations::routines_of(program, file));
    let mut routines: Vec<RoutineId> = routines.filter(|&id| is_written(program, id)).collect();
    routines.sort_by_key(|&routine| program[routine].span);
    routines
}

pub fn is_written(program: &Program, routine: RoutineId) -> bool {
    let bodies = program.bodies(routine);
    let mut statements = bodies.iter().flat_map(|body| &body.statements);
    statements.any(|statement| match &statement.kind {
        StmtKind::Return(Some(value)) => !program.is_unfinished(value),
        kind => !matches!(kind, StmtKind::Unfinished),
    })
}

/// The routines that another of the student's routines calls.
pub fn helpers(survey: &View) -> FxHashSet<RoutineId> {
    let program = &survey.program;
    let mut helpers = FxHashSet::default();
    for caller in written_routines(survey) {
        for &used in &program[caller].uses {
            if let Definition::Routine(callee) = used
                && program[callee].name != program[caller].name
            {
                helpers.insert(callee);
            }
        }
    }
    helpers
}

fn readings(task: Task, student: &Program, written: RoutineId) -> Vec<Reading> {
    let Some(&asked) = task.standard.routines.first() else {
        return Vec::new();
    };
    let headers = Headers {
        reference: &task.standard.program,
        asked,
        student,
        written,
    };
    headers.readings()
}

/// How well the name of `routine` suits an exercise; lower is better.
fn name_rank(exercise: &Exercise, program: &Program, routine: RoutineId) -> Option<u8> {
    let name = program[routine].name.as_str();
    let Subject::Routine(asked) = &exercise.subject else {
        return None;
    };
    let mut accepted = exercise.also.iter().chain([asked]);
    if name == asked {
        Some(0)
    } else if exercise.also.iter().any(|other| other == name) {
        Some(1)
    } else {
        let is_alike = accepted.any(|other| simplified(other) == simplified(name));
        is_alike.then_some(2)
    }
}

/// Whether an exercise, or a helper of the reference, has the name of `routine`.
pub fn is_named(marker: &Marker, program: &Program, routine: RoutineId) -> bool {
    let mut exercises = marker.assignment.exercises.iter();
    let reference = &marker.tested_reference;
    let mut of_reference = declarations::routines_of(reference, FileId::MAIN);
    exercises.any(|exercise| name_rank(exercise, program, routine).is_some())
        || of_reference.any(|other| reference[other].name == program[routine].name)
}

/// Whether nothing accounts for a routine: neither its name, nor its being an operation of a type.
pub fn is_free(marker: &Marker, program: &Program, routine: RoutineId) -> bool {
    let Routine { name, span, .. } = &program[routine];
    let blocks = declarations::implementations(program, span.file);
    let mut blocks = blocks.filter(|block| block.span.contains(*span));
    let is_operation = blocks.any(|block| {
        let spec = declarations::spec_of(program, &block.name.text);
        spec.is_none_or(|spec| declarations::is_operation(program, spec, name))
    });
    !is_operation && !is_named(marker, program, routine)
}

/// Helpers are considered only where nothing else fits.
fn without_helpers(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    if candidates.iter().any(|candidate| !candidate.is_helper) {
        candidates.retain(|candidate| !candidate.is_helper);
    }
    candidates
}
