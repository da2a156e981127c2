//! Time and memory at ten times the size, beside the usual size. Each job runs once in a process of its own:
//! repeated in one, only the small size would find its memory already mapped.

use std::time::Duration;

use ddlang::debugger::{Direction, Move, Session, Stride};
use ddlang::editor::{Document, Language, Selection};

use crate::checking::analyse;
use crate::debugging::{plain_run, start};
use crate::measure::{Outcome, percentile, report, run_process, table, timed};
use crate::workload::{self, LINES, MARKER};

const RUNS: usize = 15;

/// A job's name, what grows in it, and its time at a scale.
type Job = (&'static str, &'static str, fn(usize) -> Outcome<Duration>);

const JOBS: [Job; 4] = [
    ("checking", "10,000 lines", checking),
    ("running", "100,000 cells built and summed", running),
    ("editing", "100 keys in 10,000 lines", editing),
    (
        "history",
        "the same run, to its end and a step back",
        history,
    ),
];

pub fn run() -> Outcome {
    let this = std::env::current_exe()?.display().to_string();
    table(
        "At ten times the size",
        &[
            "Job",
            "Usual size",
            "Usual, ms",
            "Time ×",
            "Usual, MB",
            "Memory ×",
        ],
    );
    for (name, size, _) in JOBS {
        let (mut times, mut peaks) = ([Vec::new(), Vec::new()], [0.0; 2]);
        for (nth, scale) in ["1", "10"].into_iter().enumerate().cycle().take(2 * RUNS) {
            let finished = run_process(&[&this, "--job", name, scale])?;
            times[nth].push(Duration::from_secs_f64(finished.output.trim().parse()?));
            peaks[nth] = finished.peak_megabytes.max(peaks[nth]);
        }
        let [time, longer] = times.map(|times| percentile(&times, 50));
        let figures = [time, longer / time, peaks[0], peaks[1] / peaks[0]];
        report(
            &[
                &[name.to_owned(), size.to_owned()],
                &figures.map(|figure| format!("{figure:.1}"))[..],
            ]
            .concat(),
        );
    }
    Ok(())
}

pub fn run_job(name: &str, scale: usize) -> Outcome {
    let (_, _, job) = JOBS
        .iter()
        .find(|job| job.0 == name)
        .ok_or("there is no such job")?;
    println!("{}", job(scale)?.as_secs_f64());
    Ok(())
}

fn checking(scale: usize) -> Outcome<Duration> {
    let text = workload::program(LINES * scale).0;
    Ok(timed(|| analyse(&text)).1)
}

fn editing(scale: usize) -> Outcome<Duration> {
    let (text, line) = workload::program(LINES * scale);
    let cursor = text.rfind(MARKER).ok_or("the marker is missing")?;
    let mut document = Document::new(&text, Language::Ddlang);
    document.select(Selection {
        anchor: cursor,
        head: cursor,
    });
    // As a screen would before the first key.
    document.highlights(line - 20..line + 20);
    let type_keys = || {
        for _ in 0..100 {
            document.type_char('x');
            document.highlights(line - 20..line + 20);
        }
    };
    Ok(timed(type_keys).1)
}

fn list_program(scale: usize) -> String {
    let cells = 100_000 * scale;
    format!(
        "var l: List of int := empty()\nvar s: int := 0\nfor i := 1 to {cells} do addl(i, l) od\nfor x in l do s := s + x od\nprint(s)"
    )
}

fn running(scale: usize) -> Outcome<Duration> {
    Ok(plain_run(&analyse(&list_program(scale)))?.0)
}

fn history(scale: usize) -> Outcome<Duration> {
    let mut session = Session::new(start(&analyse(&list_program(scale)))?);
    let moves = [
        Move::Step(Stride::Continue, Direction::Forward),
        Move::Step(Stride::Into, Direction::Backward),
    ];
    Ok(timed(|| moves.map(|request| session.perform(request))).1)
}
