//! Definitions and contracts, as a search for inputs, a table and the limits see them.

use ddlang::diagnostic::Code;
use ddlang::diagnostic::explain::explanation;
use ddlang::runtime::{
    self, CallGraph, Datum, Limits, Machine, Mode, Options, Refusal, Status, Subproblem,
};
use ddlang::text::Lang;

use super::checked;
use super::harness::{array, failure, prepared, returned};

const FIBONACCI: &str = "
fib(k) =
    k                    if k <= 1
    fib(k-1) + fib(k-2)  otherwise
";

fn machine(text: &str, options: Options, limits: Limits) -> Machine {
    let program = checked(text);
    let code = runtime::compile_with(&program, program.start.unwrap(), options);
    Machine::new(code.unwrap(), limits, Mode::Counted)
}

fn ended(text: &str, options: Options, limits: Limits) -> Machine {
    let mut machine = machine(text, options, limits);
    while machine.run(u64::MAX) == Status::Paused {}
    machine
}

#[test]
fn without_remembering_a_definition_is_the_plain_recursion() {
    let text = format!("{FIBONACCI}\nprint(fib(10))");
    for (remembers, calls) in [(true, 19), (false, 177)] {
        let options = Options {
            remembers,
            ..Options::default()
        };
        let mut machine = ended(&text, options, Limits::default());
        assert_eq!(machine.take_output(), "55\n");
        assert_eq!(machine.counters().calls, calls);
    }
}

#[test]
fn folds_and_remembered_results_keep_within_the_limits() {
    let limits = Limits {
        steps: Some(100_000),
        memory: 100_000,
        ..Limits::default()
    };
    for (text, code) in [
        ("print(sum i in 1..inf, j in 1..0 : 1)", Code::StepLimit),
        (
            "id(x) = max k in 0..0 : x\nprint(sum i in 1..10000 : id(i))",
            Code::MemoryLimit,
        ),
        (
            "{PRE: forall i in 1..inf : true}\nproc p() skip end proc\np()",
            Code::StepLimit,
        ),
    ] {
        let machine = ended(text, Options::default(), limits);
        assert_eq!(
            machine.error().map(|error| error.code),
            Some(code),
            "{text}"
        );
    }
}

#[test]
fn a_copy_of_a_machine_remembers_by_itself() {
    let text = format!("{FIBONACCI}\nprint(fib(20))");
    let mut machine = machine(&text, Options::default(), Limits::default());
    let steps = ended(&text, Options::default(), Limits::default()).steps();
    while machine.run(7) == Status::Paused {
        let mut copy = machine.clone();
        copy.run(u64::MAX);
        assert_eq!(
            (copy.take_output().as_str(), copy.steps()),
            ("6765\n", steps)
        );
    }
}

#[test]
fn an_invariant_takes_no_steps_and_a_costly_one_is_given_up() {
    let text = "var s: int := 0\n{Inv: s = count k in 1..i-1 : true}\n\
                for i := 1 to 1000 do s := s + 1 od";
    let limits = Limits {
        steps: Some(3_000),
        ..Limits::default()
    };
    let checked = ended(text, Options::default(), limits);
    let unchecked = ended(&text.replace("Inv:", ""), Options::default(), limits);
    assert_eq!(checked.status(), Status::Finished);
    assert_eq!(checked.ticks(), unchecked.ticks());
    assert_eq!(checked.warnings()[0].code, Code::UncheckedContract);
}

#[test]
fn a_search_may_stop_at_a_broken_invariant_or_check_no_contract() {
    let text = "
{PRE: a[1] >= 0}
proc walk(in a: array[1..n] of int)
  {Inv: i < 2}
  for i := 1 to n do skip od
end proc";
    let strict = Options {
        stops_at_warnings: true,
        ..Options::default()
    };
    let (mut harness, [walk]) = prepared(text, strict, ["walk"]);
    assert_eq!(
        failure(harness.call(walk, &[array(1, &[0])])),
        Code::Invariant
    );
    let lax = Options {
        checks_contracts: false,
        ..strict
    };
    let (mut harness, [walk]) = prepared(text, lax, ["walk"]);
    let negative = [array(1, &[-1])];
    returned(harness.call(walk, &negative));
    assert_eq!(harness.admits(walk, &negative), Err(Refusal::Precondition));
}

