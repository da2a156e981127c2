//! Calling routines with plain values.

use ddlang::check::Container;
use ddlang::diagnostic::Code;
use ddlang::runtime::{
    Datum, Ending, Event, Harness, Limits, Options, Prepared, Refusal, Returned,
};
use ddlang::text::Lang;

use super::checked;

/// A harness for `text`, with the last routine of each of these names prepared.
pub fn prepared<const N: usize>(
    text: &str,
    options: Options,
    names: [&str; N],
) -> (Harness, [Prepared; N]) {
    let program = checked(text);
    let limits = Limits {
        steps: Some(10_000),
        ..Limits::default()
    };
    let mut harness = Harness::new(&program, limits, options);
    let routines = names.map(|name| {
        let named = program.routine_ids().filter(|&id| program[id].name == name);
        harness.prepare(named.last().unwrap()).unwrap()
    });
    (harness, routines)
}

fn harness<const N: usize>(text: &str, names: [&str; N]) -> (Harness, [Prepared; N]) {
    prepared(text, Options::default(), names)
}

pub fn array(lower: i64, items: &[i64]) -> Datum {
    let items = items.iter().copied().map(Datum::Int).collect();
    Datum::Array { lower, items }
}

pub fn returned(ending: Ending) -> Returned {
    match ending {
        Ending::Returned(returned) => returned,
        other => panic!("{other:?}"),
    }
}

pub fn failure(ending: Ending) -> Code {
    match ending {
        Ending::Failed(error) => error.code,
        other => panic!("{other:?}"),
    }
}

const SORT: &str = "
fun goes_before(x, y: int) ret b: bool
  b := x < y
end fun
proc sort(in/out a: array[1..n] of int)
  var least: nat
  for i := 1 to n do
    least := i
    var j := i + 1
    while j <= n do
      if goes_before(a[j], a[least]) then least := j fi
      j := j + 1
    od
    swap(a, i, least)
  od
end proc";

#[test]
fn counts_the_comparisons_between_elements_and_the_assignments_to_a_name() {
    let (mut harness, [sort]) = harness(SORT, ["sort"]);
    for _ in 0..2 {
        harness.reset();
        let call = returned(harness.call(sort, &[array(1, &[2, 1, 3, 4, 5])]));
        assert_eq!(harness.read(call.arguments[0]), array(1, &[1, 2, 3, 4, 5]));
        let counters = harness.machine().counters();
        assert_eq!(counters.element_comparisons, 10);
        assert_eq!(counters.comparisons, 25);
        assert_eq!(counters.calls, 11);
        assert_eq!(harness.machine().assignments_to("least"), 6);
    }
}

#[test]
fn coverage_outlasts_a_reset() {
    let (mut harness, [sort]) = harness(SORT, ["sort"]);
    let unreached = |harness: &Harness| harness.coverage().iter().filter(|step| !step.1).count();
    harness.call(sort, &[array(1, &[1, 2])]);
    assert_eq!(unreached(&harness), 1);
    harness.call(sort, &[array(1, &[2, 1])]);
    harness.reset();
    assert_eq!(unreached(&harness), 0);
}

#[test]
fn an_observer_sees_each_call_with_its_arguments() {
    let (mut harness, [sort]) = harness(SORT, ["sort"]);
    let mut calls = Vec::new();
    harness.call_observed(sort, &[array(1, &[7, 8])], &mut |machine, event| {
        if event == Event::Called {
            calls.push(machine.arguments());
        }
    });
    let inner = vec![Datum::Int(8), Datum::Int(7)];
    assert_eq!(calls, [vec![array(1, &[7, 8])], inner]);
}

#[test]
fn only_the_routines_own_header_refuses_a_call() {
    let text = "
{PRE: k > 0 && a[k] > 0}
fun f(a, b: array[1..n] of int, k: nat) ret r: int
  while b[1] = 0 do skip od
  if k = 1 then r := b[2] else r := f(a, b, k - 2) fi
end fun";
    let (mut harness, [f]) = harness(text, ["f"]);
    let given = |b: &[i64], k| [array(1, &[1, 1]), array(1, b), Datum::Int(k)];
    let bounds = Refusal::Bounds {
        parameter: 1,
        dimension: 0,
        expected: (1, 2),
    };
    for (arguments, refusal) in [
        (given(&[1, 1], 0), Refusal::Precondition),
        (given(&[1, 1], 3), Refusal::Precondition),
        (given(&[1, 1], -1), Refusal::Negative { parameter: 2 }),
        (given(&[1], 1), bounds),
    ] {
        assert_eq!(harness.call(f, &arguments), Ending::Refused(refusal));
        assert_eq!(harness.admits(f, &arguments), Err(refusal));
    }
    let mistyped = Refusal::Mistyped { parameter: 0 };
    assert_eq!(harness.admits(f, &[Datum::Null]), Err(mistyped));
    assert_eq!(harness.admits(f, &given(&[0, 1], 1)), Ok(()));
    assert_eq!(
        failure(harness.call(f, &given(&[0, 1], 1))),
        Code::StepLimit
    );
    let inner = harness.call(f, &given(&[1, 1], 2));
    assert_eq!(failure(inner), Code::Precondition);
    let result = returned(harness.call(f, &given(&[1, 9], 1))).result;
    assert_eq!(harness.read(result.unwrap()), Datum::Int(9));
}

