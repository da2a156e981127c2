//! Test results for scripts. `docs/commands.md` lists the fields.

use serde_json::{Value, json};

use crate::diagnostic::{Diagnostic, render};
use crate::judge::{Submission, Tally};
use crate::text::Lang;

pub fn report(submissions: &[Submission], lang: Lang) -> Value {
    let files: Value = submissions
        .iter()
        .map(|submission| file(submission, lang))
        .collect();
    json!({ "summary": summary(Tally::of(submissions)), "files": files })
}

fn summary(tally: Tally) -> Value {
    json!({
        "total": tally.total(),
        "passed": tally.passed,
        "failed": tally.failed,
        "blocked": tally.blocked,
        "leaking": tally.leaking,
    })
}

fn file(submission: &Submission, lang: Lang) -> Value {
    let diagnostics = |all: &[Diagnostic]| {
        all.iter()
            .map(|each| render::json(each, &submission.sources, lang))
            .collect::<Value>()
    };
    let tests = submission.results.iter().map(|result| {
        json!({
            "name": result.test.name,
            "status": result.verdict.name(),
            "steps": result.steps,
            "output": result.output,
            "diagnostics": diagnostics(&result.diagnostics),
        })
    });
    json!({
        "file": submission.name,
        "summary": summary(submission.tally()),
        "problem": submission.problem.as_ref().map(|problem| problem.get(lang)),
        "diagnostics": diagnostics(&submission.diagnostics),
        "tests": tests.collect::<Value>(),
    })
}
