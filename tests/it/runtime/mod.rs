//! The machine beside a reference evaluator, on generated programs: the same output, and the same error.

mod generator;
mod reference;

use std::collections::BTreeMap;

use ddlang::runtime::{self, Limits, Machine, Mode, Status};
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
        assert!(analysis.refusal().is_none(), "seed {seed}\n{text}\n{:?}", analysis.refusal());
        let program = analysis.program().unwrap();
        let (output, faults) = reference::run(program.file(FileId::MAIN).unwrap());
        let code = runtime::compile(program, program.start.unwrap()).unwrap();
        // Little fuel makes the machine stop and resume all through the run.
        for (mode, fuel) in [(Mode::Plain, u64::MAX), (Mode::Plain, 1), (Mode::Counted, 3)] {
            let mut machine = Machine::new(code.clone(), Limits::default(), mode);
            while machine.run(fuel) == Status::Paused {}
            assert_eq!(machine.take_output(), output, "seed {seed}\n{text}");
            let lines = &analysis.input().main.lines;
            let error = machine.error().map(|error| (error.code.name(), lines.line_of(error.span.start)));
            let allowed: Vec<_> = faults.iter().map(|&(code, at)| (code, lines.line_of(at.start))).collect();
            assert!(
                error.map_or(allowed.is_empty(), |error| allowed.contains(&error)),
                "seed {seed}: {error:?}, not {allowed:?}\n{text}"
            );
        }
        *endings.entry(faults.first().map_or("finished", |fault| fault.0)).or_default() += 1;
    }
    println!("{endings:?}");
    assert!(endings.len() >= 9 && endings["finished"] as u64 > count / 5, "the programs are too alike: {endings:?}");
}
