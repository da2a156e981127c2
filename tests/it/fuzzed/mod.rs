//! Every stage, on the inputs that once broke one and on the examples.

mod stages;

use std::path::Path;

#[test]
fn no_stage_breaks() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/fuzzed/inputs");
    let mut texts = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        texts.push(std::fs::read_to_string(entry.unwrap().path()).unwrap());
    }
    for example in ddlang::analysis::examples() {
        texts.push(example.source.to_owned());
    }
    let run = move || {
        for text in &texts {
            for (name, stage) in stages::STAGES {
                let result = std::panic::catch_unwind(|| stage(text));
                assert!(result.is_ok(), "{name}:\n{text}");
            }
        }
    };
    ddlang::platform::spawn_worker("stages", run)
        .unwrap()
        .join()
        .unwrap();
}
