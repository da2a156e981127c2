//! Names the files of a folder that hold ΔΔLang, and that a command skips because of their name.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::arguments::Shared;
use super::console::Console;
use crate::analysis::Language;
use crate::classroom::holds_code;
use crate::classroom::submissions::Unpacker;
use crate::platform;
use crate::text;

/// No answer is this large, and a folder may hold any amount of other data.
const LARGEST_FILE_BYTES: u64 = 1 << 20;

pub fn name_them(paths: &[PathBuf], shared: &Shared, console: &mut Console) {
    let named = paths.iter().chain(&shared.with);
    let named: Vec<PathBuf> = named.map(|path| platform::resolve_links(path)).collect();
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    for folder in paths.iter().filter(|path| path.is_dir()) {
        let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(is_shown).flatten() {
            let is_small_file = entry
                .metadata()
                .is_ok_and(|found| found.is_file() && found.len() <= LARGEST_FILE_BYTES);
            if is_small_file
                && looks_like_ddlang(entry.path())
                && !named.contains(&platform::resolve_links(entry.path()))
            {
                let name = entry.path().display();
                console.note(&text!(
                    "passed over `{name}`, which seems to hold ΔΔLang but is no `.dd` file",
                    "se salteó `{name}`, que parece tener ΔΔLang pero no es un archivo `.dd`"
                ));
            }
        }
    }
}

fn looks_like_ddlang(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if Language::recognise(&name).is_some() {
        return false;
    }
    let mut unpacker = Unpacker::default();
    unpacker.add(&name, || {
        platform::read_bytes(path).map_err(|error| error.reason())
    });
    unpacker.finish().documents.iter().any(holds_code)
}
