//! Makes every one-token change to the examples' routines, and tries each against its original.
//!
//! Many changes alter nothing that a caller can see. A change counts as one that differs if the
//! usual search or a much longer one, with another seed, finds a call that shows it.
//! `SURVIVORS=1` lists those that the usual search lets through.

use std::sync::Arc;

use ddlang::analysis::{Analysis, Input, Language, examples};
use ddlang::check::Program;
use ddlang::debugger::Stops;
use ddlang::judge::trial::{self, Reference, Report, Settings, Target, Verdict};
use ddlang::judge::{Mutant, mutants};
use ddlang::runtime::Limits;
use ddlang::text::{FileId, SourceFile};
use rayon::prelude::*;

use crate::measure::{Fallible, Samples, row, table};

const LONG_SEARCH: Settings = Settings {
    tries: 20_000,
    seed: 1,
};
const RUNS: usize = 5;
const CALLS_AS_TEXT: usize = 200;

const SMALL_ROUTINE: &str = "
fun largest(a: array[1..n] of int) ret r: int
    r := a[1]
    for x in a do r := max(r, x) od
end fun
";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Caught,
    /// Only the long search finds a counterexample.
    Missed,
    /// The only differences found are on inputs that are reported as odd.
    Doubted,
    /// The change loses cells, and alters nothing else.
    Warned,
    Alike,
}

pub fn run() -> Fallible {
    let mut originals = Vec::new();
    for example in examples() {
        if Language::of_file(example.name) == Language::Ddlang
            && !example.name.starts_with("buggy/")
        {
            originals.push(program(example.name, example.source)?);
        }
    }
    time_the_originals(&originals)?;
    count_calls()?;
    try_the_mutants(&originals)
}

fn input(name: &str, source: &str) -> Input {
    Input {
        main: SourceFile::new(FileId::MAIN, name, source),
        with: Vec::new(),
        strict: false,
    }
}

fn program(name: &str, source: &str) -> Fallible<Arc<Program>> {
    let analysis = Analysis::new(input(name, source));
    Ok(Arc::clone(analysis.program().ok_or("not in ΔΔLang")?))
}

fn reference(program: &Arc<Program>) -> Reference {
    Reference {
        program: Arc::clone(program),
        routine: None,
        order: None,
    }
}

fn search(
    program: &Arc<Program>,
    target: Target,
    model: Option<&Reference>,
    settings: &Settings,
) -> Report {
    trial::try_target(program, target, model, settings, &|| false).expect("nothing cancels it")
}

/// Fails if anything is reported on an original, alone or against itself.
fn time_the_originals(originals: &[Arc<Program>]) -> Fallible {
    let mut times = Samples::default();
    let settings = Settings::default();
    for program in originals {
        let mut reports = Vec::new();
        for target in trial::targets(program) {
            reports.push(times.time(|| search(program, target, None, &settings)));
        }
        trial::excuse_helpers(&mut reports);
        let own = reference(program);
        let routines = trial::targets(program)
            .into_iter()
            .filter(|target| target.routine().is_some());
        reports.extend(routines.map(|target| search(program, target, Some(&own), &settings)));
        if let Some(report) = reports
            .iter()
            .find(|report| report.verdict != Verdict::Passed)
        {
            return Err(format!(
                "the original `{}` does not pass: {:?}",
                report.name, report.verdict
            )
            .into());
        }
    }
    table("Trying", &["Work", "Median, ms", "Slowest, ms"]);
    row(
        "a routine or a type of the examples",
        &[times.median(), times.slowest()],
    );
    Ok(())
}

