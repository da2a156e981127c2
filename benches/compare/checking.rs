//! From an edit to fresh diagnostics, beside one full parse by tree-sitter.

use crate::measure::{Fallible, Samples, row, table};
use crate::workload::{self, LINES, analyse};

const RUNS: usize = 11;

pub fn run() -> Fallible {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&ddlang::editor::grammar())?;
    let correct = workload::program(LINES);
    if let Some(problem) = analyse(&correct).diagnostics().first() {
        return Err(format!("the correct program has {}", problem.code.name()).into());
    }
    let broken = workload::with_slips(&correct);

    let columns = [
        "Program",
        "Parse, check and ranges, ms",
        "÷ tree-sitter's parse",
    ];
    table(&format!("Checking {LINES} lines"), &columns);
    for (name, text) in [("correct", &correct), ("slips in every routine", &broken)] {
        let mut ours = Samples::default();
        let mut theirs = Samples::default();
        for _ in 0..RUNS {
            ours.time(|| analyse(text));
            theirs.time(|| parser.parse(text, None));
        }
        row(name, &[ours.median(), ours.median() / theirs.median()]);
    }
    Ok(())
}
