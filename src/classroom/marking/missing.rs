//! An exercise with no answer earns 0, unless something hints that the answer was overlooked.

use super::{Examiner, Task, matching, quoted};
use crate::check::RoutineId;
use crate::classroom::declarations::{self, simplified};
use crate::classroom::{Cause, Finding, Mark, Place, Subject};
use crate::diagnostic::nearest_name;
use crate::text;
use crate::text::{Text, abridge_to};

/// The words that open a routine, in the languages that students fall back on.
const DECLARING_WORDS: [&str; 13] = [
    "fun",
    "proc",
    "func",
    "function",
    "funcion",
    "función",
    "procedure",
    "procedimiento",
    "def",
    "fn",
    "void",
    "int",
    "bool",
];

impl Examiner<'_> {
    pub(super) fn missing(&self, task: Task) -> Mark {
        let name = task.exercise.subject.name();
        let missing = match task.exercise.subject {
            _ if self.has_bare_header(task) => text!(
                "`{name}` is unfinished: its code is missing",
                "`{name}` está sin terminar: falta su código"
            ),
            Subject::Routine(_) => text!("`{name}` is missing", "falta `{name}`"),
            Subject::Implementation(_) => text!(
                "the implementation of `{name}` is missing",
                "falta la implementación de `{name}`"
            ),
        };
        let Some((doubt, place)) = self.doubt(task) else {
            return Mark::zero(Finding::fault(Cause::Missing, missing));
        };
        let message = text!(
            "{missing}, but {doubt}",
            "{missing}, pero {doubt}",
            missing,
            doubt
        );
        Mark::undecided(Finding::review(Cause::Missing, message).at(place))
    }

    fn doubt(&self, task: Task) -> Option<(Text, Option<Place>)> {
        if let Some(unread) = self.submission.unread.first() {
            let file = &unread.name;
            let doubt = text!("it may be in `{file}`", "puede estar en `{file}`");
            return Some((doubt, None));
        }
        if let Some(routine) = self.lookalike(task) {
            let routine = &self.survey.program[routine];
            let other = &routine.name;
            let doubt = text!(
                "`{other}` may be meant for it",
                "`{other}` puede ser su respuesta"
            );
            return Some((doubt, self.place(&self.survey, routine.span)));
        }
        if let Some(place) = self.unread_declaration(task) {
            let doubt = Text::fixed(
                "a line that was not read as code seems to declare it",
                "parece declararla una línea que no se leyó como código",
            );
            return Some((doubt, Some(place)));
        }
        let doubt = Text::fixed(
            "there is code outside every routine",
            "hay código fuera de toda rutina",
        );
        self.work.has_stray_code.then_some((doubt, None))
    }

    /// The routines that answer no exercise, and that nothing calls.
    fn unclaimed(&self) -> Vec<RoutineId> {
        let helpers = matching::helpers(&self.survey);
        let mut routines = matching::written_routines(&self.survey);
        routines.retain(|&routine| {
            let mut candidates = self.candidates.iter().flat_map(|found| found.all());
            !helpers.contains(&routine)
                && matching::is_free(self.marker, &self.survey.program, routine)
                && candidates.all(|candidate| candidate.routine != routine)
        });
        routines
    }

    /// A routine that is likely an attempt at the exercise, though its header does not fit.
    fn lookalike(&self, task: Task) -> Option<RoutineId> {
        let program = &self.survey.program;
        let asked = task.exercise.subject.name();
        let is_near = |written: &str| {
            let mut accepted = task.exercise.also.iter().map(String::as_str).chain([asked]);
            accepted.any(|name| {
                simplified(written).contains(&simplified(name))
                    || nearest_name(written, [name]).is_some()
            })
        };
        self.unclaimed().into_iter().find(|&routine| {
            let declaration = program.declaration(routine);
            is_near(&program[routine].name) || declaration.is_some_and(|found| found.damaged_header)
        })
    }

    /// Whether the answer's header was read, though nothing is written under it.
    fn has_bare_header(&self, task: Task) -> bool {
        let program = &self.survey.program;
        let names = accepted_names(task);
        self.survey.own_files().any(|file| {
            let routines = declarations::routines_of(program, file);
            let routines = routines.map(|routine| &program[routine].name);
            let blocks = declarations::implementations(program, file);
            let mut written = routines.chain(blocks.map(|block| &block.name.text));
            written.any(|name| names.contains(&simplified(name)))
        })
    }

    /// A line that opens the answer, in a comment, in another language or past mending.
    fn unread_declaration(&self, task: Task) -> Option<Place> {
        if self.has_bare_header(task) {
            return None;
        }
        let names = accepted_names(task);
        let opens = |word: &str| match task.exercise.subject {
            Subject::Routine(_) => DECLARING_WORDS.contains(&word),
            Subject::Implementation(_) => word.starts_with("implement"),
        };
        let declares = |line: &str| {
            let words = line.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
            let words: Vec<String> = words
                .filter(|word| !word.is_empty())
                .map(simplified)
                .collect();
            words
                .windows(2)
                .any(|pair| opens(&pair[0]) && names.contains(&pair[1]))
        };
        self.submission.documents.iter().find_map(|document| {
            let (text, line) = document
                .text
                .lines()
                .zip(1..)
                .find(|(line, _)| declares(line))?;
            Some(Place {
                file: document.name.clone(),
                line,
                text: abridge_to(text, Place::LONGEST_TEXT),
            })
        })
    }

    /// Points the teacher to the code that earned nothing, where some exercise has no answer.
    pub(super) fn unclaimed_routines(&self) -> Option<Finding> {
        let program = &self.survey.program;
        let names = quoted(self.unclaimed().into_iter().map(|id| &program[id].name));
        let message = text!(
            "no exercise has the name or the header of {names}",
            "ningún ejercicio tiene el nombre ni el encabezado de {names}"
        );
        (!names.is_empty()).then(|| Finding::review(Cause::Header, message))
    }
}

/// The exercise's names, simplified.
fn accepted_names(task: Task) -> Vec<String> {
    let also = task.exercise.also.iter().map(String::as_str);
    also.chain([task.exercise.subject.name()])
        .map(simplified)
        .collect()
}
