//! Tables that find a list's link by its position, and a set's link by its element.
//!
//! The library does not maintain them. Each is brought up to date when it is asked, which is cheap
//! because a freed link is told at once, and new links appear only at the ends of a chain.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::containers::{
    CHAIN_FIRST, CHAIN_LAST, CHAIN_SIZE, LINK_ELEMENT, LINK_NEXT, previous_offset,
};
use super::heap::{Cell, Heap};
use super::memory::{Memory, Value};
use super::shape::{ShapeId, Shapes};
use super::word::{NULL, WORD_BYTES, Word};

/// Walking this many links is quicker than keeping a table.
const SHORT_WALK: usize = 4;
/// How many entries may be added between two sweeps, however few are live.
const LEAST_SLACK: usize = 1024;

/// Each table is filed under its chain.
#[derive(Clone, Debug, Default)]
pub struct Lookups {
    /// A run of consecutive links.
    by_position: FxHashMap<Word, VecDeque<Word>>,
    by_element: FxHashMap<Word, ElementTable>,
    /// How many entries there were after the last sweep, and how many have been added since.
    kept: usize,
    added: usize,
}

#[derive(Clone, Debug, Default)]
struct ElementTable {
    by_hash: FxHashMap<u64, Word>,
    /// The links whose elements have no hash, or the hash of another.
    others: Vec<Word>,
    /// The number of the latest link that has been entered.
    latest: u32,
}

impl Lookups {
    pub fn bytes(&self) -> usize {
        (self.kept + self.added) * 3 * WORD_BYTES
    }

    /// Forgets destroyed chains and freed links, once enough has been added to pay for it.
    fn sweep_if_due(&mut self, heap: &Heap) {
        if self.added <= self.kept.max(LEAST_SLACK) {
            return;
        }
        self.by_position.retain(|&chain, _| heap.is_live(chain));
        self.by_element.retain(|&chain, _| heap.is_live(chain));
        self.kept = self.by_position.values().map(VecDeque::len).sum();
        for table in self.by_element.values_mut() {
            table.by_hash.retain(|_, link| heap.is_live(*link));
            self.kept += table.by_hash.capacity() / 2;
        }
        self.added = 0;
    }
}

impl Memory {
    /// The link at `position` of a list's chain; none if there is no such link.
    pub fn link_at(&mut self, chain: Word, position: usize) -> Option<Word> {
        if position <= SHORT_WALK {
            return self.links(chain).nth(position);
        }
        let Memory { heap, lookups, .. } = self;
        let first = *heap.word(chain, CHAIN_FIRST)?;
        lookups.sweep_if_due(heap);
        let links = lookups.by_position.entry(chain).or_default();
        while links.pop_front_if(|link| !heap.is_live(*link)).is_some() {}
        while links.pop_back_if(|link| !heap.is_live(*link)).is_some() {}
        let known = links.len();
        if links.is_empty() {
            links.push_back(first);
        }
        let mut in_front = Vec::new();
        let mut link = first;
        while link != links[0] {
            in_front.push(link);
            link = *heap.word(link, LINK_NEXT)?;
        }
        for link in in_front.into_iter().rev() {
            links.push_front(link);
        }
        while links.len() <= position {
            let next = *heap.word(*links.back()?, LINK_NEXT)?;
            links.push_back(next);
        }
        lookups.added += links.len() - known;
        Some(links[position])
    }

    /// The link of a set's chain that holds `sought`, or `null`. There is no answer if comparing
    /// the elements one by one might give another, or fail.
    pub fn link_of(&mut self, shapes: &Shapes, chain: Word, sought: Value) -> Option<Word> {
        let hash = self.hash(shapes, sought)?;
        let element_of = |link| Value::at(link, LINK_ELEMENT, sought.shape);
        if *self.heap.word(chain, CHAIN_SIZE)? as usize <= SHORT_WALK {
            for link in self.links(chain) {
                if self.compare(shapes, element_of(link), sought).ok()? == 0 {
                    return Some(link);
                }
            }
            return Some(NULL);
        }
        self.enter_new_links(shapes, chain, sought.shape)?;
        let table = self.lookups.by_element.get_mut(&chain)?;
        while table
            .others
            .pop_if(|link| !self.heap.is_live(*link))
            .is_some()
        {}
        if !table.others.is_empty() {
            return None;
        }
        match table.by_hash.get(&hash).copied() {
            Some(link)
                if self.heap.is_live(link)
                    && self.compare(shapes, element_of(link), sought).ok()? == 0 =>
            {
                Some(link)
            }
            _ => Some(NULL),
        }
    }

    /// Walks back from the last link, for as long as the links are newer than the table.
    fn enter_new_links(&mut self, shapes: &Shapes, chain: Word, element: ShapeId) -> Option<()> {
        self.lookups.sweep_if_due(&self.heap);
        let previous = previous_offset(shapes, element);
        let mut link = *self.heap.word(chain, CHAIN_LAST)?;
        let table = self.lookups.by_element.entry(chain).or_default();
        let entered = table.latest;
        table.latest = entered.max(Cell(link).number());
        while Cell(link).number() > entered {
            let hash = self.hash(shapes, Value::at(link, LINK_ELEMENT, element));
            let table = self.lookups.by_element.get_mut(&chain)?;
            match hash.map(|hash| table.by_hash.entry(hash).or_insert(NULL)) {
                Some(slot) if !self.heap.is_live(*slot) => *slot = link,
                _ => table.others.push(link),
            }
            self.lookups.added += 1;
            link = *self.heap.word(link, previous)?;
        }
        Some(())
    }
}
