//! Every benchmark, as Markdown tables. `cargo bench -- NAME…` runs only those named.

mod checking;
mod debugging;
mod editing;
mod grading;
mod growth;
mod marking;
mod measure;
mod remembering;
mod running;
mod terminal;
mod trying;
mod workload;

use std::process::ExitCode;

use measure::Fallible;

type Benchmark = fn() -> Fallible;

const BENCHMARKS: [(&str, Benchmark); 9] = [
    ("running", running::run),
    ("remembering", remembering::run),
    ("editing", editing::run),
    ("checking", checking::run),
    ("debugging", debugging::run),
    ("growth", growth::run),
    ("trying", trying::run),
    ("grading", grading::run),
    ("marking", marking::run),
];

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    match run(&wanted) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run(wanted: &[String]) -> Fallible {
    for word in wanted {
        if !BENCHMARKS.iter().any(|(name, _)| name == word) {
            return Err(format!("there is no benchmark `{word}`").into());
        }
    }
    for (name, benchmark) in BENCHMARKS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            benchmark()?;
        }
    }
    Ok(())
}
