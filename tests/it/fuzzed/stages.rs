//! The properties that hold of any text at all, stage by stage. The fuzzer in `fuzz/` runs these
//! too.

use ddlang::analysis::{Analysis, Input, Refusal, derivation_latex};
use ddlang::calculi::COMPANIONS;
use ddlang::debugger::Stops;
use ddlang::diagnostic::render::{Style, human};
use ddlang::runtime::Limits;
use ddlang::syntax;
use ddlang::text::{FileId, Lang, SourceFile};

pub type Stage = fn(&str);

pub const STAGES: [(&str, Stage); 4] = [
    ("parsers", parsers),
    ("checker", checker),
    ("formatter", formatter),
    ("machine", machine),
];

fn analyse(extension: &str, text: &str, strict: bool) -> Analysis {
    Analysis::new(Input {
        main: SourceFile::new(FileId::MAIN, format!("a.{extension}"), text),
        with: Vec::new(),
        strict,
    })
}

fn parsers(text: &str) {
    let files =
        ["a.dd", "a.md"].map(|name| syntax::parse(SourceFile::new(FileId::MAIN, name, text)));
    let entry = syntax::parse_entry(SourceFile::new(FileId::ENTRY, "-e", text));
    let companions: Vec<Analysis> = COMPANIONS
        .iter()
        .map(|companion| analyse(companion.extension, text, false))
        .collect();
    let diagnostics = files
        .iter()
        .chain([&entry])
        .flat_map(|file| &file.diagnostics);
    for found in diagnostics.chain(companions.iter().flat_map(Analysis::diagnostics)) {
        let edits = found
            .fixes
            .iter()
            .flat_map(|fix| &fix.edits)
            .map(|edit| edit.span);
        assert!(
            edits
                .chain([found.span])
                .all(|span| text.get(span.range()).is_some()),
            "{found:?}"
        );
    }
}

fn checker(text: &str) {
    let analysis = analyse("dd", text, text.len().is_multiple_of(4));
    for found in analysis.diagnostics().iter().take(3) {
        assert!(!human(found, analysis.sources(), Style::plain(Lang::Es)).contains('\x1b'));
    }
    let cursor = text.len() as u32 / 2;
    analysis.hover(cursor);
    analysis.completions(cursor);
    analysis.signature_help(cursor);
    analysis.suggested_call(cursor);
    analysis.inlay_hints();
    if let Some(derivation) = analysis.derivation(cursor) {
        derivation_latex(&derivation, Lang::En);
    }
}

fn formatter(text: &str) {
    let format = |text: &str| syntax::format(&SourceFile::new(FileId::MAIN, "a.dd", text));
    if let Ok(once) = format(text) {
        assert_eq!(format(&once).as_ref(), Ok(&once));
    }
}

fn machine(text: &str) {
    let extensions = COMPANIONS
        .iter()
        .map(|companion| companion.extension)
        .chain(["dd"]);
    for analysis in extensions.map(|extension| analyse(extension, text, false)) {
        let call = match analysis.refusal() {
            Some(Refusal::NeedsCall) => analysis.suggested_call(text.len() as u32 / 2),
            _ => None,
        };
        let limits = Limits {
            frames: 200,
            steps: Some(3_000),
            memory: 1 << 20,
        };
        let Ok(mut run) = analysis.prepare(call.as_deref(), limits).0 else {
            continue;
        };
        while run.status().is_running() {
            run.run(1_000, &Stops::default());
        }
        run.result();
        run.warnings();
    }
}
