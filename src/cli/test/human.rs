//! Test results for people.

use std::path::Path;

use crate::cli::arguments::Format;
use crate::cli::columns::{Cell, Table};
use crate::cli::console::{BAD, BOLD, CAUTION, FAINT, GOOD, Stream};
use crate::cli::reporter::{self, Reporter, counted};
use crate::diagnostic::render::{self, one_line};
use crate::judge::{Submission, Tally, TestResult, Verdict};
use crate::text;
use crate::text::{Lang, Text, printable};

/// Lists every test by name, with the source of whatever went wrong.
pub fn detail(submissions: &[Submission], out: &mut Stream) {
    for submission in submissions {
        if submission.results.is_empty() && submission.is_success() {
            continue;
        }
        Reporter::new(Format::Human).report(submission.errors(), &submission.sources, out);
        out.line(out.paint(BOLD, &one_line(&submission.name)));
        for result in &submission.results {
            write_verdict(result, out);
        }
        out.line("");
        for result in tests_that_ran(submission) {
            if !result.diagnostics.is_empty() {
                write_diagnostics(submission, result, out);
            }
        }
    }
    out.say(&totals(submissions));
}

fn tests_that_ran(submission: &Submission) -> impl Iterator<Item = &TestResult> {
    submission
        .results
        .iter()
        .filter(|result| result.verdict != Verdict::Blocked)
}

fn write_verdict(result: &TestResult, out: &mut Stream) {
    let lang = out.style.lang;
    let (style, mark) = match result.verdict {
        Verdict::Passed if result.leaks() => (CAUTION, "✓"),
        Verdict::Passed => (GOOD, "✓"),
        Verdict::Failed => (BAD, "✗"),
        Verdict::Blocked => (BAD, "!"),
    };
    let remark = match result.verdict {
        Verdict::Passed if result.leaks() => {
            lang.pick("passed, but leaks", "pasó, pero pierde memoria")
        }
        Verdict::Passed => lang.pick("passed", "pasó"),
        Verdict::Failed => lang.pick("FAILED", "FALLÓ"),
        Verdict::Blocked => lang.pick(
            "not run: it needs code that has errors",
            "no corrió: usa código con errores",
        ),
    };
    let mark = out.paint(style, mark);
    let remark = out.paint(style, remark);
    out.line(format!(
        "  {mark} {}  {remark}",
        one_line(&result.test.name)
    ));
}

fn write_diagnostics(submission: &Submission, result: &TestResult, out: &mut Stream) {
    out.line(out.paint(BOLD, &format!("── {}", one_line(&result.test.name))));
    if result.verdict == Verdict::Failed && !result.output.is_empty() {
        out.line(out.paint(FAINT, out.style.lang.pick("It printed:", "Imprimió:")));
        out.write(textwrap::indent(&printable(&result.output), "    "));
    }
    Reporter::new(Format::Human).report(&result.diagnostics, &submission.sources, out);
}

/// Writes a line for each error, failure and leak.
pub fn short(submissions: &[Submission], out: &mut Stream) {
    let lang = out.style.lang;
    for submission in submissions {
        let name = one_line(&submission.name);
        if let Some(problem) = &submission.problem {
            out.line(format!("{name}: {}", one_line(problem.get(lang))));
        }
        Reporter::new(Format::Short).report(submission.errors(), &submission.sources, out);
        for result in tests_that_ran(submission) {
            for diagnostic in &result.diagnostics {
                let line = render::short(diagnostic, &submission.sources, lang);
                out.line(format!("{line} ({name}, {})", one_line(&result.test.name)));
            }
        }
    }
    out.say(&totals(submissions));
}