#[test]
fn a_missing_result_is_reported_with_the_call() {
    let text = "fun f(k: nat) ret r: int\n  if k > 0 then r := 0 fi\nend fun";
    let (mut harness, [f]) = harness(text, ["f"]);
    let Ending::Failed(error) = harness.call(f, &[Datum::Int(0)]) else {
        panic!("the call has a result");
    };
    let expected = "`f(0)` ended without assigning its result `r`";
    assert_eq!(error.message.get(Lang::En), expected);
}

#[test]
fn a_value_of_every_type_comes_back_as_it_was_given() {
    let text = "
type Day = enumerate Mon Tue end enumerate
type Node = tuple x: real next: pointer to Node end tuple
type All = tuple
  day: Day
  name: string
  rows: array[0..0, 2..3] of int
  chain: pointer to Node
  stack: Stack of char
end tuple
proc keep(in given: All, out kept: All)
  kept := given
end proc";
    let (mut harness, [keep]) = harness(text, ["keep"]);
    let node = |x, next| Datum::Pointer(Box::new(Datum::Tuple(vec![Datum::Real(x), next])));
    let all = Datum::Tuple(vec![
        Datum::Enum(1),
        Datum::String("ñu".to_owned()),
        Datum::Array {
            lower: 0,
            items: vec![array(2, &[4, 5])],
        },
        node(0.5, node(1.5, Datum::Null)),
        Datum::Container {
            kind: Container::Stack,
            items: vec![Datum::Char('a'), Datum::Char('b')],
        },
    ]);
    let call = returned(harness.call(keep, &[all.clone(), Datum::Unassigned]));
    assert_eq!(harness.read(call.arguments[1]), all);
}

#[test]
fn a_tree_and_a_cycle_can_be_given() {
    let text = "
type Node = tuple next: pointer to Node end tuple
fun f(t: Tree of int, p: pointer to Node) ret r: int
  r := 0
  if p->next = p then r := height(t) * 10 + root(left(t)) fi
end fun";
    let (mut harness, [f]) = harness(text, ["f"]);
    let kind = Container::Tree;
    let tree = |items| Datum::Container { kind, items };
    let node = |left, x| tree(vec![left, Datum::Int(x), tree(Vec::new())]);
    let cycle = Datum::Pointer(Box::new(Datum::Tuple(vec![Datum::Shared(0)])));
    let arguments = [node(node(tree(Vec::new()), 7), 8), cycle];
    let call = returned(harness.call(f, &arguments));
    assert_eq!(harness.read(call.result.unwrap()), Datum::Int(27));
    assert_eq!(harness.read(call.arguments[0]), arguments[0]);
    assert_eq!(harness.start(f, &arguments).unwrap().arguments(), arguments);
}

#[test]
fn calls_share_a_heap_until_it_is_reset() {
    let text = "
type Node = tuple x: int next: pointer to Node end tuple
fun none() ret l: pointer to Node
  l := null
end fun
proc put(in/out l: pointer to Node, in x: int)
  var p: pointer to Node
  alloc(p)
  p->x := x
  p->next := l
  l := p
end proc
proc tie(in/out l: pointer to Node)
  l->next := l
end proc";
    let (mut harness, [none, put, tie]) = harness(text, ["none", "put", "tie"]);
    let list = returned(harness.call(none, &[])).result.unwrap();
    for x in [1, 2] {
        returned(harness.call(put, &[Datum::Held(list), Datum::Int(x)]));
    }
    assert_eq!(harness.leaks(), []);
    returned(harness.call(tie, &[Datum::Held(list)]));
    let node = Datum::Tuple(vec![Datum::Int(2), Datum::Shared(0)]);
    assert_eq!(harness.read(list), Datum::Pointer(Box::new(node)));
    assert_eq!(harness.leaks().len(), 1);
    harness.reset();
    assert_eq!(harness.leaks(), []);
}

#[test]
fn a_library_type_is_built_by_its_operations() {
    let text = "
fun none() ret s: Set of int
  s := empty()
end fun
proc put(in x: int, in/out s: Set of int)
  add(s, x)
end proc";
    let (mut harness, [empty, add]) = harness(text, ["none", "put"]);
    let set = returned(harness.call(empty, &[])).result.unwrap();
    for x in [3, 1, 3] {
        returned(harness.call(add, &[Datum::Int(x), Datum::Held(set)]));
    }
    let expected = Datum::Container {
        kind: Container::Set,
        items: vec![Datum::Int(1), Datum::Int(3)],
    };
    assert_eq!(harness.read(set), expected);
}
