//! The built-in examples.

use std::path::Path;

use ddlang::analysis::{Analysis, Language, examples};
use ddlang::debugger::{Status, Stops};
use ddlang::runtime::Limits;

use crate::analysis::input;

#[test]
fn every_file_is_built_in() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let files = walkdir::WalkDir::new(&folder)
        .into_iter()
        .map(Result::unwrap)
        .filter(|entry| entry.file_type().is_file());
    let mut on_disk: Vec<String> = files
        .map(|file| {
            file.path()
                .strip_prefix(&folder)
                .unwrap()
                .to_string_lossy()
                .replace('\\', "/")
        })
        .collect();
    let mut built_in: Vec<&str> = examples().iter().map(|example| example.name).collect();
    on_disk.sort();
    built_in.sort_unstable();
    assert_eq!(on_disk, built_in);
}

fn outcome(analysis: &Analysis) -> String {
    let mut run = analysis
        .start(Limits {
            steps: Some(1_000_000),
            ..Limits::default()
        })
        .unwrap();
    let mut output = String::new();
    while run.status().is_running() {
        run.run(100_000, &Stops::default());
        output += &run.take_output();
    }
    output.extend(
        run.warnings()
            .iter()
            .map(|warning| format!("~ {}\n", warning.code.name())),
    );
    if let Status::Failed(error) = run.status() {
        output += &format!("! {}\n", error.code.name());
    }
    output
}

#[test]
fn each_is_clean_and_gives_its_output_and_passes_its_tests() {
    let mut outputs = String::new();
    for example in examples()
        .iter()
        .filter(|example| Language::of_file(example.name) == Language::Ddlang)
    {
        let analysis = Analysis::new(input(example.name, example.source));
        assert_eq!(analysis.diagnostics(), [], "{}", example.name);
        assert_eq!(
            analysis.format().unwrap(),
            example.source,
            "{}",
            example.name
        );
        outputs += &format!("# {}\n{}", example.name, outcome(&analysis));
        let tests: Vec<String> = analysis
            .outline()
            .into_iter()
            .map(|symbol| symbol.name)
            .filter(|name| name.starts_with("test_"))
            .collect();
        assert_eq!(
            tests.is_empty(),
            example.name.starts_with("buggy/"),
            "{}",
            example.name
        );
        for test in tests {
            assert_eq!(
                outcome(&Analysis::with_entry(
                    analysis.input().clone(),
                    Some(&format!("{test}()"))
                )),
                "",
                "{test}"
            );
        }
    }
    insta::assert_snapshot!(outputs);
}
