//! Marks an exercise that asks for a routine.

use super::checks::{Answer, Form};
use super::headers::Reading;
use super::matching::{self, Candidate};
use super::{Examiner, Task, agreed, quoted};
use crate::check::RoutineId;
use crate::classroom::declarations;
use crate::classroom::work::View;
use crate::classroom::{Cause, Finding, Mark, Place, Points, Weight};
use crate::text;
use crate::text::{FileId, Span};

impl Examiner<'_> {
    pub(super) fn mark_routine(&self, task: Task) -> Option<Mark> {
        let candidates = &self.candidates[task.position];
        if !candidates.named.is_empty() {
            return self.mark_versions(task, &candidates.named);
        }
        let guessed = self.mark_unnamed(task)?;
        Some(match (guessed, candidates.misfits.first()) {
            (Some(mark), _) if mark.is_right() => mark,
            (_, Some(misfit)) => self.misfit(task, misfit.routine),
            (Some(mark), None) => mark,
            (None, None) => self.missing(task),
        })
    }

    fn name_of(&self, routine: RoutineId) -> &str {
        &self.survey.program[routine].name
    }

    fn header_of(&self, routine: RoutineId) -> Option<Place> {
        self.place(&self.survey, self.survey.program[routine].span)
    }

    fn mark_versions(&self, task: Task, versions: &[Candidate]) -> Option<Mark> {
        let mut marks = Vec::new();
        for version in versions {
            let mark = self.mark_candidate(task, version)?;
            marks.push((self.header_of(version.routine), mark));
        }
        Some(agreed(self.name_of(versions[0].routine), marks))
    }

    /// Marks by the header alone. The inner option is empty if no routine can be the answer.
    fn mark_unnamed(&self, task: Task) -> Option<Option<Mark>> {
        let unnamed = &self.candidates[task.position].unnamed;
        let mut names: Vec<&str> = unnamed
            .iter()
            .map(|one| self.name_of(one.routine))
            .collect();
        names.sort_unstable();
        names.dedup();
        let mut marks = Vec::new();
        for &name in &names {
            let mut versions = unnamed.clone();
            versions.retain(|version| self.name_of(version.routine) == name);
            marks.push((name, self.mark_versions(task, &versions)?));
        }
        let any_is_right = marks.iter().any(|(_, mark)| mark.is_right());
        let only_helpers = unnamed.iter().all(|candidate| candidate.is_helper);
        // The real answer may be in a photo, and then a routine that fails is not it.
        if !any_is_right && (only_helpers || !self.submission.unread.is_empty()) {
            return Some(None);
        }
        let earns_nothing = marks
            .iter()
            .all(|(_, mark)| mark.points == Some(Points::ZERO));
        Some(match (marks.len(), self.is_contested(task)) {
            (1, false) => marks.pop().map(|(_, mark)| guessed(task, mark)),
            (1, true) if earns_nothing => None,
            _ => Some(ambiguous(task, &marks)),
        })
    }

    /// Whether a routine that fits this exercise also fits another that has no answer by name.
    fn is_contested(&self, task: Task) -> bool {
        let own = &self.candidates[task.position].unnamed;
        let others = self.marker.tasks();
        let others = others.filter(|other| other.exercise.subject != task.exercise.subject);
        let mut rivals = others.flat_map(|other| &self.candidates[other.position].unnamed);
        rivals.any(|rival| own.iter().any(|one| one.routine == rival.routine))
    }

    fn mark_candidate(&self, task: Task, candidate: &Candidate) -> Option<Mark> {
        let offset = self.survey.program[candidate.routine].span.start;
        let runs = |view: &View| {
            let routine = view.routine_at(offset);
            routine.is_some_and(|routine| view.program.blocking_errors(routine).is_empty())
        };
        let view = self.choose_containers(task, self.isolate(task, candidate)?, runs);
        let Some(routine) = view.routine_at(offset) else {
            return Some(self.misfit(task, candidate.routine));
        };
        let mut first = None;
        for reading in &candidate.readings {
            let answer = Answer {
                view: &view,
                routines: vec![routine],
                form: Form::Routine(reading),
            };
            let mut mark = self.judge(task, &answer)?;
            let is_right = mark.is_right();
            if is_right && !reading.is_evident {
                mark.points = None;
            }
            let note = self.matched(task, candidate, reading, mark.points.is_none() && is_right);
            mark.findings.splice(0..0, note);
            if is_right {
                return Some(mark);
            }
            first.get_or_insert(mark);
        }
        first
    }

    /// The program whose main file has `candidate`, and no other version of it.
    fn isolate(&self, task: Task, candidate: &Candidate) -> Option<View> {
        let program = &self.survey.program;
        let chosen = &program[candidate.routine];
        let is_version = |routine: RoutineId| {
            let mut versions = self.candidates[task.position].all();
            let is_stub = !matching::is_written(program, routine);
            is_stub || versions.any(|other| other.routine == routine && !other.readings.is_empty())
        };
        let others = declarations::routines_of(program, chosen.span.file)
            .filter(|&other| other != candidate.routine && program[other].name == chosen.name)
            .filter(|&other| is_version(other))
            .filter_map(|other| program.declaration(other));
        let spans: Vec<Span> = others
            .map(|other| Span::of(FileId::MAIN, other.span.range()))
            .collect();
        let page = self.survey.page_of(chosen.span.file)?;
        Some(self.view_of(page).without(&spans))
    }

    /// Says how a routine that is not written as asked was taken for the answer.
    fn matched(
        &self,
        task: Task,
        candidate: &Candidate,
        reading: &Reading,
        is_guess: bool,
    ) -> Option<Finding> {
        let program = &self.survey.program;
        let written = &program[candidate.routine];
        let name = &written.name;
        let asked = task.exercise.subject.name();
        let parameters = reading
            .order
            .iter()
            .map(|&at| program[written.parameters[at]].name.as_str());
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        let message = if is_guess {
            text!(
                "`{name}` passes only if its parameters are taken in the order `{parameters}`, \
                 and its header allows other orders",
                "`{name}` pasa sólo si sus parámetros se toman en el orden `{parameters}`, \
                 y su encabezado admite otros órdenes"
            )
        } else if !reading.is_as_asked() && name == asked {
            text!(
                "`{name}` was matched with its parameters in another order: `{parameters}`",
                "`{name}` se tomó con sus parámetros en otro orden: `{parameters}`"
            )
        } else if !reading.is_as_asked() {
            text!(
                "`{name}` was matched to `{asked}` with its parameters in another order: \
                 `{parameters}`",
                "`{name}` se tomó como `{asked}` con sus parámetros en otro orden: `{parameters}`"
            )
        } else if name != asked {
            text!(
                "`{name}` was matched to `{asked}`",
                "`{name}` se tomó como `{asked}`"
            )
        } else {
            return None;
        };
        let finding = if is_guess {
            Finding::review(Cause::Ambiguous, message)
        } else {
            Finding::note(Cause::Matched, message)
        };
        Some(finding.at(self.header_of(candidate.routine)))
    }

    fn misfit(&self, task: Task, routine: RoutineId) -> Mark {
        if let Some(error) = self.first_error(&self.survey, &[routine]) {
            return Mark::undecided(error);
        }
        let name = self.name_of(routine);
        let message = text!(
            "the header of `{name}` is not the one asked for, so it could not be tried",
            "el encabezado de `{name}` no es el pedido, así que no se pudo probar"
        );
        let mut finding = Finding::review(Cause::Header, message).at(self.header_of(routine));
        if let Some(&asked) = task.standard.routines.first() {
            let header = task.standard.program.signature(asked);
            finding = finding.with_detail(text!("asked for: `{header}`", "se pidió: `{header}`"));
        }
        Mark::undecided(finding)
    }
}