/// Writes a row for each student, then a row for each test.
pub fn class(submissions: &[Submission], tests: &[&str], out: &mut Stream) {
    let lang = out.style.lang;
    table_of_students(submissions, lang).write(out);
    let legend = lang.pick(
        "✓ passed   ~ passed, but leaks   ✗ failed   ! not run, because of errors",
        "✓ pasó   ~ pasó, pero pierde memoria   ✗ falló   ! no corrió, por errores",
    );
    out.line(format!("\n{}\n", out.paint(FAINT, legend)));
    table_of_tests(submissions, tests, lang).write(out);
    let passes_all = |submission: &&Submission| submission.tally().passed == tests.len();
    let perfect = submissions.iter().filter(passes_all).count();
    let all = submissions.len();
    out.say(&text!(
        "\nSubmissions that pass every test: {perfect} of {all}.",
        "\nEntregas que pasan todos los tests: {perfect} de {all}."
    ));
    out.say(&totals(submissions));
}

fn table_of_students(submissions: &[Submission], lang: Lang) -> Table {
    let mut table = Table::new(lang.pick(
        ["student", "passed", "tests", "first problem"],
        ["estudiante", "pasaron", "tests", "primer problema"],
    ));
    let folder = common_folder(submissions);
    for submission in submissions {
        let path = Path::new(&submission.name);
        let tally = submission.tally();
        let style = if tally.passed == tally.total() {
            GOOD
        } else {
            BAD
        };
        let marks: String = submission.results.iter().map(mark).collect();
        table.push([
            Cell::plain(path.strip_prefix(folder).unwrap_or(path).display()),
            Cell::styled(style, format!("{}/{}", tally.passed, tally.total())),
            Cell::plain(marks),
            Cell::plain(first_problem(submission, lang)),
        ]);
    }
    table
}

fn table_of_tests(submissions: &[Submission], tests: &[&str], lang: Lang) -> Table {
    let mut table = Table::new(lang.pick(["test", "passed"], ["test", "pasaron"]));
    for (index, &test) in tests.iter().enumerate() {
        let results = submissions
            .iter()
            .filter_map(|each| each.results.get(index));
        let passed = results
            .filter(|result| result.verdict == Verdict::Passed)
            .count();
        table.push([
            Cell::plain(test),
            Cell::plain(format!("{passed}/{}", submissions.len())),
        ]);
    }
    table
}

fn common_folder(submissions: &[Submission]) -> &Path {
    let first = Path::new(submissions.first().map_or("", |first| &first.name));
    let holds_all = |folder: &&Path| {
        submissions
            .iter()
            .all(|each| Path::new(&each.name).starts_with(folder))
    };
    let mut folders = first.ancestors().skip(1);
    folders.find(holds_all).unwrap_or(Path::new(""))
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
    if let Some(problem) = &submission.problem {
        return problem.get(lang).to_owned();
    }
    let mut results = submission.results.iter();
    if let Some(failed) = results.find(|result| result.verdict != Verdict::Passed)
        && let Some(diagnostic) = failed.diagnostics.first()
    {
        return format!("{}: {}", failed.test.name, diagnostic.code.name());
    }
    match submission.errors().next() {
        Some(error) => error.code.name().to_owned(),
        None => String::new(),
    }
}

fn totals(submissions: &[Submission]) -> Text {
    let tally = Tally::of(submissions);
    let mut parts = vec![
        counted(tally.passed, ["passed"; 2], ["pasó", "pasaron"]),
        counted(tally.failed, ["failed"; 2], ["falló", "fallaron"]),
    ];
    if tally.blocked > 0 {
        parts.push(counted(tally.blocked, ["not run"; 2], ["sin correr"; 2]));
    }
    if tally.leaking > 0 {
        let spanish = ["con pérdidas de memoria"; 2];
        parts.push(counted(tally.leaking, ["with leaks"; 2], spanish));
    }
    let errors = submissions.iter().flat_map(Submission::errors).count();
    if errors > 0 {
        parts.push(reporter::errors(errors));
    }
    Text::build(|lang| {
        let parts: Vec<&str> = parts.iter().map(|part| part.get(lang)).collect();
        format!("Tests: {}.", parts.join(", "))
    })
}
