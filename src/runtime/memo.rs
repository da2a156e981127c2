//! The results that definitions remember.
//!
//! A result is filed under all of the call's arguments, the data among them, so it is never given
//! for other data. An argument that is more than its own words, such as an array, stands in the key
//! as an *identity*: a number that equal contents share. A definition hands the identities of its
//! data to those that it calls, so only the outermost call reads the data through.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::code::{Code, Remembered};
use super::fault::{Fault, RunResult};
use super::machine::Machine;
use super::memory::{Memory, Value, Words};
use super::shape::{Kind, Shapes};
use super::word::{UNASSIGNED, WORD_BYTES, Word};

/// Past this size the contents seen so far are forgotten, since a loop that keeps changing the
/// data would otherwise fill the memory with them.
const MOST_CONTENT_BYTES: usize = 16 << 20;
/// Containers may hold themselves, so contents are read only this deep.
const DEEPEST_CONTENT: usize = 64;
/// The room that a hash table takes for each of its entries, roughly.
const INDEX_BYTES: usize = 8;
const CONTENT_OVERHEAD_BYTES: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Memo {
    /// One for each function, up to the last that has been called.
    tables: Vec<Table>,
    table_bytes: usize,
    identities: FxHashMap<Box<[Word]>, Word>,
    content_bytes: usize,
    last_identity: Word,
    /// Counts the times that other code has called a definition. The cells that a pointer leads to
    /// may have changed in between.
    epoch: Word,
}

#[derive(Clone, Debug, Default)]
struct Table {
    /// Each entry's key and then its result, which is unassigned until it is known.
    words: Vec<Word>,
    /// The position of each entry's result in `words`.
    index: HashTable<u32>,
    /// Whether the results name arrays or strings.
    has_handles: bool,
}

impl Memo {
    pub fn bytes(&self) -> usize {
        self.table_bytes + self.content_bytes
    }

    /// The words that keep arrays from being collected.
    pub fn roots(&self) -> impl Iterator<Item = &[Word]> {
        let tables = self.tables.iter().filter(|table| table.has_handles);
        tables.map(|table| table.words.as_slice())
    }

    /// Forgets the results of contracts that name arrays, when those arrays have been dropped.
    pub fn forget_arrays_of_contracts(&mut self, code: &Code) {
        for (table, function) in self.tables.iter_mut().zip(&code.functions) {
            if table.has_handles && function.instance.in_contract {
                self.table_bytes -= table.bytes();
                *table = Table::default();
            }
        }
    }

    /// The position of the result for `key`, and whether it had one before.
    fn entry(&mut self, function: usize, key: &[Word], result_size: usize) -> (usize, bool) {
        if self.tables.len() <= function {
            self.tables.resize_with(function + 1, Table::default);
        }
        let Table { words, index, .. } = &mut self.tables[function];
        let key_before = |&result: &u32| &words[result as usize - key.len()..result as usize];
        let hash = FxBuildHasher.hash_one(key);
        if let Some(&result) = index.find(hash, |entry| key_before(entry) == key) {
            return (result as usize, true);
        }
        let result = words.len() + key.len();
        let rehash = |entry: &u32| FxBuildHasher.hash_one(key_before(entry));
        index.insert_unique(hash, result as u32, rehash);
        words.extend_from_slice(key);
        words.resize(result + result_size, UNASSIGNED);
        self.table_bytes += (key.len() + result_size) * WORD_BYTES + INDEX_BYTES;
        (result, false)
    }

    fn start_epoch(&mut self) {
        self.epoch += 1;
        if self.content_bytes > MOST_CONTENT_BYTES {
            self.identities = FxHashMap::default();
            self.content_bytes = 0;
        }
    }

    fn identity_of(&mut self, content: Vec<Word>) -> Word {
        let bytes = content.len() * WORD_BYTES + CONTENT_OVERHEAD_BYTES;
        *self.identities.entry(content.into()).or_insert_with(|| {
            self.content_bytes += bytes;
            self.last_identity += 1;
            self.last_identity
        })
    }
}

impl Table {
    fn bytes(&self) -> usize {
        self.words.len() * WORD_BYTES + self.index.len() * INDEX_BYTES
    }
}

