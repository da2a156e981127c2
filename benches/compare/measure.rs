//! Timing, and the tables that the benchmarks print.

use std::error::Error;
use std::process::Command;
use std::time::{Duration, Instant};

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// Starts a Markdown table.
pub fn table(title: &str, columns: &[&str]) {
    println!(
        "\n## {title}\n\n| {} |\n|---|{}",
        columns.join(" | "),
        "--:|".repeat(columns.len() - 1)
    );
}

pub fn report(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = Instant::now();
    let result = work();
    (result, started.elapsed())
}

/// The time, in milliseconds, that `percent` of `samples` do not exceed.
pub fn percentile(samples: &[Duration], percent: usize) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_unstable();
    let rank = (sorted.len() * percent).div_ceil(100);
    sorted
        .get(rank.saturating_sub(1))
        .map_or(f64::NAN, |time| time.as_secs_f64() * 1e3)
}

/// The median time of `work`, in milliseconds.
pub fn median_of<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    percentile(
        &(0..runs)
            .map(|_| timed(&mut work).1)
            .collect::<Vec<Duration>>(),
        50,
    )
}

pub fn require_installed(program: &str) -> Outcome {
    Command::new(program)
        .arg("--version")
        .output()
        .map(drop)
        .map_err(|_| format!("{program} is not installed").into())
}

/// A finished process.
pub struct Finished {
    pub output: String,
    pub time: Duration,
    pub peak_megabytes: f64,
}

/// Runs a command under GNU time, which reports its peak resident memory.
pub fn run_process(words: &[&str]) -> Outcome<Finished> {
    let (output, time) = timed(|| Command::new("time").args(["-f", "%M"]).args(words).output());
    let output = output.map_err(|error| format!("GNU time is needed: {error}"))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(format!("{} failed: {errors}", words.join(" ")).into());
    }
    let kilobytes: f64 = errors.lines().last().unwrap_or_default().parse()?;
    Ok(Finished {
        output: String::from_utf8(output.stdout)?,
        time,
        peak_megabytes: kilobytes / 1024.0,
    })
}
