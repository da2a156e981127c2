//! Holds each `[[exercise]]` against the reference and the tests.

use glob::Pattern;
use toml::Spanned;

use super::manifest::{Entry, Manifest, Translated, mistake};
use super::{Exercise, Subject};
use crate::check::{Container, Definition, Program, RoutineId};
use crate::classroom::Points;
use crate::classroom::declarations::{self, reach};
use crate::classroom::reports::FIXED_COLUMNS;
use crate::classroom::work::TESTS;
use crate::diagnostic::render;
use crate::diagnostic::toml_file::TomlError;
use crate::judge::cost::Order;
use crate::judge::{Test, find_tests};
use crate::text;
use crate::text::{FileId, Text};

/// `program` is the reference with the given file and the tests.
pub fn read(manifest: &Manifest, program: &Program) -> Result<Vec<Exercise>, TomlError> {
    if manifest.exercises.is_empty() {
        let message = Text::fixed(
            "the assignment has no `[[exercise]]`",
            "el trabajo no tiene ningún `[[exercise]]`",
        );
        return Err(TomlError { offset: 0, message });
    }
    let mut tests = find_tests(program);
    tests.retain(|test| test.span.file == TESTS);
    let mut exercises: Vec<Exercise> = Vec::new();
    for spanned in &manifest.exercises {
        let entry = spanned.get_ref();
        let subject = subject(spanned, program)?;
        exercises.push(Exercise {
            name: name(entry, &exercises)?,
            points: points(entry)?,
            also: entry.also.clone(),
            tests: chosen_tests(entry, &tests)?,
            growth: growth(entry, &subject)?,
            forbid: entry.forbid.clone(),
            partial: entry.partial.unwrap_or(manifest.partial),
            hints: entry.hints.iter().map(Translated::text).collect(),
            subject,
        });
    }
    for test in &tests {
        if let Some(owner) = sole_subject(test, &exercises, program)
            && manifest.exercises[owner].get_ref().tests.is_none()
        {
            exercises[owner].tests.push(test.name.clone());
        }
    }
    Ok(exercises)
}

fn name(entry: &Entry, earlier: &[Exercise]) -> Result<String, TomlError> {
    let name = entry.name.get_ref().trim();
    let message = if name.is_empty() {
        Text::fixed("the name is empty", "el nombre está vacío")
    } else if FIXED_COLUMNS.contains(&name) {
        text!(
            "`{name}` is the name of another column of the marks",
            "`{name}` es el nombre de otra columna de las notas"
        )
    } else if earlier.iter().any(|exercise| exercise.name == name) {
        text!(
            "there is already an exercise `{name}`",
            "ya hay un ejercicio `{name}`"
        )
    } else {
        return Ok(name.to_owned());
    };
    Err(mistake(&entry.name, message))
}

fn points(entry: &Entry) -> Result<Points, TomlError> {
    let Some(written) = &entry.points else {
        let message = Text::fixed(
            "this exercise has no `points`",
            "a este ejercicio le falta `points`",
        );
        return Err(mistake(&entry.name, message));
    };
    Points::new(*written.get_ref()).ok_or_else(|| {
        let message = Text::fixed(
            "`points` must be a number from 0 to a million",
            "`points` tiene que ser un número de 0 a un millón",
        );
        mistake(written, message)
    })
}

fn subject(entry: &Spanned<Entry>, program: &Program) -> Result<Subject, TomlError> {
    match (&entry.get_ref().routine, &entry.get_ref().implements) {
        (Some(name), None) => {
            let routines = declarations::routines_of(program, FileId::MAIN);
            let names = routines.map(|routine| program[routine].name.as_str());
            let kind = Text::fixed(
                "routine of the reference called",
                "en la referencia la rutina",
            );
            one_of(name, names.collect(), &kind).map(Subject::Routine)
        }
        (None, Some(name)) => {
            let blocks = declarations::implementations(program, FileId::MAIN);
            let mut names: Vec<&str> = blocks.map(|block| block.name.text.as_str()).collect();
            // The library is the model of its own types.
            names.extend(Container::ALL.map(Container::name));
            let kind = Text::fixed(
                "`implement` in the reference for",
                "en la referencia un `implement` de",
            );
            one_of(name, names, &kind).map(Subject::Implementation)
        }
        (None, None) | (Some(_), Some(_)) => {
            let message = Text::fixed(
                "an exercise has either `routine` or `implements`",
                "un ejercicio lleva `routine` o `implements`, uno de los dos",
            );
            Err(mistake(entry, message))
        }
    }
}

