//! The machine beside a reference evaluator, on generated programs: the same output, and the same
//! error.

mod definitions;
mod generator;
mod growth;
mod harness;
mod messages;
mod reference;

use std::collections::BTreeMap;
use std::sync::Arc;

use ddlang::check::{Options, Program, check};
use ddlang::runtime::{self, Code, Limits, Machine, Mode, Status, Stops};
use ddlang::syntax;
use ddlang::text::{FileId, SourceFile};

use self::reference::Stop;

const PROGRAMS: u64 = 100;
const MUTANTS_OF_EACH: usize = 2;

/// `DIFFERENTIAL=5000` tries that many programs instead, and `DIFFERENTIAL=5000..6000` those seeds.
fn seeds() -> std::ops::Range<u64> {
    let Ok(setting) = std::env::var("DIFFERENTIAL") else {
        return 0..PROGRAMS;
    };
    let (first, end) = setting.split_once("..").unwrap_or(("0", &setting));
    first.parse().unwrap()..end.parse().unwrap()
}

fn checked(text: &str) -> Arc<Program> {
    let file = syntax::parse(SourceFile::new(FileId::MAIN, "a.dd", text));
    Arc::new(check(vec![Arc::new(file)], Options::default()))
}

fn compiled(program: &Arc<Program>) -> Arc<Code> {
    runtime::compile(program, program.start.unwrap()).unwrap()
}

/// The reference evaluator does not number cells.
fn without_cell_numbers(output: &str) -> String {
    let pieces = output.split('@').enumerate().map(|(nth, piece)| match nth {
        0 => piece,
        _ => piece.trim_start_matches(|character: char| character.is_ascii_digit()),
    });
    pieces.collect::<Vec<_>>().join("@")
}

/// Runs a program on the reference evaluator and on the machine, and says how it ends or how they
/// differ.
fn compare(program: &Arc<Program>) -> Result<&'static str, String> {
    let file = program.file(FileId::MAIN).unwrap();
    let line_of = |offset| file.source.lines.line_of(offset) + 1;
    let (output, stop) = reference::run(file);
    let allowed: Vec<_> = match stop {
        None => Vec::new(),
        Some(Stop::Faults(faults)) => faults
            .iter()
            .map(|&(code, at)| (code, line_of(at.start)))
            .collect(),
        Some(Stop::IllTyped(why, at)) => return Err(format!("line {}: {why}", line_of(at.start))),
        Some(Stop::OutOfFuel) => return Ok("too long"),
    };
    let code = compiled(program);
    let mut cells = None;
    // Little fuel makes the machine stop and resume all through the run.
    for (mode, fuel) in [
        (Mode::Plain, u64::MAX),
        (Mode::Plain, 1),
        (Mode::Counted, 3),
    ] {
        let mut machine = Machine::new(code.clone(), Limits::default(), mode);
        while machine.run(fuel) == Status::Paused {}
        let error = machine
            .error()
            .map(|error| (error.code.name(), line_of(error.span.start)));
        if !error.map_or(allowed.is_empty(), |error| allowed.contains(&error)) {
            return Err(format!("{mode:?} ends with {error:?}, not {allowed:?}"));
        }
        let printed = without_cell_numbers(&machine.take_output());
        if printed != output {
            return Err(format!("{mode:?} prints\n{printed}and not\n{output}"));
        }
        // Only a plain run takes shortcuts past the library, and they must leave the same heap.
        let heap = (machine.live_cells(), machine.leaks());
        if *cells.get_or_insert_with(|| heap.clone()) != heap {
            return Err(format!("{mode:?} leaves other cells"));
        }
    }
    Ok(allowed.first().map_or("finished", |&(code, _)| code))
}

#[test]
fn the_machine_agrees_with_the_reference_evaluator() {
    let mut endings: BTreeMap<&str, usize> = BTreeMap::new();
    for seed in seeds() {
        let text = generator::program(seed);
        let program = checked(&text);
        let error = program.diagnostics.iter().find(|found| found.is_error());
        assert!(error.is_none(), "{text}\nseed {seed}: {error:?}");
        let ending = compare(&program).unwrap_or_else(|why| panic!("{text}\nseed {seed}: {why}"));
        *endings.entry(ending).or_default() += 1;
    }
    println!("{endings:?}");
    assert!(
        endings.len() >= 8 && endings["finished"] > seeds().count() / 6,
        "the programs are too alike: {endings:?}"
    );
}

/// The checker decides which mutants are programs. The reference evaluator tests the type of every
/// value that one uses, and the machine, which tests none, must agree with it.
#[test]
fn a_program_without_errors_never_fails_for_a_reason_of_types() {
    let mut accepted = 0;
    let mut refused = 0;
    for seed in seeds() {
        let original = generator::program(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..MUTANTS_OF_EACH {
            let text = generator::mutate(&original, &mut random);
            let program = checked(&text);
            if program.diagnostics.iter().any(|found| found.is_error()) {
                refused += 1;
            } else if let Err(why) = compare(&program) {
                let changed = text
                    .lines()
                    .zip(original.lines())
                    .find(|(new, old)| new != old);
                panic!("{text}\nseed {seed}, {changed:?}: {why}");
            } else {
                accepted += 1;
            }
        }
    }
    println!("{accepted} mutants accepted, {refused} refused");
    assert!(
        accepted > refused / 20 && refused > accepted,
        "{accepted} accepted, {refused} refused"
    );
}

#[test]
fn a_counted_run_stops_and_counts_as_one_taken_step_by_step() {
    let mut stops_met = 0;
    for seed in 0..20 {
        let code = compiled(&checked(&generator::program(seed)));
        let mut random = fastrand::Rng::with_seed(seed);
        let breakpoints = random.choose_multiple(code.steps(), 8);
        let stops = Stops {
            depth: Some(random.usize(..3)),
            breakpoints: &breakpoints,
            library: random.bool(),
        };
        let is_stop = |machine: &Machine| {
            let frame = machine.frame(machine.depth() - 1).unwrap();
            let is_shallow =
                Some(machine.depth()) <= stops.depth && (stops.library || !frame.hidden);
            is_shallow || breakpoints.contains(&frame.span)
        };
        let mut fast = Machine::new(code, Limits::default(), Mode::Counted);
        let mut slow = fast.clone();
        while matches!(fast.status(), Status::Paused | Status::Stopped) {
            let fuel = random.choice([1, 7, 1 << 32, u64::MAX]).unwrap();
            let status = fast.run_until(fuel, &stops);
            while slow.ticks() < fast.ticks() {
                slow.step_observed(&mut |_, _| {});
                assert!(
                    slow.ticks() == fast.ticks() || !is_stop(&slow),
                    "seed {seed}: a stop was passed"
                );
            }
            assert_eq!(fast.counters(), slow.counters(), "seed {seed}");
            let should_stop = slow.status() == Status::Paused && is_stop(&slow);
            assert_eq!(status == Status::Stopped, should_stop, "seed {seed}");
            stops_met += usize::from(should_stop);
        }
        assert_eq!(fast.step_counts(), slow.step_counts(), "seed {seed}");
    }
    assert!(stops_met > 100, "only {stops_met} stops were met");
}
