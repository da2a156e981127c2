//! Timing, and the tables that the benchmarks print.

use std::error::Error;
use std::process::Command;
use std::time::{Duration, Instant};

pub type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Starts a Markdown table.
pub fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n");
    println!("| {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

pub fn row(name: &str, figures: &[f64]) {
    let cells: Vec<String> = figures.iter().map(|&figure| rounded(figure)).collect();
    println!("| {name} | {} |", cells.join(" | "));
}

/// Further digits would only show the noise.
fn rounded(figure: f64) -> String {
    match figure {
        ..2.0 => format!("{figure:.2}"),
        ..20.0 => format!("{figure:.1}"),
        _ => format!("{figure:.0}"),
    }
}

/// The times of several tries at one thing. Its figures are in milliseconds.
#[derive(Default)]
pub struct Samples(Vec<Duration>);

impl Samples {
    pub fn push(&mut self, time: Duration) {
        self.0.push(time);
    }

    /// Adds the time that `work` takes, and gives its result.
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.push(started.elapsed());
        result
    }

    pub fn median(&self) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort_unstable();
        milliseconds(sorted.get(sorted.len() / 2))
    }

    pub fn slowest(&self) -> f64 {
        milliseconds(self.0.iter().max())
    }
}

fn milliseconds(time: Option<&Duration>) -> f64 {
    time.map_or(f64::NAN, |time| time.as_secs_f64() * 1e3)
}

/// Runs a command that must succeed, and gives its standard output.
pub fn output_of(command: &mut Command) -> Fallible<String> {
    let program = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|error| format!("cannot run {program}: {error}"))?;
    if !output.status.success() {
        return Err(format!(
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr)
        )
        .into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
