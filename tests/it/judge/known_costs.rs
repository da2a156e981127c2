//! Routines whose cost is known: none may be named wrongly.

use std::sync::Arc;

use ddlang::analysis::{Analysis, Input};
use ddlang::check::{Program, RoutineId};
use ddlang::judge::cost::{Count, Order, Report, Settings, Within, grows_within, measure};
use ddlang::judge::trial::Reference;
use ddlang::runtime::Limits;
use ddlang::text::{FileId, SourceFile};

const KNOWN: &str = include_str!("known_costs.dd");

fn program() -> Arc<Program> {
    checked(KNOWN)
}

fn checked(source: &str) -> Arc<Program> {
    let analysis = Analysis::new(Input {
        main: SourceFile::new(FileId::MAIN, "a.dd", source),
        with: Vec::new(),
        strict: false,
    });
    Arc::clone(analysis.program().unwrap())
}

fn routine(program: &Program, name: &str) -> RoutineId {
    let is_named = |&id: &RoutineId| program[id].name == name;
    program.written_routines().filter(is_named).last().unwrap()
}

fn report(program: &Arc<Program>, name: &str, count: &str) -> Report {
    let limits = Limits {
        steps: Some(100_000),
        ..Limits::default()
    };
    let settings = Settings {
        count: Count::parse(count).unwrap(),
        limits,
        ..Settings::default()
    };
    measure(program, routine(program, name), &settings, &|| false).unwrap()
}

fn name_of(order: Option<Order>) -> String {
    order.map_or("none".to_owned(), |order| order.to_string())
}

/// The order in each comment that a routine follows, with the routine's name.
fn known_orders() -> impl Iterator<Item = (&'static str, &'static str)> {
    KNOWN.split("\n\n").filter_map(|paragraph| {
        let (order, text) = paragraph.strip_prefix("{- ")?.split_once(" -}\n")?;
        let header = text.lines().find(|line| !line.starts_with('{'))?;
        Some((order, header.split_once('(')?.0.rsplit(' ').next()?))
    })
}

#[test]
fn every_worst_case_has_its_known_order() {
    let program = program();
    let mut wrong = Vec::new();
    for (known, name) in known_orders() {
        let report = report(&program, name, "steps");
        let found = report
            .worst
            .map_or(report.series[0].order, |worst| worst.order);
        if name_of(found) != known {
            wrong.push(format!("{name} is {known}, not {}", name_of(found)));
        }
    }
    assert!(known_orders().count() >= 50);
    assert_eq!(wrong, Vec::<String>::new());
}

#[test]
fn recurrences_are_those_of_the_textbook() {
    let program = program();
    let known = [
        ("search", "element-comparisons", "T(n) = T(n/2) + 2"),
        ("karatsuba", "calls", "T(n) = 3T(n/2) + 1"),
        ("medians", "steps", "T(n) = T(7n/10) + T(n/5) + 2n + 4"),
        (
            "halves_with_sorting",
            "steps",
            "T(n) = 2T(n/2) + Θ(n log n)",
        ),
        ("fibonacci", "calls", "T(n) = T(n-1) + T(n-2) + 1"),
        ("colourings", "calls", "T(n) = 3T(n-1) + 1"),
        ("permutations", "calls", "T(n) = n·T(n-1) + 1"),
        ("rod", "calls", "T(n) = T(n-1) + T(n-2) + … + T(0) + 1"),
        (
            "choose",
            "calls",
            "T(n, k) = T(n-1, k-1) + T(n-1, k) + Θ(1)",
        ),
        // Each of its calls does work that depends on the whole array.
        ("halves_that_scan_all", "steps", ""),
    ];
    for (name, count, equation) in known {
        let found = report(&program, name, count).series.remove(0).recurrence;
        assert_eq!(
            found.map(|found| found.equation).unwrap_or_default(),
            equation
        );
    }
}

#[test]
fn two_sizes_are_varied_separately() {
    let program = program();
    let alone = |name| -> Vec<String> {
        let series = report(&program, name, "steps").alone.into_iter();
        let verdicts = series.map(|series| series.verdict().get(Default::default()).to_owned());
        verdicts.collect()
    };
    assert_eq!(alone("rectangle"), ["n, with m = 8: n", "m, with n = 8: m"]);
    assert_eq!(
        alone("select_smallest"),
        ["n, with k = 8: n", "k, with n = 256: k"]
    );
    assert!(alone("largest").is_empty() && alone("position").is_empty());
}

#[test]
fn the_precondition_of_a_reference_limits_the_inputs() {
    let program = program();
    let reference = Reference {
        program: checked(
            "{PRE: forall i in 1..n-1 : a[i] != a[i+1]}\n\
             fun longest_plateau(a: array[1..n] of int) ret r: nat\n    r := 1\nend fun",
        ),
        routine: None,
        order: None,
    };
    let plateau = routine(&program, "longest_plateau");
    let linear = Order::parse("n").unwrap();
    let within = grows_within(&program, plateau, Some(&reference), linear, &|| false);
    assert_eq!(within, Within::Yes);
}

#[test]
fn a_bound_is_met_or_exceeded_or_left_open() {
    let program = program();
    let within = |name, bound| {
        let bound = Order::parse(bound).unwrap();
        grows_within(&program, routine(&program, name), None, bound, &|| false)
    };
    assert_eq!(within("harmonic", "n log n"), Within::Yes);
    assert_eq!(within("sieve", "n^2"), Within::Yes);
    assert!(matches!(within("sieve", "n"), Within::Unknown(_)));
    assert!(matches!(
        within("choose", "n^3"),
        Within::No { measured: None, .. }
    ));
    let plateau = Within::No {
        measured: Order::parse("n^2").ok(),
        call: "longest_plateau([1, 1, 1, 1, 1, 1, 1, 1])".to_owned(),
    };
    assert_eq!(within("longest_plateau", "n log n"), plateau);
}
