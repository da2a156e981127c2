//! Each language's page ends in a table from the rules of its paper to the code and the tests.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The text of all the files under a folder.
fn text_under(folder: &str) -> String {
    let mut text = String::new();
    for entry in WalkDir::new(in_project(folder)) {
        let entry = entry.unwrap();
        if entry.file_type().is_file() {
            text += &std::fs::read_to_string(entry.path()).unwrap();
        }
    }
    text
}

/// The parts of a cell that stand between two marks.
fn marked(cell: &str, mark: char) -> impl Iterator<Item = &str> {
    cell.split(mark).skip(1).step_by(2)
}

#[test]
fn the_tables_of_rules_name_files_and_tests_that_exist() {
    let cases = text_under("tests/cases");
    for language in ["lambda", "bopl", "predicate"] {
        let page = std::fs::read_to_string(in_project(&format!("docs/{language}.md"))).unwrap();
        let (_, section) = page.split_once("| Rule | Subject | Code | Test |").unwrap();
        let tests = text_under(&format!("tests/it/calculi/{language}"));
        let folder = in_project(&format!("src/calculi/{language}"));
        let rows = section.lines().skip(2);
        for row in rows.take_while(|line| line.starts_with('|')) {
            let cells: Vec<&str> = row.trim_matches('|').split('|').collect();
            let [_, _, code, test] = cells[..] else {
                panic!("{row}")
            };
            assert!(code.contains('`') && test.contains(['`', '"']), "{row}");
            for file in marked(code, '`') {
                assert!(folder.join(file).is_file(), "{language}: {file}");
            }
            for name in marked(test, '`') {
                assert!(tests.contains(&format!("fn {name}")), "{language}: {name}");
            }
            for title in marked(test, '"') {
                assert!(
                    cases.contains(&format!("## {title}")),
                    "{language}: {title}"
                );
            }
        }
    }
}
