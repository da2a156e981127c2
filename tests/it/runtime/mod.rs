//! The machine beside a reference evaluator, on generated programs: the same output, and the same
//! error.

mod generator;
mod reference;

use std::collections::BTreeMap;

use ddlang::runtime::{self, Limits, Machine, Mode, Status, Stops};
use ddlang::text::FileId;

use crate::analysis::analyse;

/// `DIFFERENTIAL=100000` tries that many instead.
const PROGRAMS: u64 = 400;

#[test]
fn the_machine_agrees_with_the_reference_evaluator() {
    let count = std::env::var("DIFFERENTIAL").map_or(PROGRAMS, |count| count.parse().unwrap());
    let mut endings: BTreeMap<&str, usize> = BTreeMap::new();
    for seed in 0..count {
        let text = generator::program(seed);
        let analysis = analyse(&text);
        assert!(
            analysis.refusal().is_none(),
            "seed {seed}\n{text}\n{:?}",
            analysis.refusal()
        );
        let program = analysis.program().unwrap();
        let (output, faults) = reference::run(program.file(FileId::MAIN).unwrap());
        let code = runtime::compile(program, program.start.unwrap()).unwrap();
        // Little fuel makes the machine stop and resume all through the run.
        for (mode, fuel) in [
            (Mode::Plain, u64::MAX),
            (Mode::Plain, 1),
            (Mode::Counted, 3),
        ] {
            let mut machine = Machine::new(code.clone(), Limits::default(), mode);
            while machine.run(fuel) == Status::Paused {}
            assert_eq!(machine.take_output(), output, "seed {seed}\n{text}");
            let lines = &analysis.input().main.lines;
            let error = machine
                .error()
                .map(|error| (error.code.name(), lines.line_of(error.span.start)));
            let allowed: Vec<_> = faults
                .iter()
                .map(|&(code, at)| (code, lines.line_of(at.start)))
                .collect();
            assert!(
                error.map_or(allowed.is_empty(), |error| allowed.contains(&error)),
                "seed {seed}: {error:?}, not {allowed:?}\n{text}"
            );
        }
        *endings
            .entry(faults.first().map_or("finished", |fault| fault.0))
            .or_default() += 1;
    }
    println!("{endings:?}");
    assert!(
        endings.len() >= 9 && endings["finished"] as u64 > count / 5,
        "the programs are too alike: {endings:?}"
    );
}

#[test]
fn a_counted_run_stops_and_counts_as_one_taken_step_by_step() {
    let mut stops_met = 0;
    for seed in 0..100 {
        // The generator uses no container, and the library's steps are counted apart.
        let text = format!(
            "{}\nvar pile: Stack of int := empty()\npush(1, pile)\n",
            generator::program(seed)
        );
        let analysis = analyse(&text);
        let program = analysis.program().unwrap();
        let code = runtime::compile(program, program.start.unwrap()).unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        let breakpoints = rng.choose_multiple(code.steps(), 2);
        let stops = Stops {
            depth: Some(rng.usize(..3)),
            breakpoints: &breakpoints,
            library: rng.bool(),
        };
        let mut fast = Machine::new(code, Limits::default(), Mode::Counted);
        let mut slow = fast.clone();
        let is_stop = |machine: &Machine| {
            let frame = machine.frame(machine.depth() - 1).unwrap();
            let is_shallow =
                Some(machine.depth()) <= stops.depth && (stops.library || !frame.hidden);
            is_shallow || breakpoints.contains(&frame.span)
        };
        while matches!(fast.status(), Status::Paused | Status::Stopped) {
            let fuel = rng.choice([1, 7, 1 << 32, u64::MAX]).unwrap();
            let status = fast.run_until(fuel, &stops);
            (0..fuel)
                .find(|_| slow.step_observed(&mut |_, _| {}) != Status::Paused || is_stop(&slow));
            assert_eq!(
                (fast.counters(), fast.step_counts()),
                (slow.counters(), slow.step_counts()),
                "seed {seed}"
            );
            assert_eq!(
                status == Status::Stopped,
                slow.status() == Status::Paused && is_stop(&slow),
                "seed {seed}"
            );
            stops_met += usize::from(status == Status::Stopped);
        }
    }
    assert!(stops_met > 100, "only {stops_met} stops were met");
}
