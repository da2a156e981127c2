//! UTF-8 with stray bytes of Windows-1252, as two editors leave a file that they have shared.

use std::collections::VecDeque;

use encoding_rs::WINDOWS_1252;
use rustc_hash::FxHashMap;

/// The record of how a mixed file spelt its characters, so that saving changes none of them.
#[derive(Debug, PartialEq, Eq)]
pub struct MixedSpellings {
    pub(super) bom: bool,
    /// Every occurrence, in order, of each character that was ever a stray byte.
    occurrences: FxHashMap<char, Vec<Occurrence>>,
}

#[derive(Debug, PartialEq, Eq)]
struct Occurrence {
    neighbours: Neighbours,
    /// The byte that spelt the character, unless it was UTF-8.
    stray_byte: Option<u8>,
}

/// The characters before and after one, by which it is recognised in an edited text.
type Neighbours = [Option<char>; 2];

/// Whether invalid UTF-8 also holds valid UTF-8 that is no accident, such as `Í”` in Windows-1252.
pub(super) fn has_real_utf8(bytes: &[u8]) -> bool {
    let is_likely = |character: char| {
        matches!(
            character,
            '\u{a0}'..='\u{17f}' | '\u{300}'..='\u{33f}' | '\u{380}'..='\u{3ff}'
            | '\u{2000}'..='\u{2fff}' | '\u{f000}'..
        )
    };
    bytes
        .utf8_chunks()
        .any(|chunk| chunk.valid().contains(is_likely))
}

/// The text of `bytes`, which follow the byte order mark if there is one.
pub(super) fn decode(bytes: &[u8], bom: bool) -> (String, MixedSpellings) {
    let mut text = String::with_capacity(bytes.len());
    let mut stray_bytes: FxHashMap<usize, u8> = FxHashMap::default();
    let mut occurrences: FxHashMap<char, Vec<Occurrence>> = FxHashMap::default();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let (strays, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        for (character, &byte) in strays.chars().zip(chunk.invalid()) {
            stray_bytes.insert(text.len(), byte);
            occurrences.entry(character).or_default();
            text.push(character);
        }
    }
    for (offset, character) in text.char_indices() {
        if let Some(earlier) = occurrences.get_mut(&character) {
            earlier.push(Occurrence {
                neighbours: neighbours(&text, offset),
                stray_byte: stray_bytes.get(&offset).copied(),
            });
        }
    }
    (text, MixedSpellings { bom, occurrences })
}

fn neighbours(text: &str, offset: usize) -> Neighbours {
    let (before, rest) = text.split_at(offset);
    [before.chars().next_back(), rest.chars().nth(1)]
}

impl MixedSpellings {
    /// The bytes of `text`: stray where the file had them, and UTF-8 for all else.
    pub(super) fn encode(&self, text: &str) -> Vec<u8> {
        let mut stray_bytes = FxHashMap::default();
        for (&character, occurrences) in &self.occurrences {
            stray_bytes.extend(find_strays(text, character, occurrences));
        }
        let mut bytes = Vec::with_capacity(text.len());
        for (offset, character) in text.char_indices() {
            match stray_bytes.get(&offset) {
                Some(&byte) => bytes.push(byte),
                None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        bytes
    }
}

/// The offset and byte of each `character` of `text` that was a stray byte among `occurrences`.
fn find_strays(text: &str, character: char, occurrences: &[Occurrence]) -> Vec<(usize, u8)> {
    let offsets: Vec<usize> = text
        .match_indices(character)
        .map(|(offset, _)| offset)
        .collect();
    // While none has been added or removed, order tells them apart. After that, only neighbours do.
    let is_count_kept = offsets.len() == occurrences.len();
    let key = |neighbours: Neighbours| {
        if is_count_kept {
            None
        } else {
            Some(neighbours)
        }
    };
    let mut spellings: FxHashMap<Option<Neighbours>, VecDeque<Option<u8>>> = FxHashMap::default();
    for occurrence in occurrences {
        let alike = spellings.entry(key(occurrence.neighbours)).or_default();
        alike.push_back(occurrence.stray_byte);
    }
    let mut strays = Vec::new();
    for offset in offsets {
        if let Some(alike) = spellings.get_mut(&key(neighbours(text, offset)))
            && let Some(Some(byte)) = alike.pop_front()
        {
            strays.push((offset, byte));
        }
    }
    strays
}