#[test]
fn only_cases_that_hold_together_and_disagree_overlap() {
    let options = Options {
        finds_overlaps: true,
        ..Options::default()
    };
    let overlaps = |text: &str| {
        let machine = ended(text, options, Limits::default());
        assert_eq!(machine.status(), Status::Finished);
        let messages = machine
            .warnings()
            .iter()
            .map(|found| found.message.get(Lang::En));
        messages.map(str::to_owned).collect::<Vec<_>>()
    };
    let explained = explanation(Code::OverlappingCases).unwrap();
    assert_eq!(
        overlaps(&explained.wrong),
        [
            "in `fee(12)`, `age <= 12` and `age >= 12` both hold, and their cases give \
             different values"
        ]
    );
    assert!(overlaps(&explained.right).is_empty());
    let harmless = "
f(k) =
    0           if k = 0
    k           if k <= 0
    1 div k     if k < 1
    f(k + 5) - 9    if k < 5
    9           otherwise
print(f(0))";
    assert!(overlaps(harmless).is_empty());
    assert_eq!(overlaps(&harmless.replace("- 9", "- 8")).len(), 1);
}

/// The graph of a run, and the text of each call along the chain of choices from its root.
fn chain(text: &str) -> (CallGraph, Vec<String>) {
    let options = Options {
        tabulates: true,
        ..Options::default()
    };
    let mut machine = machine(text, options, Limits::default());
    let graph = CallGraph::record(&mut machine, &|| false);
    assert_eq!(machine.status(), Status::Finished);
    let text_of = |value: u32| graph.values[value as usize].text.as_str();
    let describe = |call: &Subproblem| {
        let mut words = vec![
            text_of(*call.arguments.last().unwrap()),
            text_of(call.value),
        ];
        for choice in &call.choices {
            words.push(machine.program().sources.slice(choice.operand));
            words.extend(choice.variables.iter().map(|&(_, value)| text_of(value)));
        }
        words.join(" | ")
    };
    let next = |call: &&Subproblem| Some(&graph.calls[*call.chosen.first()? as usize]);
    let chain = std::iter::successors(Some(&graph.calls[graph.roots[0]]), next);
    let chain = chain.map(describe).collect();
    (graph, chain)
}

#[test]
fn a_definition_and_a_function_have_the_same_graph() {
    let definition = "
pay(j) =
    0                                       if j = 0
    min c in d, c <= j : 1 + pay(j - c)     otherwise
var d: array[1..3] of int := [1, 4, 6]
print(pay(8))";
    let function = "
fun pay(d: array[1..n] of int, j: int) ret r: int
  if j = 0 then r := 0 else r := inf fi
  for c in d do
    if c <= j then r := min(r, 1 + pay(d, j - c)) fi
  od
end fun
print(pay([1, 4, 6], 8))";
    let (graph, calls) = chain(definition);
    let expected = [
        "8 | 2 | 1 + pay(j - c) | 4",
        "4 | 1 | 1 + pay(j - c) | 4",
        "0 | 0",
    ];
    assert_eq!(calls, expected);
    assert_eq!(graph.calls.len(), 9);
    assert_eq!(graph.calls[8].calls[..], [7, 4, 2]);
    assert_eq!(
        graph.values[graph.calls[8].value as usize].datum,
        Datum::Int(2)
    );
    let (graph, calls) = chain(function);
    assert_eq!(calls, expected.map(|call| call.replace("(j", "(d, j")));
    assert_eq!(graph.calls.len(), 9);
}

#[test]
fn the_copy_that_old_keeps_is_freed_with_its_call() {
    let text = "
{Post: length(l) = length(old(l)) + 1}
proc grow(in/out l: List of int)
  addr(l, 0)
end proc
var l: List of int := empty()
for i := 1 to 20 do grow(l) od";
    let machine = ended(text, Options::default(), Limits::default());
    assert_eq!(
        (machine.status(), machine.live_count()),
        (Status::Finished, 21)
    );
}
