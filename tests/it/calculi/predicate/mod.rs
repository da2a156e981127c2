//! The predicate language P. Its constructs and tables are in `tests/cases/predicate*.md`.

mod features;
mod preorder;
mod properties;
mod robustness;

use ddlang::analysis::Analysis;

use crate::analysis::input;

fn analyse(text: &str) -> Analysis {
    Analysis::new(input("test.psrc", text))
}

/// Analyses a fixture in which `$0` marks the cursor.
fn at_cursor(fixture: &str) -> (Analysis, u32) {
    let cursor = fixture.find("$0").expect("a fixture has a cursor");
    (analyse(&fixture.replace("$0", "")), cursor as u32)
}

fn codes(analysis: &Analysis) -> Vec<&'static str> {
    analysis
        .diagnostics()
        .iter()
        .map(|found| found.code.name())
        .collect()
}
