//! Marks one submission: finds the answer to each exercise, and judges it.

mod checks;
mod forbidden;
mod headers;
mod implementations;
mod matching;
mod missing;
mod routines;
mod searching;
mod testing;

use std::sync::Arc;

use self::matching::Candidates;
use super::declarations::{self, reach};
use super::work::{View, Work};
use super::{Assignment, Cause, Exercise, Finding, Mark, Marks, Place, Subject, Submission};
use crate::check::{Definition, Program, RoutineId};
use crate::judge::mutants;
use crate::text;
use crate::text::{FileId, Span, Text, abridge_to};

/// Asked every few milliseconds whether to give up.
pub type Stop<'s> = &'s dyn Fn() -> bool;

/// An assignment, with all that can be worked out once for a whole class.
pub struct Marker {
    pub assignment: Arc<Assignment>,
    standards: Vec<Standard>,
    /// The reference, checked with the tests.
    tested_reference: Arc<Program>,
}

/// The reference's answer to one exercise.
struct Standard {
    program: Arc<Program>,
    /// The routine, or the operations of the implementation.
    routines: Vec<RoutineId>,
    /// Whether it reaches into the reference's own implementation of a library type.
    needs_own_containers: bool,
    /// False where no inputs can be made, so that the tests judge alone.
    is_searched: bool,
    /// The mark of the reference itself; none if the library is the only model.
    mark: Option<Mark>,
}

/// The reference with one token changed.
pub struct Change {
    pub line: u32,
    pub before: String,
    pub after: String,
    pub submission: Submission,
}

/// The marking of one submission.
struct Examiner<'e> {
    marker: &'e Marker,
    submission: &'e Submission,
    work: Work,
    /// The program in which the answers are looked for.
    survey: View,
    /// The routines that may answer each exercise.
    candidates: Vec<Candidates>,
    stop: Stop<'e>,
}

/// One exercise, with its standard.
#[derive(Clone, Copy)]
struct Task<'t> {
    position: usize,
    exercise: &'t Exercise,
    standard: &'t Standard,
}

impl Marker {
    /// Marks the reference, to learn what each exercise can be judged by. `None` if told to stop.
    pub fn new(assignment: Arc<Assignment>, stop: Stop) -> Option<Marker> {
        let as_written = assignment.model.view(0);
        let standards = assignment.exercises.iter();
        let standards = standards.map(|exercise| Standard::new(&as_written, &exercise.subject));
        let mut marker = Marker {
            standards: standards.collect(),
            tested_reference: as_written.with_tests(assignment.tests.clone()).program,
            assignment,
        };
        let reference = &marker.assignment.reference;
        let reference = Submission::of_text(&reference.name, &reference.text);
        for position in 0..marker.standards.len() {
            if marker.standards[position].routines.is_empty() {
                continue;
            }
            let mut mark = marker.mark_exercise(&reference, position, stop)?;
            let has_tests = !marker.assignment.exercises[position].tests.is_empty();
            let mut causes = mark.findings.iter().map(|finding| finding.cause);
            if has_tests && causes.any(|cause| cause == Cause::NotSearched) {
                marker.standards[position].is_searched = false;
                mark = marker.mark_exercise(&reference, position, stop)?;
            }
            marker.standards[position].mark = Some(mark);
        }
        Some(marker)
    }

    /// The reference's own mark in an exercise; none if it leaves that answer to the library.
    pub fn reference_mark(&self, exercise: usize) -> Option<&Mark> {
        self.standards[exercise].mark.as_ref()
    }

    /// Whether answers to an exercise are run beside the reference, and not only tested.
    pub fn searches(&self, exercise: usize) -> bool {
        self.standards[exercise].is_searched
    }

    /// `None` if told to stop.
    pub fn mark(&self, submission: &Submission, stop: Stop) -> Option<Marks> {
        let examiner = Examiner::new(self, submission, stop);
        let exercises = self.tasks().map(|task| examiner.mark(task));
        let exercises: Vec<Mark> = exercises.collect::<Option<_>>()?;
        let remarks = examiner.remarks(&exercises);
        Some(Marks { exercises, remarks })
    }

    /// `None` if told to stop.
    pub fn mark_exercise(
        &self,
        submission: &Submission,
        exercise: usize,
        stop: Stop,
    ) -> Option<Mark> {
        Examiner::new(self, submission, stop).mark(self.tasks().nth(exercise)?)
    }

    /// The one-token changes that still check, in the reference's answer and the helpers that it
    /// calls.
    pub fn changes(&self, exercise: usize) -> Vec<Change> {
        let standard = &self.standards[exercise];
        let program = &standard.program;
        let Some(original) = program.sources.get(FileId::MAIN) else {
            return Vec::new();
        };
        let roots = standard.routines.iter().copied();
        let reached = reach(program, roots, |file| file == FileId::MAIN);
        let routines = declarations::routines_of(program, FileId::MAIN)
            .filter(|&routine| reached.contains(&Definition::Routine(routine)));
        let mut changes = Vec::new();
        for mutant in routines.flat_map(|routine| mutants(program, routine)) {
            let Some(changed) = mutant.program.sources.get(FileId::MAIN) else {
                continue;
            };
            let line = original.lines.line_of(mutant.edit.span.start);
            changes.push(Change {
                line: line + 1,
                before: original.line_text(line).trim().to_owned(),
                after: changed.line_text(line).trim().to_owned(),
                submission: Submission::of_text(&changed.name, &changed.text),
            });
        }
        changes
    }

