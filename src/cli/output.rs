//! `--output FILE`, for shells whose `>` changes the encoding, as PowerShell 5 does.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::arguments::Shared;
use crate::analysis::Language;
use crate::platform::{self, FileError};
use crate::text;
use crate::text::Text;

/// Creates or empties the file, unless that would destroy one of the command's `inputs`.
pub fn create(path: &Path, inputs: &[PathBuf], shared: &Shared) -> Result<File, Text> {
    let output = platform::resolve_links(path);
    for input in platform::expand_wildcards(inputs)
        .iter()
        .chain(&shared.with)
    {
        let input = platform::resolve_links(input);
        let is_read = output == input || (output.starts_with(&input) && is_program(&output));
        if is_read && output.is_file() {
            let name = path.display();
            return Err(text!(
                "`--output` would overwrite `{name}`, which this command reads",
                "`--output` pisaría `{name}`, que este comando lee"
            ));
        }
    }
    File::create(path).map_err(|error| FileError::writing(path, error).message())
}

fn is_program(path: &Path) -> bool {
    Language::recognise(&path.to_string_lossy()).is_some()
}
