//! The parser's messages and recovery, notes, and the formatter.

mod fixing;
mod formatting;
mod notes;
mod one_slip;
mod slips;

use ddlang::analysis::{Language, examples};

/// The name and text of each example in ΔΔLang.
fn programs() -> impl Iterator<Item = (&'static str, &'static str)> {
    let in_ddlang = examples()
        .iter()
        .filter(|example| Language::of_file(example.name) == Language::Ddlang);
    in_ddlang.map(|example| (example.name, example.source))
}
