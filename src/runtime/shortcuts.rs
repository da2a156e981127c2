//! Library routines that the machine does without calling them.
//!
//! A shortcut leaves memory exactly as the routine would. In any unusual case, such as a broken
//! precondition, it declines, and the routine runs and reports the error. The lookups are always
//! tried. The other shortcuts are taken only by a run that counts no steps.

use super::containers::{CHAIN_FIRST, CHAIN_LAST, CHAIN_SIZE, LINK_ELEMENT, LINK_NEXT};
use super::hashing::Index;
use super::heap::Cell;
use super::instruction::{Pc, Reg};
use super::memory::{Address, Memory};
use super::shape::{Kind, ShapeId, Shapes};
use super::word::{NULL, Word};
use crate::check::Ty;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortcut {
    pub operation: Operation,
    /// The register of the result.
    pub frame: Reg,
    /// The argument that is the chain or, if the operation changes it, a reference to the chain.
    pub chain: Reg,
    /// The other argument, if there is one.
    pub operand: Reg,
    pub element: ShapeId,
    /// The shape of the cells to allocate or free, which a lookup does not use.
    pub link: ShapeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Size,
    IsEmpty,
    First,
    RemoveFirst,
    /// Adds a first link to a chain that has no `last`.
    Push,
    AddFirst,
    AddLast,
    /// Finds the link at a position.
    LinkAt,
    /// Finds the link that holds a value.
    LinkOf,
    /// Counts the elements of two arrays or lists, by their hashes.
    IsPermutation,
}

impl Operation {
    pub fn is_lookup(self) -> bool {
        matches!(
            self,
            Operation::LinkAt | Operation::LinkOf | Operation::IsPermutation
        )
    }
}

impl Memory {
    /// Says whether the shortcut was taken. `call` is the author of any cell allocated or freed.
    #[inline(never)]
    pub fn take_shortcut(&mut self, shapes: &Shapes, shortcut: Shortcut, call: Pc) -> bool {
        let taken = match shortcut.operation {
            Operation::Size | Operation::IsEmpty => self.measure(shortcut),
            Operation::First => self.read_first(shapes, shortcut),
            Operation::RemoveFirst => self.remove_first(shapes, shortcut, call),
            Operation::Push | Operation::AddFirst | Operation::AddLast => {
                self.add_link(shapes, shortcut, call)
            }
            Operation::LinkAt | Operation::LinkOf => self.look_up(shapes, shortcut),
            Operation::IsPermutation => self.compare_counts(shapes, shortcut),
        };
        taken.is_some()
    }

    fn measure(&mut self, shortcut: Shortcut) -> Option<()> {
        let size = *self.heap.word(self.register(shortcut.chain), CHAIN_SIZE)?;
        let result = match shortcut.operation {
            Operation::IsEmpty => Word::from(size == 0),
            _ => size,
        };
        self.set_register(shortcut.frame, result);
        Some(())
    }

    fn read_first(&mut self, shapes: &Shapes, shortcut: Shortcut) -> Option<()> {
        let first = *self.heap.word(self.register(shortcut.chain), CHAIN_FIRST)?;
        let element = self.heap.locate(Cell(first))? + LINK_ELEMENT;
        for word in 0..shapes[shortcut.element].size {
            let value = self.heap.words[element + usize::from(word)];
            self.set_register(shortcut.frame + word, value);
        }
        Some(())
    }

    fn remove_first(&mut self, shapes: &Shapes, shortcut: Shortcut, call: Pc) -> Option<()> {
        let chain = self.referenced_chain(shortcut)?;
        let first = self.heap.words[chain + CHAIN_FIRST];
        self.heap.words[chain + CHAIN_FIRST] = *self.heap.word(first, LINK_NEXT)?;
        self.heap.words[chain + CHAIN_SIZE] -= 1;
        self.heap
            .free(Cell(first), shapes[shortcut.link].size.into(), call);
        Some(())
    }

    fn add_link(&mut self, shapes: &Shapes, shortcut: Shortcut, call: Pc) -> Option<()> {
        let chain = self.referenced_chain(shortcut)?;
        let element = &shapes[shortcut.element];
        if element.ty == Ty::NAT && self.register(shortcut.operand) < 0 {
            return None;
        }
        let size = shapes[shortcut.link].size.into();
        let cell = self.heap.allocate(shortcut.link, size, call)?;
        let link = self.heap.locate(cell)?;
        for word in 0..element.size {
            let value = self.register(shortcut.operand + word);
            self.heap.words[link + LINK_ELEMENT + usize::from(word)] = value;
        }
        let was_empty = self.heap.words[chain + CHAIN_SIZE] == 0;
        let goes_last = shortcut.operation == Operation::AddLast;
        if goes_last && !was_empty {
            self.heap.words[link + LINK_NEXT] = NULL;
            *self
                .heap
                .word(self.heap.words[chain + CHAIN_LAST], LINK_NEXT)? = cell.0;
        } else {
            self.heap.words[link + LINK_NEXT] = self.heap.words[chain + CHAIN_FIRST];
            self.heap.words[chain + CHAIN_FIRST] = cell.0;
        }
        if goes_last || (was_empty && shortcut.operation == Operation::AddFirst) {
            self.heap.words[chain + CHAIN_LAST] = cell.0;
        }
        self.heap.words[chain + CHAIN_SIZE] += 1;
        Some(())
    }

    /// The position among the heap's words of the chain that an `in/out` argument holds.
    #[inline(always)]
    fn referenced_chain(&self, shortcut: Shortcut) -> Option<usize> {
        let owner = self.register(shortcut.chain);
        let offset = self.register(shortcut.chain + 1) as usize;
        let chain = match owner {
            Address::STACK => self.stack.words[offset],
            _ => self.word(Address::new(owner, offset)).ok()?,
        };
        self.heap.locate(Cell(chain))
    }

    #[inline(never)]
    fn compare_counts(&mut self, shapes: &Shapes, shortcut: Shortcut) -> Option<()> {
        let mut index = Index::new(self, shapes);
        let mut surpluses = Vec::new();
        for (register, sign) in [(shortcut.chain, 1), (shortcut.operand, -1)] {
            let handle = self.register(register);
            let items = match shapes[shortcut.element].kind {
                Kind::Container(list) => self.items(list, handle, usize::MAX).ok()?,
                _ => self
                    .array(handle)
                    .map(|_| self.elements(shapes, handle))
                    .ok()?
                    .collect(),
            };
            for item in items {
                self.hash(shapes, item)?;
                let position = index.position(item, 0).ok()?.unwrap_or(surpluses.len());
                if position == surpluses.len() {
                    index.push(item);
                    surpluses.push(0_i64);
                }
                surpluses[position] += sign;
            }
        }
        let is_balanced = surpluses.iter().all(|&surplus| surplus == 0);
        self.set_register(shortcut.frame, is_balanced.into());
        Some(())
    }

    #[inline(never)]
    fn look_up(&mut self, shapes: &Shapes, shortcut: Shortcut) -> Option<()> {
        let chain = self.register(shortcut.chain);
        let link = match shortcut.operation {
            Operation::LinkAt => self.link_at(chain, self.register(shortcut.operand) as usize)?,
            _ => {
                let sought = self.register_address(shortcut.operand);
                self.link_of(shapes, chain, sought.holding(shortcut.element))?
            }
        };
        self.set_register(shortcut.frame, link);
        Some(())
    }
}
