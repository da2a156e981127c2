//! The built-in examples.

use std::path::Path;

use ddlang::analysis::{Analysis, Example, Language, examples};
use ddlang::debugger::{Status, Stops};
use ddlang::runtime::Limits;
use ddlang::text::Lang;

use crate::analysis::input;

#[test]
fn every_file_is_built_in() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let mut on_disk = Vec::new();
    for entry in walkdir::WalkDir::new(&folder) {
        let path = entry.unwrap().into_path();
        if path.is_file() && !path.ends_with("spanish.toml") {
            let name = path.strip_prefix(&folder).unwrap().to_string_lossy();
            on_disk.push(name.replace('\\', "/"));
        }
    }
    let mut built_in: Vec<&str> = examples().iter().map(|example| example.name).collect();
    on_disk.sort();
    built_in.sort_unstable();
    assert_eq!(on_disk, built_in);
}

/// The words of the comment on `line`, if it has one.
fn comment_on(line: &str) -> Option<&str> {
    let openers = ["{- ", "// ", "# "];
    let (_, comment) = openers.iter().find_map(|opener| line.split_once(opener))?;
    Some(comment.trim_end_matches(" -}"))
}

#[test]
fn every_remark_has_its_spanish_and_nothing_else_changes() {
    let table = include_str!("../../../examples/spanish.toml");
    let mut unused: toml::Table = table.parse().unwrap();
    let labels = ["PRE:", "Post:", "Inv:", "Variant:", "rule:"];
    for example in examples() {
        let spanish = example.source_in(Lang::Es);
        assert_eq!(spanish.lines().count(), example.source.lines().count());
        for (line, translated) in example.source.lines().zip(spanish.lines()) {
            let is_remark = |words: &&str| !labels.iter().any(|label| words.starts_with(label));
            let Some(remark) = comment_on(line).filter(is_remark) else {
                assert_eq!(line, translated);
                continue;
            };
            let is_formula = remark.split(' ').all(|word| word.chars().count() <= 3);
            let name = example.name;
            assert!(
                is_formula || line != translated,
                "examples/spanish.toml lacks, for {name}: {remark}"
            );
            unused.remove(remark);
        }
    }
    assert!(unused.is_empty(), "no example says {unused}");
}

/// The output of a run, with its warnings and its error.
pub fn transcript(analysis: &Analysis) -> String {
    let limits = Limits {
        steps: Some(1_000_000),
        ..Limits::default()
    };
    let mut run = analysis.start(limits).unwrap();
    let mut output = String::new();
    while run.status().is_running() {
        run.run(100_000, &Stops::default());
        output += &run.take_output();
    }
    for warning in run.warnings() {
        output += &format!("~ {}\n", warning.code.name());
    }
    if let Status::Failed(error) = run.status() {
        output += &format!("! {}\n", error.code.name());
    }
    output
}

#[test]
fn each_is_clean_and_gives_its_output_and_passes_its_tests() {
    let mut outputs = String::new();
    for &Example { name, source, .. } in examples() {
        if Language::of_file(name) != Language::Ddlang {
            continue;
        }
        let analysis = Analysis::new(input(name, source));
        assert_eq!(analysis.diagnostics(), [], "{name}");
        assert_eq!(analysis.format().unwrap(), source, "{name}");
        outputs += &format!("# {name}\n{}", transcript(&analysis));

        let mut tests = analysis.outline();
        tests.retain(|symbol| symbol.name.starts_with("test_"));
        assert_eq!(tests.is_empty(), name.starts_with("buggy/"), "{name}");
        for test in tests {
            let call = format!("{}()", test.name);
            let calling = Analysis::with_entry(analysis.input().clone(), Some(&call));
            assert_eq!(transcript(&calling), "", "{name}: {call}");
        }
    }
    insta::assert_snapshot!(outputs);
}