impl Machine {
    /// Gives the innermost frame its result, and says so, if that is remembered.
    pub(super) fn consult(&mut self, code: &Code) -> RunResult<bool> {
        let function = code.site(self.pc).function as usize;
        let Some(layout) = &code.functions[function].remembered else {
            return Ok(false);
        };
        self.identify_arguments(code, layout);
        let memory = &mut self.memory;
        let key: Words = layout.key.iter().map(|&at| memory.register(at)).collect();
        let size = usize::from(code.shapes[layout.result].size);
        let (result, was_called) = memory.memo.entry(function, &key, size);
        memory.set_register(layout.entry, result as Word);
        if !was_called {
            // The new entry is counted already.
            memory.reserve(0)?;
            return Ok(false);
        }
        let known = &memory.memo.tables[function].words[result..][..size];
        if known[0] != UNASSIGNED {
            memory.stack.words[memory.stack.base..][..size].copy_from_slice(known);
            return Ok(true);
        }
        // A call that an error cut short has left its result unknown too.
        match self.caller_with_same_entry() {
            Some(frame) => Err(Fault::Circular { frame }),
            None => Ok(false),
        }
    }

    /// Remembers the innermost frame's result.
    pub(super) fn record(&mut self, code: &Code) {
        let function = code.site(self.pc).function as usize;
        let Some(layout) = &code.functions[function].remembered else {
            return;
        };
        let shape = &code.shapes[layout.result];
        let size = usize::from(shape.size);
        let result = self.memory.register(layout.entry) as usize;
        let Memory { memo, stack, .. } = &mut self.memory;
        let table = &mut memo.tables[function];
        table.has_handles = shape.has_handles;
        table.words[result..][..size].copy_from_slice(&stack.words[stack.base..][..size]);
    }

    /// The function of a frame and its entry in that function's table, which equal calls share.
    pub(super) fn entry_of(&self, frame: usize) -> Option<(u32, Word)> {
        let register = self.function_of(frame).remembered.as_ref()?.entry;
        let stack = &self.memory.stack;
        let entry = stack.words[stack.base_of(frame) + usize::from(register)];
        Some((self.code.site(self.pc_of(frame)).function, entry))
    }

    /// A watch expression may repeat a call in progress, so the search ends at a probe's frame.
    fn caller_with_same_entry(&self) -> Option<usize> {
        let calls = &self.memory.stack.calls;
        let entry = self.entry_of(calls.len());
        let callers = (0..calls.len()).rev();
        callers
            .take_while(|&caller| !calls[caller].is_probe())
            .find(|&caller| self.entry_of(caller) == entry)
    }

    /// Finds the identities that the caller did not know.
    fn identify_arguments(&mut self, code: &Code, layout: &Remembered) {
        let is_known = |memory: &Memory, register| memory.register(register) != UNASSIGNED;
        let mut identities = layout.identities.iter();
        if identities.all(|&(register, _)| is_known(&self.memory, register)) {
            return;
        }
        let caller = self.depth().checked_sub(2);
        if caller.is_none_or(|caller| self.function_of(caller).remembered.is_none()) {
            self.memory.memo.start_epoch();
        }
        let memory = &mut self.memory;
        for &(register, argument) in &layout.identities {
            if !is_known(memory, register) {
                let value = memory.register_address(argument.register);
                let mut content = Vec::new();
                memory.add_content(&code.shapes, value.holding(argument.shape), 0, &mut content);
                memory.add_work(content.len());
                let identity = memory.memo.identity_of(content);
                memory.set_register(register, identity);
            }
        }
    }
}

impl Memory {
    /// Adds words that tell `value` from every other of its type.
    fn add_content(&self, shapes: &Shapes, value: Value, depth: usize, content: &mut Vec<Word>) {
        let word = self.word(value.address).unwrap_or(UNASSIGNED);
        let parts = match &shapes[value.shape].kind {
            Kind::Tuple { fields, .. } => fields.iter().map(|&field| value.field(field)).collect(),
            Kind::String | Kind::Array { .. } if let Ok(array) = self.array(word) => {
                content.extend([array.lower, array.len() as Word]);
                if shapes[shapes.element(value.shape)].is_plain() {
                    content.extend_from_slice(self.arrays.words_of(array));
                    return;
                }
                self.elements(shapes, word).collect()
            }
            Kind::Container(container)
                if container.kind.has_literal()
                    && depth < DEEPEST_CONTENT
                    && let Ok(items) = self.items(*container, word, usize::MAX) =>
            {
                content.push(items.len() as Word);
                items
            }
            Kind::String | Kind::Array { .. } | Kind::Container(_) | Kind::Pointer => {
                content.extend([UNASSIGNED, word, self.memo.epoch]);
                return;
            }
            Kind::Int | Kind::Real | Kind::Bool | Kind::Char | Kind::Enumeration | Kind::Opaque => {
                content.push(word);
                return;
            }
        };
        for part in parts {
            self.add_content(shapes, part, depth + 1, content);
        }
    }
}
