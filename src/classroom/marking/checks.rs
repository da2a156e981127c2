//! Judges one answer by the search, the tests and its growth, and turns that into points.

use super::headers::Reading;
use super::{Examiner, Task};
use crate::check::RoutineId;
use crate::classroom::work::{View, is_own};
use crate::classroom::{Cause, Finding, Mark, Place};
use crate::diagnostic::{Code, Diagnostic};
use crate::judge::cost::{self, Order, Within};
use crate::text;
use crate::text::Text;

/// An answer, in the main file of its program.
pub struct Answer<'a> {
    pub view: &'a View,
    /// The routine, or the operations of the implementation.
    pub routines: Vec<RoutineId>,
    pub form: Form<'a>,
}

#[derive(Clone, Copy)]
pub enum Form<'a> {
    Routine(&'a Reading),
    /// With the name of the type.
    Implementation(&'a str),
}

pub enum Check {
    Passed,
    Failed(Finding),
    Undecided(Finding),
}

impl Check {
    fn is_passed(&self) -> bool {
        matches!(self, Check::Passed)
    }

    fn is_failed(&self) -> bool {
        matches!(self, Check::Failed(_))
    }
}

impl Examiner<'_> {
    pub(super) fn judge(&self, task: Task, answer: &Answer) -> Option<Mark> {
        if let Some(error) = self.first_error(answer.view, &answer.routines) {
            return Some(Mark::undecided(error));
        }
        let mut mark = match self.forbidden_use(task, answer) {
            Some(finding) => Mark::zero(finding),
            None => self.run_checks(task, answer)?,
        };
        let reference = task.standard.mark.as_ref();
        if !mark.is_right()
            && reference.is_some_and(|mark| mark.points.is_some() && !mark.is_right())
        {
            let message = Text::fixed(
                "the reference does not pass this exercise either",
                "la referencia tampoco pasa este ejercicio",
            );
            mark.points = None;
            mark.findings
                .push(Finding::review(Cause::Reference, message));
        }
        Some(mark)
    }

    fn run_checks(&self, task: Task, answer: &Answer) -> Option<Mark> {
        let exercise = task.exercise;
        let mut notes = Vec::new();
        let mut parts: Vec<Vec<Check>> = Vec::new();
        if task.standard.is_searched {
            parts.push(vec![self.search(task, answer, &mut notes)?]);
        }
        let is_lost = |parts: &[Vec<Check>]| {
            !exercise.partial && parts.iter().flatten().any(Check::is_failed)
        };
        if !exercise.tests.is_empty() && !is_lost(&parts) {
            parts.push(self.run_tests(task, answer)?);
        }
        if let Some(bound) = exercise.growth
            && !is_lost(&parts)
        {
            // Doing nothing is fast, so speed counts only for an answer that is right.
            parts.push(if parts[0].iter().all(Check::is_passed) {
                vec![self.measure(task, answer, bound)?]
            } else {
                Vec::new()
            });
        }
        let mut mark = score(task, parts);
        mark.findings.append(&mut notes);
        Some(mark)
    }

    /// The first error that keeps `routines` from running. A person may well give points to such an
    /// answer, as on paper.
    pub(super) fn first_error(&self, view: &View, routines: &[RoutineId]) -> Option<Finding> {
        let errors = routines
            .iter()
            .flat_map(|&routine| view.program.blocking_errors(routine));
        let error = errors.min_by_key(|error| (!is_own(error.span.file), error.span))?;
        let why = &error.message;
        let message = text!(
            "it has an error, so it could not be run: {why}",
            "tiene un error, así que no se pudo correr: {why}",
            why
        );
        let finding = Finding::review(Cause::Diagnostic(error.code), message);
        Some(finding.at(self.place(view, error.span)))
    }

    pub(super) fn header(&self, answer: &Answer) -> Option<Place> {
        self.place(
            answer.view,
            answer.view.program[*answer.routines.first()?].span,
        )
    }

    /// A run that meets a limit loses its points, and the teacher is told, since the limit is ours.
    pub(super) fn run_time_error(&self, view: &View, error: &Diagnostic) -> Finding {
        let cause = Cause::Diagnostic(error.code);
        let why = &error.message;
        let finding = match error.code {
            Code::StepLimit | Code::StackOverflow => {
                let message = text!("it does not end: {why}", "no termina: {why}", why);
                Finding::review(cause, message)
            }
            Code::MemoryLimit => Finding::review(cause, why.clone()),
            _ => Finding::fault(cause, why.clone()),
        };
        finding.at(self.place(view, error.span))
    }

    fn measure(&self, task: Task, answer: &Answer, bound: Order) -> Option<Check> {
        let program = &answer.view.program;
        let reference = task.reference(answer);
        let growth = cost::grows_within(
            program,
            answer.routines[0],
            Some(&reference),
            bound,
            self.stop,
        );
        if (self.stop)() {
            return None;
        }
        Some(match growth {
            Within::Yes => Check::Passed,
            Within::No { measured, call } => {
                let how = match measured {
                    Some(order) => text!(
                        "its cost grows as {order}, and the exercise allows at most {bound}",
                        "su costo crece como {order}, y el ejercicio pide no más que {bound}"
                    ),
                    None => text!(
                        "its cost grows faster than {bound}, which the exercise asks for",
                        "su costo crece más rápido que {bound}, que es lo que pide el ejercicio"
                    ),
                };
                let message = text!(
                    "{how}; it is slow on inputs like `{call}`",
                    "{how}; es lenta con entradas como `{call}`",
                    how
                );
                Check::Failed(Finding::fault(Cause::Growth, message).at(self.header(answer)))
            }
            Within::Unknown(why) => {
                let message = text!(
                    "it could not be told whether its cost is within {bound}",
                    "no se pudo saber si su costo está dentro de {bound}"
                );
                let finding = Finding::review(Cause::Growth, message).with_detail(why);
                Check::Undecided(finding.at(self.header(answer)))
            }
        })
    }
}

/// Each part has an equal share, which its checks divide equally. A part with none earns nothing.
fn score(task: Task, parts: Vec<Vec<Check>>) -> Mark {
    let exercise = task.exercise;
    let earned = |part: &Vec<Check>| {
        let passed = part.iter().filter(|check| check.is_passed()).count();
        passed as f64 / part.len().max(1) as f64
    };
    let is_lost = !exercise.partial && parts.iter().flatten().any(Check::is_failed);
    let share = if is_lost {
        0.0
    } else {
        parts.iter().map(earned).sum::<f64>() / parts.len() as f64
    };
    let mut mark = Mark {
        points: Some(exercise.points.times(share)),
        findings: Vec::new(),
    };
    for check in parts.into_iter().flatten() {
        match check {
            Check::Failed(finding) => mark.findings.push(finding),
            Check::Undecided(finding) if !is_lost => {
                mark.points = None;
                mark.findings.push(finding);
            }
            Check::Passed | Check::Undecided(_) => {}
        }
    }
    mark
}
