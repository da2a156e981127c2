//! The interpreter, alone and under the debugger.

use ddlang::debugger::scene::{Cell, Viewport};
use ddlang::debugger::{Direction, Move, Session, Stride};
use ddlang::runtime::Limits;

use super::{analyse, program};
use crate::calculi::support::{examples_in, run, start};

const RECURSIVE: &str = "class R is methods
    Int sum(Int n) let Int rest; in begin
        if n = 0 then begin return 0 end else begin rest := self.sum(n - 1) end;
        return n + rest
    end end";

fn output(main: &str) -> String {
    run(&program(RECURSIVE, main), Limits::default()).join(" ")
}

/// Each object on the heap, with its fields and the variables that point to it.
fn heap(session: &mut Session) -> Vec<String> {
    let describe = |cell: &Cell| {
        let mut line = cell.kind.to_string();
        for (name, item) in &cell.fields {
            line += &format!(" {name}={}", item.text);
        }
        format!("{line} {:?}", cell.holders)
    };
    let scene = session.scene(&Viewport::default());
    scene.heap.cells.iter().map(describe).collect()
}

#[test]
fn programs_give_their_output() {
    for (main, wanted) in [
        (
            "p := new Point; writeln(i); writeln(b); writeln(q); writeln(p.next); writeln(p)",
            "0 false nil nil Point@1",
        ),
        (
            "writeln(new Point.ask()); writeln(new Pixel.ask()); writeln(new Dot.ask())",
            "1 11 11",
        ),
        (
            "q := new Dot; p := q; p.x := 4; q.lit := true; writeln(q.move(1).x); writeln(q.lit)",
            "5 true",
        ),
        (
            "p := new Pixel; writeln(p instanceof Object); writeln(p instanceof Dot)",
            "true false",
        ),
        (
            "writeln(p instanceof Point); writeln(p = nil); writeln((new Dot) = (new Dot))",
            "false true false",
        ),
        (
            "writeln(7 - 2 - 1); writeln(1 + 2 * 3); writeln(1 < 2 and not true or true)",
            "4 7 false",
        ),
        (
            "writeln(false and (0 < (p.x))); writeln(true or (0 < (p.x)))",
            "false true",
        ),
        (
            "while true do begin i := i + 1; writeln(i); if i = 2 then begin return i end end",
            "1 2",
        ),
        ("writeln(new R.sum(20000))", "200010000"),
    ] {
        assert_eq!(output(main), wanted, "{main}");
    }
}

#[test]
fn a_fault_is_placed_at_its_expression() {
    for (main, wanted) in [
        ("writeln(1); i := 1 + (p.x)", "1 ! null-pointer: (p.x)"),
        ("p.x := 1", "! null-pointer: p.x := 1"),
        (
            "p := new Point; i := p.next.get()",
            "! null-pointer: p.next.get()",
        ),
        (
            "i := 2; while true do begin i := i * i end",
            "! overflow: i * i",
        ),
    ] {
        assert_eq!(output(main), wanted, "{main}");
    }
}

#[test]
fn runs_keep_to_the_limits() {
    let limits = Limits {
        frames: 100,
        steps: Some(60_000),
        memory: 1 << 16,
    };
    let ending = |main| run(&program(RECURSIVE, main), limits).join(" ");
    assert_eq!(
        ending("i := new R.sum(0 - 1)"),
        "! stack-overflow: self.sum(n - 1)"
    );
    assert_eq!(ending("while true do begin end"), "! step-limit: true");
    assert_eq!(
        ending("while true do begin q := new Dot; q.next := p; p := q end"),
        "! memory-limit: new Dot"
    );
    let garbage = "p := new Point; p.next := new Point.move(7); \
                   while i < 9000 do begin q := new Dot; q.next := q; i := i + 1 end; \
                   writeln(p.next.x)";
    assert_eq!(ending(garbage), "7");
}

#[test]
fn the_debugger_draws_objects_and_steps_back() {
    let main = "p := new Dot; p.next := new Point; q := new Pixel; i := p.move(3).get()";
    let mut session = Session::new(start(&program("", main), Limits::default()));
    session.perform(Move::ToStep(5));
    assert_eq!(session.scene(&Viewport::default()).routine, "Point.move");
    assert_eq!(
        heap(&mut session)[0],
        r#"Dot x=3 next=@2 lit=false ["self"]"#
    );
    session.perform(Move::Step(Stride::Into, Direction::Backward));
    assert_eq!(
        heap(&mut session)[0],
        r#"Dot x=0 next=@2 lit=false ["self"]"#
    );
    session.perform(Move::ToStep(2));
    assert_eq!(
        heap(&mut session),
        [
            r#"Dot x=0 next=@2 lit=false ["p"]"#,
            "Point x=0 next=nil []"
        ]
    );
}

#[test]
fn a_watch_is_any_expression_and_changes_nothing() {
    let mut session = Session::new(start(
        &program(RECURSIVE, "p := new Dot; p := p.move(3)"),
        Limits::default(),
    ));
    session.perform(Move::ToStep(2));
    assert_eq!(session.evaluate(1, "self.move(by + 1).x").unwrap(), "4");
    assert_eq!(session.evaluate(0, "(p.x) = 0").unwrap(), "true");
    for wrong in ["by", "q.x", "1 +", "", "1 1", "new R.sum(0 - 1)"] {
        assert!(session.evaluate(0, wrong).is_err(), "{wrong}");
    }
}

#[test]
fn an_instruction_can_be_followed_expression_by_expression() {
    let mut session = Session::new(start(
        &program("", "i := (new Dot.ask()) + 2 * 3"),
        Limits::default(),
    ));
    let mut stages = Vec::new();
    for _ in 0..4 {
        session.perform(Move::Step(Stride::Expression, Direction::Forward));
        let stage = session.stage().expect("an expression has a value");
        stages.push(stage.before + &stage.value + &stage.after);
    }
    assert_eq!(
        stages,
        [
            "i := (Dot@1.ask()) + 2 * 3",
            "i := 11 + 2 * 3",
            "i := 11 + 6",
            "i := 17"
        ]
    );
}

#[test]
fn the_examples_are_clean_and_give_their_output() {
    let mut outputs = Vec::new();
    for example in examples_in(".bopl") {
        let analysis = analyse(example.source);
        assert_eq!(analysis.diagnostics(), [], "{}", example.name);
        outputs.push(run(&analysis, Limits::default()).join(" "));
    }
    assert_eq!(outputs, ["18 108 true", "30", "false true"]);
}
