//! Zip archives, with their names read as the system that made them meant.

use std::io::{Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::unpack::{A_LINK, read_limited};
use crate::text::Text;

const BROKEN: Text = Text::fixed(
    "it is a broken or incomplete archive",
    "es un archivo comprimido dañado o incompleto",
);

pub struct Archive<R> {
    zip: ZipArchive<R>,
}

impl<R: Read + Seek> Archive<R> {
    pub fn open(reader: R) -> Result<Archive<R>, Text> {
        let zip = ZipArchive::new(reader).map_err(describe)?;
        Ok(Archive { zip })
    }

    /// The path of each entry, by position. That of a folder ends in `/`.
    pub fn paths(&self) -> Vec<String> {
        let mut paths = Vec::new();
        for (position, raw) in self.zip.file_names_raw().enumerate() {
            // macOS and Linux write UTF-8 without always setting the flag that says so.
            let name = match (str::from_utf8(raw), self.zip.name_for_index(position)) {
                (Ok(name), _) => name.to_owned(),
                (Err(_), Some(Ok(name))) => name.chars().map(spanish_capital).collect(),
                (Err(_), _) => String::from_utf8_lossy(raw).into_owned(),
            };
            paths.push(name.replace('\\', "/"));
        }
        paths
    }

    /// Whether some entries cannot be reached, because later ones have the same path.
    pub fn hides_entries(&self) -> bool {
        self.zip.has_duplicate_names()
    }

    pub fn read(&mut self, position: usize) -> Result<Vec<u8>, Text> {
        let entry = self.zip.by_index(position).map_err(describe)?;
        if entry.is_symlink() {
            return Err(A_LINK);
        }
        read_limited(entry).unwrap_or(Err(BROKEN))
    }
}

/// A Spanish Windows writes names in CP850, which has these capitals where CP437 has signs that no
/// name holds.
fn spanish_capital(character: char) -> char {
    match character {
        '╡' => 'Á',
        '╓' => 'Í',
        'α' => 'Ó',
        'Θ' => 'Ú',
        _ => character,
    }
}

fn describe(error: ZipError) -> Text {
    match error {
        ZipError::UnsupportedArchive(_)
        | ZipError::InvalidPassword
        | ZipError::CompressionMethodNotSupported(_) => Text::fixed(
            "it has a password, or is compressed in an unusual way",
            "tiene contraseña, o está comprimido de un modo poco común",
        ),
        _ => BROKEN,
    }
}
