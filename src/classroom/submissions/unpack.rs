//! Turns one student's files into text, in memory and within limits.

use std::io::{self, Cursor, Read};

use super::documents::{self, Extracted};
use super::roster::is_from_moodle;
use super::{Archive, Document, Submission, Unread, components, extension, is_litter};
use crate::text;
use crate::text::{DecodeError, MAX_FILE_BYTES, Text, decode};

// The limits of one student's submission. `docs/limits.md` states them.
const MAX_FILES: usize = 500;
const MAX_UNPACKED_BYTES: usize = 64 << 20;
const MAX_TEXT_BYTES: usize = 1 << 20;
const MAX_ARCHIVE_DEPTH: usize = 3;

const PICTURE_EXTENSIONS: [&str; 11] = [
    "jpg", "jpeg", "png", "gif", "bmp", "webp", "heic", "heif", "tif", "tiff", "svg",
];

pub const A_LINK: Text = Text::fixed(
    "it is a link, and links are not followed",
    "es un enlace, y los enlaces no se siguen",
);

/// The bytes of one file, or the reason for not taking them. The size that an archive declares is
/// not trusted.
pub fn read_limited(file: impl Read) -> io::Result<Result<Vec<u8>, Text>> {
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Ok(Err(DecodeError::TooLarge.message()));
    }
    Ok(Ok(bytes))
}

#[derive(Default)]
pub struct Unpacker {
    submission: Submission,
    files: usize,
    unpacked_bytes: usize,
    text_bytes: usize,
    /// How many archives hold the file that is being read.
    depth: usize,
    /// Whether a limit was passed, so that no more files are read.
    is_full: bool,
}

impl Unpacker {
    /// Adds a file. `read` gives its bytes, and is called only if they are wanted.
    pub fn add(&mut self, name: &str, read: impl FnOnce() -> Result<Vec<u8>, Text>) {
        if self.is_full || is_litter(name) {
            return;
        }
        if let Err(reason) = self.take(name, read) {
            self.leave_unread(name, reason);
        }
    }

    pub fn finish(self) -> Submission {
        self.submission
    }

    fn leave_unread(&mut self, name: &str, reason: Text) {
        let name = name.to_owned();
        self.submission.unread.push(Unread { name, reason });
    }

    fn take(
        &mut self,
        name: &str,
        read: impl FnOnce() -> Result<Vec<u8>, Text>,
    ) -> Result<(), Text> {
        self.count_file()?;
        if components(name).any(|part| part == "..") {
            return Err(Text::fixed(
                "its path has `..`, which leads out of the submission",
                "su ruta tiene `..`, que lleva afuera de la entrega",
            ));
        }
        let extension = extension(name);
        if PICTURE_EXTENSIONS.contains(&extension.as_str()) {
            return Err(Text::fixed("it is a picture", "es una imagen"));
        }
        let bytes = self.charge(read())?;
        if bytes.starts_with(b"PK\x03\x04") {
            return self.add_archive(name, bytes);
        }
        if bytes.starts_with(b"%PDF") || extension == "pdf" {
            return Err(Text::fixed("it is a PDF", "es un PDF"));
        }
        if bytes.starts_with(br"{\rtf") {
            return Err(Text::fixed("it is an RTF document", "es un documento RTF"));
        }
        if ["zip", "docx", "odt"].contains(&extension.as_str()) {
            return self.add_archive(name, bytes);
        }
        let text = text_of(&bytes)?;
        if documents::is_html(&extension, &text) {
            self.add_extracted(name, documents::from_html(&text))
        } else {
            self.add_text(name, text)
        }
    }

    fn count_file(&mut self) -> Result<(), Text> {
        self.files += 1;
        self.is_full = self.files > MAX_FILES || self.unpacked_bytes > MAX_UNPACKED_BYTES;
        if !self.is_full {
            return Ok(());
        }
        let size = MAX_UNPACKED_BYTES >> 20;
        Err(text!(
            "the submission passes the limit of {MAX_FILES} files or {size} MiB, \
             so the files that follow were not read either",
            "la entrega supera el máximo de {MAX_FILES} archivos o {size} MiB, \
             así que tampoco se leyeron los archivos que siguen"
        ))
    }

    /// Counts the work of a read. One that failed may have gone as far as the limit of a file.
    fn charge(&mut self, read: Result<Vec<u8>, Text>) -> Result<Vec<u8>, Text> {
        self.unpacked_bytes += match &read {
            Ok(bytes) => bytes.len(),
            Err(reason) if *reason == A_LINK => 0,
            Err(_) => MAX_FILE_BYTES,
        };
        read
    }

    fn add_archive(&mut self, name: &str, bytes: Vec<u8>) -> Result<(), Text> {
        let mut archive = Archive::open(Cursor::new(bytes))?;
        let paths = archive.paths();
        if let Some((position, format)) = documents::office_text(&paths) {
            let xml = text_of(&self.charge(archive.read(position))?)?;
            return self.add_extracted(name, documents::from_office(&xml, format)?);
        }
        if self.depth == MAX_ARCHIVE_DEPTH {
            return Err(text!(
                "it is an archive inside {MAX_ARCHIVE_DEPTH} others, which is the limit",
                "es un archivo comprimido dentro de otros {MAX_ARCHIVE_DEPTH}, que es el máximo"
            ));
        }
        if paths.iter().filter(|path| is_from_moodle(path)).count() > 1 {
            return Err(Text::fixed(
                "it is a download of a whole class; mark it by itself",
                "es la descarga de todo un curso; corregila por separado",
            ));
        }
        if archive.hides_entries() {
            let reason = Text::fixed(
                "it has several files with one name, and only the last was read",
                "tiene varios archivos con el mismo nombre, y sólo se leyó el último",
            );
            self.leave_unread(name, reason);
        }
        let mut entries: Vec<(usize, &String)> = paths.iter().enumerate().collect();
        entries.retain(|(_, path)| !path.ends_with('/'));
        entries.sort_by_key(|&(_, path)| path);
        self.depth += 1;
        for (position, path) in entries {
            self.add(&format!("{name}/{path}"), || archive.read(position));
        }
        self.depth -= 1;
        Ok(())
    }

    fn add_extracted(&mut self, name: &str, extracted: Extracted) -> Result<(), Text> {
        if extracted.has_pictures {
            let reason = Text::fixed(
                "it has pictures, and only its text was read",
                "tiene imágenes, y sólo se leyó su texto",
            );
            self.leave_unread(name, reason);
        }
        self.add_text(name, extracted.text)
    }

    fn add_text(&mut self, name: &str, text: String) -> Result<(), Text> {
        if self.text_bytes + text.len() > MAX_TEXT_BYTES {
            let size = MAX_TEXT_BYTES >> 20;
            return Err(text!(
                "with it the submission passes the limit of {size} MiB of text",
                "con él la entrega supera el máximo de {size} MiB de texto"
            ));
        }
        self.text_bytes += text.len();
        let name = name.to_owned();
        self.submission.documents.push(Document { name, text });
        Ok(())
    }
}

/// Any bytes without a zero decode as Windows-1252, so control characters must show the rest of
/// the binary files.
fn text_of(bytes: &[u8]) -> Result<String, Text> {
    let text = decode(bytes).map_err(DecodeError::message)?.text;
    let is_control = |character: &char| character.is_control() && !character.is_whitespace();
    let controls = text.chars().filter(is_control).count();
    if controls > 2 && controls * 50 > text.len() {
        return Err(DecodeError::Binary.message());
    }
    Ok(text)
}