    fn tasks(&self) -> impl Iterator<Item = Task<'_>> {
        let pairs = self.assignment.exercises.iter().zip(&self.standards);
        pairs
            .enumerate()
            .map(|(position, (exercise, standard))| Task {
                position,
                exercise,
                standard,
            })
    }
}

impl Standard {
    fn new(as_written: &View, subject: &Subject) -> Standard {
        let abstract_view = as_written.with_library_containers(kept_container(subject));
        let routines = declarations::answer_in_reference(&abstract_view.program, subject);
        let is_blocked =
            |&routine: &RoutineId| !abstract_view.program.blocking_errors(routine).is_empty();
        let needs_own_containers = routines.is_empty() || routines.iter().any(is_blocked);
        let view = if needs_own_containers {
            as_written
        } else {
            &abstract_view
        };
        Standard {
            program: Arc::clone(&view.program),
            routines: declarations::answer_in_reference(&view.program, subject),
            needs_own_containers,
            is_searched: true,
            mark: None,
        }
    }
}

fn kept_container(subject: &Subject) -> Option<&str> {
    match subject {
        Subject::Routine(_) => None,
        Subject::Implementation(name) => Some(name),
    }
}

impl<'e> Examiner<'e> {
    fn new(marker: &'e Marker, submission: &'e Submission, stop: Stop<'e>) -> Examiner<'e> {
        let given = marker.assignment.given.clone();
        let work = Work::of_student(&submission.documents, given, marker.assignment.options);
        let survey = work.view(0);
        Examiner {
            candidates: matching::candidates(marker, &survey),
            marker,
            submission,
            work,
            survey,
            stop,
        }
    }

    fn mark(&self, task: Task) -> Option<Mark> {
        match &task.exercise.subject {
            Subject::Routine(_) => self.mark_routine(task),
            Subject::Implementation(name) => self.mark_implementation(task, name),
        }
    }

    /// The program whose main file is `page`.
    fn view_of(&self, page: usize) -> View {
        if page == 0 {
            self.survey.clone()
        } else {
            self.work.view(page)
        }
    }

    fn place(&self, view: &View, span: Span) -> Option<Place> {
        self.work.place(view, span)
    }

    /// The program in which to judge an answer: with the library's containers, unless the answer or
    /// the reference needs the person's own. `runs` tells whether the answer is in working order.
    fn choose_containers(
        &self,
        task: Task,
        as_written: View,
        runs: impl Fn(&View) -> bool,
    ) -> View {
        if task.standard.needs_own_containers && runs(&as_written) {
            return as_written;
        }
        let kept = kept_container(&task.exercise.subject);
        let abstract_view = as_written.with_library_containers(kept);
        if runs(&abstract_view) {
            abstract_view
        } else {
            as_written
        }
    }

    fn remarks(&self, marks: &[Mark]) -> Vec<Finding> {
        let mut remarks = Vec::new();
        for unread in &self.submission.unread {
            let name = &unread.name;
            let reason = &unread.reason;
            let message = text!(
                "`{name}` needs a person to read it: {reason}",
                "`{name}` necesita que lo lea una persona: {reason}",
                reason
            );
            remarks.push(Finding::review(Cause::Unread, message));
        }
        let mut findings = marks.iter().flat_map(|mark| &mark.findings);
        let lacks_answers = findings.any(|finding| finding.cause == Cause::Missing);
        for name in &self.work.without_code {
            let message = text!(
                "no routine or type of ΔΔLang was found in `{name}`",
                "no se encontró ninguna rutina ni tipo de ΔΔLang en `{name}`"
            );
            let remark = if lacks_answers {
                Finding::review
            } else {
                Finding::note
            };
            remarks.push(remark(Cause::Unread, message));
        }
        if lacks_answers {
            remarks.extend(self.unclaimed_routines());
        }
        if self.submission.documents.is_empty() && self.submission.unread.is_empty() {
            let message = Text::fixed(
                "the submission has no files",
                "la entrega no tiene archivos",
            );
            remarks.push(Finding::review(Cause::Unread, message));
        }
        remarks
    }
}

/// The mark of an answer that was handed in several times: the one that all versions agree on.
fn agreed(name: &str, mut versions: Vec<(Option<Place>, Mark)>) -> Mark {
    let count = versions.len();
    let first_points = versions[0].1.points;
    if versions.iter().all(|(_, mark)| mark.points == first_points) {
        return versions.swap_remove(0).1;
    }
    let message = text!(
        "there are {count} versions of `{name}`, and they do not earn the same mark",
        "hay {count} versiones de `{name}`, y no sacan la misma nota"
    );
    let mut undecided = Mark::undecided(Finding::review(Cause::Ambiguous, message));
    for (place, mark) in versions {
        if mark.is_right() {
            let message = Text::fixed("this version passes", "esta versión pasa");
            undecided
                .findings
                .push(Finding::note(Cause::Ambiguous, message).at(place));
        }
        undecided.findings.extend(mark.findings);
    }
    undecided
}

/// Names for a message, each as code.
fn quoted(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names = names.into_iter().map(|name| format!("`{}`", name.as_ref()));
    abridge_to(&names.collect::<Vec<_>>().join(", "), Place::LONGEST_TEXT)
}
