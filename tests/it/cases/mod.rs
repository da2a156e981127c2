//! Runs the Markdown cases under `tests/cases` against the real binary. `tests/cases/README` gives the format.

pub mod format;

use std::path::Path;

use rayon::prelude::*;

use self::format::{Case, Run, parse, reported};
use crate::cli::sandbox::Sandbox;

#[test]
fn every_case_passes() {
    let cases = selected_cases(&std::env::var("CASES").unwrap_or_default());
    assert!(!cases.is_empty(), "no case is selected");
    let failed: Vec<String> = (cases.par_iter())
        .filter_map(|(name, case)| {
            let faults = faults(case);
            (!faults.is_empty())
                .then(|| format!("{name}\n{}", textwrap::indent(&faults.join("\n"), "    ")))
        })
        .collect();
    assert!(
        failed.is_empty(),
        "\n{}\n{} of {} cases failed",
        failed.join("\n"),
        failed.len(),
        cases.len()
    );
}

pub fn selected_cases(filter: &str) -> Vec<(String, Case)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut cases = Vec::new();
    for entry in walkdir::WalkDir::new(&root).sort_by_file_name() {
        let path = entry.expect("the cases can be listed").into_path();
        if path.extension().is_some_and(|extension| extension == "md") {
            let file = path.strip_prefix(&root).unwrap_or(&path).display();
            let markdown = std::fs::read_to_string(&path).expect("a case file can be read");
            let parsed =
                parse(&markdown).unwrap_or_else(|title| panic!("{file}: {title}: no source fence"));
            cases.extend(
                parsed
                    .into_iter()
                    .map(|case| (format!("{file}: {}", case.title), case)),
            );
        }
    }
    cases.retain(|(name, _)| filter.split(',').any(|wanted| name.contains(wanted)));
    cases
}

fn faults(case: &Case) -> Vec<String> {
    let file = format!("case.{}", case.extension);
    let sandbox = Sandbox::with(&[(&file, &case.source)]);
    let runs = case
        .runs
        .iter()
        .filter_map(|run| run_fault(case, run, &sandbox, &file));
    check_fault(case, &sandbox, &file)
        .into_iter()
        .chain(runs)
        .collect()
}

fn check_fault(case: &Case, sandbox: &Sandbox, file: &str) -> Option<String> {
    let mut words = vec!["check", "--format", "short", file];
    words.extend(case.strict.then_some("--strict"));
    let done = sandbox.run(&words);
    let (wanted, found) = (case.marked(), reported(&done.both()));
    let missing: Vec<_> = wanted.difference(&found).collect();
    let extra: Vec<_> = found
        .difference(&wanted)
        .filter(|(_, severity, _)| case.clean || severity == "error")
        .collect();
    let status = i32::from(wanted.iter().any(|(_, severity, _)| severity == "error"));
    (!missing.is_empty() || !extra.is_empty() || done.status != Some(status))
        .then(|| format!("check: missing {missing:?}, unexpected {extra:?}, {done}"))
}

fn run_fault(case: &Case, run: &Run, sandbox: &Sandbox, file: &str) -> Option<String> {
    let entry = format!("-e={}", run.entry);
    let mut words = vec!["run", "--format", "short", file];
    words.extend((!run.entry.is_empty()).then_some(entry.as_str()));
    let done = sandbox.run(&words);
    let found = reported(&done.both());
    let stopped_as_marked = run.error.as_ref().is_none_or(|wanted| {
        let places = case.lines_of(wanted);
        let mut errors = found
            .iter()
            .filter(|(_, severity, code)| severity == "error" && code == wanted);
        errors.any(|(line, ..)| places.is_empty() || places.contains(line))
    });
    let passed = done.status == Some(if run.error.is_some() { 3 } else { 0 })
        && done.out.lines().eq(&run.output)
        && stopped_as_marked
        && found.iter().any(|(_, _, code)| code == "leak") == run.leaks;
    let Run {
        entry,
        output,
        error,
        leaks,
    } = run;
    (!passed).then(|| {
        format!("run `{entry}`: wanted {output:?}, error {error:?}, leak {leaks}; got {done}")
    })
}

#[test]
fn the_runner_fails_each_kind_of_wrong_case() {
    let wrong = [
        ("dd", "print(1) //~ error[syntax]", ""),
        ("dd", "print(x)", ""),
        ("dd clean", "var x: int\nx = 1", ""),
        ("dd", "print(1)", ">\n2"),
        ("dd", "print(1)", ">\n1\n! overflow"),
        ("dd", "print(1)", ">\n1\n~ leak"),
        (
            "dd",
            "var p: pointer to int\nalloc(p)\np := null",
            ">\np = null",
        ),
        ("dd", "skip //! assertion\nassert(false)", ">\n! assertion"),
    ];
    for (info, source, transcript) in wrong {
        let markdown = format!("## wrong\n```{info}\n{source}\n```\n```run\n{transcript}\n```\n");
        assert_eq!(faults(&parse(&markdown).unwrap()[0]).len(), 1, "{markdown}");
    }
}
