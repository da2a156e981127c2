//! A folder of generated files that can be written again without losing anyone's edits.
//!
//! A hidden ledger holds a checksum of each file as it was generated. A file that no longer matches
//! is left alone, and the new text goes beside it.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{PREFIX, REPLACEMENT_SUFFIX, folder_of, save_file, system};
use crate::platform::FileError;

const LEDGER: &str = ".ddlang-generated";
/// The first line of the ledger. Each other line is a checksum and a name; the last one counts.
const LEDGER_VERSION: &str = "version 1";

pub struct GeneratedFolder {
    path: PathBuf,
    checksums: FxHashMap<String, u64>,
    /// It gains a line with each file, so that it is right even if the process is killed.
    ledger: File,
}

impl GeneratedFolder {
    pub fn open(path: &Path) -> Result<GeneratedFolder, FileError> {
        fs::create_dir_all(path).map_err(|error| FileError::writing(path, error))?;
        let ledger_path = path.join(LEDGER);
        // Without a ledger that it understands, the folder takes every file for an edited one.
        let text = fs::read_to_string(&ledger_path).unwrap_or_default();
        let mut lines = text.lines();
        let mut checksums = FxHashMap::default();
        if lines.next() == Some(LEDGER_VERSION) {
            checksums.extend(lines.filter_map(parse_entry));
        }
        let mut compacted = format!("{LEDGER_VERSION}\n");
        for (name, &checksum) in &checksums {
            compacted += &entry(name, checksum);
        }
        save_file(&ledger_path, compacted.as_bytes())?;
        let ledger = File::options().append(true).open(&ledger_path);
        Ok(GeneratedFolder {
            path: path.to_owned(),
            checksums,
            ledger: ledger.map_err(|error| FileError::writing(&ledger_path, error))?,
        })
    }

    /// A file with no name, on the folder's disk, in which to gather a long text.
    pub fn scratch(&self) -> Result<File, FileError> {
        tempfile::tempfile_in(&self.path).map_err(|error| FileError::writing(&self.path, error))
    }

    /// Writes the file `name`, and gives the name that it took: another if that one was edited.
    pub fn write(&mut self, name: &str, content: impl Read) -> Result<String, FileError> {
        let written = self.write_beside_edits(name, content);
        written.map_err(|error| FileError::writing(&self.path.join(name), error))
    }

    fn write_beside_edits(&mut self, name: &str, mut content: impl Read) -> io::Result<String> {
        let path = self.path.join(name);
        fs::create_dir_all(folder_of(&path))?;
        let mut copy = system::new_file_builder()
            .prefix(PREFIX)
            .suffix(REPLACEMENT_SUFFIX)
            .tempfile_in(folder_of(&path))?;
        io::copy(&mut content, copy.as_file_mut())?;
        copy.rewind()?;
        let new = checksum(copy.as_file())?;

        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let mut free = name.to_owned();
        let mut attempt = 0;
        while !self.may_replace(&free, new)? {
            attempt += 1;
            free = match attempt {
                1 => format!("{stem}.new.{extension}"),
                _ => format!("{stem}.new-{attempt}.{extension}"),
            };
        }
        copy.persist(self.path.join(&free))?;
        self.ledger.write_all(entry(&free, new).as_bytes())?;
        Ok(free)
    }

    /// Whether nothing is lost by giving the file `name` the text whose checksum is `new`.
    fn may_replace(&self, name: &str, new: u64) -> io::Result<bool> {
        let path = self.path.join(name);
        match fs::symlink_metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(true),
            Ok(metadata) if metadata.is_file() => {
                let present = checksum(File::open(path)?)?;
                Ok(present == new || self.checksums.get(name) == Some(&present))
            }
            other => other.map(|_| false),
        }
    }
}

fn entry(name: &str, checksum: u64) -> String {
    format!("{checksum:016x} {name}\n")
}

fn parse_entry(line: &str) -> Option<(String, u64)> {
    let (checksum, name) = line.split_once(' ')?;
    Some((name.to_owned(), u64::from_str_radix(checksum, 16).ok()?))
}

/// FNV-1a. The ledger outlives this build, and the hashers at hand may change from one to the next.
fn checksum(file: impl Read) -> io::Result<u64> {
    let mut reader = BufReader::new(file);
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    loop {
        let bytes = reader.fill_buf()?;
        if bytes.is_empty() {
            return Ok(hash);
        }
        for &byte in bytes {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
        let count = bytes.len();
        reader.consume(count);
    }
}