/// The peer is what a script could do without `try`: check and run the text of each call.
fn count_calls() -> Fallible {
    let small = program("a.dd", SMALL_ROUTINE)?;
    let target = trial::targets(&small)[0];
    let mut ours = Samples::default();
    let mut as_text = Samples::default();
    let mut tries = 0;
    for _ in 0..RUNS {
        tries = ours
            .time(|| search(&small, target, None, &LONG_SEARCH))
            .tries;
        as_text.time(|| (0..CALLS_AS_TEXT).try_for_each(call_as_text))?;
    }
    let rate = 1e3 * tries as f64 / ours.median();
    let rate_as_text = 1e3 * CALLS_AS_TEXT as f64 / as_text.median();
    table(
        "Small calls",
        &["Routine", "Calls a second", "÷ running each as text"],
    );
    row(
        "the largest element of an array",
        &[rate, rate / rate_as_text],
    );
    Ok(())
}

fn call_as_text(number: usize) -> Fallible {
    let entry = format!("largest([3, {number}, 2, 7])");
    let analysis = Analysis::with_entry(input("a.dd", SMALL_ROUTINE), Some(&entry));
    let mut run = analysis
        .start(Limits::default())
        .map_err(|refusal| format!("{refusal:?}"))?;
    run.run(1_000, &Stops::default());
    Ok(())
}

fn try_the_mutants(originals: &[Arc<Program>]) -> Fallible {
    let mut changes: Vec<(&Arc<Program>, Mutant)> = Vec::new();
    for program in originals {
        for routine in trial::targets(program)
            .into_iter()
            .filter_map(Target::routine)
        {
            changes.extend(mutants(program, routine).map(|mutant| (program, mutant)));
        }
    }
    let fates: Vec<Fate> = changes
        .par_iter()
        .map(|(original, mutant)| fate(original, mutant))
        .collect();
    let count = |wanted| fates.iter().filter(|&&fate| fate == wanted).count();
    let differing = count(Fate::Caught) + count(Fate::Missed) + count(Fate::Doubted);
    table("One-token changes to the examples", &["Changes", "Number"]);
    println!("| all that check | {} |", fates.len());
    println!("| caught | {} |", count(Fate::Caught));
    println!(
        "| caught only by the long search | {} |",
        count(Fate::Missed)
    );
    println!(
        "| different only on inputs reported as odd | {} |",
        count(Fate::Doubted)
    );
    println!("| only leaking, and warned of | {} |", count(Fate::Warned));
    println!("| no difference found | {} |", count(Fate::Alike));
    let share = 100.0 * count(Fate::Caught) as f64 / differing as f64;
    println!("| caught, of those that differ | {share:.1}% |");
    if std::env::var_os("SURVIVORS").is_some() {
        for ((original, mutant), fate) in changes.iter().zip(fates) {
            if fate != Fate::Caught {
                println!("{fate:?} {}", describe(original, mutant)?);
            }
        }
    }
    Ok(())
}

fn fate(original: &Arc<Program>, mutant: &Mutant) -> Fate {
    let model = reference(original);
    let search = |settings| {
        search(
            &mutant.program,
            Target::Routine(mutant.routine),
            Some(&model),
            settings,
        )
    };
    let usual = Settings::default();
    let report = search(&usual);
    if report.failure().is_some() {
        Fate::Caught
    } else if search(&LONG_SEARCH).failure().is_some() {
        Fate::Missed
    } else if !report.doubts.is_empty() {
        Fate::Doubted
    } else if !report.warnings.is_empty() {
        Fate::Warned
    } else {
        Fate::Alike
    }
}

/// The place of a change, and its line with the new token in brackets.
fn describe(original: &Program, mutant: &Mutant) -> Fallible<String> {
    let span = mutant.edit.span;
    let file = original.sources.get(span.file).ok_or("no such file")?;
    let line = file.lines.line_of(span.start);
    let range = file.line_range(line);
    let before = file.text[range.start..span.start as usize].trim_start();
    let after = file.text[span.end as usize..range.end].trim_end();
    let (old, new) = (file.slice(span), &mutant.edit.text);
    Ok(format!(
        "{}:{}: {before}«{old}→{new}»{after}",
        file.name,
        line + 1
    ))
}
