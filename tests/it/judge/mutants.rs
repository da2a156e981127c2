//! The one-token changes to a routine.

use std::sync::Arc;

use ddlang::check::{self, Options};
use ddlang::judge::mutants;
use ddlang::syntax;
use ddlang::text::{FileId, SourceFile};

#[test]
fn only_the_changes_that_check_are_kept() {
    let text = "fun f(x: int) ret r: int {- 2 < 3 -}\n    r := x + 1\nend fun\n";
    let file = syntax::parse(SourceFile::new(FileId::MAIN, "f.dd", text));
    let program = check::check(vec![Arc::new(file)], Options::default());
    let routine = program.routine_at(FileId::MAIN, 0).unwrap();
    let lines: Vec<String> = mutants(&program, routine)
        .map(|mutant| {
            let source = mutant.program.sources.get(FileId::MAIN).unwrap();
            source.line_text(1).trim().to_owned()
        })
        .collect();
    // `x := x + 1` assigns a parameter, and `r := r + 1` reads what was never assigned.
    assert_eq!(lines, ["r := x - 1", "r := x + 0", "r := x + 2"]);
}
