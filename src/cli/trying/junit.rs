//! The reports of `try` as JUnit XML: one suite, with a case for each routine.

use std::io;

use super::human::{explanation, remarks};
use crate::cli::junit::Junit;
use crate::judge::trial::{Report, Verdict};
use crate::text::{FileId, Lang, Sources};

pub fn report(reports: &[Report], sources: &Sources, lang: Lang) -> String {
    let file = sources.get(FileId::MAIN).map_or("", |file| &file.name);
    let count = |verdict: &str| {
        reports
            .iter()
            .filter(|report| report.verdict.name() == verdict)
            .count()
    };
    let counts = [
        ("tests", reports.len()),
        ("failures", count("failed")),
        ("errors", 0),
        ("skipped", count("skipped")),
    ];
    Junit::document(|xml| {
        xml.open_counted("testsuites", "ddlang", &counts)?;
        xml.open_counted("testsuite", file, &counts)?;
        for report in reports {
            xml.open_case(file, &report.name)?;
            case(xml, report, sources, lang)?;
            xml.close("testcase")?;
        }
        xml.close("testsuite")?;
        xml.close("testsuites")
    })
}

fn case(xml: &mut Junit, report: &Report, sources: &Sources, lang: Lang) -> io::Result<()> {
    let summary = report.summary();
    let summary = summary.get(lang);
    let mut lines = remarks(report, sources, false);
    match &report.verdict {
        Verdict::Passed => lines.insert(0, report.summary()),
        Verdict::Failed(finding) => {
            let details = format!(
                "{}\n{}",
                finding.call,
                explanation(finding, sources).get(lang)
            );
            let attributes = [("type", finding.error.code.name()), ("message", summary)];
            xml.element("failure", &attributes, &details)?;
        }
        Verdict::Skipped(_) => xml.element("skipped", &[("message", summary)], "")?,
    }
    let lines: Vec<&str> = lines.iter().map(|line| line.get(lang)).collect();
    if lines.is_empty() {
        return Ok(());
    }
    xml.element("system-out", &[], &lines.join("\n"))
}
