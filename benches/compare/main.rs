//! Every benchmark, as Markdown tables. `cargo bench -- NAME…` runs only those named.

mod awake;
mod checking;
mod debugging;
mod editing;
mod grading;
mod growth;
mod measure;
mod running;
mod strokes;
mod terminal;
mod workload;

use std::process::ExitCode;

use measure::Outcome;

type Benchmark = (&'static str, fn() -> Outcome);

const BENCHMARKS: &[Benchmark] = &[
    ("running", running::run),
    // Before this process grows, which would add the time of its fork to every editor's start.
    ("editing", editing::run),
    ("debugging", debugging::run),
    ("checking", checking::run),
    ("growth", growth::run),
    ("grading", grading::run),
];

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    match run(&words) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run(words: &[String]) -> Outcome {
    match words {
        [option, job, scale] if option == "--job" => return growth::run_job(job, scale.parse()?),
        [option] if option == "--spin" => return awake::spin(),
        _ => {}
    }
    if let Some(unknown) = words
        .iter()
        .find(|word| !BENCHMARKS.iter().any(|(name, _)| name == word))
    {
        return Err(format!("there is no benchmark `{unknown}`").into());
    }
    let is_wanted = |name: &str| words.is_empty() || words.iter().any(|word| word == name);
    BENCHMARKS
        .iter()
        .filter(|(name, _)| is_wanted(name))
        .try_for_each(|(_, run)| run())
}
