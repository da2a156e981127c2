//! Loops that must take linear time. Their steps are counted, and not timed.

use ddlang::runtime::{Limits, Machine, Mode, Status};

use super::{checked, compiled};

/// The steps of a run, and how many slices it takes. A slice ends early only after heavy work.
fn effort(source: &str) -> (u64, u64) {
    let mut machine = Machine::new(compiled(&checked(source)), Limits::default(), Mode::Counted);
    let mut slices = 1;
    while machine.run(u64::MAX) == Status::Paused {
        slices += 1;
    }
    assert_eq!(machine.error(), None);
    (machine.ticks(), slices)
}

#[test]
fn a_string_grows_at_either_end_without_being_copied() {
    for statement in [
        r#"s := s + "x""#,
        r#"s := "x" + s"#,
        r#"s := "(" + s + ")""#,
    ] {
        let source = format!("var s: string := \"\"\nfor i := 1 to 20000 do {statement} od");
        let (_, slices) = effort(&source);
        assert!(slices < 10, "{statement} took {slices} slices");
    }
}

#[test]
fn lookups_take_the_same_steps_at_any_size() {
    let loops = [
        "var s: Set of int := empty()
         for i := 1 to N do add(s, i) od
         for i := N downto 1 do assert(member(i, s)); elim(s, i) od",
        "var l: List of int := empty()
         for i := 1 to N do addr(l, i) od
         for i := 0 to N - 1 do assert(index(l, i) + index(l, N - 1 - i) = N + 1) od",
        "var u: UnionFind of int := empty()
         for i := 1 to N do union(u, i, i + 1) od
         for i := 1 to N do assert(same_class(u, 1, i)) od",
    ];
    for source in loops {
        let [(small, _), (large, _)] =
            [300, 3000].map(|size| effort(&format!("const N = {size}\n{source}")));
        assert!(
            large < 11 * small,
            "{small} and {large} steps for\n{source}"
        );
    }
}
