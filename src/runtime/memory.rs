//! All that a run stores: reading and writing it by address, and keeping within the limit.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arrays::{Array, Arrays, Role, is_handle};
use super::fault::{Fault, Range, RunResult};
use super::heap::{Cell, Heap, MAX_CELLS};
use super::instruction::{Pc, Place, Reg};
use super::lookups::Lookups;
use super::memo::Memo;
use super::shape::{ShapeId, Shapes};
use super::stack::{Activation, Stack, WINDOW};
use super::word::{NULL, WORD_BYTES, Word};

/// Addresses have 32 bits, whatever limit is asked for.
const MAX_MEMORY_BYTES: u64 = 16 << 30;

pub type Words = SmallVec<[Word; 8]>;

/// A word of the stack, of a cell or of an array. In two registers it is a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    /// [`Address::STACK`], a pointer or a handle.
    pub owner: Word,
    pub offset: usize,
}

impl Address {
    pub const STACK: Word = 0;
    /// Owns the two Booleans, so that the outcome of a test, which is stored nowhere, can be
    /// inspected.
    const TRUTH: Word = -1;

    pub fn new(owner: Word, offset: usize) -> Address {
        Address { owner, offset }
    }

    pub fn in_stack(offset: usize) -> Address {
        Address::new(Address::STACK, offset)
    }

    pub fn plus(self, words: impl Into<usize>) -> Address {
        Address {
            owner: self.owner,
            offset: self.offset.wrapping_add(words.into()),
        }
    }

    /// The value of this shape that starts here.
    pub fn holding(self, shape: ShapeId) -> Value {
        Value {
            address: self,
            shape,
        }
    }
}

/// A value in a machine's memory. It names the same place for as long as that place exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub(super) address: Address,
    pub(super) shape: ShapeId,
}

impl Value {
    pub(super) fn at(owner: Word, offset: usize, shape: ShapeId) -> Value {
        Value {
            address: Address { owner, offset },
            shape,
        }
    }

    pub(super) fn truth(value: bool) -> Value {
        Value::at(Address::TRUTH, value.into(), ShapeId::BOOL)
    }

