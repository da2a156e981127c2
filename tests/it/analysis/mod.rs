//! The answers to questions about a cursor, which `$0` marks in a fixture.

mod definitions;
mod derivations;
mod features;
mod mending;
mod renaming;
mod robustness;
mod skeleton;

use ddlang::analysis::{Analysis, Input};
use ddlang::text::{FileId, SourceFile};

pub fn input(name: &str, text: &str) -> Input {
    Input {
        main: SourceFile::new(FileId::MAIN, name, text),
        with: Vec::new(),
        strict: false,
    }
}

pub fn analyse(text: &str) -> Analysis {
    Analysis::new(input("test.dd", text))
}

fn at_cursor(fixture: &str) -> (Analysis, u32) {
    let cursor = fixture.find("$0").expect("a fixture has a cursor");
    (analyse(&fixture.replace("$0", "")), cursor as u32)
}
