//! The message for each slip of `slips.txt`, and what its fix makes of it.

use ddlang::analysis::Analysis;
use ddlang::diagnostic::render;
use ddlang::text::{Lang, apply_edits};

use crate::analysis::input;

/// What the slips may use.
const PRELUDE: &str = "type Node = tuple v: int, next: pointer to Node end tuple\n\
    var x, y, n: int := 1\nvar a: array[1..3] of int := [1, 2, 3]\nvar l: List of int := [1]\nvar p: pointer to Node\nalloc(p)\n";

#[test]
fn each_slip_has_one_message_and_its_fix_mends_it() {
    let mut report = String::new();
    for slip in include_str!("slips.txt").split("\n\n") {
        let analysis = Analysis::new(input("a.dd", &format!("{slip}\n")));
        let is_declaration = analysis
            .program()
            .unwrap()
            .files
            .last()
            .is_some_and(|file| file.body.statements.is_empty());
        let text = format!(
            "{}{}\n",
            if is_declaration { "" } else { PRELUDE },
            slip.trim_end()
        );
        let analysis = Analysis::new(input("a.dd", &text));
        let [found] = analysis.diagnostics() else {
            let all = analysis
                .diagnostics()
                .iter()
                .map(|found| render::short(found, analysis.sources(), Lang::En));
            report += &format!(
                "{slip}\nNOT ONE: {}\n\n",
                all.collect::<Vec<_>>().join("\n")
            );
            continue;
        };
        let (code, marked) = (found.code.name(), &text[found.span.range()]);
        let [english, spanish] = [Lang::En, Lang::Es].map(|lang| found.message.get(lang));
        report += &format!(
            "{}\n  → {code} at `{marked}`: {english}\n  → {spanish}\n",
            slip.trim_end()
        );
        if let Some(fix) = found.fixes.first() {
            let mended = Analysis::new(input("a.dd", &apply_edits(&text, &fix.edits)));
            let is_mended = !mended
                .diagnostics()
                .iter()
                .any(|left| left.is_error() || left.code == found.code);
            report += &format!(
                "  → fix: {}{}\n",
                fix.title.get(Lang::En),
                if is_mended { "" } else { " NOT MENDED" }
            );
        }
        report.push('\n');
    }
    assert!(!report.contains("NOT "), "{report}");
    insta::assert_snapshot!(report);
}
