//! `try`: what it finds, and what it must not find. The programs are the files beside this one.

mod command;

use std::sync::Arc;

use ddlang::analysis::{Analysis, Language, examples};
use ddlang::check::Program;
use ddlang::debugger::{Status, Stops};
use ddlang::diagnostic::Code;
use ddlang::judge::trial::{self, Finding, Reference, Report, Settings, Verdict};
use ddlang::runtime::Limits;
use ddlang::text::Lang;

use crate::analysis::input;

const REFERENCE: &str = include_str!("reference.dd");
const TYPES: &str = include_str!("types.dd");

fn program(source: &str) -> Arc<Program> {
    let analysis = Analysis::new(input("a.dd", source));
    assert_eq!(analysis.errors().next(), None);
    Arc::clone(analysis.program().unwrap())
}

/// Tries what has this name, or with none the whole file.
fn try_some(
    source: &str,
    name: Option<&str>,
    reference: Option<&str>,
    tries: usize,
) -> Vec<Report> {
    let tried = program(source);
    let reference = reference.map(|source| Reference {
        program: program(source),
        routine: None,
        order: None,
    });
    let targets = name.map_or(trial::targets(&tried), |name| {
        trial::targets_named(&tried, name)
    });
    let settings = Settings { tries, seed: 0 };
    let try_one =
        |target| trial::try_target(&tried, target, reference.as_ref(), &settings, &|| false);
    let mut reports: Vec<Report> = targets.into_iter().filter_map(try_one).collect();
    trial::excuse_helpers(&mut reports);
    reports
}

/// What `-e` makes of some text: its output, and the codes of its warnings and its error.
fn run(source: &str, entry: &str) -> (String, Vec<Code>) {
    let analysis = Analysis::with_entry(input("a.dd", source), Some(entry));
    assert_eq!(analysis.errors().next(), None, "{entry}");
    let limits = Limits {
        steps: Some(50_000),
        frames: 1_000,
        ..Limits::default()
    };
    let mut run = analysis.start(limits).unwrap();
    while run.status().is_running() {
        run.run(50_000, &Stops::default());
    }
    let mut codes: Vec<Code> = run.warnings().iter().map(|warning| warning.code).collect();
    if let Status::Failed(error) = run.status() {
        codes.push(error.code);
    }
    (run.take_output() + &run.result().join("\n"), codes)
}

/// Holds that a finding fails in the same way when it is given to `-e`, and as a test.
fn reproduce(source: &str, finding: &Finding) {
    let Finding {
        call, error, got, ..
    } = finding;
    let (output, codes) = run(source, call);
    let test = format!(
        "{source}\nproc test_it()\n{}\nend proc\n",
        finding.test.join("\n")
    );
    let (_, codes_of_test) = run(&test, "test_it()");
    match got {
        // Neither a run nor an assertion looks at what a pointer leads to.
        Some(_) if output.contains('@') => assert_eq!(codes, [], "{call}"),
        Some(got) => {
            assert!(output.contains(got), "{call} gives {output}, not {got}");
            assert_eq!(codes_of_test, [Code::Assertion], "{test}");
        }
        None => {
            assert!(codes.contains(&error.code), "{call} gives {codes:?}");
            assert!(codes_of_test.contains(&error.code), "{test}");
        }
    }
}

/// A line for each report, each of which must have a counterexample.
fn counterexamples(source: &str, reports: &[Report]) -> String {
    let mut lines = String::new();
    for report in reports {
        let finding = report.failure().unwrap_or_else(|| panic!("{report:#?}"));
        reproduce(source, finding);
        lines += &format!(
            "{}: {}\n",
            finding.error.code.name(),
            report.summary().get(Lang::En)
        );
        if let Some(remedy) = &report.remedy {
            lines += &format!("    PRE: {}\n", remedy.precondition);
        }
    }
    lines
}

/// A line for each doubt of the reports, all of which must have passed.
fn doubts(source: &str, reports: &[Report]) -> String {
    let mut lines = String::new();
    for report in reports {
        assert_eq!(report.verdict, Verdict::Passed, "{}", report.name);
        assert_eq!(report.warnings, [], "{}", report.name);
        for doubt in &report.doubts {
            reproduce(source, &doubt.finding);
            lines += &format!(
                "{}\n    {}\n",
                doubt.finding.call,
                doubt.reason.get(Lang::En)
            );
            lines.extend(
                doubt
                    .precondition
                    .iter()
                    .map(|pre| format!("    PRE: {pre}\n")),
            );
        }
    }
    lines
}

