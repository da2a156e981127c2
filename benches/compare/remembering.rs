//! A definition with a million distinct calls, beside CPython's `functools.cache`.

use std::ffi::OsString;
use std::process::Command;

use crate::measure::{Fallible, Samples, output_of, row, table};
use crate::running::path_of;
use crate::workload::DDLANG;

const RUNS: usize = 3;
/// Runs its arguments, and prints the most memory that they held, in MB.
const PEAK_MEMORY: &str = "\
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
unit = 1 if sys.platform == 'darwin' else 1024
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6)";

pub fn run() -> Fallible {
    let ours = [DDLANG.into(), "run".into(), path_of("memo", "dd").into()];
    let python = ["python3".into(), path_of("memo", "py").into()];
    let [mut our_times, mut python_times] = <[Samples; 2]>::default();
    for _ in 0..RUNS {
        let printed = [
            our_times.time(|| output(&ours))?,
            python_times.time(|| output(&python))?,
        ];
        if printed[0] != printed[1] {
            return Err(format!("the two versions print {printed:?}").into());
        }
    }
    table(
        "A million distinct calls",
        &["", "ddlang", "CPython", "÷ CPython"],
    );
    let compare = |name, ours: f64, python: f64| row(name, &[ours, python, ours / python]);
    compare("time, ms", our_times.median(), python_times.median());
    compare("memory, MB", peak_memory(&ours)?, peak_memory(&python)?);
    Ok(())
}

fn output(words: &[OsString]) -> Fallible<String> {
    output_of(Command::new(&words[0]).args(&words[1..]))
}

fn peak_memory(words: &[OsString]) -> Fallible<f64> {
    let printed = output_of(
        Command::new("python3")
            .args(["-c", PEAK_MEMORY])
            .args(words),
    )?;
    Ok(printed.trim().parse()?)
}
