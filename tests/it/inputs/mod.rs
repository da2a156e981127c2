//! The generator of inputs.

use std::sync::Arc;

use ddlang::analysis::Analysis;
use ddlang::check::{Program, RoutineId};
use ddlang::inputs::{Exhaustive, Inputs, Random, Runner, Script, shrink, source};
use ddlang::runtime::{Datum, Ending, Limits, Options};
use ddlang::text::FileId;

use crate::analysis::input;
use crate::examples::transcript;

const HEADERS: &str = include_str!("headers.dd");

fn program(text: &str) -> Arc<Program> {
    let analysis = Analysis::new(input("a.dd", text));
    assert_eq!(analysis.errors().next(), None);
    Arc::clone(analysis.program().unwrap())
}

fn routines(program: &Program) -> impl Iterator<Item = RoutineId> {
    program
        .routine_ids()
        .filter(|&id| program[id].span.file == FileId::MAIN && program.declaration(id).is_some())
}

fn inputs_of(header: &str) -> Inputs {
    let program = program(&format!("{header} skip end proc"));
    Inputs::new(&program, routines(&program).next().unwrap()).unwrap()
}

fn random_scripts(inputs: &Inputs, count: u64) -> Vec<Script> {
    let mut random = Random::new(0, Vec::new());
    let sizes = (0..count).map(|nth| 1 + nth % 6);
    sizes
        .filter_map(|size| random.with(size, |chooser| inputs.generate(chooser)))
        .collect()
}

#[test]
fn every_header_admits_its_inputs_as_values_and_as_source() {
    let program = program(HEADERS);
    for routine in routines(&program) {
        let name = &program[routine].name;
        let inputs = Inputs::new(&program, routine).unwrap();
        let scripts = random_scripts(&inputs, 40);
        assert!(scripts.len() >= 20, "{name}");
        let mut runner = Runner::new(
            &program,
            &inputs.header,
            Limits::default(),
            Options::default(),
        )
        .unwrap();
        for (nth, mut script) in scripts.into_iter().enumerate() {
            runner.reset();
            let call = script.steps.last().cloned();
            script
                .steps
                .retain(|step| matches!(runner.run(step, &|| false), Ending::Returned(_)));
            let entry = source(&inputs.header, &script.steps);
            assert_eq!(script.steps.last(), call.as_ref(), "{name}");
            if nth % 8 == 3 {
                let analysis = Analysis::with_entry(input("a.dd", HEADERS), Some(&entry));
                assert_eq!(analysis.errors().next(), None, "{entry}");
                assert!(!transcript(&analysis).contains("! "), "{entry}");
            }
        }
    }
}

#[test]
fn enumeration_starts_with_the_smallest_and_ends_when_there_are_no_more() {
    let enumerate = |header: &str, most: usize| {
        let inputs = inputs_of(header);
        let mut exhaustive = Exhaustive::default();
        let mut calls = Vec::new();
        while calls.len() < most {
            let script = inputs.generate(&mut exhaustive).unwrap();
            if exhaustive.is_new() {
                calls.push(source(&inputs.header, &script.steps));
            }
            if !exhaustive.advance() {
                break;
            }
        }
        calls.join(" ")
    };
    assert_eq!(
        enumerate("proc f(in a: array[1..n] of int)", 7),
        "f([0]) f([1]) f([0, 0]) f([-1]) f([0, 1]) f([1, 0]) f([0, 0, 0])"
    );
    assert_eq!(
        enumerate("proc f(in p, q: bool)", 99),
        "f(false, false) f(false, true) f(true, false) f(true, true)"
    );
}

#[test]
fn shrinking_keeps_arrays_that_share_a_bound_in_step() {
    let inputs = inputs_of("proc f(in a, b: array[1..n] of int)");
    let fails = |script: &Script| {
        let items = |position: usize| match &script.steps[0].arguments[position].datum {
            Datum::Array { items, .. } => items.clone(),
            other => panic!("{other:?}"),
        };
        let mut pairs = items(0).into_iter().zip(items(1)).skip(1);
        pairs.any(|(one, other)| one > Datum::Int(3) && one == other)
    };
    let failing: Vec<Script> = random_scripts(&inputs, 400)
        .into_iter()
        .filter(fails)
        .collect();
    assert!(failing.len() > 5);
    for script in failing {
        let smallest = shrink(script, &|chooser| inputs.generate(chooser), &mut |script| {
            Some(fails(script))
        });
        assert_eq!(source(&inputs.header, &smallest.steps), "f([0, 4], [0, 4])");
    }
}
