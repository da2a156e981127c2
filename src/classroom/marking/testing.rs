//! Runs the teacher's tests on an answer. They call the student's routines for what the exercises
//! ask, under whatever names those have, and nothing else of the student's.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::checks::{Answer, Check, Form};
use super::headers::Reading;
use super::{Examiner, Task};
use crate::check::{Definition, Program};
use crate::classroom::declarations::{self, reach};
use crate::classroom::work::{TESTS, View, is_own};
use crate::classroom::{Cause, Finding};
use crate::diagnostic::{Code, Diagnostic, render};
use crate::judge::{TEST_LIMITS, Test, Verdict, find_tests, run_test_within};
use crate::syntax;
use crate::syntax::ast::{Call, ExprKind, File, StmtKind};
use crate::text;
use crate::text::{Edit, FileId, SourceFile, Span, Text};

/// A call in the tests, and how to write it for one student.
struct Redirection<'r> {
    call: &'r Call,
    name: &'r str,
    reading: &'r Reading,
}

impl Examiner<'_> {
    pub(super) fn run_tests(&self, task: Task, answer: &Answer) -> Option<Vec<Check>> {
        let Some(tests) = &self.marker.assignment.tests else {
            return Some(Vec::new());
        };
        if task.exercise.tests.is_empty() {
            return Some(Vec::new());
        }
        let view = self.without_impostors(answer);
        let view = view.with_tests(Some(self.redirected(task, answer, tests)));
        let found = find_tests(&view.program);
        let mut checks = Vec::new();
        for test in found
            .iter()
            .filter(|test| task.exercise.tests.contains(&test.name))
        {
            let result = run_test_within(&view.program, test, TEST_LIMITS, self.stop)?;
            checks.push(match (result.verdict, result.diagnostics.first()) {
                _ if !self.calls_answer(task, answer, &view.program, test) => {
                    Check::Undecided(cannot_run(test))
                }
                (Verdict::Passed, _) | (_, None) => Check::Passed,
                (Verdict::Failed, Some(error)) if !is_inconclusive(error) => {
                    Check::Failed(self.failed_test(&view, test, error))
                }
                (Verdict::Failed | Verdict::Blocked, Some(error)) => {
                    Check::Undecided(cannot_run(test).with_detail(located(&view, error)))
                }
            });
        }
        Some(checks)
    }

    fn failed_test(&self, view: &View, test: &Test, error: &Diagnostic) -> Finding {
        let name = &test.name;
        if !is_own(error.span.file) {
            let message = text!("the test `{name}` fails", "falla el test `{name}`");
            return Finding::fault(Cause::Test, message).with_detail(located(view, error));
        }
        let mut finding = self.run_time_error(view, error);
        let why = finding.message;
        finding.message = text!(
            "the test `{name}` fails: {why}",
            "falla el test `{name}`: {why}",
            why
        );
        finding
    }

    /// Whether a test that calls the reference's answer calls the student's too. A call that does
    /// not fit the student's header may fall to a routine of the library.
    fn calls_answer(&self, task: Task, answer: &Answer, program: &Program, test: &Test) -> bool {
        let reference = &self.marker.tested_reference;
        let asked = declarations::answer_in_reference(reference, &task.exercise.subject);
        let asked: Vec<&str> = asked
            .iter()
            .map(|&id| reference[id].name.as_str())
            .collect();
        let written = answer.routines.iter();
        let written: Vec<&str> = written
            .map(|&id| answer.view.program[id].name.as_str())
            .collect();
        let should_call = asked.is_empty() || calls_any(reference, &test.name, &asked);
        !should_call || calls_any(program, &test.name, &written)
    }

    /// Renames the student's routines that are named like one that the tests take from the library
    /// or the given file. A wrong `is_sorted` of the student's must not judge their sort.
    fn without_impostors(&self, answer: &Answer) -> View {
        let reference = &self.marker.tested_reference;
        let mut borrowed = FxHashSet::default();
        let mut asked = FxHashSet::default();
        for facts in reference.nodes_of(TESTS) {
            let Some(found @ (Definition::Routine(_) | Definition::Builtin(_))) = facts.definition
            else {
                continue;
            };
            let name = reference.sources.slice(facts.span);
            match reference.definition_span(found).map(|span| span.file) {
                Some(FileId::MAIN) => asked.insert(name),
                _ => borrowed.insert(name),
            };
        }
        let program = &answer.view.program;
        let mut edits = Vec::new();
        for facts in answer
            .view
            .own_files()
            .flat_map(|file| program.nodes_of(file))
        {
            if let Some(Definition::Routine(routine)) = facts.definition
                && is_own(program[routine].span.file)
                && !answer.routines.contains(&routine)
                && borrowed.contains(program[routine].name.as_str())
                && !asked.contains(program[routine].name.as_str())
            {
                edits.push(Edit::replace(
                    facts.span,
                    format!("{}'", program[routine].name),
                ));
            }
        }
        answer.view.edited(&edits)
    }

    /// The tests, with the names and the order of parameters that this student uses.
    fn redirected(&self, task: Task, answer: &Answer, tests: &Arc<File>) -> Arc<File> {
        let reference = &self.marker.tested_reference;
        let calls = calls_in(tests);
        let mut redirections = Vec::new();
        for other in self.marker.tasks() {
            let Some((name, reading)) = self.answer_to(other, task, answer) else {
                continue;
            };
            if name == other.exercise.subject.name() && reading.is_as_asked() {
                continue;
            }
            let asked = declarations::answer_in_reference(reference, &other.exercise.subject);
            let asked = asked.first().map(|&routine| reference[routine].span);
            for &call in &calls {
                let callee = reference.node(call.callee.id).definition;
                if callee.and_then(|callee| reference.definition_span(callee)) == asked {
                    redirections.push(Redirection {
                        call,
                        name,
                        reading,
                    });
                }
            }
        }
        if redirections.is_empty() {
            return Arc::clone(tests);
        }
        redirections.sort_by_key(|redirection| redirection.call.callee.span);
        let source = &tests.source;
        let text = rewrite(source, Span::of(TESTS, 0..source.text.len()), &redirections);
        Arc::new(syntax::parse(SourceFile::new(TESTS, &source.name, text)))
    }

    /// The routine that stands for the exercise `other` while `answer` is judged for `task`.
    fn answer_to<'a>(
        &'a self,
        other: Task,
        task: Task,
        answer: &'a Answer,
    ) -> Option<(&'a str, &'a Reading)> {
        if let Form::Routine(reading) = answer.form
            && other.exercise.subject == task.exercise.subject
        {
            return Some((&answer.view.program[answer.routines[0]].name, reading));
        }
        let candidates = &self.candidates[other.position];
        let candidate = match &candidates.unnamed[..] {
            [only] if !only.is_helper => only,
            _ => candidates.named.first()?,
        };
        Some((
            &self.survey.program[candidate.routine].name,
            candidate.readings.first()?,
        ))
    }
}

