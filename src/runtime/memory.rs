//! All that a run stores: reading it by address, copying values, and keeping within the limit.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arrays::{Array, Arrays, is_handle};
use super::fault::{Fault, Outcome, Range};
use super::heap::{Cell, Heap, MAX_CELLS};
use super::instruction::{Pc, Place, Reg};
use super::shape::{Kind, ShapeId, Shapes};
use super::stack::{Activation, Stack, WINDOW};
use super::word::{NULL, UNASSIGNED, WORD_BYTES, Word};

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
    /// Owns the two Booleans, so that the outcome of a test, which is stored nowhere, can be inspected.
    const TRUTH: Word = -1;

    pub fn in_stack(offset: usize) -> Address {
        Address {
            owner: Address::STACK,
            offset,
        }
    }

    pub fn plus(self, words: impl Into<usize>) -> Address {
        Address {
            owner: self.owner,
            offset: self.offset.wrapping_add(words.into()),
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
    pub limit: usize,
    peak: usize,
    /// The words copied or compared in bulk since this was last reset.
    pub work: std::cell::Cell<usize>,
}

impl Memory {
    pub fn new(widest_frame: usize, limit: usize) -> Memory {
        Memory {
            stack: Stack::new(widest_frame),
            heap: Heap::new(),
            arrays: Arrays::default(),
            constants: FxHashMap::default(),
            limit: (limit as u64).min(MAX_MEMORY_BYTES) as usize,
            peak: 0,
            work: 0.into(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.stack.bytes() + self.heap.bytes() + self.arrays.bytes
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
    pub fn resolve(&self, base: usize, place: Place) -> Outcome<Address> {
        let register = |register: Reg| self.stack.words[base + usize::from(register)];
        let address = match place {
            Place::Register(register) => Address::in_stack(base).plus(register),
            Place::Field { pointer, .. } if register(pointer) == NULL => return Err(Fault::Null),
            Place::Field { pointer, offset } => Address {
                owner: register(pointer),
                offset: offset.into(),
            },
            Place::Reference { reference, offset } => Address {
                owner: register(reference),
                offset: register(reference + 1) as usize,
            }
            .plus(offset),
            Place::Element { array, index } => {
                let (owner, index) = (register(array), register(index));
                let array = self.array(owner)?;
                let outside = Fault::Index {
                    index,
                    range: array.range(),
                    array: array.shape,
                };
                Address {
                    owner,
                    offset: array.offset(index).ok_or(outside)?,
                }
            }
        };
        self.words(address, 1).map(|_| address)
    }

    pub fn array(&self, handle: Word) -> Outcome<&Array> {
        self.arrays.get(handle).ok_or(Fault::Unassigned)
    }

    pub fn words(&self, Address { owner, offset }: Address, size: usize) -> Outcome<&[Word]> {
        let all: &[Word] = match owner {
            Address::STACK => &self.stack.words,
            Address::TRUTH => &[0, 1],
            _ if is_handle(owner) => &self.array(owner)?.words,
            _ => {
                &self.heap.words[self
                    .heap
                    .locate(Cell(owner))
                    .ok_or(Fault::UseAfterFree(Cell(owner)))?..]
            }
        };
        all.get(offset..)
            .and_then(|rest| rest.get(..size))
            .ok_or(Fault::Unassigned)
    }

    pub fn word(&self, address: Address) -> Outcome<Word> {
        Ok(self.words(address, 1)?[0])
    }

    pub fn words_mut(
        &mut self,
        Address { owner, offset }: Address,
        size: usize,
    ) -> Outcome<&mut [Word]> {
        let all: &mut [Word] = match owner {
            Address::STACK => &mut self.stack.words,
            _ if is_handle(owner) => {
                &mut self.arrays.trusted(owner).ok_or(Fault::Unassigned)?.words
            }
            _ => {
                let start = self
                    .heap
                    .locate(Cell(owner))
                    .ok_or(Fault::UseAfterFree(Cell(owner)))?;
                &mut self.heap.words[start..]
            }
        };
        all.get_mut(offset..)
            .and_then(|rest| rest.get_mut(..size))
            .ok_or(Fault::Unassigned)
    }

    pub fn store(&mut self, address: Address, words: &[Word]) -> Outcome {
        self.words_mut(address, words.len())?.copy_from_slice(words);
        Ok(())
    }

    /// Copies words as they are, so that arrays among them are shared.
    pub fn transfer(&mut self, to: Address, from: Address, size: usize) -> Outcome {
        let words = Words::from_slice(self.words(from, size)?);
        self.store(to, &words)
    }

    /// Makes room for `bytes` more. Only here is garbage collected, so every array still needed must be
    /// in a register, a cell or a constant.
    pub fn reserve(&mut self, bytes: u128) -> Outcome {
        let fits = |memory: &Memory| memory.bytes() as u128 + bytes <= memory.limit as u128;
        if bytes <= self.limit as u128
            && self.arrays.bytes > 0
            && (self.arrays.is_due(bytes as usize) || !fits(self))
        {
            self.peak = self.peak_bytes();
            self.add_work(self.bytes() / WORD_BYTES);
            let constants = self.constants.values().map(|words| words.as_slice());
            let roots: Vec<&[Word]> = [self.stack.live(), &self.heap.words]
                .into_iter()
                .chain(constants)
                .collect();
            self.arrays.collect(&roots);
        }
        if fits(self) {
            Ok(())
        } else {
            Err(Fault::MemoryLimit(bytes))
        }
    }

    /// Makes room for a frame at `base`, and for one more call.
    pub fn grow_stack(&mut self, base: usize) -> Outcome {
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
        stack.most_calls = stack.most_calls.max(stack.calls.len() + 1);
        Ok(())
    }

    pub fn allocate(&mut self, shape: ShapeId, size: usize, author: Pc) -> Outcome<Cell> {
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

    /// Enters an array in the table and puts its handle at `home`. Room for it has been reserved.
    pub fn install(
        &mut self,
        shapes: &Shapes,
        shape: ShapeId,
        lower: Word,
        words: Vec<Word>,
        home: Address,
    ) -> Outcome<Word> {
        self.add_work(words.len());
        let element = &shapes[shapes.element(shape)];
        let (stride, has_handles) = (element.size, element.has_handles);
        let array = Array {
            words: words.into(),
            lower,
            stride,
            shape,
            has_handles,
            home,
            spare_row: UNASSIGNED,
        };
        let handle = self.arrays.insert(array);
        self.store(home, &[handle])?;
        Ok(handle)
    }

    /// Puts at `home` a new array whose elements are copies of the value at `element`.
    pub fn new_array(
        &mut self,
        shapes: &Shapes,
        shape: ShapeId,
        range: Range,
        element: Address,
        home: Address,
    ) -> Outcome {
        let len = (i128::from(range.1) - i128::from(range.0) + 1).max(0) as u128;
        let element = Value {
            address: element,
            shape: shapes.element(shape),
        };
        let pattern =
            Words::from_slice(self.words(element.address, shapes[element.shape].size.into())?);
        let each = (pattern.len() * WORD_BYTES) as u128 + self.owned_bytes(shapes, element);
        self.reserve(
            len.saturating_mul(each)
                .saturating_add(size_of::<Array>() as u128)
                .min(u128::MAX / 2),
        )?;
        let mut words = Vec::new();
        let total = len as usize * pattern.len();
        grow(&mut words, total)?;
        match pattern[..] {
            [only] => words.resize(total, only),
            _ => words.extend(pattern.iter().cycle().take(total)),
        }
        let handle = self.install(shapes, shape, range.0, words, home)?;
        if let (0, Kind::Array { .. }, Some(array)) = (
            len,
            &shapes[element.shape].kind,
            self.arrays.trusted(handle),
        ) {
            array.spare_row = pattern[0];
        }
        self.copy_nested(shapes, handle)
    }

    /// The bytes of the arrays that are part of a value.
    fn owned_bytes(&self, shapes: &Shapes, value: Value) -> u128 {
        let bytes_of = |&field: &(u16, ShapeId)| {
            let handle = self.word(value.field(field).address).ok()?;
            let array = self.arrays.get(handle)?;
            let nested = self
                .elements_with_arrays(shapes, handle)
                .map(|element| self.owned_bytes(shapes, element));
            Some(array.bytes() as u128 + nested.sum::<u128>())
        };
        shapes[value.shape].arrays.iter().filter_map(bytes_of).sum()
    }

    /// The elements of an array or string; none if `handle` is not one.
    pub fn elements(
        &self,
        shapes: &Shapes,
        handle: Word,
    ) -> impl ExactSizeIterator<Item = Value> + use<> {
        let layout = |array: &Array| {
            (
                array.len(),
                usize::from(array.stride),
                shapes.element(array.shape),
            )
        };
        let (len, stride, shape) = self.arrays.get(handle).map_or((0, 0, ShapeId::INT), layout);
        (0..len).map(move |position| Value::at(handle, position * stride, shape))
    }

    fn elements_with_arrays(
        &self,
        shapes: &Shapes,
        handle: Word,
    ) -> impl Iterator<Item = Value> + use<> {
        let nested = self
            .arrays
            .get(handle)
            .is_some_and(|array| !shapes[shapes.element(array.shape)].arrays.is_empty());
        self.elements(shapes, handle)
            .take(if nested { usize::MAX } else { 0 })
    }

    /// Replaces the arrays in a value with copies, so that it shares none.
    pub fn duplicate(&mut self, shapes: &Shapes, value: Value) -> Outcome {
        self.reserve(self.owned_bytes(shapes, value))?;
        self.copy_arrays(shapes, value)
    }

    fn copy_arrays(&mut self, shapes: &Shapes, value: Value) -> Outcome {
        for &field in &shapes[value.shape].arrays {
            let home = value.field(field).address;
            let Some(original) = self.arrays.get(self.word(home)?) else {
                continue;
            };
            let mut words = Vec::new();
            grow(&mut words, original.words.len())?;
            words.extend_from_slice(&original.words);
            self.add_work(words.len());
            let handle = self.arrays.insert(Array {
                words: words.into(),
                home,
                ..*original
            });
            self.store(home, &[handle])?;
            self.copy_nested(shapes, handle)?;
        }
        Ok(())
    }

    fn copy_nested(&mut self, shapes: &Shapes, handle: Word) -> Outcome {
        self.elements_with_arrays(shapes, handle)
            .try_for_each(|element| self.copy_arrays(shapes, element))
    }

    /// Tells the arrays in a value that has been moved where they are now.
    pub fn settle(&mut self, shapes: &Shapes, value: Value) -> Outcome {
        for &field in &shapes[value.shape].arrays {
            let (home, handle) = (
                value.field(field).address,
                self.word(value.field(field).address)?,
            );
            if let Some(array) = self.arrays.trusted(handle).filter(|_| is_handle(handle)) {
                array.home = home;
            }
        }
        Ok(())
    }

    /// Assigns a value. Arrays are filled where they are, since a reference may point into them.
    pub fn assign(&mut self, shapes: &Shapes, to: Value, from: Address, adopts: bool) -> Outcome {
        let shape = &shapes[to.shape];
        match &shape.kind {
            _ if shape.arrays.is_empty() => self.transfer(to.address, from, shape.size.into()),
            Kind::Tuple { fields, .. } => fields.iter().try_for_each(|&field| {
                self.assign(shapes, to.field(field), from.plus(field.0), adopts)
            }),
            _ => self.assign_array(shapes, to, from, adopts),
        }
    }

    fn assign_array(&mut self, shapes: &Shapes, to: Value, from: Address, adopts: bool) -> Outcome {
        let (target, source) = (self.word(to.address)?, self.word(from)?);
        match (
            self.arrays.get(target).map(Array::range),
            self.arrays.get(source).map(Array::range),
        ) {
            _ if target == source => Ok(()),
            (Some(expected), Some(found)) if fits(expected, found) => {
                self.fill(shapes, target, source, adopts)
            }
            (Some(expected), Some(found)) if !adopts => Err(Fault::Mismatch {
                expected,
                found,
                array: to.shape,
            }),
            (Some(_), None) => {
                self.unassign(shapes, to);
                Ok(())
            }
            _ => {
                self.store(to.address, &[source])?;
                self.duplicate(shapes, to)
            }
        }
    }

    fn fill(&mut self, shapes: &Shapes, target: Word, source: Word, adopts: bool) -> Outcome {
        if shapes[shapes.element(self.array(target)?.shape)]
            .arrays
            .is_empty()
        {
            let mut words =
                std::mem::take(&mut self.arrays.trusted(target).ok_or(Fault::Unassigned)?.words);
            if let Ok(source) = self.words(
                Address {
                    owner: source,
                    offset: 0,
                },
                words.len(),
            ) {
                words.copy_from_slice(source);
            }
            self.add_work(words.len());
            self.arrays.trusted(target).ok_or(Fault::Unassigned)?.words = words;
            return Ok(());
        }
        let mut pairs = self
            .elements(shapes, target)
            .zip(self.elements(shapes, source));
        pairs.try_for_each(|(to, from)| self.assign(shapes, to, from.address, adopts))
    }

    /// Leaves every part of a value unassigned; its arrays keep their bounds.
    fn unassign(&mut self, shapes: &Shapes, value: Value) {
        match (&shapes[value.shape].kind, self.words_mut(value.address, 1)) {
            (Kind::Tuple { fields, .. }, _) => fields
                .iter()
                .for_each(|&field| self.unassign(shapes, value.field(field))),
            (Kind::Array { .. }, Ok(&mut [handle])) => {
                self.elements(shapes, handle)
                    .for_each(|element| self.unassign(shapes, element));
            }
            (_, Ok(words)) => words.fill(UNASSIGNED),
            (_, Err(_)) => {}
        }
    }
}

/// Whether two arrays have the same indices.
pub fn fits(expected: Range, found: Range) -> bool {
    expected == found || (expected.0 > expected.1 && found.0 > found.1)
}

/// Adds capacity, with an error rather than an abort if the system has none.
pub fn grow(words: &mut Vec<Word>, more: usize) -> Outcome {
    words
        .try_reserve_exact(more)
        .map_err(|_| Fault::MemoryLimit(more as u128 * WORD_BYTES as u128))
}
