//! A run from the command line is checked without the library when that changes nothing.

use std::collections::BTreeSet;

use ddlang::analysis::{Analysis, Input, examples};
use ddlang::library;
use rayon::prelude::*;

use crate::analysis::input;
use crate::cases::selected_cases;

fn has_library(analysis: &Analysis) -> bool {
    analysis.program().is_some_and(|program| program.files.iter().any(|file| file.source.id.is_library()))
}

#[test]
fn it_is_left_out_unless_a_name_may_be_its() {
    let is_loaded = |text: &str| has_library(&Analysis::for_run(input("test.dd", text), None));
    assert!(!is_loaded("{- the first of a list -}\nvar left, top, length := 1\nprint(left + top + length)"));
    assert!(is_loaded("var s: stack of int"));
    assert!(is_loaded("print(is_empty_list([1]))"));
    assert!(is_loaded("fun head(n: int) ret r: int\n r := n\nend fun"));
    assert!(is_loaded("implement QUEUE of T where"));
    assert!(is_loaded("{- PRE: head([n]) > 0 -}\nproc p(in n: int)\n skip\nend proc"));
    // The name that was meant may be `enqueue`.
    assert!(is_loaded("enqeue(1, 2)"));
}

#[test]
fn its_operations_are_read_as_the_parser_reads_them() {
    let specified = library::files().iter().flat_map(|file| {
        let headers = file.routines.iter().filter(|routine| routine.body.is_none());
        headers.map(|routine| (file.sections[routine.section.unwrap()].name.text.as_str(), routine.name.text.as_str()))
    });
    assert_eq!(library::operations().collect::<BTreeSet<_>>(), specified.collect());
}

#[test]
fn the_cases_and_the_examples_get_the_same_diagnostics_either_way() {
    let cases = selected_cases("").into_iter().map(|(_, case)| input(&format!("a.{}", case.extension), &case.source));
    let mut inputs: Vec<Input> = cases.chain(examples().iter().map(|it| input(it.name, it.source))).collect();
    inputs.extend(inputs.clone().into_iter().map(|lenient| Input { strict: true, ..lenient }));
    let is_lean = |input: &&Input| {
        let (lean, whole) = (Analysis::for_run((*input).clone(), None), Analysis::new((*input).clone()));
        assert_eq!(lean.diagnostics(), whole.diagnostics(), "{}", input.main.text);
        has_library(&whole) && !has_library(&lean)
    };
    assert!(inputs.par_iter().filter(is_lean).count() > inputs.len() / 4);
}