/// Whether a run stopped for a reason that does not show the answer to be wrong.
pub fn is_inconclusive(error: &Diagnostic) -> bool {
    matches!(error.code, Code::NotImplemented | Code::BoundMismatch)
}

fn cannot_run(test: &Test) -> Finding {
    let name = &test.name;
    let message = text!(
        "the test `{name}` could not be run on this answer",
        "no se pudo correr el test `{name}` con esta respuesta"
    );
    Finding::review(Cause::Test, message)
}

fn located(view: &View, error: &Diagnostic) -> Text {
    let place = render::place(error.span, &view.program.sources);
    let message = &error.message;
    text!("{place}: {message}", "{place}: {message}", message)
}

/// Whether the test called `test` reaches a routine of the main file with one of `names`.
fn calls_any(program: &Program, test: &str, names: &[&str]) -> bool {
    let tests = declarations::routines_of(program, TESTS).filter(|&id| program[id].name == test);
    let reached = reach(program, tests, |file| !file.is_library());
    reached.into_iter().any(|definition| {
        matches!(definition, Definition::Routine(routine)
            if program[routine].span.file == FileId::MAIN
                && names.contains(&program[routine].name.as_str()))
    })
}

fn calls_in(file: &File) -> Vec<&Call> {
    let mut calls: Vec<&Call> = Vec::new();
    for body in file.bodies() {
        body.walk(&mut |statement| {
            if let StmtKind::Call(call) = &statement.kind {
                calls.push(call);
            }
            for expression in statement.expressions() {
                expression.walk(&mut |inner| {
                    if let ExprKind::Call(call) = &inner.kind {
                        calls.push(call);
                    }
                });
            }
        });
    }
    calls
}

/// The text of `span`, with the calls in it redirected. `redirections` are in order of position.
fn rewrite(source: &SourceFile, span: Span, redirections: &[Redirection]) -> String {
    let mut text = String::new();
    let mut copied = span.start;
    for Redirection {
        call,
        name,
        reading,
    } in redirections
    {
        // A call that starts before `copied` is inside an argument that is already written.
        if !span.contains(call.callee.span) || call.callee.span.start < copied {
            continue;
        }
        let mut pieces = vec![(call.callee.span, (*name).to_owned())];
        for (position, slot) in call.arguments.iter().enumerate() {
            let origin = reading.order.iter().position(|&target| target == position);
            let argument = origin
                .and_then(|origin| call.arguments.get(origin))
                .unwrap_or(slot);
            pieces.push((slot.span, rewrite(source, argument.span, redirections)));
        }
        for (place, piece) in pieces {
            text += source.slice(Span::new(span.file, copied, place.start));
            text += &piece;
            copied = place.end;
        }
    }
    text + source.slice(Span::new(span.file, copied, span.end))
}
