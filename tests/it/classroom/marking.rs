//! Finding a student's routine, and judging it.

use std::sync::LazyLock;

use ddlang::classroom::Marker;
use ddlang::text::Lang;

use super::{LARGEST, LARGEST_FROM_ZERO, assert_marks, manifest, mark, marker, marker_for};

static LARGEST_MARKER: LazyLock<Marker> =
    LazyLock::new(|| marker_for("routine = 'largest'\nalso = ['mayor']", LARGEST));

const POWER: &str = "\
{- PRE: 0 <= exponent && exponent < 4 && abs(base) < 4 -}
fun power(base: int, exponent: int) ret r: int
    r := base ^ exponent
end fun
";

const SORT: &str = "\
proc sort(in/out a: array[1..n] of int)
    for i := 1 to n do
        for j := 1 to n - i do
            if a[j] > a[j + 1] then swap(a, j, j + 1) fi
        od
    od
end proc
";

#[test]
fn a_wrong_answer_has_its_smallest_call_and_both_results() {
    let mark = mark(&LARGEST_MARKER, &[LARGEST_FROM_ZERO]);
    assert_eq!(super::outline(&mark), "0 wrong-result");
    let evidence = mark.findings[0].evidence(Lang::En);
    let values: Vec<&str> = evidence.iter().map(|(_, value)| *value).collect();
    let header = LARGEST_FROM_ZERO.lines().next().unwrap();
    assert_eq!(values, ["largest([-1])", "0", "-1", header]);
}

#[test]
fn nothing_stands_in_for_a_missing_routine() {
    let sorted = "fun is_sorted(a: array[1..n] of int) ret b: bool\n b := true\n \
                  for i := 2 to n do b := b && a[i - 1] <= a[i] od\nend fun\n";
    let marker = marker(&[
        (
            "assignment.toml",
            &manifest("given = 'given.dd'", "routine = 'is_sorted'"),
        ),
        ("solution.dd", &sorted.replace("true", "n > 0")),
        ("given.dd", sorted),
    ]);
    assert_marks(&marker, &[""], "0 missing");
    assert_marks(
        &marker,
        &[&marker.assignment.starter(Lang::En)],
        "0 missing",
    );
    let wrapper = "fun ordered(a: array[1..n] of int) ret b: bool b := is_sorted(a) end fun";
    assert_marks(&marker, &[wrapper], "0 missing matched forbidden");
}

#[test]
fn another_name_is_matched_when_only_one_routine_fits() {
    let named = |name: &str| LARGEST.replace("largest", name);
    for name in ["mayor", "Largest", "biggest"] {
        assert_marks(&LARGEST_MARKER, &[&named(name)], "6 matched");
    }
    let rival = LARGEST_FROM_ZERO.replace("largest", "other");
    assert_marks(&LARGEST_MARKER, &[&rival], "0 missing matched wrong-result");
    assert_marks(
        &LARGEST_MARKER,
        &[&named("biggest"), &rival],
        "review ambiguous ambiguous",
    );
}

#[test]
fn a_helper_that_happens_to_fit_is_not_blamed() {
    let helper = LARGEST_FROM_ZERO.replace("largest", "helper");
    let caller = "proc test_it() skip end proc\nfun user() ret r: int r := helper([1]) end fun";
    assert_marks(
        &LARGEST_MARKER,
        &[&format!("{helper}{caller}")],
        "0 missing",
    );
}

#[test]
fn parameters_are_matched_by_type_and_name_and_never_by_luck() {
    let marker = marker_for("routine = 'power'", POWER);
    let written = |header: &str, value: &str| {
        format!("fun power({header}: int) ret r: int r := {value} end fun")
    };
    assert_marks(&marker, &[&written("b, e", "b ^ e")], "6");
    assert_marks(
        &marker,
        &[&written("exponent, base", "base ^ exponent")],
        "6 matched",
    );
    assert_marks(&marker, &[&written("e, b", "b ^ e")], "review ambiguous");
    assert_marks(
        &marker,
        &[&written("base, exponent", "exponent * base")],
        "0 wrong-result",
    );
    assert_marks(
        &marker,
        &[&written("base, exponent, extra", "base + exponent + extra")],
        "review header",
    );
}

#[test]
fn the_tests_follow_the_students_name_and_order() {
    let tests = "proc test_nested() assert(power(power(1, 3) + 1, 3) = 8) end proc";
    let marker = marker(&[
        (
            "assignment.toml",
            &manifest("tests = 'tests.dd'", "routine = 'power'"),
        ),
        ("solution.dd", POWER),
        ("tests.dd", tests),
    ]);
    assert_eq!(marker.assignment.exercises[0].tests, ["test_nested"]);
    let answer = "fun raise(exponent, base: int) ret r: int r := base ^ exponent end fun";
    assert_marks(&marker, &[answer], "6 matched");
}

#[test]
fn the_students_contracts_neither_narrow_the_inputs_nor_cost_points() {
    let narrowed = format!("{{- PRE: a[1] >= 0 -}}\n{LARGEST_FROM_ZERO}");
    assert_marks(&LARGEST_MARKER, &[&narrowed], "0 wrong-result");
    assert_marks(
        &LARGEST_MARKER,
        &[&format!("{{- POST: m > 0 -}}\n{LARGEST}")],
        "6",
    );
}

