//! The programs in `programs/`, beside the same algorithms in Lua and Python.

use std::time::Duration;

use crate::measure::{
    Finished, Outcome, percentile, report, require_installed, run_process, table,
};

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
const RUNS: usize = 5;

/// A command, and the extension of its programs.
type Runner = (&'static [&'static str], &'static str);

const DDLANG: Runner = (&[env!("CARGO_BIN_EXE_ddlang"), "run"], "dd");
const PEERS: [Runner; 3] = [
    (&["lua5.4"], "lua"),
    (&["luajit", "-joff"], "lua"),
    (&["python3"], "py"),
];

pub fn run() -> Outcome {
    PEERS
        .iter()
        .try_for_each(|(command, _)| require_installed(command[0]))?;
    let columns = [
        "Program",
        "ddlang, ms",
        "÷ lua5.4",
        "÷ luajit -joff",
        "÷ CPython",
        "ddlang, MB",
        "lua5.4, MB",
        "Memory ÷ lua5.4",
    ];
    table("Running programs", &columns);
    let mut products = [1.0; PEERS.len() + 1];
    for program in PROGRAMS {
        let [ours, lua, luajit, python] = side_by_side(program)?;
        let ratios = [
            ours.0 / lua.0,
            ours.0 / luajit.0,
            ours.0 / python.0,
            ours.1 / lua.1,
        ];
        products
            .iter_mut()
            .zip(ratios)
            .for_each(|(product, ratio)| *product *= ratio);
        row(
            program,
            format!("{:.0}", ours.0),
            ratios,
            [ours.1, lua.1].map(|peak| format!("{peak:.1}")),
        );
    }
    let means = products.map(|product| product.powf(1.0 / PROGRAMS.len() as f64));
    row("geometric mean", String::new(), means, Default::default());
    Ok(())
}

fn row(
    name: &str,
    time: String,
    ratios: [f64; PEERS.len() + 1],
    [our_peak, lua_peak]: [String; 2],
) {
    let [lua, luajit, python, memory] = ratios.map(|ratio| format!("{ratio:.2}"));
    report(&[
        name.to_owned(),
        time,
        lua,
        luajit,
        python,
        our_peak,
        lua_peak,
        memory,
    ]);
}

/// The median milliseconds and the peak megabytes of ddlang and of each peer, which take turns.
fn side_by_side(program: &str) -> Outcome<[(f64, f64); PEERS.len() + 1]> {
    let runners: Vec<Runner> = std::iter::once(DDLANG).chain(PEERS).collect();
    let mut runs: [Vec<Finished>; PEERS.len() + 1] = Default::default();
    for _ in 0..RUNS {
        for ((command, extension), runs) in runners.iter().zip(&mut runs) {
            let path = format!(
                "{}/benches/compare/programs/{program}.{extension}",
                env!("CARGO_MANIFEST_DIR")
            );
            runs.push(run_process(&[command, &[path.as_str()][..]].concat())?);
        }
    }
    if let Some(other) = runs
        .iter()
        .flatten()
        .find(|run| run.output != runs[0][0].output)
    {
        return Err(format!(
            "{program} prints {:?} and also {:?}",
            runs[0][0].output, other.output
        )
        .into());
    }
    let summary = |runs: &Vec<Finished>| {
        let times: Vec<Duration> = runs.iter().map(|run| run.time).collect();
        (
            percentile(&times, 50),
            runs.iter()
                .map(|run| run.peak_megabytes)
                .fold(0.0, f64::max),
        )
    };
    Ok(runs.each_ref().map(summary))
}
