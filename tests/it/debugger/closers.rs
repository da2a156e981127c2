//! Pausing at closers and at broken contracts, and stepping through definitions.

use ddlang::debugger::{Move, Pause};
use ddlang::text::Lang;

use super::{Debugger, FIBONACCI};

const EVENS: &str = "\
proc unused()
    var x: int
end proc
var s: int := 0
for i := 1 to 3 do
    if i mod 2 = 0 then
        s := s + i
    fi
od
print(s)
";

impl Debugger {
    fn explanation(&self) -> String {
        let explanation = self.0.pause().explanation();
        explanation.map_or_else(String::new, |text| text.get(Lang::En).to_owned())
    }

    fn names(&self) -> String {
        let variables = self.0.execution().variables(self.0.selected_frame());
        let names: Vec<&str> = variables.iter().map(|found| found.name.as_str()).collect();
        names.join(" ")
    }

    fn steps(&self) -> u64 {
        self.0.execution().steps()
    }
}

#[test]
fn leaving_a_routine_stops_on_its_closer_and_then_goes_out() {
    let mut debugger = Debugger::on(FIBONACCI);
    assert_eq!(debugger.keys("s").go(Move::Leave).at(), "end fun");
    assert_eq!(debugger.explanation(), "`fib` returns 3");
    assert_eq!(debugger.value("n"), "4");
    let steps = debugger.steps();
    assert_eq!(debugger.go(Move::Leave).at(), "print(x)");
    assert_eq!(debugger.steps(), steps);
    assert_eq!(debugger.keys("S").at(), "r := n");
    for explanation in ["`fib` returns 0", "`fib` returns 1", "`fib` returns 3"] {
        assert_eq!(debugger.go(Move::Leave).explanation(), explanation);
    }
}

#[test]
fn a_breakpoint_on_a_closer_pauses_there_both_ways() {
    let mut debugger = Debugger::on(EVENS);
    debugger.break_at("od\n", None);
    for (keys, state) in [
        ("c", "[1, 0]"),
        ("c", "[2, 2]"),
        ("c", "[3, 2]"),
        ("C", "[2, 2]"),
    ] {
        assert_eq!(debugger.keys(keys).at(), "od");
        assert_eq!(debugger.value("[i, s]"), state);
    }
    assert_eq!(debugger.keys("S").at(), "s := s + i");
    assert_eq!(
        debugger.break_at("fi\n", Some("i = 3")).keys("c").at(),
        "fi"
    );
    assert_eq!(debugger.keys("s").at(), "for i := 1 to 3");
    debugger
        .break_at("end proc", None)
        .go(Move::First)
        .keys("c");
    assert_eq!((debugger.0.pause(), debugger.steps()), (&Pause::Step, 10));

    let mut debugger = Debugger::on(FIBONACCI);
    assert_eq!(
        debugger.break_at("end fun", None).keys("cc").at(),
        "end fun"
    );
    assert_eq!(debugger.value("[n, r]"), "[0, 0]");
}

#[test]
fn a_run_pauses_once_where_an_invariant_breaks() {
    let source = "var i: int := 0\n{Inv: i < 5000}\nwhile i < 6000 do i := i + 1 od\nprint(i)";
    let mut debugger = Debugger::on(source);
    for keys in ["c", "cC"] {
        assert_eq!(debugger.keys(keys).at(), "i < 6000");
        assert_eq!(
            debugger.explanation(),
            "a turn of the loop breaks the invariant `i < 5000`: `i` is 5000"
        );
    }
    assert_eq!(debugger.keys("c").0.execution().warnings().len(), 1);
}

#[test]
fn a_definition_is_stepped_through_its_cases_and_the_turns_of_its_folds() {
    let source = "\
best(i) =
    0                                       if i = 0
    max q in 1..i : p[q] + best(i - q)      otherwise
var p := [3, 7]
print(best(2))";
    let mut debugger = Debugger::on(source);
    let fold = "max q in 1..i : p[q] + best(i - q)";
    let term = "p[q] + best(i - q)";
    debugger.keys("s");
    for (key, step) in [("s", "i = 0"), ("s", fold), ("s", term), ("n", term)] {
        assert_eq!(debugger.keys(key).at(), step);
    }
    assert_eq!(debugger.names(), "i p q best");
    assert_eq!(debugger.value("[q, p[q], best(i)]"), "[2, 7, 7]");
    assert_eq!(debugger.go(Move::Leave).explanation(), "`best` returns 7");
    assert_eq!(debugger.keys("S").value("q"), "2");
    assert_eq!(debugger.keys("NN").at(), fold);
    assert_eq!(debugger.names(), "i p best");
}
