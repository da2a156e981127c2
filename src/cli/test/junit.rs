//! Test results as JUnit XML: a suite for each file.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::diagnostic::{Diagnostic, render};
use crate::judge::{Submission, Tally, TestResult, Verdict};
use crate::text::{Lang, printable};

type Xml = Writer<Vec<u8>>;

/// `tests` are those that a file which could not be read has missed.
pub fn report(submissions: &[Submission], tests: &[&str], lang: Lang) -> String {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    let written = xml
        .write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))
        .and_then(|()| {
            counted(
                &mut xml,
                "testsuites",
                "ddlang",
                Tally::of(submissions),
                |xml| {
                    submissions
                        .iter()
                        .try_for_each(|submission| Suite { submission, lang }.write(xml, tests))
                },
            )
        });
    written.expect("writing to memory cannot fail");
    String::from_utf8_lossy(&xml.into_inner()).into_owned()
}

/// XML has no way to write most control characters, nor these two.
fn legal(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn attribute(text: &str) -> String {
    legal(&render::one_line(text))
}

fn counted(
    xml: &mut Xml,
    tag: &str,
    name: &str,
    tally: Tally,
    inside: impl FnOnce(&mut Xml) -> io::Result<()>,
) -> io::Result<()> {
    let [tests, failures, errors] =
        [tally.total(), tally.failed, tally.blocked].map(|count| count.to_string());
    let attributes = [
        ("name", &*attribute(name)),
        ("tests", &tests),
        ("failures", &failures),
        ("errors", &errors),
    ];
    xml.create_element(tag)
        .with_attributes(attributes)
        .write_inner_content(inside)
        .map(drop)
}

fn text_element(
    xml: &mut Xml,
    tag: &str,
    attributes: &[(&str, &str)],
    text: &str,
) -> io::Result<()> {
    let element = xml
        .create_element(tag)
        .with_attributes(attributes.iter().copied());
    element
        .write_text_content(BytesText::new(&legal(text)))
        .map(drop)
}

struct Suite<'s> {
    submission: &'s Submission,
    lang: Lang,
}

impl Suite<'_> {
    fn write(&self, xml: &mut Xml, tests: &[&str]) -> io::Result<()> {
        let submission = self.submission;
        counted(
            xml,
            "testsuite",
            &submission.name,
            submission.tally(),
            |xml| {
                if let Some(problem) = &submission.problem {
                    let message = attribute(problem.get(self.lang));
                    for test in tests {
                        self.case(xml, test, |xml| {
                            text_element(xml, "error", &[("message", &message)], &message)
                        })?;
                    }
                }
                for result in &submission.results {
                    self.case(xml, &result.test.name, |xml| self.outcome(xml, result))?;
                }
                let errors = self.describe(submission.errors());
                if errors.is_empty() {
                    Ok(())
                } else {
                    text_element(xml, "system-err", &[], &errors)
                }
            },
        )
    }

    fn case(
        &self,
        xml: &mut Xml,
        name: &str,
        inside: impl FnOnce(&mut Xml) -> io::Result<()>,
    ) -> io::Result<()> {
        let attributes = [
            ("name", &*attribute(name)),
            ("classname", &attribute(&self.submission.name)),
        ];
        xml.create_element("testcase")
            .with_attributes(attributes)
            .write_inner_content(inside)
            .map(drop)
    }

    fn outcome(&self, xml: &mut Xml, result: &TestResult) -> io::Result<()> {
        let details = self.describe(&result.diagnostics);
        if let Some(first) = result.diagnostics.first().filter(|_| !result.leaks()) {
            let tag = if result.verdict == Verdict::Failed {
                "failure"
            } else {
                "error"
            };
            let message = attribute(first.message.get(self.lang));
            text_element(
                xml,
                tag,
                &[("type", first.code.name()), ("message", &message)],
                &details,
            )?;
        }
        if !result.output.is_empty() {
            text_element(xml, "system-out", &[], &result.output)?;
        }
        if result.leaks() {
            text_element(xml, "system-err", &[], &details)
        } else {
            Ok(())
        }
    }

    fn describe<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) -> String {
        let lines = diagnostics
            .into_iter()
            .map(|each| render::short(each, &self.submission.sources, self.lang));
        lines.collect::<Vec<_>>().join("\n")
    }
}
