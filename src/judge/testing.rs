//! Finds the `test_…` procedures of a program and runs each on a machine of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::drive::{compile, run_to_end};
use crate::check::{Program, RoutineId};
use crate::diagnostic::{Code, Diagnostic, nearest_name};
use crate::runtime::{Expectation, Limits, Machine, Mode};
use crate::syntax::ast::{RoutineDecl, RoutineKind};
use crate::text;
use crate::text::{FileId, Span};

/// Far more than an exercise needs, and little enough for a class to be tested on every core at
/// once.
pub const TEST_LIMITS: Limits = Limits {
    frames: 1_000_000,
    steps: Some(50_000_000),
    memory: 256 << 20,
};

const KEPT_OUTPUT_BYTES: usize = 4 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub name: String,
    pub routine: RoutineId,
    /// The test's name in its header.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// The test stopped with a run-time error, such as a failed `assert`.
    Failed,
    /// An error in the code that the test reaches kept it from running.
    Blocked,
}

impl Verdict {
    /// The word in machine-readable formats, which is never translated.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Passed => "passed",
            Verdict::Failed => "failed",
            Verdict::Blocked => "blocked",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TestResult {
    pub test: Test,
    pub verdict: Verdict,
    /// The errors that kept the test from passing, and then its warnings, such as leaks.
    pub diagnostics: Vec<Diagnostic>,
    /// The start of the test's output.
    pub output: String,
    pub steps: u64,
}

impl TestResult {
    pub(super) fn unfinished(
        test: &Test,
        verdict: Verdict,
        diagnostics: Vec<Diagnostic>,
    ) -> TestResult {
        TestResult {
            test: test.clone(),
            verdict,
            diagnostics,
            output: String::new(),
            steps: 0,
        }
    }

    pub fn leaks(&self) -> bool {
        let is_leak = |found: &Diagnostic| found.code == Code::Leak;
        self.verdict == Verdict::Passed && self.diagnostics.iter().any(is_leak)
    }
}

pub(super) fn is_test(routine: &RoutineDecl) -> bool {
    routine.kind == RoutineKind::Procedure
        && routine.name.text.starts_with("test_")
        && routine.parameters.is_empty()
        && routine.body.is_some()
}

/// The tests of the `--with` files or, only if those have none, of the main file; in order.
/// So the file under test can neither add to its teacher's tests nor replace one.
pub fn find_tests(program: &Program) -> Vec<Test> {
    let tests = program
        .routine_ids()
        .filter(|&routine| program.declaration(routine).is_some_and(is_test));
    let mut tests: Vec<Test> = tests
        .map(|routine| Test {
            name: program[routine].name.to_string(),
            routine,
            span: program[routine].span,
        })
        .collect();
    if tests.iter().any(|test| test.span.file.is_with()) {
        tests.retain(|test| test.span.file.is_with());
    } else {
        tests.retain(|test| test.span.file == FileId::MAIN);
    }
    tests.sort_by_key(|test| test.span);
    tests
}

/// Runs one test under the default limits; none if it was cancelled.
pub fn run_test(program: &Arc<Program>, test: &Test, cancel: &AtomicBool) -> Option<TestResult> {
    run_test_within(program, test, TEST_LIMITS, &|| {
        cancel.load(Ordering::Relaxed)
    })
}

/// Runs one test; none if `stop`, which is asked every few milliseconds, said to give up.
pub fn run_test_within(
    program: &Arc<Program>,
    test: &Test,
    limits: Limits,
    stop: &dyn Fn() -> bool,
) -> Option<TestResult> {
    let mut machine = match compile(program, test.routine) {
        Ok(code) => Machine::new(code, limits, Mode::Counted),
        Err(errors) => return Some(TestResult::unfinished(test, Verdict::Blocked, errors)),
    };
    let mut output = String::new();
    run_to_end(&mut machine, stop, |printed| {
        keep_start(&mut output, printed)
    })?;
    let failure = match machine.expectation() {
        Some(expectation) => unmet(expectation, machine.error()),
        None => machine.error().cloned(),
    };
    let verdict = match failure {
        Some(_) => Verdict::Failed,
        None => Verdict::Passed,
    };
    let mut diagnostics = machine.warnings_and_leaks();
    diagnostics.splice(..0, failure);
    Some(TestResult {
        test: test.clone(),
        verdict,
        diagnostics,
        output,
        steps: machine.steps(),
    })
}

/// The failure of a test that expects an error, unless it has ended with that one.
fn unmet(expectation: &Expectation, error: Option<&Diagnostic>) -> Option<Diagnostic> {
    let Expectation { code, call } = expectation;
    match (Code::from_name(code), error) {
        (None, _) => Some(unknown_code(code, *call)),
        (Some(expected), Some(error)) if error.code == expected => None,
        (Some(_), Some(error)) => {
            let label = text!("the test expects `{code}`", "el test espera `{code}`");
            Some(error.clone().with_related(*call, label))
        }
        (Some(_), None) => {
            let message = text!(
                "the test expects the error `{code}`, but it ends without one",
                "el test espera el error `{code}`, pero termina sin ninguno"
            );
            Some(Diagnostic::error(Code::Assertion, *call, message))
        }
    }
}

fn unknown_code(code: &str, call: Span) -> Diagnostic {
    let message = text!(
        "`{code}` is not the code of an error",
        "`{code}` no es el código de un error"
    );
    let help = match nearest_name(code, Code::ALL.iter().map(|code| code.name())) {
        Some(nearest) => text!("did you mean `{nearest}`?", "¿quisiste decir `{nearest}`?"),
        None => text!(
            "`ddlang explain` lists them",
            "`ddlang explain` los enumera"
        ),
    };
    Diagnostic::error(Code::Assertion, call, message).with_help(help)
}

fn keep_start(output: &mut String, printed: &str) {
    let Some(room) = KEPT_OUTPUT_BYTES.checked_sub(output.len()) else {
        return;
    };
    output.push_str(&printed[..printed.floor_char_boundary(room)]);
    if printed.len() > room {
        output.push_str("…\n");
    }
}
