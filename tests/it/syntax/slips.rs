//! The message for each slip of `slips.txt`, and what its fix makes of it.

use ddlang::analysis::Analysis;
use ddlang::diagnostic::render;
use ddlang::syntax;
use ddlang::text::{FileId, Lang, SourceFile, apply_edits};

use crate::analysis::input;

/// The declarations that a slip among statements may use.
const PRELUDE: &str = "\
type Node = tuple v: int, next: pointer to Node end tuple
var x, y, n: int := 1
var a: array[1..3] of int := [1, 2, 3]
var l: List of int := [1]
var p: pointer to Node
alloc(p)
";

fn program_of(slip: &str) -> String {
    let alone = format!("{slip}\n");
    let file = syntax::parse(SourceFile::new(FileId::MAIN, "a.dd", &alone));
    if file.body.statements.is_empty() {
        alone
    } else {
        format!("{PRELUDE}{alone}")
    }
}

/// The slip's message and fix, or the reason why they are not acceptable.
fn describe(slip: &str) -> Result<String, String> {
    let text = program_of(slip);
    let analysis = Analysis::new(input("a.dd", &text));
    let [found] = analysis.diagnostics() else {
        let mut complaint = format!("{slip}\ndoes not give exactly one message:\n");
        for found in analysis.diagnostics() {
            complaint += &render::short(found, analysis.sources(), Lang::En);
            complaint.push('\n');
        }
        return Err(complaint);
    };
    let code = found.code.name();
    let marked = &text[found.span.range()];
    let english = found.message.get(Lang::En);
    let spanish = found.message.get(Lang::Es);
    let mut description = format!("{slip}\n  → {code} at `{marked}`: {english}\n  → {spanish}\n");
    if let Some(fix) = found.fixes.first() {
        let mended = Analysis::new(input("a.dd", &apply_edits(&text, &fix.edits)));
        let mut remaining = mended.diagnostics().iter();
        if remaining.any(|left| left.is_error() || left.code == found.code) {
            return Err(format!("{slip}\nis not mended by its fix\n"));
        }
        description += &format!("  → fix: {}\n", fix.title.get(Lang::En));
    }
    Ok(description)
}

#[test]
fn each_slip_has_one_message_and_its_fix_mends_it() {
    let mut report = String::new();
    let mut complaints = Vec::new();
    for slip in include_str!("slips.txt").split("\n\n") {
        match describe(slip.trim_end()) {
            Ok(description) => report += &format!("{description}\n"),
            Err(complaint) => complaints.push(complaint),
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
    insta::assert_snapshot!(report);
}
