//! The table of arrays and strings. Programs never free these, so the table collects its own
//! garbage.

use super::fault::Range;
use super::heap::Cell;
use super::memory::Address;
use super::shape::ShapeId;
use super::word::{UNASSIGNED, WORD_BYTES, Word};

/// The upper half of a handle. No real or pointer has it, and an integer that does only delays a
/// collection.
const HANDLE: Word = 0x7ff8_a55a << 32;
/// How much may be allocated between two collections, however little is live.
const LEAST_SLACK_BYTES: usize = 128 << 10;

pub fn is_handle(word: Word) -> bool {
    word >> 32 == HANDLE >> 32
}

#[derive(Clone, Debug)]
pub struct Array {
    pub words: Box<[Word]>,
    pub lower: Word,
    /// The words in each element.
    pub stride: u16,
    pub shape: ShapeId,
    pub has_handles: bool,
    /// The word that holds the array's handle, by which an element is traced back to its variable.
    pub home: Address,
    pub role: Role,
}

/// The reason, if any, that an entry of the table is more than its words.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Plain,
    /// An empty array of arrays keeps a row, for the bounds of its further dimensions.
    Empty {
        spare_row: Word,
    },
    /// A long string, whose characters lie in the buffer at this position of the table.
    Slice {
        buffer: u32,
        start: u32,
        len: u32,
    },
    /// The characters of long strings, of which those from `start` up to `end` are in use.
    Buffer {
        start: u32,
        end: u32,
    },
    /// An array that was part of this cell. A reference or a parameter may still name it.
    Freed(Cell),
}

impl Array {
    const VACANT_STRIDE: u16 = 0;

    pub fn len(&self) -> usize {
        match self.role {
            Role::Slice { len, .. } => len as usize,
            _ if self.stride <= 1 => self.words.len(),
            _ => self.words.len() / usize::from(self.stride),
        }
    }

    pub fn range(&self) -> Range {
        (
            self.lower,
            self.lower.saturating_add(self.len() as Word - 1),
        )
    }

    /// The offset of the element at `index`.
    #[inline(always)]
    pub fn offset(&self, index: Word) -> Option<usize> {
        let offset = (index.wrapping_sub(self.lower) as usize).checked_mul(self.stride.into())?;
        (offset < self.words.len()).then_some(offset)
    }

    /// An array like its elements, if these are arrays.
    pub fn row(&self) -> Word {
        match self.role {
            Role::Empty { spare_row } => spare_row,
            _ => self.words.first().copied().unwrap_or(UNASSIGNED),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Array>() + self.words.len() * WORD_BYTES
    }
}

#[derive(Clone, Debug, Default)]
pub struct Arrays {
    table: Vec<Array>,
    vacant: Vec<u32>,
    pub bytes: usize,
    /// The bytes that were live after the last collection, roots included.
    survived_bytes: usize,
    bytes_since_collection: usize,
}

impl Arrays {
    pub fn get(&self, handle: Word) -> Option<&Array> {
        if !is_handle(handle) {
            return None;
        }
        self.table.get(handle as u32 as usize)
    }

    /// The array of a word that is known to be a handle, which the fast loop need not check again.
    #[inline(always)]
    pub fn get_mut(&mut self, handle: Word) -> Option<&mut Array> {
        self.table.get_mut(handle as u32 as usize)
    }

    /// The element at `index`, where elements are one word each.
    #[inline(always)]
    pub fn element(&mut self, handle: Word, index: Word) -> Option<&mut Word> {
        let array = self.get_mut(handle)?;
        array
            .words
            .get_mut(index.wrapping_sub(array.lower) as usize)
    }

    /// The words of an array, or the characters of a string.
    #[inline(always)]
    pub fn words_of<'a>(&'a self, array: &'a Array) -> &'a [Word] {
        match array.role {
            Role::Slice { buffer, start, len } => {
                &self.table[buffer as usize].words[start as usize..][..len as usize]
            }
            _ => &array.words,
        }
    }

    #[inline(always)]
    pub fn character(&self, string: Word, index: Word) -> Option<Word> {
        let characters = self.words_of(self.get(string)?);
        characters.get(index as usize).copied()
    }

    /// Empties an array that is part of `cell`, so that the fast loop refuses every use of it.
    pub fn free(&mut self, handle: Word, cell: Cell) {
        let array = &mut self.table[handle as u32 as usize];
        self.bytes -= size_of_val(&*array.words);
        array.words = Box::default();
        array.lower = UNASSIGNED;
        array.role = Role::Freed(cell);
    }

    pub fn insert(&mut self, array: Array) -> Word {
        self.bytes += array.bytes();
        self.bytes_since_collection += array.bytes();
        let position = match self.vacant.pop() {
            Some(position) => {
                self.table[position as usize] = array;
                position as usize
            }
            None => {
                self.table.push(array);
                self.table.len() - 1
            }
        };
        HANDLE | position as Word
    }

    /// Whether, with `coming` more bytes, enough has been allocated to pay for a collection.
    pub fn is_due(&self, coming: usize) -> bool {
        self.bytes_since_collection.saturating_add(coming)
            > LEAST_SLACK_BYTES.max(self.survived_bytes / 2)
    }

    /// Drops every array that no word of `roots` leads to.
    pub fn collect(&mut self, roots: &[&[Word]]) {
        let reached = self.mark(roots);
        for (position, array) in self.table.iter_mut().enumerate() {
            if !reached[position] && array.stride != Array::VACANT_STRIDE {
                self.bytes -= array.bytes();
                array.words = Box::default();
                array.stride = Array::VACANT_STRIDE;
                array.role = Role::Plain;
                self.vacant.push(position as u32);
            }
        }
        let root_words: usize = roots.iter().map(|words| words.len()).sum();
        self.survived_bytes = self.bytes + root_words * WORD_BYTES;
        self.bytes_since_collection = 0;
    }

    /// For each position of the table, whether a word of `roots` leads to it.
    fn mark(&self, roots: &[&[Word]]) -> Vec<bool> {
        let mut reached = vec![false; self.table.len()];
        let mut pending = roots.to_vec();
        while let Some(words) = pending.pop() {
            for &word in words {
                let position = word as u32 as usize;
                if let Some(array) = self.get(word)
                    && !reached[position]
                {
                    reached[position] = true;
                    if array.has_handles {
                        pending.push(&array.words);
                    }
                    match &array.role {
                        Role::Empty { spare_row } => pending.push(std::slice::from_ref(spare_row)),
                        Role::Slice { buffer, .. } => reached[*buffer as usize] = true,
                        Role::Plain | Role::Buffer { .. } | Role::Freed(_) => {}
                    }
                }
            }
        }
        reached
    }
}
