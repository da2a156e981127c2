//! Runs one set of tests on many files, each a program of its own.

use std::sync::Arc;

use super::testing::{Test, TestResult, Verdict, find_tests, is_test};
use crate::check::{self, Options, Program};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{self, ast};
use crate::text::{SourceFile, Sources, Text};

/// The `--with` files, parsed once for the whole class.
pub struct Suite {
    given: Vec<Arc<ast::File>>,
    options: Options,
}

/// The results of one file.
#[derive(Clone, Debug, Default)]
pub struct Submission {
    pub name: String,
    pub sources: Sources,
    /// The checker's diagnostics for the file.
    pub diagnostics: Vec<Diagnostic>,
    pub results: Vec<TestResult>,
    /// The reason that the file could not be tested at all. The file then has no results, and
    /// misses every test of the suite.
    pub problem: Option<Text>,
    missed: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub blocked: usize,
    /// How many of the tests that passed leak.
    pub leaking: usize,
}

impl Suite {
    pub fn new(given: &[Arc<SourceFile>], options: Options) -> Suite {
        Suite {
            given: given
                .iter()
                .map(|source| Arc::new(syntax::parse(source.clone())))
                .collect(),
            options,
        }
    }

    /// The tests that every submission is given. If there are none, each file runs its own.
    pub fn test_names(&self) -> Vec<&str> {
        let routines = self.given.iter().flat_map(|file| &file.routines);
        routines
            .filter(|routine| is_test(routine))
            .map(|routine| routine.name.text.as_str())
            .collect()
    }

    /// The given files, and their syntax errors: those would count against every submission.
    pub fn syntax_errors(&self) -> (Sources, Vec<Diagnostic>) {
        let errors = self
            .given
            .iter()
            .flat_map(|file| &file.diagnostics)
            .filter(|found| found.is_error());
        let sources = self.given.iter().map(|file| file.source.clone());
        (sources.collect(), errors.cloned().collect())
    }

    /// Checks `source` and hands each test to `run`, whose error says why it gave up on one.
    pub fn grade(
        &self,
        source: Arc<SourceFile>,
        run: impl Fn(&Arc<Program>, &Test) -> Result<TestResult, Text>,
    ) -> Submission {
        let name = source.name.clone();
        let mut files = self.given.clone();
        files.push(Arc::new(syntax::parse(source)));
        let program = Arc::new(check::check(files, self.options));
        let result = |test: &Test| {
            run(&program, test).unwrap_or_else(|why| {
                let error = Diagnostic::error(Code::StepLimit, test.span, why);
                TestResult::unfinished(test, Verdict::Failed, vec![error])
            })
        };
        let results = find_tests(&program).iter().map(result).collect();
        Submission {
            name,
            sources: program.sources.clone(),
            diagnostics: program.diagnostics.clone(),
            results,
            ..Submission::default()
        }
    }

    /// The record of a file that could not be tested.
    pub fn refuse(&self, name: String, problem: Text) -> Submission {
        Submission {
            name,
            problem: Some(problem),
            missed: self.test_names().len(),
            ..Submission::default()
        }
    }
}

impl Submission {
    pub fn tally(&self) -> Tally {
        let count = |verdict| {
            self.results
                .iter()
                .filter(|result| result.verdict == verdict)
                .count()
        };
        Tally {
            passed: count(Verdict::Passed),
            failed: count(Verdict::Failed),
            blocked: count(Verdict::Blocked) + self.missed,
            leaking: self.results.iter().filter(|result| result.leaks()).count(),
        }
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|found| found.is_error())
    }

    /// Whether the file has no error and passed every test.
    pub fn is_success(&self) -> bool {
        let tally = self.tally();
        self.problem.is_none() && self.errors().next().is_none() && tally.passed == tally.total()
    }
}

impl Tally {
    pub fn total(self) -> usize {
        self.passed + self.failed + self.blocked
    }

    pub fn of(submissions: &[Submission]) -> Tally {
        let mut sum = Tally::default();
        for tally in submissions.iter().map(Submission::tally) {
            sum.passed += tally.passed;
            sum.failed += tally.failed;
            sum.blocked += tally.blocked;
            sum.leaking += tally.leaking;
        }
        sum
    }
}
