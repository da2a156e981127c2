//! From an edit to fresh diagnostics, beside one full parse by tree-sitter.

use std::time::Duration;

use ddlang::analysis::{Analysis, Input};
use ddlang::text::{FileId, SourceFile};

use crate::measure::{Outcome, percentile, report, table, timed};
use crate::workload::{self, LINES};

const RUNS: usize = 21;

pub fn analyse(text: &str) -> Analysis {
    Analysis::new(Input {
        main: SourceFile::new(FileId::MAIN, "long.dd", text),
        with: Vec::new(),
        strict: false,
    })
}

pub fn run() -> Outcome {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&ddlang::editor::grammar())?;
    let correct = workload::program(LINES).0;
    if let Some(found) = analyse(&correct).diagnostics().first() {
        return Err(format!("the correct program has {}", found.code.name()).into());
    }
    let one_slip = correct.replacen(" fi\n", "\n", 1);
    table(
        &format!("Checking {LINES} lines"),
        &[
            "Program",
            "Parse, check and ranges, ms",
            "÷ tree-sitter's parse",
        ],
    );
    for (name, text) in [
        ("correct", &correct),
        ("one slip", &one_slip),
        ("slips in every routine", &workload::broken(&correct)),
    ] {
        let turns = (0..RUNS).map(|_| {
            (
                timed(|| analyse(text)).1,
                timed(|| parser.parse(text, None)).1,
            )
        });
        let (ours, theirs): (Vec<Duration>, Vec<Duration>) = turns.unzip();
        let (ours, theirs) = (percentile(&ours, 50), percentile(&theirs, 50));
        report(&[
            name.to_owned(),
            format!("{ours:.1}"),
            format!("{:.2}", ours / theirs),
        ]);
    }
    Ok(())
}
