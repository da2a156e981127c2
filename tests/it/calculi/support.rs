//! Checking and running a program in a companion language.

use ddlang::analysis::{Analysis, Example, derivation_text, examples};
use ddlang::debugger::{Execution, Status, Stops};
use ddlang::runtime::Limits;
use ddlang::text::Lang;

use crate::cli::sandbox::Sandbox;

/// Each diagnostic's code, and the text that it points at.
pub fn findings(analysis: &Analysis) -> Vec<(&'static str, &str)> {
    analysis
        .diagnostics()
        .iter()
        .map(|found| (found.code.name(), analysis.sources().slice(found.span)))
        .collect()
}

/// The lines that a run prints, then its result or `! code: text`.
pub fn finish(run: &mut dyn Execution) -> Vec<String> {
    while run.status().is_running() {
        run.run(100_000, &Stops::default());
    }
    let mut lines: Vec<String> = run
        .take_output()
        .lines()
        .map(str::to_owned)
        .chain(run.result())
        .collect();
    if let Status::Failed(error) = run.status() {
        lines.push(format!(
            "! {}: {}",
            error.code.name(),
            run.sources().slice(error.span)
        ));
    }
    lines
}

pub fn start(analysis: &Analysis, limits: Limits) -> Box<dyn Execution> {
    analysis
        .start(limits)
        .unwrap_or_else(|_| panic!("{:?}", findings(analysis)))
}

pub fn run(analysis: &Analysis, limits: Limits) -> Vec<String> {
    finish(&mut *start(analysis, limits))
}

/// The offset where `text` first starts.
pub fn offset(analysis: &Analysis, text: &str) -> u32 {
    let found = analysis.input().main.text.find(text);
    found.expect("the text is in the program") as u32
}

/// The type shown where `text` first starts.
pub fn hover(analysis: &Analysis, text: &str) -> String {
    let hover = analysis.hover(offset(analysis, text));
    let summary = hover.expect("it has a type").summary;
    summary.get(Lang::En).to_owned()
}

/// The derivation shown where `text` first starts.
pub fn derive(analysis: &Analysis, text: &str) -> String {
    let derivation = analysis.derivation(offset(analysis, text));
    derivation_text(&derivation.expect("it has a derivation"), Lang::En)
}

/// Checks a file in a process of its own, so that a stack overflow fails only this test.
pub fn assert_too_complex(name: &str, text: &str) {
    let sandbox = Sandbox::with(&[(name, text)]);
    let report = sandbox.run(&["check", "--format=short", name]);
    assert!(report.exits(1).both().contains("too-complex"));
}

/// The examples in one language.
pub fn examples_in(extension: &str) -> impl Iterator<Item = &'static Example> {
    examples()
        .iter()
        .filter(move |example| example.name.ends_with(extension))
}
