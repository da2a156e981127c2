//! Turns the bytes of a file, as people really save them, into text and back.

use std::sync::Arc;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Text;
use super::mixed::{self, MixedSpellings};
use crate::text;

pub const MAX_FILE_BYTES: usize = 16 << 20;

const BOM: &str = "\u{feff}";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 {
        bom: bool,
    },
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
    Windows1252,
    /// UTF-8 with some bytes of Windows-1252, which are read as such and saved unchanged.
    Mixed(Arc<MixedSpellings>),
}

impl Default for Encoding {
    fn default() -> Encoding {
        Encoding::Utf8 { bom: false }
    }
}

/// A file's text, line ends untouched, and the encoding that gives back its exact bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    Binary,
    MalformedUtf16,
}

impl DecodeError {
    pub fn message(self) -> Text {
        match self {
            DecodeError::TooLarge => {
                let limit = MAX_FILE_BYTES >> 20;
                text!(
                    "it is larger than the limit of {limit} MiB",
                    "supera el máximo de {limit} MiB"
                )
            }
            DecodeError::Binary => text!(
                "it is a binary file, not text",
                "es un archivo binario, no de texto"
            ),
            DecodeError::MalformedUtf16 => text!(
                "it is marked as UTF-16, but some of its bytes are not UTF-16",
                "está marcado como UTF-16, pero tiene bytes que no son UTF-16"
            ),
        }
    }
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let decoded = match bytes {
        [0xff, 0xfe, content @ ..] => decode_utf16(content, UTF_16LE, true)?,
        [0xfe, 0xff, content @ ..] => decode_utf16(content, UTF_16BE, true)?,
        [0xef, 0xbb, 0xbf, content @ ..] => decode_bytes(content, true),
        _ if is_mostly_zero_at(bytes, 1) => decode_utf16(bytes, UTF_16LE, false)?,
        _ if is_mostly_zero_at(bytes, 0) => decode_utf16(bytes, UTF_16BE, false)?,
        _ => decode_bytes(bytes, false),
    };
    if decoded.text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok(decoded)
}

/// Source code is mostly ASCII, so in unmarked UTF-16 most pairs have one zero byte, on one side.
fn is_mostly_zero_at(bytes: &[u8], side: usize) -> bool {
    if !bytes.len().is_multiple_of(2) || !bytes.contains(&0) {
        return false;
    }
    let pairs = bytes.chunks_exact(2);
    let zeros = pairs.filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
    zeros.count() * 3 > bytes.len()
}

fn decode_utf16(
    content: &[u8],
    order: &'static encoding_rs::Encoding,
    bom: bool,
) -> Result<Decoded, DecodeError> {
    let text = order
        .decode_without_bom_handling_and_without_replacement(content)
        .ok_or(DecodeError::MalformedUtf16)?;
    let big_endian = order == UTF_16BE;
    Ok(Decoded {
        text: text.into_owned(),
        encoding: Encoding::Utf16 { big_endian, bom },
    })
}

/// Reads UTF-8, Windows-1252, or a mixture of the two.
fn decode_bytes(content: &[u8], bom: bool) -> Decoded {
    if let Ok(text) = str::from_utf8(content) {
        Decoded {
            text: text.to_owned(),
            encoding: Encoding::Utf8 { bom },
        }
    } else if bom || mixed::has_real_utf8(content) {
        let (text, spellings) = mixed::decode(content, bom);
        Decoded {
            text,
            encoding: Encoding::Mixed(Arc::new(spellings)),
        }
    } else {
        let (text, _) = WINDOWS_1252.decode_without_bom_handling(content);
        Decoded {
            text: text.into_owned(),
            encoding: Encoding::Windows1252,
        }
    }
}

impl Encoding {
    pub fn name(&self) -> &'static str {
        match self {
            Encoding::Utf8 { .. } | Encoding::Mixed(_) => "UTF-8",
            Encoding::Utf16 { .. } => "UTF-16",
            Encoding::Windows1252 => "Windows-1252",
        }
    }

    /// The bytes of `text`, or the first character that this encoding lacks.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, char> {
        let marked = |bom: bool| {
            if bom {
                format!("{BOM}{text}")
            } else {
                text.to_owned()
            }
        };
        match self {
            Encoding::Utf8 { bom } => Ok(marked(*bom).into_bytes()),
            Encoding::Utf16 { big_endian, bom } => {
                let to_bytes = if *big_endian {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                };
                Ok(marked(*bom).encode_utf16().flat_map(to_bytes).collect())
            }
            Encoding::Windows1252 => match text
                .chars()
                .find(|&character| !is_in_windows_1252(character))
            {
                Some(character) => Err(character),
                None => Ok(WINDOWS_1252.encode(text).0.into_owned()),
            },
            Encoding::Mixed(spellings) => {
                let whole = marked(spellings.bom);
                let bytes = spellings.encode(&whole);
                // An edit can join stray bytes into valid UTF-8. Then the text matters more than
                // its bytes.
                let reads_back = decode(&bytes).is_ok_and(|decoded| decoded.text == text);
                Ok(if reads_back {
                    bytes
                } else {
                    whole.into_bytes()
                })
            }
        }
    }
}

fn is_in_windows_1252(character: char) -> bool {
    if character.is_ascii() {
        return true;
    }
    let (_, _, is_unmappable) = WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4]));
    !is_unmappable
}
