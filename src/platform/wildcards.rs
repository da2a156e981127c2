//! Expands `*.dd` on Windows, whose shells leave that to each program.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};

/// A pattern that matches nothing stays as it is, so that it is reported as a missing file.
pub fn expand_wildcards(paths: &[PathBuf]) -> Vec<PathBuf> {
    if !cfg!(windows) {
        return paths.to_vec();
    }
    let mut expanded = Vec::new();
    for path in paths {
        let found = matches(path);
        if found.is_empty() {
            expanded.push(path.clone());
        }
        expanded.extend(found);
    }
    expanded
}

/// Only `*` and `?` are wildcards: no name on Windows holds them, but many hold brackets.
fn matches(path: &Path) -> Vec<PathBuf> {
    let Some(written) = path.to_str().filter(|text| text.contains(['*', '?'])) else {
        return Vec::new();
    };
    let mut pattern = String::new();
    for character in written.chars() {
        match character {
            '*' | '?' => pattern.push(character),
            _ => pattern += &Pattern::escape(&character.to_string()),
        }
    }
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    match glob::glob_with(&pattern, options) {
        Ok(found) => found.flatten().collect(),
        Err(_) => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn stars_match_in_any_case_and_brackets_are_plain() {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("práctico [1]");
        fs::create_dir(&folder).unwrap();
        for name in ["a.dd", "B.DD", ".hidden.dd", "c.txt"] {
            fs::write(folder.join(name), "").unwrap();
        }
        let expected = [folder.join("B.DD"), folder.join("a.dd")];
        assert_eq!(matches(&folder.join("*.dd")), expected);
        assert_eq!(matches(&folder.join("?.txt")), [folder.join("c.txt")]);
        assert!(matches(&folder.join("*.lam")).is_empty());
    }
}
