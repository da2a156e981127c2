//! The programs in `programs/`, beside the same algorithms in Lua and Python.

use std::path::PathBuf;
use std::process::Command;

use crate::measure::{Fallible, Samples, output_of, row, table};
use crate::workload::DDLANG;

pub const PROGRAMS: [&str; 10] = [
    "recursion",
    "insertion",
    "merge",
    "sieve",
    "floyd",
    "knapsack",
    "list",
    "tree",
    "reals",
    "containers",
];
const RUNS: usize = 3;

pub fn path_of(program: &str, extension: &str) -> PathBuf {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/compare/programs");
    PathBuf::from(format!("{folder}/{program}.{extension}"))
}

pub fn run() -> Fallible {
    table(
        "Running programs",
        &["Program", "ddlang, ms", "÷ Lua 5.4", "÷ CPython"],
    );
    let mut products = [1.0; 3];
    for program in PROGRAMS {
        let [ours, lua, python] = side_by_side(program)?;
        let figures = [ours, ours / lua, ours / python];
        row(program, &figures);
        for (product, figure) in products.iter_mut().zip(figures) {
            *product *= figure;
        }
    }
    let exponent = 1.0 / PROGRAMS.len() as f64;
    row(
        "geometric mean",
        &products.map(|product| product.powf(exponent)),
    );
    Ok(())
}

/// The median times of ddlang, Lua and Python. They take turns, so that noise falls on all.
fn side_by_side(program: &str) -> Fallible<[f64; 3]> {
    let [mut ours, mut lua, mut python] = <[Samples; 3]>::default();
    let path = |extension| path_of(program, extension);
    for _ in 0..RUNS {
        let printed = [
            ours.time(|| output_of(Command::new(DDLANG).arg("run").arg(path("dd"))))?,
            lua.time(|| output_of(Command::new("lua5.4").arg(path("lua"))))?,
            python.time(|| output_of(Command::new("python3").arg(path("py"))))?,
        ];
        if printed.iter().any(|output| *output != printed[0]) {
            return Err(format!("the three versions of {program} print {printed:?}").into());
        }
    }
    Ok([ours.median(), lua.median(), python.median()])
}
