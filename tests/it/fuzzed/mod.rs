//! Every stage, on the inputs that once broke one and on the examples.

mod stages;

use std::path::Path;

#[test]
fn no_stage_breaks() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/fuzzed/inputs");
    let kept = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    let texts: Vec<String> = kept
        .chain(
            ddlang::analysis::examples()
                .iter()
                .map(|example| example.source.to_owned()),
        )
        .collect();
    let run = move || {
        for (text, (name, stage)) in texts
            .iter()
            .flat_map(|text| stages::STAGES.map(|stage| (text, stage)))
        {
            assert!(
                std::panic::catch_unwind(|| stage(text)).is_ok(),
                "{name}:\n{text}"
            );
        }
    };
    ddlang::platform::spawn_worker("stages", run)
        .unwrap()
        .join()
        .unwrap();
}
