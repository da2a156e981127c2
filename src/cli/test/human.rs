//! Test results for people.

use std::path::Path;

use crate::cli::arguments::Format;
use crate::cli::console::{BAD, BOLD, FAINT, GOOD, Stream, WARY};
use crate::cli::reporter::{self, Reporter, counted};
use crate::cli::table::{Cell, Table};
use crate::diagnostic::render::{self, one_line};
use crate::judge::{Submission, Tally, TestResult, Verdict};
use crate::text;
use crate::text::{Lang, Text, printable};

/// Every test by name, with the source of whatever went wrong.
pub fn detail(submissions: &[Submission], out: &mut Stream) {
    let lang = out.style.lang;
    for submission in submissions
        .iter()
        .filter(|each| !each.results.is_empty() || !each.is_success())
    {
        Reporter::new(Format::Human).report(submission.errors(), &submission.sources, out);
        out.line(out.paint(BOLD, &one_line(&submission.name)));
        for result in &submission.results {
            let (style, mark, remark) = match result.verdict {
                Verdict::Passed if result.leaks() => (
                    WARY,
                    "✓",
                    lang.pick("passed, but leaks", "pasó, pero pierde memoria"),
                ),
                Verdict::Passed => (GOOD, "✓", lang.pick("passed", "pasó")),
                Verdict::Failed => (BAD, "✗", lang.pick("FAILED", "FALLÓ")),
                Verdict::Blocked => (
                    BAD,
                    "!",
                    lang.pick(
                        "not run: it needs code that has errors",
                        "no corrió: usa código con errores",
                    ),
                ),
            };
            out.line(format!(
                "  {} {}  {}",
                out.paint(style, mark),
                one_line(&result.test.name),
                out.paint(style, remark)
            ));
        }
        out.line("");
        let ran = submission
            .results
            .iter()
            .filter(|result| result.verdict != Verdict::Blocked);
        ran.filter(|result| !result.diagnostics.is_empty())
            .for_each(|result| trouble(submission, result, out));
    }
    out.say(&totals(submissions));
}

fn trouble(submission: &Submission, result: &TestResult, out: &mut Stream) {
    out.line(out.paint(BOLD, &format!("── {}", one_line(&result.test.name))));
    if result.verdict == Verdict::Failed && !result.output.is_empty() {
        out.line(out.paint(FAINT, out.style.lang.pick("It printed:", "Imprimió:")));
        out.write(textwrap::indent(&printable(&result.output), "    "));
    }
    Reporter::new(Format::Human).report(&result.diagnostics, &submission.sources, out);
}

/// A line for each error, failure and leak.
pub fn short(submissions: &[Submission], out: &mut Stream) {
    let lang = out.style.lang;
    for submission in submissions {
        let name = one_line(&submission.name);
        if let Some(problem) = &submission.problem {
            out.line(format!("{name}: {}", one_line(problem.get(lang))));
        }
        Reporter::new(Format::Short).report(submission.errors(), &submission.sources, out);
        for result in submission
            .results
            .iter()
            .filter(|result| result.verdict != Verdict::Blocked)
        {
            for diagnostic in &result.diagnostics {
                let found = render::short(diagnostic, &submission.sources, lang);
                out.line(format!("{found} ({name}, {})", one_line(&result.test.name)));
            }
        }
    }
    out.say(&totals(submissions));
}

