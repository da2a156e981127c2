//! Turns the bytes of a file, as people really save them, into text and back.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Text;
use crate::text;

pub const MAX_FILE_BYTES: usize = 16 << 20;

const BOM: char = '\u{feff}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 { bom: bool },
    Utf16 { big_endian: bool, bom: bool },
    Windows1252,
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
    Malformed(Encoding),
}

impl DecodeError {
    pub fn message(self) -> Text {
        match self {
            DecodeError::TooLarge => {
                let limit = MAX_FILE_BYTES >> 20;
                text!(
                    "it is larger than the limit of {limit} MiB",
                    "supera el límite de {limit} MiB"
                )
            }
            DecodeError::Binary => text!(
                "it is a binary file, not text",
                "es un archivo binario, no de texto"
            ),
            DecodeError::Malformed(encoding) => {
                let name = encoding.name();
                text!(
                    "it is marked as {name}, but some of its bytes are not {name}",
                    "está marcado como {name}, pero tiene bytes que no son {name}"
                )
            }
        }
    }
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let encoding = detect(bytes);
    let (decoder, bom) = match encoding {
        Encoding::Utf8 { bom } => (encoding_rs::UTF_8, bom),
        Encoding::Utf16 {
            big_endian: true,
            bom,
        } => (UTF_16BE, bom),
        Encoding::Utf16 {
            big_endian: false,
            bom,
        } => (UTF_16LE, bom),
        Encoding::Windows1252 => (WINDOWS_1252, false),
    };
    let text = decoder
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or(DecodeError::Malformed(encoding))?;
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    let content = text.strip_prefix(BOM).filter(|_| bom).unwrap_or(&text);
    Ok(Decoded {
        text: content.to_owned(),
        encoding,
    })
}

fn detect(bytes: &[u8]) -> Encoding {
    // Source code is mostly ASCII, so in unmarked UTF-16 most pairs have one zero byte, on one
    // side.
    let mostly_zero_at = |side: usize| {
        let zeros = bytes
            .chunks_exact(2)
            .filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        bytes.len().is_multiple_of(2) && bytes.contains(&0) && zeros.count() * 3 > bytes.len()
    };
    match bytes {
        [0xef, 0xbb, 0xbf, ..] => Encoding::Utf8 { bom: true },
        [0xff, 0xfe, ..] => Encoding::Utf16 {
            big_endian: false,
            bom: true,
        },
        [0xfe, 0xff, ..] => Encoding::Utf16 {
            big_endian: true,
            bom: true,
        },
        _ if mostly_zero_at(1) => Encoding::Utf16 {
            big_endian: false,
            bom: false,
        },
        _ if mostly_zero_at(0) => Encoding::Utf16 {
            big_endian: true,
            bom: false,
        },
        _ if str::from_utf8(bytes).is_ok() => Encoding::default(),
        _ => Encoding::Windows1252,
    }
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 { .. } => "UTF-8",
            Encoding::Utf16 { .. } => "UTF-16",
            Encoding::Windows1252 => "Windows-1252",
        }
    }

    /// The bytes of `text`, or the first character that this encoding lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let marked = |bom: bool| {
            bom.then_some(BOM)
                .into_iter()
                .chain(text.chars())
                .collect::<String>()
        };
        match self {
            Encoding::Utf8 { bom } => Ok(marked(bom).into_bytes()),
            Encoding::Utf16 { big_endian, bom } => {
                let to_bytes = if big_endian {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                };
                Ok(marked(bom).encode_utf16().flat_map(to_bytes).collect())
            }
            Encoding::Windows1252 => {
                let lacks =
                    |character: &char| WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4])).2;
                match text
                    .chars()
                    .filter(|character| !character.is_ascii())
                    .find(lacks)
                {
                    Some(character) => Err(character),
                    None => Ok(WINDOWS_1252.encode(text).0.into_owned()),
                }
            }
        }
    }
}
