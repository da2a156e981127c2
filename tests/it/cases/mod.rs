//! Runs the Markdown cases under `tests/cases` against the real binary.
//! `tests/cases/README` gives the format.

pub mod format;

use std::path::Path;

use rayon::prelude::*;

use self::format::{Case, Finding, Run, parse, reported};
use crate::cli::sandbox::Sandbox;

#[test]
fn every_case_passes() {
    let cases = selected_cases(&std::env::var("CASES").unwrap_or_default());
    assert!(!cases.is_empty(), "no case is selected");
    let report = |(name, case): &(String, Case)| {
        let faults = faults(case);
        if faults.is_empty() {
            return None;
        }
        Some(format!(
            "{name}\n{}",
            textwrap::indent(&faults.join("\n"), "    ")
        ))
    };
    let failed: Vec<String> = cases.par_iter().filter_map(report).collect();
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
            for case in parsed {
                cases.push((format!("{file}: {}", case.title), case));
            }
        }
    }
    cases.retain(|(name, _)| filter.split(',').any(|wanted| name.contains(wanted)));
    cases
}

fn faults(case: &Case) -> Vec<String> {
    let file = format!("case.{}", case.extension);
    let sandbox = Sandbox::with(&[(&file, &case.source)]);
    let mut faults = Vec::new();
    faults.extend(check_fault(case, &sandbox, &file));
    for run in &case.runs {
        faults.extend(run_fault(case, run, &sandbox, &file));
    }
    faults
}

fn check_fault(case: &Case, sandbox: &Sandbox, file: &str) -> Option<String> {
    let mut words = vec!["check", "--format", "short", file];
    if case.strict {
        words.push("--strict");
    }
    let done = sandbox.run(&words);
    let wanted = case.marked();
    let given = reported(&done.both());
    let missing: Vec<_> = wanted.difference(&given).collect();
    let mut extra: Vec<_> = given.difference(&wanted).collect();
    extra.retain(|(_, severity, _)| case.clean || severity == "error");
    let wants_error = wanted.iter().any(|(_, severity, _)| severity == "error");
    if missing.is_empty() && extra.is_empty() && done.status == Some(i32::from(wants_error)) {
        return None;
    }
    Some(format!(
        "check: missing {missing:?}, unexpected {extra:?}, {done}"
    ))
}

fn run_fault(case: &Case, run: &Run, sandbox: &Sandbox, file: &str) -> Option<String> {
    let Run {
        entry,
        output,
        error,
        warnings,
    } = run;
    let entry_option = format!("-e={entry}");
    let mut words = vec!["run", "--format", "short", file];
    if !entry.is_empty() {
        words.push(&entry_option);
    }
    let done = sandbox.run(&words);
    let given = reported(&done.both());
    let ends_as_marked = match error {
        None => done.status == Some(0),
        Some(wanted) => {
            let lines = case.lines_of(wanted);
            let is_wanted = |(line, severity, code): &Finding| {
                severity == "error" && code == wanted && (lines.is_empty() || lines.contains(line))
            };
            done.status == Some(3) && given.iter().any(is_wanted)
        }
    };
    let is_given = |code: &str| given.iter().any(|(_, _, given)| given == code);
    let warns_as_marked = warnings.iter().all(|code| is_given(code))
        && ["leak", "invariant", "variant"]
            .iter()
            .all(|&code| warnings.contains(code) || !is_given(code));
    if ends_as_marked && done.out.lines().eq(output) && warns_as_marked {
        return None;
    }
    Some(format!(
        "run `{entry}`: wanted {output:?}, error {error:?}, warnings {warnings:?}; got {done}"
    ))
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
