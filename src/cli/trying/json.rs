//! The reports of `try`, for scripts. `docs/try.md` lists the fields.

use serde_json::{Map, Value, json};

use crate::judge::trial::{Doubt, Finding, Report, Verdict};
use crate::text::{Lang, Sources, Span, Text};

pub fn report(reports: &[Report], sources: &Sources, lang: Lang) -> Value {
    let routines = reports.iter().map(|report| routine(report, sources, lang));
    json!({ "routines": routines.collect::<Value>() })
}

fn routine(report: &Report, sources: &Sources, lang: Lang) -> Value {
    let texts = |texts: &[Text]| texts.iter().map(|text| text.get(lang)).collect::<Value>();
    let mut fields = Map::new();
    let mut add = |name: &str, value: Value| fields.insert(name.to_owned(), value);
    add("name", json!(report.name));
    add("verdict", json!(report.verdict.name()));
    add("tries", json!(report.tries));
    add("unreached", json!(report.unreached));
    add("checked", texts(&report.checked));
    add("callers", json!(report.callers));
    add("notes", texts(&report.notes));
    add(
        "warnings",
        report
            .warnings
            .iter()
            .map(|each| finding(each, sources, lang))
            .collect(),
    );
    add(
        "doubts",
        report
            .doubts
            .iter()
            .map(|each| doubt(each, sources, lang))
            .collect(),
    );
    if let Some(remedy) = &report.remedy {
        add("precondition", json!(remedy.precondition));
    }
    match &report.verdict {
        Verdict::Passed => {}
        Verdict::Failed(failure) => fields.extend(finding(failure, sources, lang)),
        Verdict::Skipped(reason) => drop(add("reason", json!(reason.get(lang)))),
    }
    Value::Object(fields)
}

fn doubt(doubt: &Doubt, sources: &Sources, lang: Lang) -> Map<String, Value> {
    let mut fields = finding(&doubt.finding, sources, lang);
    fields.insert("reason".to_owned(), json!(doubt.reason.get(lang)));
    fields.insert("precondition".to_owned(), json!(doubt.precondition));
    fields
}

fn finding(finding: &Finding, sources: &Sources, lang: Lang) -> Map<String, Value> {
    let error = &finding.error;
    let fields = [
        ("call", json!(finding.call)),
        ("code", json!(error.code.name())),
        (
            "file",
            json!(sources.get(error.span.file).map(|file| &file.name)),
        ),
        ("line", json!(line(error.span, sources))),
        ("message", json!(error.message.get(lang))),
        ("got", json!(finding.got)),
        ("expected", json!(finding.expected)),
    ];
    fields
        .into_iter()
        .map(|(name, value)| (name.to_owned(), value))
        .collect()
}

/// The line that a span starts on, from 1.
pub(super) fn line(span: Span, sources: &Sources) -> u32 {
    sources
        .get(span.file)
        .map_or(1, |file| file.lines.line_of(span.start) + 1)
}
