//! Time at ten times the size, beside the usual size.

use ddlang::debugger::{Direction, Move, Stride};

use crate::measure::{Fallible, Samples, row, table};
use crate::workload::{self, LINES, analyse, debug, run_plainly};

const RUNS: usize = 5;

/// A job adds its time at a scale to the samples.
type Job = fn(usize, &mut Samples) -> Fallible;

const JOBS: [(&str, Job); 3] = [
    ("checking 10,000 lines", checking),
    ("building and summing a list of 100,000", running),
    ("debugging that to its end, and a step back", history),
];

pub fn run() -> Fallible {
    table(
        "At ten times the size",
        &["Job", "Usual size, ms", "Ten times ÷ usual"],
    );
    for (name, job) in JOBS {
        let mut usual = Samples::default();
        let mut larger = Samples::default();
        for _ in 0..RUNS {
            job(1, &mut usual)?;
            job(10, &mut larger)?;
        }
        row(name, &[usual.median(), larger.median() / usual.median()]);
    }
    Ok(())
}

fn checking(scale: usize, samples: &mut Samples) -> Fallible {
    let text = workload::program(LINES * scale);
    samples.time(|| analyse(&text));
    Ok(())
}

fn list_program(scale: usize) -> String {
    let cells = 100_000 * scale;
    format!(
        "var l: List of int := empty()
         var s: int := 0
         for i := 1 to {cells} do addl(i, l) od
         for x in l do s := s + x od
         print(s)"
    )
}

fn running(scale: usize, samples: &mut Samples) -> Fallible {
    let analysis = analyse(&list_program(scale));
    samples.time(|| run_plainly(&analysis))?;
    Ok(())
}

fn history(scale: usize, samples: &mut Samples) -> Fallible {
    let mut session = debug(&analyse(&list_program(scale)))?;
    samples.time(|| {
        session.perform(Move::Step(Stride::Continue, Direction::Forward));
        session.perform(Move::Step(Stride::Into, Direction::Backward));
    });
    Ok(())
}
