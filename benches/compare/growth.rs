//! Time and memory at ten times the size, beside the usual size. Each job runs in a process of its own.

use ddlang::debugger::{Direction, Move, Session, Stride};
use ddlang::editor::{Document, Language, Selection};
use ddlang::runtime::Limits;

use crate::checking::analyse;
use crate::measure::{Outcome, median_of, report, run_process, table};
use crate::workload::{self, LINES, MARKER};

const RUNS: usize = 5;

/// A job's name, what grows in it, and its milliseconds at a scale.
type Job = (&'static str, &'static str, fn(usize) -> Outcome<f64>);

const JOBS: [Job; 4] = [
    ("checking", "10,000 lines", checking),
    ("running", "100,000 cells built and summed", running),
    ("editing", "100 keys in 10,000 lines", editing),
    ("history", "the same run, to its end and a step back", history),
];

pub fn run() -> Outcome {
    let this = std::env::current_exe()?.display().to_string();
    table("At ten times the size", &["Job", "Usual size", "Usual, ms", "Time ×", "Usual, MB", "Memory ×"]);
    for (name, size, _) in JOBS {
        let [usual, large] = ["1", "10"].map(|scale| run_process(&[&this, "--job", name, scale]));
        let (usual, large) = (usual?, large?);
        let (time, longer): (f64, f64) = (usual.output.trim().parse()?, large.output.trim().parse()?);
        let figures = [time, longer / time, usual.peak_megabytes, large.peak_megabytes / usual.peak_megabytes];
        report(&[&[name.to_owned(), size.to_owned()], &figures.map(|figure| format!("{figure:.1}"))[..]].concat());
    }
    Ok(())
}

pub fn run_job(name: &str, scale: usize) -> Outcome {
    let (_, _, job) = JOBS.iter().find(|job| job.0 == name).ok_or("there is no such job")?;
    println!("{}", job(scale)?);
    Ok(())
}

fn checking(scale: usize) -> Outcome<f64> {
    let text = workload::program(LINES * scale).0;
    Ok(median_of(RUNS, || analyse(&text)))
}

fn editing(scale: usize) -> Outcome<f64> {
    let (text, line) = workload::program(LINES * scale);
    let cursor = text.rfind(MARKER).ok_or("the marker is missing")?;
    let mut document = Document::new(&text, Language::Ddlang);
    document.select(Selection { anchor: cursor, head: cursor });
    Ok(median_of(RUNS, || {
        for _ in 0..100 {
            document.type_char('x');
            document.highlights(line - 20..line + 20);
        }
    }))
}

fn list_program(scale: usize) -> String {
    let cells = 100_000 * scale;
    format!(
        "var l: List of int := empty()\nvar s: int := 0\nfor i := 1 to {cells} do addl(i, l) od\nfor x in l do s := s + x od\nprint(s)"
    )
}

fn running(scale: usize) -> Outcome<f64> {
    let analysis = analyse(&list_program(scale));
    let program = analysis.program().ok_or("not ΔΔLang")?;
    let code =
        ddlang::runtime::compile(program, program.start.ok_or("no main body")?).map_err(|found| found.code.name())?;
    Ok(median_of(RUNS, || {
        let mut machine = ddlang::runtime::Machine::new(code.clone(), Limits::default(), ddlang::runtime::Mode::Plain);
        while machine.run(u64::MAX) == ddlang::runtime::Status::Paused {}
    }))
}

fn history(scale: usize) -> Outcome<f64> {
    let analysis = analyse(&list_program(scale));
    analysis.refusal().map_or(Ok(()), |_| Err("the program does not start"))?;
    Ok(median_of(RUNS, || {
        let mut session = Session::new(analysis.start(Limits::default()).ok()?);
        for step in [Move::Step(Stride::Continue, Direction::Forward), Move::Step(Stride::Into, Direction::Backward)] {
            session.perform(step);
        }
        Some(())
    }))
}
