//! Exercises that ask for an abstract type, and those that only use one.

use std::sync::LazyLock;

use ddlang::classroom::Marker;
use ddlang::text::Lang;

use super::{assert_marks, mark, marker_for};

const STACK: &str = "\
implement Stack of T where
type Stack of T = pointer to (List of T)
fun empty() ret s: Stack of T alloc(s) *s := empty_list() end fun
proc push(in e: T, in/out s: Stack of T) addl(e, *s) end proc
fun is_empty(s: Stack of T) ret b: bool b := is_empty(*s) end fun
{- PRE: not is_empty(s) -}
fun top(s: Stack of T) ret e: T e := head(*s) end fun

{- PRE: not is_empty(s) -}
proc pop(in/out s: Stack of T) tail(*s) end proc
";

static MARKER: LazyLock<Marker> =
    LazyLock::new(|| marker_for("implements = 'Stack'\nalso = ['Pila']", STACK));

fn as_queue() -> String {
    STACK.replace("addl(e, *s)", "addr(*s, e)")
}

#[test]
fn an_implementation_is_run_beside_the_reference() {
    assert_marks(&MARKER, &[STACK], "6");
    assert_marks(&MARKER, &[&as_queue()], "0 wrong-result");
}

#[test]
fn the_library_answers_neither_for_the_type_nor_for_an_operation() {
    assert_marks(&MARKER, &[""], "0 missing");
    assert_marks(&MARKER, &["implement Stack of T where\n"], "0 missing");
    assert_marks(
        &MARKER,
        &[&MARKER.assignment.starter(Lang::Es)],
        "0 missing",
    );
    let (without_pop, _) = STACK.split_once("proc pop").unwrap();
    assert_marks(&MARKER, &[without_pop], "0 missing");
    let wrapper = STACK
        .replace("List of", "stack of")
        .replace("empty_list", "empty_stack");
    let wrapper = wrapper
        .replace("addl(", "push(")
        .replace("head(", "top(")
        .replace("tail(", "pop(");
    assert_marks(&MARKER, &[&wrapper], "0 forbidden");
}

#[test]
fn the_block_may_be_left_out_or_have_another_name() {
    let (_, loose) = STACK.split_once('\n').unwrap();
    assert_marks(&MARKER, &[loose], "6");
    assert_marks(&MARKER, &[&STACK.replace("Stack", "Pila")], "6 matched");
}

#[test]
fn operations_under_other_names_or_in_another_file_are_for_review() {
    assert_marks(
        &MARKER,
        &[&STACK.replace("pop", "desapilar")],
        "review missing",
    );
    let (start, rest) = STACK.split_at(STACK.find("proc push").unwrap());
    assert_marks(&MARKER, &[start, rest], "review missing");
}

#[test]
fn an_array_of_fixed_size_is_a_fair_representation() {
    let bounded = "\
        type Stack of T = tuple items: array[1..20] of T, size: nat end tuple
        fun empty() ret s: Stack of T s.size := 0 end fun
        proc push(in e: T, in/out s: Stack of T) s.size := s.size + 1 s.items[s.size] := e end proc
        fun is_empty(s: Stack of T) ret b: bool b := s.size = 0 end fun
        fun top(s: Stack of T) ret e: T e := s.items[s.size] end fun
        proc pop(in/out s: Stack of T) s.size := s.size - 1 end proc";
    assert!(mark(&MARKER, &[bounded]).is_right());
    assert_eq!(mark(&MARKER, &[&bounded.replace("20", "2")]).points, None);
}

#[test]
fn broken_exercises_after_an_unclosed_block_cost_nothing() {
    let next = "fun other(x: int) ret r: int r := y end fun
                fun crash(s: Stack of T) ret r: int r := 1 div 0 end fun\n";
    assert_marks(&MARKER, &[&format!("{STACK}{next}")], "6");
    assert_eq!(
        mark(&MARKER, &[&STACK.replace("tail(*s", "tail(*z")]).points,
        None
    );
}

#[test]
fn an_answer_that_uses_a_stack_does_not_pay_for_the_students_own() {
    let last = "\
        fun last(a: array[1..n] of int) ret e: int
            var s: Stack of int := empty()
            for x in a do push(x, s) od
            e := top(s)
        end fun\n";
    let marker = marker_for("routine = 'last'", &format!("{STACK}{last}"));
    assert!(mark(&marker, &[&format!("{}{last}", as_queue())]).is_right());
}