/// The mark of a routine that only its header ties to the exercise. One that is not right may be no
/// attempt at all, and would then earn its share by luck.
fn guessed(task: Task, mut mark: Mark) -> Mark {
    if mark.is_right() {
        return mark;
    }
    let asked = task.exercise.subject.name();
    let message = text!(
        "`{asked}` is missing, so the only routine with its header was tried",
        "falta `{asked}`, así que se probó la única rutina con su encabezado"
    );
    let mut finding = Finding::note(Cause::Missing, message);
    if mark.points > Some(Points::ZERO) {
        mark.points = None;
        finding.weight = Weight::Review;
    }
    mark.findings.insert(0, finding);
    mark
}

/// `marks` has the name of each routine that could be the answer, and the mark that it would earn.
fn ambiguous(task: Task, marks: &[(&str, Mark)]) -> Mark {
    let asked = task.exercise.subject.name();
    let names = quoted(marks.iter().map(|(name, _)| name));
    let message = text!(
        "there is no `{asked}`, and the headers do not settle which routine answers it: {names}",
        "no hay ninguna `{asked}`, y los encabezados no dejan claro qué rutina la responde: {names}"
    );
    let mut undecided = Mark::undecided(Finding::review(Cause::Ambiguous, message));
    for (name, _) in marks.iter().filter(|(_, mark)| mark.is_right()) {
        let message = text!("`{name}` would pass", "`{name}` pasaría");
        undecided
            .findings
            .push(Finding::note(Cause::Ambiguous, message));
    }
    undecided
}
