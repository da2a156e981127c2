//! Test results as JUnit XML: a suite for each file.

use std::io;

use crate::cli::junit::Junit;
use crate::diagnostic::{Diagnostic, render};
use crate::judge::{Submission, Tally, TestResult, Verdict};
use crate::text::Lang;

/// `tests` are the teacher's, which a file that could not be read has all missed.
pub fn report(submissions: &[Submission], tests: &[&str], lang: Lang) -> String {
    Junit::document(|xml| Report { xml, lang }.suites(submissions, tests))
}

struct Report<'r> {
    xml: &'r mut Junit,
    lang: Lang,
}

impl Report<'_> {
    fn suites(&mut self, submissions: &[Submission], tests: &[&str]) -> io::Result<()> {
        let mut total = Tally::of(submissions);
        total.blocked += submissions
            .iter()
            .filter(|each| has_unseen_errors(each))
            .count();
        self.open_counted("testsuites", "ddlang", total)?;
        for submission in submissions {
            self.suite(submission, tests)?;
        }
        self.xml.close("testsuites")
    }

    fn suite(&mut self, submission: &Submission, tests: &[&str]) -> io::Result<()> {
        let mut tally = submission.tally();
        tally.blocked += usize::from(has_unseen_errors(submission));
        self.open_counted("testsuite", &submission.name, tally)?;
        if let Some(problem) = &submission.problem {
            let message = render::one_line(problem.get(self.lang));
            for test in tests {
                self.xml.open_case(&submission.name, test)?;
                self.xml
                    .element("error", &[("message", &message)], &message)?;
                self.xml.close("testcase")?;
            }
        }
        for result in &submission.results {
            self.case(submission, result)?;
        }
        let errors = self.describe(submission.errors(), submission);
        if has_unseen_errors(submission)
            && let Some(first) = submission.errors().next()
        {
            self.xml.open_case(&submission.name, "check")?;
            self.problem("error", first, &errors)?;
            self.xml.close("testcase")?;
        }
        if !errors.is_empty() {
            self.xml.element("system-err", &[], &errors)?;
        }
        self.xml.close("testsuite")
    }

    fn case(&mut self, submission: &Submission, result: &TestResult) -> io::Result<()> {
        self.xml.open_case(&submission.name, &result.test.name)?;
        let details = self.describe(&result.diagnostics, submission);
        if result.verdict != Verdict::Passed
            && let Some(first) = result.diagnostics.first()
        {
            let tag = if result.verdict == Verdict::Failed {
                "failure"
            } else {
                "error"
            };
            self.problem(tag, first, &details)?;
        }
        if !result.output.is_empty() {
            self.xml.element("system-out", &[], &result.output)?;
        }
        if result.verdict == Verdict::Passed && !details.is_empty() {
            self.xml.element("system-err", &[], &details)?;
        }
        self.xml.close("testcase")
    }

    fn problem(&mut self, tag: &str, diagnostic: &Diagnostic, details: &str) -> io::Result<()> {
        let message = diagnostic.message.get(self.lang);
        self.xml.element(
            tag,
            &[("type", diagnostic.code.name()), ("message", message)],
            details,
        )
    }

    fn describe<'d>(
        &self,
        diagnostics: impl IntoIterator<Item = &'d Diagnostic>,
        submission: &Submission,
    ) -> String {
        let lines: Vec<String> = diagnostics
            .into_iter()
            .map(|diagnostic| render::short(diagnostic, &submission.sources, self.lang))
            .collect();
        lines.join("\n")
    }

    fn open_counted(&mut self, tag: &str, name: &str, tally: Tally) -> io::Result<()> {
        let counts = [
            ("tests", tally.total()),
            ("failures", tally.failed),
            ("errors", tally.blocked),
        ];
        self.xml.open_counted(tag, name, &counts)
    }
}

/// Errors that block no test still fail the command, so they get a case of their own.
fn has_unseen_errors(submission: &Submission) -> bool {
    submission.errors().next().is_some() && submission.tally().blocked == 0
}