#[test]
fn versions_of_one_routine_must_agree() {
    let stub = "fun largest(a: array[1..n] of int) ret m: int\n ...\nend fun\n";
    assert_marks(&LARGEST_MARKER, &[stub, &LARGEST.repeat(2)], "6");
    let both = format!("{LARGEST_FROM_ZERO}{LARGEST}");
    assert_marks(
        &LARGEST_MARKER,
        &[&both],
        "review ambiguous wrong-result ambiguous",
    );
}

#[test]
fn only_an_error_that_the_answer_reaches_stops_it() {
    let broken = "Exercise 2, which I could not finish:\n\
                  fun other(x: int) ret r: int\n r := (x +\nend fun\n";
    let caller = "fun largest(a: array[1..n] of int) ret m: int m := helper(a) end fun";
    let helper = LARGEST.replace("largest", "helper");
    assert_marks(
        &LARGEST_MARKER,
        &[broken, caller, &format!("{broken}{helper}")],
        "6",
    );
    assert_marks(&LARGEST_MARKER, &[caller], "review undefined-name");
}

#[test]
fn an_answer_that_could_not_be_read_is_no_silent_zero() {
    let python = "def largest(a):\n    return max(a)\n";
    let headless = "m := a[1]\nfor i := 2 to n do m := max(m, a[i]) od\n";
    let commented = format!("{{-\n{LARGEST}-}}\n");
    for text in [python, headless, &commented] {
        assert_eq!(mark(&LARGEST_MARKER, &[text]).points, None, "{text}");
    }
    assert_marks(
        &LARGEST_MARKER,
        &["I had no time for this one."],
        "0 missing",
    );
}

#[test]
fn forbidden_names_are_found_through_helpers_and_aliases() {
    let marker = marker_for(
        "routine = 'sort'\nforbid = ['List', 'max', 'merge_sort']",
        SORT,
    );
    let with_helper = |name: &str, body: &str| {
        let sort = SORT.replace("end proc", &format!("{name}(a)\nend proc"));
        format!("{sort}proc {name}(in/out a: array[1..n] of int)\n{body}\nend proc")
    };
    for body in [
        "var l := empty_list() addr(l, a[1])",
        "a[1] := a[1] max a[1]",
    ] {
        assert_marks(&marker, &[&with_helper("helper", body)], "0 forbidden");
    }
    assert_marks(
        &marker,
        &[&with_helper("merge_sort", "a[1] := a[1]")],
        "0 forbidden",
    );
    // What is forbidden is the library's `max`.
    assert_marks(&marker, &[&with_helper("max", "a[1] := a[1]")], "6");
}

#[test]
fn partial_credit_is_shared_and_the_students_helpers_judge_nothing() {
    let tests = "\
        proc test_sorted() var a := [1, 2] sort(a) assert(is_sorted(a)) end proc
        proc test_reversed() var a := [2, 1] sort(a) assert(is_sorted(a)) end proc";
    let keys = "routine = 'sort'\npartial = true\ngrowth = 'n^2'\ntests = ['test_*']";
    let marker = marker(&[
        ("assignment.toml", &manifest("tests = 'tests.dd'", keys)),
        ("solution.dd", SORT),
        ("tests.dd", tests),
    ]);
    let idle = "proc sort(in/out a: array[1..n] of int) a[1] := a[1] end proc
                fun is_sorted(a: array[1..n] of int) ret b: bool b := true end fun";
    assert_marks(&marker, &[idle], "1 wrong-result test");
    let cubic = SORT.replace(
        "for i := 1 to n do",
        "for k := 1 to n do for i := 1 to n do",
    );
    assert_marks(
        &marker,
        &[&cubic.replace("end proc", "od end proc")],
        "4 growth",
    );
}

#[test]
fn a_reference_that_fails_its_own_tests_fails_nobody() {
    let marker = marker(&[
        (
            "assignment.toml",
            &manifest("tests = 'tests.dd'", "routine = 'largest'"),
        ),
        ("solution.dd", LARGEST),
        (
            "tests.dd",
            "proc test_mistaken() assert(largest([1, 2]) = 1) end proc",
        ),
    ]);
    assert_marks(&marker, &[LARGEST], "review test reference");
}

#[test]
fn a_type_may_be_given_copied_or_declared_again() {
    let pair = "type Pair = tuple\n low: int\n high: int\nend tuple\n";
    let width = "fun width(p: Pair) ret w: int w := p.high - p.low end fun\n";
    let with_pair = format!("{pair}{width}");
    let given = marker(&[
        (
            "assignment.toml",
            &manifest("given = 'given.dd'", "routine = 'width'"),
        ),
        ("solution.dd", width),
        ("given.dd", pair),
    ]);
    assert_marks(&given, &[width], "6");
    assert_marks(&given, &[&with_pair], "6");
    assert_marks(
        &marker_for("routine = 'width'", &with_pair),
        &[pair, &with_pair],
        "6",
    );
}
