//! Where each move ends, and what can be asked there.

use ddlang::debugger::{Move, Pause, Session, Status, Watchpoint};
use ddlang::text::FileId;

use super::{CONTAINERS, Debugger, FIBONACCI, LIST, SEARCH, SORT, TABLE, execution, move_of};

impl Debugger {
    fn last_write(&mut self, place: &str) -> &mut Debugger {
        let place = self.0.locate(self.0.selected_frame(), place).unwrap();
        self.go(Move::LastWrite(place))
    }

    fn watch_writes(&mut self, place: &str) -> &mut Debugger {
        let place = self.0.locate(self.0.selected_frame(), place).unwrap();
        self.0
            .toggle_watchpoint(Watchpoint::new(self.0.execution(), place));
        self
    }

    fn stage(&self) -> String {
        self.0.stage().map_or_else(
            || self.at(),
            |stage| stage.before + &stage.value + &stage.after,
        )
    }
}

#[test]
fn into_over_and_out_go_both_ways() {
    let mut debugger = Debugger::on(FIBONACCI);
    assert_eq!(debugger.keys("n").at(), "print(x)");
    assert_eq!(debugger.keys("N").at(), "var x := fib(4)");
    assert_eq!(
        (debugger.keys("sss").at(), debugger.value("n")),
        ("n < 2".into(), "3".into())
    );
    assert_eq!(debugger.keys("O").at(), "r := fib(n - 1) + fib(n - 2)");
    assert_eq!(debugger.keys("o").at(), "print(x)");
    assert_eq!(
        (debugger.keys("S").at(), debugger.value("n")),
        ("r := n".into(), "0".into())
    );
}

#[test]
fn expression_steps_replace_each_part_with_its_value() {
    let mut debugger = Debugger::on(
        "var a := [7, 3]\nvar j := 2\nvar best := 1\nif a[j] < a[best] then skip fi\n",
    );
    debugger.keys("sss");
    let stages: Vec<String> = (0..6).map(|_| debugger.keys("e").stage()).collect();
    assert_eq!(
        stages,
        [
            "a[2] < a[best]",
            "3 < a[best]",
            "3 < a[1]",
            "3 < 7",
            "true",
            "skip"
        ]
    );
    assert_eq!(
        [debugger.keys("E").stage(), debugger.keys("E").stage()],
        ["true", "3 < 7"]
    );
}

#[test]
fn a_condition_chooses_the_turn_in_both_directions() {
    let mut debugger = Debugger::on(SORT);
    debugger.break_at("if a[j]", Some("j = n && i < 3"));
    assert_eq!(
        [debugger.keys("c").value("i"), debugger.keys("c").value("i")],
        ["1", "2"]
    );
    assert_eq!(debugger.keys("cC").value("10 * i + j"), "24");
    assert_eq!(debugger.keys("CC").0.pause(), &Pause::Start);
    assert!(matches!(
        debugger
            .break_at("if a[j]", Some("j + 1"))
            .keys("c")
            .0
            .pause(),
        Pause::FaultyCondition(_)
    ));
}

#[test]
fn a_loop_s_variable_is_there_between_turns_and_not_before_the_first() {
    let mut debugger = Debugger::on("for i := 5 to 6 do skip od\n");
    assert!(debugger.value("i").starts_with("error: "));
    assert_eq!(
        (debugger.keys("ss").at(), debugger.value("i")),
        ("for i := 5 to 6".into(), "5".into())
    );
}

#[test]
fn run_to_a_line_takes_its_statement_or_its_closer() {
    let mut debugger = Debugger::on(SORT);
    assert_eq!(debugger.go(Move::ToLine(FileId::MAIN, 8)).at(), "od");
    assert_eq!(
        debugger.go(Move::ToLine(FileId::MAIN, 9)).at(),
        "swap(a, i, best)"
    );
    assert_eq!(
        debugger.go(Move::ToLine(FileId::MAIN, 99)).0.pause(),
        &Pause::NoSuchLine
    );
}