#[test]
fn crashes_and_broken_contracts_are_found_with_the_smallest_call() {
    let source = include_str!("wrong.dd");
    insta::assert_snapshot!(counterexamples(
        source,
        &try_some(source, None, None, 2_000)
    ));
}

#[test]
fn wrong_results_are_found_with_the_smallest_call() {
    let source = include_str!("wrong_variants.dd");
    let reports = try_some(source, None, Some(REFERENCE), 2_000);
    insta::assert_snapshot!(counterexamples(source, &reports));
}

#[test]
fn right_answers_pass_and_the_precondition_that_is_offered_ends_every_doubt() {
    let source = include_str!("right.dd");
    let reports = try_some(source, None, None, 250);
    insta::assert_snapshot!(doubts(source, &reports));
    for report in reports {
        let Some(precondition) = report
            .doubts
            .iter()
            .find_map(|doubt| doubt.precondition.as_ref())
        else {
            continue;
        };
        let header = source[..report.span.start as usize].rfind('\n').unwrap();
        let (before, after) = source.split_at(header);
        let guarded = format!("{before}\n{{PRE: {precondition}}}{after}");
        let again = &try_some(&guarded, Some(&report.name), None, 100)[0];
        assert!(again.has_precondition && again.tries > 0, "{precondition}");
        assert_eq!(again.verdict, Verdict::Passed, "{precondition}");
        assert_eq!(again.doubts, [], "{precondition}");
    }
}

#[test]
fn right_variants_pass() {
    let source = include_str!("right_variants.dd");
    let reports = try_some(source, None, Some(REFERENCE), 250);
    insta::assert_snapshot!(doubts(source, &reports));
}

#[test]
fn the_examples_pass() {
    for example in examples() {
        if Language::of_file(example.name) == Language::Ddlang
            && !example.name.starts_with("buggy/")
        {
            for report in try_some(example.source, None, None, 50) {
                assert_eq!(report.verdict, Verdict::Passed, "{}", example.name);
            }
        }
    }
}

#[test]
fn right_implementations_pass() {
    let reports = try_some(TYPES, None, Some(REFERENCE), 150);
    assert!(reports.iter().all(|report| !report.checked.is_empty()));
    insta::assert_snapshot!(doubts(TYPES, &reports));
}

#[test]
fn a_wrong_implementation_gives_the_shortest_sequence() {
    let slips = [
        ("List", "else l := q", "else skip"),
        ("List", "i < n && l != null", "i < n"),
        ("List", "concat(l2, l1)", "l2 := l1"),
        ("List", "for i := 1 to n do p", "for i := 2 to n do p"),
        ("Queue", "(q.start + 1) mod N", "q.start + 1"),
        (
            "Set",
            "if not member(e, s) then addl(e, s) fi",
            "addl(e, s)",
        ),
        ("Set", "e := head(s)", "e := s->next->elem"),
        ("Counter", "c := c - 1", "c := 0"),
        ("Tree", "tl := t->right", "tl := t->left"),
        ("reversa", "addl(index(l, i), r)", "addr(r, index(l, i))"),
    ];
    let mut lines = String::new();
    for (name, right, wrong) in slips {
        let source = TYPES.replace(right, wrong);
        lines += &counterexamples(
            &source,
            &try_some(&source, Some(name), Some(REFERENCE), 2_000),
        );
    }
    insta::assert_snapshot!(lines);
}

#[test]
fn a_type_of_the_users_own_is_compared_with_the_references() {
    let reference = TYPES.replace("Queue", "Fila").replace("queue", "fila");
    let reference = reference.replace("defila", "dequeue");
    let alone = try_some(&reference, Some("Fila"), None, 100);
    assert_eq!(alone[0].verdict, Verdict::Passed);
    let wrong = reference.replace("e := q.elems[q.start]", "e := q.elems[0]");
    let compared = try_some(&wrong, Some("Fila"), Some(&reference), 100);
    insta::assert_snapshot!(doubts(&reference, &alone) + &counterexamples(&wrong, &compared));
}

#[test]
fn a_leak_is_a_warning() {
    let source = TYPES.replace("    free(p)\n", "");
    let report = &try_some(&source, Some("List"), None, 50)[0];
    assert_eq!(report.verdict, Verdict::Passed);
    assert_eq!(report.warnings[0].error.code, Code::Leak);
    reproduce(&source, &report.warnings[0]);
}

#[test]
fn a_search_can_be_cancelled() {
    let program = program(REFERENCE);
    let target = trial::targets(&program)[0];
    assert_eq!(
        trial::try_target(&program, target, None, &Settings::default(), &|| true),
        None
    );
}
