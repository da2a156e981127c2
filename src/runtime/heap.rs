//! The cells that `alloc` makes.
//!
//! A pointer holds its cell's number above its address. A cell is a header, which holds the same
//! number, and then the value. Numbers are never reused, so one comparison refuses null and
//! dangling pointers.

use rustc_hash::FxHashMap;

use super::instruction::Pc;
use super::shape::{MAX_SHAPES, MAX_TUPLE_WORDS, ShapeId, Shapes};
use super::word::{UNASSIGNED, WORD_BYTES, Word};

/// The instruction blamed for the cells of literals and contracts. No program is this long.
pub const NO_AUTHOR: Pc = (1 << 20) - 1;
/// Higher numbers would make pointers look like the handles of arrays.
pub const MAX_CELLS: u32 = 0x7ff0_0000;
const FREED: Word = -1 << 32;
const SHAPE_BITS: u32 = MAX_SHAPES.ilog2();
/// How many frees are remembered one by one before they are summarised.
const RECENT_FREES: usize = 1024;

/// A cell of the heap, live or freed. Cells are ordered as they were allocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(pub(super) Word);

impl Cell {
    /// The 1 of `@1`.
    pub fn number(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    fn address(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The instructions that allocated and freed a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CellHistory {
    pub allocated: Pc,
    pub freed: Pc,
}

#[derive(Clone, Debug)]
pub struct Heap {
    pub words: Vec<Word>,
    /// For each size, the address of a free cell, which holds that of the next. Zero ends the list.
    free_lists: Vec<u32>,
    pub allocations: u32,
    pub frees: u32,
    recent: Vec<(u32, CellHistory)>,
    /// The lowest and highest numbers of the earlier cells with each history.
    earlier: FxHashMap<CellHistory, (u32, u32)>,
}

impl Heap {
    pub fn new() -> Heap {
        Heap {
            words: vec![FREED],
            free_lists: Vec::new(),
            allocations: 0,
            frees: 0,
            recent: Vec::new(),
            earlier: FxHashMap::default(),
        }
    }

    /// The position in `words` of a live cell's value.
    #[inline(always)]
    pub fn locate(&self, cell: Cell) -> Option<usize> {
        let header = *self.words.get(cell.address())?;
        ((header ^ cell.0) >> 32 == 0).then_some(cell.address() + 1)
    }

    pub fn is_live(&self, pointer: Word) -> bool {
        self.locate(Cell(pointer)).is_some()
    }

    #[inline(always)]
    pub fn word(&mut self, pointer: Word, offset: usize) -> Option<&mut Word> {
        let start = self.locate(Cell(pointer))?;
        self.words.get_mut(start + offset)
    }

    /// A new unassigned cell, unless `words` must grow first or the numbers have run out.
    #[inline]
    pub fn allocate(&mut self, shape: ShapeId, size: usize, author: Pc) -> Option<Cell> {
        if self.allocations == MAX_CELLS {
            return None;
        }
        let address = match self.free_lists.get_mut(size) {
            Some(first) if *first != 0 => {
                let address = *first as usize;
                *first = self.words[address + 1] as u32;
                self.words[address + 1..=address + size].fill(UNASSIGNED);
                address
            }
            _ if self.words.capacity() - self.words.len() > size => {
                let address = self.words.len();
                self.words.resize(address + 1 + size, UNASSIGNED);
                address
            }
            _ => return None,
        };
        self.allocations += 1;
        let number = Word::from(self.allocations) << 32;
        self.words[address] = number | Word::from(author << SHAPE_BITS) | Word::from(shape.0);
        Some(Cell(number | address as Word))
    }

    /// Frees a cell, and says whether it was live.
    #[inline]
    pub fn free(&mut self, cell: Cell, size: usize, author: Pc) -> bool {
        let Some(start) = self.locate(cell) else {
            return false;
        };
        if self.free_lists.len() <= size {
            self.free_lists.resize(size.min(MAX_TUPLE_WORDS) + 1, 0);
        }
        if self.recent.len() == RECENT_FREES {
            self.summarise_frees();
        }
        let history = CellHistory {
            allocated: self.author(cell),
            freed: author,
        };
        self.recent.push((cell.number(), history));
        self.words[cell.address()] |= FREED;
        self.words[start] = self.free_lists[size].into();
        self.free_lists[size] = cell.address() as u32;
        self.frees += 1;
        true
    }

    #[cold]
    fn summarise_frees(&mut self) {
        for run in self
            .recent
            .chunk_by(|(_, first), (_, second)| first == second)
        {
            let (_, history) = run[0];
            let (lowest, highest) = self.earlier.entry(history).or_insert((u32::MAX, 0));
            for &(number, _) in run {
                *lowest = number.min(*lowest);
                *highest = number.max(*highest);
            }
        }
        self.recent.clear();
    }

    /// The places where a freed cell may have been allocated and freed. There are several answers
    /// only for a cell freed long ago, among others with different histories.
    pub fn histories(&self, cell: Cell) -> Vec<CellHistory> {
        let number = cell.number();
        if let Some(&(_, history)) = self.recent.iter().find(|(freed, _)| *freed == number) {
            return vec![history];
        }
        self.earlier
            .iter()
            .filter(|(_, (lowest, highest))| (*lowest..=*highest).contains(&number))
            .map(|(&history, _)| history)
            .collect()
    }

    /// The instruction that allocated a live cell.
    pub fn author(&self, cell: Cell) -> Pc {
        self.words[cell.address()] as u32 >> SHAPE_BITS
    }

    pub fn shape(&self, cell: Cell) -> Option<ShapeId> {
        self.locate(cell)
            .map(|start| shape_in(self.words[start - 1]))
    }

    /// The live cells, by address.
    pub fn cells<'h>(&'h self, shapes: &'h Shapes) -> impl Iterator<Item = Cell> + 'h {
        let next = |&address: &usize| {
            let shape = shape_in(*self.words.get(address)?);
            Some(address + 1 + usize::from(shapes[shape].size))
        };
        std::iter::successors(Some(1), next).filter_map(|address| {
            let number = self.words.get(address)? & FREED;
            (number != FREED).then_some(Cell(number | address as Word))
        })
    }

    pub fn bytes(&self) -> usize {
        self.words.len() * WORD_BYTES
    }
}

fn shape_in(header: Word) -> ShapeId {
    ShapeId((header as usize % MAX_SHAPES) as u16)
}