#[test]
fn a_watchpoint_sees_writes_through_parameters_pointers_and_the_library() {
    let mut sort = Debugger::on(SORT);
    assert_eq!(
        sort.keys("s")
            .watch_writes("numbers[1]")
            .keys("c")
            .value("a"),
        "[2, 1, 3, 4]"
    );
    assert_eq!(sort.0.pause(), &Pause::Watchpoint("numbers[1]".into()));
    let mut list = Debugger::on(LIST);
    assert_eq!(
        list.break_at("remove_second(l)", None)
            .keys("c")
            .watch_writes("l->next")
            .keys("c")
            .at(),
        "free(l->next)"
    );
    let mut containers = Debugger::on(CONTAINERS);
    assert_eq!(
        containers.keys("s").watch_writes("l").keys("cc").value("l"),
        "[1, 4]"
    );
}

#[test]
fn the_last_write_leads_from_an_error_to_its_cause() {
    let mut debugger = Debugger::on(LIST);
    assert!(matches!(
        debugger.keys("c").0.execution().status(),
        Status::Failed(_)
    ));
    assert_eq!(debugger.last_write("l->next->item").at(), "free(l->next)");
    assert_eq!(debugger.0.pause(), &Pause::Freed("@1".into()));
    assert_eq!(
        debugger.last_write("l->next").at(),
        "l->next := l->next->next"
    );
    assert_eq!(debugger.last_write("@2.item").at(), "p->item := x");
    let mut table = Debugger::on(TABLE);
    assert_eq!(
        table.keys("c").last_write("table[i - 1, j]").0.pause(),
        &Pause::NeverWritten("table[0, 1]".into())
    );
    assert_eq!(
        Debugger::on(FIBONACCI).keys("n").last_write("x").at(),
        "var x := fib(4)"
    );
}

#[test]
fn the_library_is_passed_over_unless_asked_for() {
    let mut debugger = Debugger::on(CONTAINERS);
    assert_eq!(debugger.keys("ssss").at(), "for i := 1 to 3");
    debugger.keys("S").0.set_enters_library(true);
    assert_eq!(debugger.keys("s").0.execution().frame(1).name, "addr");
    assert_eq!(debugger.keys("o").value("l"), "[1]");
}

#[test]
fn evaluating_never_changes_the_run() {
    let mut debugger = Debugger::on(SORT);
    debugger.keys("ssss");
    assert!(
        debugger
            .value("a[1] := 9")
            .contains("never changes the run")
    );
    assert!(debugger.value("sort(a)").contains("never changes the run"));
    assert_eq!(debugger.value("a"), "[4, 1, 3, 2]");
    assert!(debugger.value("a[n + 1]").contains('5'));
    assert!(debugger.value("numbers").starts_with("error: "));
    debugger.0.select_frame(0);
    assert_eq!(debugger.value("numbers[2] + 1"), "2");
}

#[test]
fn a_routine_can_be_evaluated_after_a_failure_and_an_endless_one_gives_up() {
    assert_eq!(Debugger::on(TABLE).keys("c").value("choose(0, 0) + i"), "2");
    assert!(
        Debugger::on(SEARCH)
            .value("search([1, 2], 2)")
            .starts_with("error: ")
    );
}

#[test]
fn a_value_given_for_an_in_out_parameter_is_a_variable_of_the_entry() {
    let mut debugger = Debugger(Session::new(execution(SORT, Some("sort([2, 1])"))));
    assert_eq!(
        debugger.keys("s").watch_writes("a[1]").keys("c").0.pause(),
        &Pause::Watchpoint("a[1]".into())
    );
    assert_eq!(debugger.keys("c").value("a"), "[1, 2]");
}

#[test]
fn an_endless_run_can_be_interrupted_and_keeps_little_history() {
    let mut debugger =
        Debugger::on("var k := 0\nwhile true do\n    k := k + 1\n    print(k)\nod\n");
    debugger.0.begin(move_of('c'));
    while debugger.0.execution().steps() < 300_000 {
        assert!(debugger.0.work());
    }
    debugger.0.interrupt();
    while debugger.0.work() {}
    assert_eq!(debugger.0.pause(), &Pause::Requested);
    assert!(debugger.0.history_bytes() < 4 << 20);
    assert_eq!(debugger.go(Move::ToStep(3_001)).value("k"), "1000");
}