    pub(super) fn field(self, (offset, shape): (u16, ShapeId)) -> Value {
        Value {
            address: self.address.plus(offset),
            shape,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Memory {
    pub stack: Stack,
    pub heap: Heap,
    pub arrays: Arrays,
    /// The named constants and string literals worked out so far.
    pub constants: FxHashMap<u32, Words>,
    pub lookups: Lookups,
    pub memo: Memo,
    /// The cells copied for `old`, each with the base of the frame that needs it.
    pub copies: Vec<(usize, Cell)>,
    pub limit: usize,
    peak: usize,
    /// The words copied or compared in bulk since this was last reset.
    pub work: std::cell::Cell<usize>,
}

impl Memory {
    pub fn new(widest_frame: usize, limit: usize) -> Memory {
        Memory::around(Stack::new(widest_frame), limit)
    }

    fn around(stack: Stack, limit: usize) -> Memory {
        Memory {
            stack,
            heap: Heap::new(),
            arrays: Arrays::default(),
            constants: FxHashMap::default(),
            lookups: Lookups::default(),
            memo: Memo::default(),
            copies: Vec::new(),
            limit: addressable(limit),
            peak: 0,
            work: 0.into(),
        }
    }

    /// Empties the memory, but keeps the stack's window, which is costly to make.
    pub fn clear(&mut self) {
        *self = Memory::around(self.stack.emptied(), self.limit);
    }

    pub fn set_limit(&mut self, bytes: usize) {
        self.limit = addressable(bytes);
    }

    pub fn bytes(&self) -> usize {
        self.stack.bytes() + self.heap.bytes() + self.arrays.bytes + self.memo.bytes()
    }

    pub fn peak_bytes(&self) -> usize {
        self.peak.max(self.bytes())
    }

    pub fn add_work(&self, words: usize) {
        self.work.set(self.work.get().saturating_add(words));
    }

    pub fn register(&self, register: Reg) -> Word {
        self.stack.words[self.stack.base + usize::from(register)]
    }

    pub fn set_register(&mut self, register: Reg, word: Word) {
        self.stack.words[self.stack.base + usize::from(register)] = word;
    }

    pub fn register_address(&self, register: Reg) -> Address {
        Address::in_stack(self.stack.base + usize::from(register))
    }

    /// The address of a place of the frame that starts at `base`.
    pub fn resolve(&self, base: usize, place: Place) -> RunResult<Address> {
        let register = |register: Reg| self.stack.words[base + usize::from(register)];
        let address = match place {
            Place::Register(register) => Address::in_stack(base).plus(register),
            Place::Field { pointer, .. } if register(pointer) == NULL => return Err(Fault::Null),
            Place::Field { pointer, offset } => Address::new(register(pointer), offset.into()),
            Place::Reference { reference, offset } => {
                Address::new(register(reference), register(reference + 1) as usize).plus(offset)
            }
            Place::Element { array, index } => {
                self.element_address(register(array), register(index))?
            }
        };
        self.words(address, 1)?;
        Ok(address)
    }

    fn element_address(&self, handle: Word, index: Word) -> RunResult<Address> {
        let array = self.array(handle)?;
        match array.offset(index) {
            Some(offset) => Ok(Address::new(handle, offset)),
            None => Err(Fault::Index {
                index,
                range: array.range(),
                array: array.shape,
            }),
        }
    }

    /// The position of a cell's value among the heap's words.
    fn cell_start(&self, pointer: Word) -> RunResult<usize> {
        let cell = Cell(pointer);
        self.heap.locate(cell).ok_or(Fault::UseAfterFree(cell))
    }

    pub fn array(&self, handle: Word) -> RunResult<&Array> {
        self.array_if_assigned(handle)?.ok_or(Fault::Unassigned)
    }

    /// The array in a word that may be unassigned, as that of a `T` is until it gets its bounds.
    pub fn array_if_assigned(&self, word: Word) -> RunResult<Option<&Array>> {
        match self.arrays.get(word) {
            Some(&Array {
                role: Role::Freed(cell),
                ..
            }) => Err(Fault::UseAfterFree(cell)),
            array => Ok(array),
        }
    }

    /// The words of an array, or the characters of a string.
    pub fn contents(&self, handle: Word) -> RunResult<&[Word]> {
        Ok(self.arrays.words_of(self.array(handle)?))
    }

    pub fn array_mut(&mut self, handle: Word) -> RunResult<&mut Array> {
        match self.arrays.get_mut(handle) {
            Some(&mut Array {
                role: Role::Freed(cell),
                ..
            }) => Err(Fault::UseAfterFree(cell)),
            array => array.ok_or(Fault::Unassigned),
        }
    }

    pub fn words(&self, Address { owner, offset }: Address, size: usize) -> RunResult<&[Word]> {
        let all: &[Word] = match owner {
            Address::STACK => &self.stack.words,
            Address::TRUTH => &[0, 1],
            _ if is_handle(owner) => &self.array(owner)?.words,
            _ => &self.heap.words[self.cell_start(owner)?..],
        };
        all.get(offset..)
            .and_then(|rest| rest.get(..size))
            .ok_or(Fault::Unassigned)
    }

    pub fn word(&self, address: Address) -> RunResult<Word> {
        Ok(self.words(address, 1)?[0])
    }

    pub fn words_mut(
        &mut self,
        Address { owner, offset }: Address,
        size: usize,
    ) -> RunResult<&mut [Word]> {
        let all: &mut [Word] = match owner {
            Address::STACK => &mut self.stack.words,
            _ if is_handle(owner) => &mut self.array_mut(owner)?.words,
            _ => {
                let start = self.cell_start(owner)?;
                &mut self.heap.words[start..]
            }
        };
        all.get_mut(offset..)
            .and_then(|rest| rest.get_mut(..size))
            .ok_or(Fault::Unassigned)
    }

    pub fn store(&mut self, address: Address, words: &[Word]) -> RunResult {
        self.words_mut(address, words.len())?.copy_from_slice(words);
        Ok(())
    }

    /// Copies words as they are, so that arrays among them are shared.
    pub fn transfer(&mut self, to: Address, from: Address, size: usize) -> RunResult {
        let words = Words::from_slice(self.words(from, size)?);
        self.store(to, &words)
    }

    /// Makes room for `bytes` more. Only here is garbage collected, so every array still needed
    /// must be in a register, a cell or a constant.
    pub fn reserve(&mut self, bytes: u128) -> RunResult {
        let collection_may_help = bytes <= self.limit as u128 && self.arrays.bytes > 0;
        if collection_may_help && (self.arrays.is_due(bytes as usize) || !self.has_room(bytes)) {
            self.collect_garbage();
        }
        if self.has_room(bytes) {
            Ok(())
        } else {
            Err(Fault::MemoryLimit(bytes))
        }
    }

    fn has_room(&self, bytes: u128) -> bool {
        self.bytes() as u128 + bytes <= self.limit as u128
    }

    fn collect_garbage(&mut self) {
        self.peak = self.peak_bytes();
        self.add_work(self.bytes() / WORD_BYTES);
        let mut roots = vec![self.stack.live(), &self.heap.words];
        roots.extend(self.constants.values().map(Words::as_slice));
        roots.extend(self.memo.roots());
        self.arrays.collect(&roots);
    }

    /// Makes room for a frame at `base`, and for one more call.
    pub fn grow_stack(&mut self, base: usize) -> RunResult {
        self.make_room_for_frame(base)?;
        let stack = &mut self.stack;
        stack.most_calls = stack.most_calls.max(stack.calls.len() + 1);
        Ok(())
    }

    /// Makes the frame at `base` the only one, and leaves the words below it as they are.
    pub fn move_base(&mut self, base: usize) -> RunResult {
        self.make_room_for_frame(base)?;
        self.stack.calls.clear();
        self.stack.base = base;
        Ok(())
    }

    fn make_room_for_frame(&mut self, base: usize) -> RunResult {
        let bytes =
            base.saturating_sub(self.stack.highest_base) * WORD_BYTES + size_of::<Activation>();
        self.reserve(bytes as u128)?;
        let stack = &mut self.stack;
        if let Some(missing) = (base + WINDOW).checked_sub(stack.words.len()) {
            if stack.words.capacity() < base + WINDOW {
                grow(&mut stack.words, missing + base / 4 + WINDOW / 16)?;
            }
            stack.words.resize(base + WINDOW, 0);
        }
        stack.highest_base = stack.highest_base.max(base);
        Ok(())
    }

    pub fn allocate(&mut self, shape: ShapeId, size: usize, author: Pc) -> RunResult<Cell> {
        if let Some(cell) = self.heap.allocate(shape, size, author) {
            return Ok(cell);
        }
        if self.heap.allocations == MAX_CELLS {
            return Err(Fault::TooManyCells);
        }
        self.reserve(((size + 1) * WORD_BYTES) as u128)?;
        let room = (self.limit - self.bytes()) / WORD_BYTES;
        let more = (self.heap.words.len() / 4 + 1024).min(room).max(size + 1);
        grow(&mut self.heap.words, more)?;
        self.heap
            .allocate(shape, size, author)
            .ok_or(Fault::TooManyCells)
    }

    /// An empty vector for an array of that many words, within the limit.
    pub fn room_for(&mut self, len: usize) -> RunResult<Vec<Word>> {
        self.reserve((len * WORD_BYTES + size_of::<Array>()) as u128)?;
        let mut words = Vec::new();
        grow(&mut words, len)?;
        Ok(words)
    }

    /// Enters an array in the table and puts its handle at `home`. Room for it has been reserved.
    pub fn install(
        &mut self,
        shapes: &Shapes,
        shape: ShapeId,
        lower: Word,
        words: Vec<Word>,
        home: Address,
    ) -> RunResult<Word> {
        self.add_work(words.len());
        let element = &shapes[shapes.element(shape)];

        let array = Array {
            words: words.into(),
            lower,
            stride: element.size,
            shape,
            has_handles: element.has_handles,
            home,
            role: Role::Plain,
        };
        let handle = self.arrays.insert(array);
        self.store(home, &[handle])?;
        Ok(handle)
    }

    /// The elements of an array or string; none if `handle` is not one.
    pub fn elements(
        &self,
        shapes: &Shapes,
        handle: Word,
    ) -> impl ExactSizeIterator<Item = Value> + use<> {
        let array = self.arrays.get(handle);
        let len = array.map_or(0, Array::len);
        let shape = array.map_or(ShapeId::INT, |array| shapes.element(array.shape));
        let stride = usize::from(shapes[shape].size);
        (0..len).map(move |position| Value::at(handle, position * stride, shape))
    }
}

fn addressable(bytes: usize) -> usize {
    (bytes as u64).min(MAX_MEMORY_BYTES) as usize
}

/// Whether two arrays have the same indices.
pub fn fits(expected: Range, found: Range) -> bool {
    expected == found || (expected.0 > expected.1 && found.0 > found.1)
}

/// Adds capacity, with an error rather than an abort if the system has none.
pub fn grow(words: &mut Vec<Word>, more: usize) -> RunResult {
    words
        .try_reserve_exact(more)
        .map_err(|_| Fault::MemoryLimit(more as u128 * WORD_BYTES as u128))
}
