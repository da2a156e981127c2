//! However a step is reached, the state there is that of a straight run to it.

use std::fmt::Write;

use ddlang::debugger::{Breakpoint, Execution, Move, Place, Session, print};
use ddlang::text::FileId;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{CONTAINERS, Debugger, FIBONACCI, LIST, SORT, TABLE, execution, move_of};

/// Long enough to leave several checkpoints, with the heap, an array, calls and output all
/// changing.
const LONG: &str = "\
type Node = tuple
    item: int
    next: pointer to Node
end tuple
proc push(in/out l: pointer to Node, in x: int)
    var p: pointer to Node
    alloc(p)
    p->item := x
    p->next := l
    l := p
end proc
var a: array[0..6] of int := [0, 0, 0, 0, 0, 0, 0]
var l: pointer to Node := null
for i := 1 to 75000 do
    push(l, i)
    a[i mod 7] := a[i mod 7] + i
    if i mod 5000 != 0 then
        var old := l
        l := l->next
        free(old)
    else
        print(i, a)
    fi
od
";

const PROGRAMS: [&str; 5] = [SORT, LIST, TABLE, FIBONACCI, CONTAINERS];

fn state(run: &dyn Execution) -> String {
    let mut state = format!(
        "{:?} {:?} {:?} step {}\n",
        run.status(),
        run.location(),
        run.counters(),
        run.steps()
    );
    for frame in 0..run.depth() {
        writeln!(state, "{:?} {:?}", run.frame(frame), run.bindings(frame)).unwrap();
        for variable in run.variables(frame) {
            writeln!(
                state,
                "{} = {}",
                variable.name,
                print(run, &variable.place, 500)
            )
            .unwrap();
        }
    }
    for cell in run.own_cells() {
        writeln!(state, "@{cell} = {}", print(run, &Place::cell(cell), 500)).unwrap();
    }
    state + &format!("{:?}", run.leaks())
}

/// Makes the moves, then compares each place reached with one run that only ever steps forward.
fn check(source: &str, line: u32, enters_library: bool, moves: Vec<Move>) {
    let Debugger(mut session) = Debugger::on(source);
    let breakpoint = Breakpoint {
        file: FileId::MAIN,
        line,
        condition: None,
    };
    session.set_breakpoints(&[breakpoint]);
    session.set_enters_library(enters_library);
    let visit = |session: &mut Session, request| {
        session.perform(request);
        // Whether or not they make sense here, they must leave no trace.
        for expression in ["i + 1", "l->next->item", "fib(3)", "length(l)", "l := null"] {
            _ = session.evaluate(session.selected_frame(), expression);
        }
        (
            session.execution().ticks(),
            state(session.execution()),
            session.output().since(0).to_owned(),
        )
    };
    let mut visits: Vec<_> = moves
        .into_iter()
        .map(|request| visit(&mut session, request))
        .collect();
    visits.sort();
    let mut straight = execution(source, None);
    let mut printed = String::new();
    for (tick, reached, output) in visits {
        for _ in straight.ticks()..tick {
            straight.step();
        }
        printed.push_str(&straight.take_output());
        assert_eq!(
            (reached, output),
            (state(&*straight), printed.clone()),
            "at tick {tick}"
        );
    }
}

fn any_move(steps: u64) -> impl Strategy<Value = Move> {
    prop_oneof![
        10 => prop::sample::select("sssnnocSSSNNOCeE".chars().collect::<Vec<char>>()).prop_map(move_of),
        3 => (0..steps).prop_map(Move::ToStep),
        1 => prop_oneof![Just(Move::First), Just(Move::Last)],
        1 => (1..5_u64).prop_map(|cell| Move::LastWrite(Place::cell(cell))),
    ]
}

fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn any_mix_of_moves_reaches_the_state_of_a_straight_run(
        source in prop::sample::select(&PROGRAMS[..]),
        line in 0..25_u32,
        enters_library in any::<bool>(),
        moves in prop::collection::vec(any_move(50), 1..40),
    ) {
        check(source, line, enters_library, moves);
    }

    #[test]
    fn a_step_back_undoes_a_step(source in prop::sample::select(&PROGRAMS[..]), step in 0..40_u64) {
        let mut debugger = Debugger::on(source);
        let before = state(debugger.go(Move::ToStep(step)).0.execution());
        if debugger.0.execution().status().is_running() {
            prop_assert_eq!(state(debugger.keys("sS").0.execution()), before);
        }
    }
}

proptest! {
    #![proptest_config(config(2))]

    #[test]
    fn the_same_holds_across_checkpoints(moves in prop::collection::vec(any_move(900_000), 20)) {
        check(LONG, 21, false, moves);
    }
}