/// A row for each student, then a row for each test.
pub fn class(submissions: &[Submission], tests: &[&str], out: &mut Stream) {
    let lang = out.style.lang;
    let mut students = Table::new(lang.pick(
        ["student", "passed", "tests", "first problem"],
        ["estudiante", "pasaron", "tests", "primer problema"],
    ));
    let folder = common_folder(submissions);
    for submission in submissions {
        let tally = submission.tally();
        let name = Path::new(&submission.name)
            .strip_prefix(folder)
            .map_or(submission.name.as_str().into(), Path::to_string_lossy);
        students.push([
            Cell::plain(name),
            Cell::styled(
                if tally.passed == tally.total() {
                    GOOD
                } else {
                    BAD
                },
                format!("{}/{}", tally.passed, tally.total()),
            ),
            Cell::plain(submission.results.iter().map(mark).collect::<String>()),
            Cell::plain(first_problem(submission, lang)),
        ]);
    }
    students.write(out);
    let legend = lang.pick(
        "✓ passed   ~ passed, but leaks   ✗ failed   ! not run, because of errors",
        "✓ pasó   ~ pasó, pero pierde memoria   ✗ falló   ! no corrió, por errores",
    );
    out.line(format!("\n{}\n", out.paint(FAINT, legend)));
    let mut by_test = Table::new(lang.pick(["test", "passed"], ["test", "pasaron"]));
    for (nth, &test) in tests.iter().enumerate() {
        let results = submissions
            .iter()
            .filter_map(|submission| submission.results.get(nth));
        let passed = results
            .filter(|result| result.verdict == Verdict::Passed)
            .count();
        by_test.push([
            Cell::plain(test),
            Cell::plain(format!("{passed}/{}", submissions.len())),
        ]);
    }
    by_test.write(out);
    let (perfect, all) = (
        submissions
            .iter()
            .filter(|each| each.tally().passed == tests.len())
            .count(),
        submissions.len(),
    );
    out.say(&text!(
        "\nSubmissions that pass every test: {perfect} of {all}.",
        "\nEntregas que pasan todos los tests: {perfect} de {all}."
    ));
    out.say(&totals(submissions));
}

fn common_folder(submissions: &[Submission]) -> &Path {
    let first = Path::new(submissions.first().map_or("", |first| &first.name));
    let holds_all = |folder: &&Path| {
        submissions
            .iter()
            .all(|each| Path::new(&each.name).starts_with(folder))
    };
    first
        .ancestors()
        .skip(1)
        .find(holds_all)
        .unwrap_or(Path::new(""))
}

fn mark(result: &TestResult) -> char {
    match result.verdict {
        Verdict::Passed if result.leaks() => '~',
        Verdict::Passed => '✓',
        Verdict::Failed => '✗',
        Verdict::Blocked => '!',
    }
}

fn first_problem(submission: &Submission, lang: Lang) -> String {
    let failed = submission
        .results
        .iter()
        .find(|result| result.verdict != Verdict::Passed);
    let failure = failed.and_then(|result| {
        Some(format!(
            "{}: {}",
            result.test.name,
            result.diagnostics.first()?.code.name()
        ))
    });
    let error = submission
        .errors()
        .next()
        .map(|error| error.code.name().to_owned());
    submission
        .problem
        .as_ref()
        .map(|problem| problem.get(lang).to_owned())
        .or(failure)
        .or(error)
        .unwrap_or_default()
}

fn totals(submissions: &[Submission]) -> Text {
    let tally = Tally::of(submissions);
    let errors = submissions.iter().flat_map(Submission::errors).count();
    let always = [
        counted(tally.passed, ["passed"; 2], ["pasó", "pasaron"]),
        counted(tally.failed, ["failed"; 2], ["falló", "fallaron"]),
    ];
    let if_any = [
        (
            tally.blocked,
            counted(tally.blocked, ["not run"; 2], ["sin correr"; 2]),
        ),
        (
            tally.leaking,
            counted(
                tally.leaking,
                ["with leaks"; 2],
                ["con pérdidas de memoria"; 2],
            ),
        ),
        (errors, reporter::errors(errors)),
    ];
    let parts: Vec<&Text> = always
        .iter()
        .chain(
            if_any
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(_, part)| part),
        )
        .collect();
    Text::build(|lang| {
        format!(
            "Tests: {}.",
            parts
                .iter()
                .map(|part| part.get(lang))
                .collect::<Vec<_>>()
                .join(", ")
        )
    })
}
