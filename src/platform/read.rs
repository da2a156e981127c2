//! Reads source files without ever blocking on, or swallowing, something that is not one.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::Path;

use super::{FileError, FileProblem};
use crate::text::{DecodeError, Decoded, MAX_FILE_BYTES, decode};

/// The text of a regular file, in whichever encoding it was saved.
pub fn read_source(path: &Path) -> Result<Decoded, FileError> {
    decode_named(&read_bytes(path)?, path)
}

/// The text of a stream such as standard input; `name` stands for it in messages.
pub fn read_stream(stream: impl Read, name: &Path) -> Result<Decoded, FileError> {
    let bytes = read_capped(stream, 0).map_err(|error| FileError::reading(name, error))?;
    decode_named(&bytes, name)
}

/// The bytes of a regular file that is small enough to be a source file.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let read = || {
        // Opening a pipe blocks until someone writes to it, so look first.
        let metadata = fs::metadata(path)?;
        require_regular(&metadata)?;
        let bytes = read_capped(File::open(path)?, metadata.len())?;
        if bytes.len() > MAX_FILE_BYTES {
            Err(FileProblem::Content(DecodeError::TooLarge))
        } else {
            Ok(bytes)
        }
    };
    read().map_err(|problem| FileError::reading(path, problem))
}

pub(super) fn require_regular(metadata: &Metadata) -> Result<(), FileProblem> {
    match metadata.file_type() {
        kind if kind.is_file() => Ok(()),
        kind if kind.is_dir() => Err(FileProblem::Folder),
        _ => Err(FileProblem::Special),
    }
}

/// Reads one byte past the limit, which shows that it was passed.
fn read_capped(stream: impl Read, expected_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected_bytes.min(MAX_FILE_BYTES as u64) as usize);
    stream
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The text of bytes that were read from `name`.
pub fn decode_named(bytes: &[u8], name: &Path) -> Result<Decoded, FileError> {
    decode(bytes).map_err(|error| FileError::reading(name, FileProblem::Content(error)))
}
