//! The ΔΔLang programs of the project.

use std::path::Path;

use ddlang::syntax;
use ddlang::text::{FileId, SourceFile};
use walkdir::WalkDir;

/// The name and text of each example, library file and fence of a case or a page that parses
/// without a diagnostic.
pub fn well_formed() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders =
        ["examples", "src", "tests/cases", "docs", "benches"].map(|folder| root.join(folder));
    let mut programs = Vec::new();
    for entry in folders
        .iter()
        .flat_map(|folder| WalkDir::new(folder).sort_by_file_name())
        .flatten()
    {
        let name = entry
            .path()
            .strip_prefix(root)
            .unwrap()
            .display()
            .to_string();
        let read = || ddlang::platform::read_source(entry.path()).unwrap().text;
        if name.ends_with(".dd") {
            programs.push((name, read()));
        } else if syntax::is_notes(&name) {
            let text = read();
            for fence in syntax::find_fences(&text) {
                programs.push((
                    format!("{name}:{}", text[..fence.start].lines().count()),
                    text[fence].to_owned(),
                ));
            }
        }
    }
    programs.retain(|(_, text)| {
        syntax::parse(SourceFile::new(FileId::MAIN, "program.dd", text))
            .diagnostics
            .is_empty()
    });
    programs
}
