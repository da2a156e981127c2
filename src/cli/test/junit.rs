//! Test results as JUnit XML: a suite for each file.

use std::io;
use std::path::{Component, Path};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

use crate::diagnostic::{Diagnostic, render};
use crate::judge::{Submission, Tally, TestResult, Verdict};
use crate::text::{Lang, printable};

/// `tests` are the teacher's, which a file that could not be read has all missed.
pub fn report(submissions: &[Submission], tests: &[&str], lang: Lang) -> String {
    let mut report = Report {
        xml: Writer::new_with_indent(Vec::new(), b' ', 2),
        lang,
    };
    report
        .document(submissions, tests)
        .expect("writing to memory cannot fail");
    String::from_utf8_lossy(&report.xml.into_inner()).into_owned()
}

struct Report {
    xml: Writer<Vec<u8>>,
    lang: Lang,
}

impl Report {
    fn document(&mut self, submissions: &[Submission], tests: &[&str]) -> io::Result<()> {
        let declaration = BytesDecl::new("1.0", Some("UTF-8"), None);
        self.xml.write_event(Event::Decl(declaration))?;
        let mut total = Tally::of(submissions);
        total.blocked += submissions
            .iter()
            .filter(|each| has_unseen_errors(each))
            .count();
        self.open_counted("testsuites", "ddlang", total)?;
        for submission in submissions {
            self.suite(submission, tests)?;
        }
        self.close("testsuites")
    }

    fn suite(&mut self, submission: &Submission, tests: &[&str]) -> io::Result<()> {
        let mut tally = submission.tally();
        tally.blocked += usize::from(has_unseen_errors(submission));
        self.open_counted("testsuite", &submission.name, tally)?;
        if let Some(problem) = &submission.problem {
            let message = render::one_line(problem.get(self.lang));
            for test in tests {
                self.open_case(submission, test)?;
                self.element("error", &[("message", &message)], &message)?;
                self.close("testcase")?;
            }
        }
        for result in &submission.results {
            self.case(submission, result)?;
        }
        let errors = self.describe(submission.errors(), submission);
        if has_unseen_errors(submission)
            && let Some(first) = submission.errors().next()
        {
            self.open_case(submission, "check")?;
            self.problem("error", first, &errors)?;
            self.close("testcase")?;
        }
        if !errors.is_empty() {
            self.element("system-err", &[], &errors)?;
        }
        self.close("testsuite")
    }

    fn case(&mut self, submission: &Submission, result: &TestResult) -> io::Result<()> {
        self.open_case(submission, &result.test.name)?;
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
            self.element("system-out", &[], &result.output)?;
        }
        if result.verdict == Verdict::Passed && !details.is_empty() {
            self.element("system-err", &[], &details)?;
        }
        self.close("testcase")
    }

    fn problem(&mut self, tag: &str, diagnostic: &Diagnostic, details: &str) -> io::Result<()> {
        let message = diagnostic.message.get(self.lang);
        self.element(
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
        let attributes = [
            ("name", name),
            ("tests", &tally.total().to_string()),
            ("failures", &tally.failed.to_string()),
            ("errors", &tally.blocked.to_string()),
        ];
        self.open(tag, &attributes)
    }

    fn open_case(&mut self, submission: &Submission, name: &str) -> io::Result<()> {
        let file = &submission.name;
        let attributes = [
            ("name", name),
            ("classname", &class_name(file)),
            ("file", file),
        ];
        self.open("testcase", &attributes)
    }

    fn element(&mut self, tag: &str, attributes: &[(&str, &str)], text: &str) -> io::Result<()> {
        self.open(tag, attributes)?;
        self.xml
            .write_event(Event::Text(BytesText::new(&legal(text))))?;
        self.close(tag)
    }

    fn open(&mut self, tag: &str, attributes: &[(&str, &str)]) -> io::Result<()> {
        let mut start = BytesStart::new(tag);
        for &(name, value) in attributes {
            start.push_attribute((name, legal(&render::one_line(value)).as_str()));
        }
        self.xml.write_event(Event::Start(start))
    }

    fn close(&mut self, tag: &str) -> io::Result<()> {
        self.xml.write_event(Event::End(BytesEnd::new(tag)))
    }
}

/// Errors that block no test still fail the command, so they get a case of their own.
fn has_unseen_errors(submission: &Submission) -> bool {
    submission.errors().next().is_some() && submission.tally().blocked == 0
}

/// Readers take a class name for a Java one, whose parts are between dots: `class/ana.dd` becomes
/// `class.ana`.
fn class_name(file: &str) -> String {
    let mut parts = Vec::new();
    for component in Path::new(file).with_extension("").components() {
        if let Component::Normal(part) = component {
            parts.push(part.to_string_lossy().replace('.', "_"));
        }
    }
    parts.join(".")
}

/// XML has no way to write most control characters, nor U+FFFE and U+FFFF.
fn legal(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
