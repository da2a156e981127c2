//! `ddlang explain`, and the examples that it shows.

use ddlang::diagnostic::Code;
use ddlang::diagnostic::explain::{Explanation, explanation};
use ddlang::text::Lang;
use rayon::prelude::*;

use super::json;
use super::sandbox::Sandbox;

/// The codes that checking `source` gives, then those of running it if it can be run.
fn codes(explanation: &Explanation, source: &str) -> Vec<String> {
    let file = format!("example.{}", explanation.extension);
    let sandbox = Sandbox::with(&[(&file, source)]);
    let mut words = vec![file.as_str(), "--format=json"];
    if explanation.strict {
        words.push("--strict");
    }
    let checked = json(&sandbox.run(&[&["check"], &words[..]].concat()).out);
    words.extend(explanation.run_options.iter().map(String::as_str));
    let run = sandbox.run(&[&["run"], &words[..]].concat());
    let diagnostics = if run.status == Some(2) {
        checked
    } else {
        json(&run.err)["diagnostics"].take()
    };
    let diagnostics = diagnostics.as_array().into_iter().flatten();
    diagnostics
        .map(|each| each["code"].as_str().unwrap().to_owned())
        .collect()
}

fn fault(code: Code) -> Option<String> {
    let name = code.name();
    let Some(explanation) = explanation(code) else {
        return Some(format!("{name} has no explanation"));
    };
    let texts = [&explanation.summary, &explanation.reason];
    if texts
        .iter()
        .any(|text| text.get(Lang::En) == text.get(Lang::Es))
    {
        return Some(format!("{name} is not translated"));
    }
    let wrong = codes(explanation, &explanation.wrong);
    if wrong.is_empty() || wrong.iter().any(|given| given != name) {
        return Some(format!("{name}: the wrong example gives {wrong:?}"));
    }
    let right = codes(explanation, &explanation.right);
    if !right.is_empty() {
        return Some(format!("{name}: the right example gives {right:?}"));
    }
    None
}

#[test]
fn every_code_has_a_wrong_example_that_gives_it_and_a_right_one_that_gives_nothing() {
    let faults: Vec<String> = Code::ALL
        .par_iter()
        // Only `try` gives this one, so `runtime::definitions` tests its examples.
        .filter(|&&code| code != Code::OverlappingCases)
        // Likewise this one, and `judge::trial`.
        .filter(|&&code| code != Code::WrongResult)
        .filter_map(|&code| fault(code))
        .collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_page_has_the_reason_and_both_examples() {
    let sandbox = Sandbox::with(&[]);
    let english = sandbox.run(&["explain", "error[read-only]"]).exits(0).out;
    let spanish = sandbox
        .run(&["explain", "out-read", "--lang", "es"])
        .exits(0)
        .out;
    insta::assert_snapshot!(english + "\n" + &spanish);
}

#[test]
fn without_a_code_all_are_listed() {
    let listing = Sandbox::with(&[]).run(&["explain"]).exits(0).out;
    let listed: Vec<&str> = listing
        .lines()
        .filter_map(|line| line.split(' ').next())
        .collect();
    assert_eq!(
        listed,
        Code::ALL.iter().map(|code| code.name()).collect::<Vec<_>>()
    );
}
