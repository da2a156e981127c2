//! Makes and joins strings.
//!
//! A string never changes, but a long one is a slice of a buffer with room at both ends. Joining
//! extends the buffer in place when the string reaches the end of what is in use, which leaves
//! every earlier slice as it was. A loop of `s := s + "x"` or `s := "x" + s` thus takes linear
//! time.

use super::arrays::{Array, Role};
use super::code::StringLiteral;
use super::fault::RunResult;
use super::memory::{Address, Memory, Words};
use super::shape::{ShapeId, Shapes};
use super::word::{self, WORD_BYTES, Word};

/// A shorter string is as quick to copy as to slice.
const SHORTEST_SLICE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Front,
    Back,
}

impl Memory {
    /// The first `most` characters of a string.
    pub fn string(&self, handle: Word, most: usize) -> String {
        let characters = self.contents(handle).unwrap_or_default().iter();
        characters
            .take(most)
            .filter_map(|&code| word::character(code))
            .collect()
    }

    pub fn new_string(
        &mut self,
        shapes: &Shapes,
        literal: &StringLiteral,
        home: Address,
    ) -> RunResult {
        let characters = literal.text.chars();
        let mut words = self.room_for(characters.clone().count())?;
        words.extend(characters.map(|character| Word::from(u32::from(character))));
        self.install(shapes, literal.shape, literal.lower, words, home)?;
        Ok(())
    }

    pub fn concatenate(
        &mut self,
        shapes: &Shapes,
        left: Word,
        right: Word,
        home: Address,
    ) -> RunResult {
        let len = self.array(left)?.len() + self.array(right)?.len();
        if len < SHORTEST_SLICE {
            let words = self.joined(left, right, 0)?;
            self.install(shapes, ShapeId::STRING, 0, words, home)?;
            return Ok(());
        }
        self.reserve(size_of::<Array>() as u128)?;
        let slice = if let Some(slice) = self.extend(left, End::Back, right)? {
            slice
        } else if let Some(slice) = self.extend(right, End::Front, left)? {
            slice
        } else {
            self.new_buffer(shapes, [left, right], len, home)?
        };
        let string = self.install(shapes, ShapeId::STRING, 0, Vec::new(), home)?;
        self.array_mut(string)?.role = slice;
        Ok(())
    }

    /// The characters of two strings, with `margin` unused words before and after them.
    fn joined(&mut self, left: Word, right: Word, margin: usize) -> RunResult<Vec<Word>> {
        let len = self.array(left)?.len() + self.array(right)?.len() + 2 * margin;
        let mut words = self.room_for(len)?;
        words.resize(margin, 0);
        words.extend_from_slice(self.contents(left)?);
        words.extend_from_slice(self.contents(right)?);
        words.resize(len, 0);
        Ok(words)
    }

    /// Puts two strings, `len` characters in all, in a new buffer, and gives their slice of it.
    fn new_buffer(
        &mut self,
        shapes: &Shapes,
        [left, right]: [Word; 2],
        len: usize,
        home: Address,
    ) -> RunResult<Role> {
        // The margins are a convenience, and must not be what passes the memory limit.
        let spare_words = self.limit.saturating_sub(self.bytes()) / WORD_BYTES;
        let margin = (len / 2).min(spare_words.saturating_sub(len) / 8);
        let words = self.joined(left, right, margin)?;
        let buffer = self.install(shapes, ShapeId::STRING, 0, words, home)?;
        let start = margin as u32;
        let len = len as u32;
        self.array_mut(buffer)?.role = Role::Buffer {
            start,
            end: start + len,
        };
        Ok(Role::Slice {
            buffer: buffer as u32,
            start,
            len,
        })
    }

    /// Writes `more` beside `string` in its buffer, if that place is free, and gives the slice of
    /// both.
    fn extend(&mut self, string: Word, end: End, more: Word) -> RunResult<Option<Role>> {
        let Role::Slice { buffer, start, len } = self.array(string)?.role else {
            return Ok(None);
        };
        let added = self.array(more)?.len() as u32;
        let array = self.array_mut(buffer.into())?;
        let Role::Buffer {
            start: first_used,
            end: first_free,
        } = &mut array.role
        else {
            return Ok(None);
        };
        let room_behind = array.words.len() as u32 - *first_free;
        let written_at = match end {
            End::Back if start + len == *first_free && added <= room_behind => {
                *first_free += added;
                start + len
            }
            End::Front if start == *first_used && added <= start => {
                *first_used -= added;
                start - added
            }
            End::Back | End::Front => return Ok(None),
        };
        let characters = Words::from_slice(self.contents(more)?);
        self.add_work(characters.len());
        let words = &mut self.array_mut(buffer.into())?.words[written_at as usize..];
        words[..characters.len()].copy_from_slice(&characters);
        Ok(Some(Role::Slice {
            buffer,
            start: start.min(written_at),
            len: len + added,
        }))
    }
}
