//! How quickly the IDE answers: beside other terminal editors, beside tree-sitter, and beside itself on more text.

mod growth;
mod screen;
mod session;
mod workload;

use std::error::Error;
use std::time::Duration;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const LINES: usize = 10_000;

pub fn run() -> Outcome {
    screen::compare()?;
    ddlang::platform::spawn_worker("growth", || growth::compare().map_err(|error| error.to_string()))?
        .join()
        .map_err(|_| "the checker panicked")??;
    Ok(())
}

/// The time, in milliseconds, that `percent` of `samples` do not exceed.
fn percentile(samples: &[Duration], percent: usize) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_unstable();
    let rank = (sorted.len() * percent).div_ceil(100);
    sorted.get(rank.saturating_sub(1)).map_or(f64::NAN, |time| time.as_secs_f64() * 1e3)
}