fn one_of(name: &Spanned<String>, known: Vec<&str>, kind: &Text) -> Result<String, TomlError> {
    let written = name.get_ref();
    if known.contains(&written.as_str()) {
        return Ok(written.clone());
    }
    let offset = name.span().start;
    Err(TomlError::unknown(offset, written, kind, known.into_iter()))
}

fn growth(entry: &Entry, subject: &Subject) -> Result<Option<Order>, TomlError> {
    let Some(written) = &entry.growth else {
        return Ok(None);
    };
    let order = match subject {
        Subject::Routine(_) => Order::parse(written.get_ref()),
        Subject::Implementation(_) => Err(Text::fixed(
            "`growth` is measured on a `routine`, not on a whole implementation",
            "`growth` se mide sobre una `routine`, no sobre toda una implementación",
        )),
    };
    order.map(Some).map_err(|reason| mistake(written, reason))
}

fn chosen_tests(entry: &Entry, tests: &[Test]) -> Result<Vec<String>, TomlError> {
    let names = || tests.iter().map(|test| test.name.as_str());
    let mut patterns = Vec::new();
    for written in entry.tests.iter().flatten() {
        let pattern = Pattern::new(written.get_ref()).ok();
        let pattern = pattern.filter(|pattern| names().any(|name| pattern.matches(name)));
        patterns.push(pattern.ok_or_else(|| {
            let kind = Text::fixed("test that matches", "un test que coincida con");
            TomlError::unknown(written.span().start, written.get_ref(), &kind, names())
        })?);
    }
    let chosen = names().filter(|name| patterns.iter().any(|pattern| pattern.matches(name)));
    Ok(chosen.map(str::to_owned).collect())
}

/// The exercise that a test belongs to although none names it: the only one that it calls.
fn sole_subject(test: &Test, exercises: &[Exercise], program: &Program) -> Option<usize> {
    if exercises
        .iter()
        .any(|other| other.tests.contains(&test.name))
    {
        return None;
    }
    let called = reach(program, [test.routine], |file| file == TESTS);
    let is_called = |exercise: &Exercise| {
        let answer = declarations::answer_in_reference(program, &exercise.subject);
        answer
            .iter()
            .any(|&part| called.contains(&Definition::Routine(part)))
    };
    let mut owners = (0..exercises.len()).filter(|&position| is_called(&exercises[position]));
    owners.next().filter(|_| owners.next().is_none())
}

/// Refuses tests that would not run on a student's answers, or would run on something else.
pub fn check_tests(exercises: &[Exercise], program: &Program) -> Result<(), Text> {
    let is_asked = |routine: RoutineId| {
        let in_block = program.declaration(routine).and_then(|found| found.section);
        let mut subjects = exercises.iter().map(|exercise| exercise.subject.name());
        in_block.is_some() || subjects.any(|name| program[routine].name == name)
    };
    for facts in program.nodes_of(TESTS) {
        let Some(Definition::Routine(routine)) = facts.definition else {
            continue;
        };
        let name = &program[routine].name;
        let place = render::place(facts.span, &program.sources);
        let home = program[routine].span.file;
        if home == FileId::MAIN && !is_asked(routine) {
            return Err(text!(
                "{place}: only the reference has `{name}`, and no exercise asks for it; \
                 move it to the tests or to `given`",
                "{place}: sólo la referencia tiene `{name}`, y ningún ejercicio la pide; \
                 pasala a los tests o a `given`"
            ));
        }
        let subject = Subject::Routine(name.to_string());
        if home == TESTS && exercises.iter().any(|exercise| exercise.subject == subject) {
            return Err(text!(
                "{place}: the tests declare their own `{name}`, so they would never call a \
                 student's",
                "{place}: los tests declaran su propia `{name}`, así que nunca llamarían a la de \
                 un estudiante"
            ));
        }
    }
    Ok(())
}
