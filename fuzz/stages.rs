//! Feeds one stage of the pipeline, named by the environment variable `STAGE`.
#![no_main]

#[path = "../tests/it/fuzzed/stages.rs"]
mod stages;

use std::sync::LazyLock;

static STAGE: LazyLock<stages::Stage> = LazyLock::new(|| {
    let wanted = std::env::var("STAGE").unwrap_or_default();
    let found = stages::STAGES.into_iter().find(|(name, _)| *name == wanted);
    found.expect("STAGE should be parsers, checker, formatter or machine").1
});

libfuzzer_sys::fuzz_target!(|text: &str| STAGE(text));
