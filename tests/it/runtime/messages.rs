//! The words of run-time errors.

use crate::cli::sandbox::Sandbox;

/// The errors of running each entry on `source`, in English and then in Spanish.
fn errors(source: &str, entries: &[&str]) -> String {
    let sandbox = Sandbox::with(&[("a.dd", source)]);
    let mut errors = String::new();
    for (format, lang) in [
        ("--format=human", "--lang=en"),
        ("--format=short", "--lang=es"),
    ] {
        for entry in entries {
            let run = sandbox.run(&["run", "a.dd", "-e", entry, format, lang]);
            let said = run.exits(3).err;
            let after_warnings = said.find("error[").unwrap();
            errors += &said[after_warnings..];
        }
    }
    errors
}

#[test]
fn an_unassigned_element_is_named_with_all_its_indices() {
    let source = "\
type Cell = tuple value: int, seen: bool end tuple
fun table(i, j: int) ret r: int
    var t: array[0..2, 0..2] of int
    t[0, 0] := 1
    r := t[i - 1, j]
end fun
fun field(c: char) ret r: int
    var cells: array['a'..'z'] of Cell
    cells['a'].value := 1
    r := cells[c].value
end fun";
    insta::assert_snapshot!(errors(source, &["table(2, 0)", "field('c')"]));
}

#[test]
fn guards_that_all_failed_are_named_with_the_values_they_saw() {
    let source = "\
fun sign(x: int) ret r: int
    var y: int := 2 * x
    if y < 0 -> r := -1
       y > 0 && x != 5 -> r := 1
    fi
    y := 7
end fun
fun larger(a, b: int) ret r: int
    var m: int
    if a < b -> m := b
       b < a -> m := a
    fi
    r := m
end fun";
    insta::assert_snapshot!(errors(source, &["sign(5)", "larger(3, 3)"]));
}

#[test]
fn only_reals_that_are_nearly_equal_are_blamed_on_rounding() {
    let source = "\
{- POST: r >= 0 && r * r = x -}
fun root(x: real) ret r: real
    r := sqrt(x)
end fun";
    let entries = [
        "assert(0.1 + 0.2 = 0.3)",
        "assert([1.0, 0.1 + 0.2] = [1.0, 0.3])",
        "root(2.0)",
        "assert([1.5, 0.1 + 0.2] = [1.0, 0.3])",
    ];
    insta::assert_snapshot!(errors(source, &entries));
}

#[test]
fn the_library_and_error_speak_of_the_programs_own_call() {
    let source = "\
fun size(p: pointer to array[1..n] of int) ret r: int
    r := n
end fun";
    let entries = [
        r#"error("no " + "way")"#,
        "var l: List of nat := [1]; addr(l, head(l) - 2)",
        "size(null)",
    ];
    insta::assert_snapshot!(errors(source, &entries));
}

#[test]
fn a_definition_shows_the_call_that_has_no_value() {
    let source = "\
sign(x) =
    1   if x > d
    -1  if x < d

spin(x) = 1 + spin((x + 1) mod m)
const d = 0";
    let entries = [
        "sign(0)",
        "var m := 2; print(spin(0))",
        "var m := 50; print(spin(0))",
    ];
    insta::assert_snapshot!(errors(source, &entries));
}

#[test]
fn a_failed_comparison_names_the_first_difference() {
    let source = "\
type Point = tuple x, y: int end tuple
const l: List of int = [1, 2]
const s: Set of int = [1, 2]
const p: array[0..1] of Point = [(1, 2), (3, 4)]";
    let entries = [
        r#"assert([[1, 2], [3, 4]] = [[1, 2], [5, 4]], "rows " + "differ")"#,
        "var q := p; q[1].y := 0; assert(p = q)",
        "var m := l; addl(0, m); assert(l = m)",
        "var m := l; addr(m, 3); assert(l = m)",
        "var t := copy(s); add(t, 7); assert(s = t)",
    ];
    insta::assert_snapshot!(errors(source, &entries));
}

#[test]
fn a_broken_loop_contract_is_one_warning_with_its_values() {
    let source = "\
proc count_up(in from, by, top: int)
    var i: int := from
    var a: array[0..2] of int := [1, 1, 1]
    {Inv: i = old(from) + by * (i div 2) || a[i] > 1}
    {Inv: i = sum k in 1..i : 1}
    {Cota: top - i}
    while i * i < 9 do i := i + by od
end proc";
    let sandbox = Sandbox::with(&[("a.dd", source)]);
    let warnings = ["count_up(0, 2, 1)", "count_up(-1, -1, 9)"].map(|entry| {
        let run = sandbox.run(&["run", "a.dd", "-e", entry, "--format=short"]);
        run.exits(0).err
    });
    insta::assert_snapshot!(warnings.join("\n"));
}

#[test]
fn a_postcondition_shows_what_its_calls_gave_and_where_a_forall_failed() {
    let source = "\
double(k) = 2 * k
{Post: r = double(k)}
fun twice(k: int) ret r: int
    r := k + 2
end fun
{Post: forall i in 1..n : a[i] = old(a[i]) + 1}
proc raise(in/out a: array[1..n] of int)
    a[1] := a[1] + 1
end proc";
    insta::assert_snapshot!(errors(source, &["twice(3)", "raise([5, 7, 9])"]));
}
