//! Reads and builds the library's containers. The offsets here follow the tuples in `library/*.dd`.

use rustc_hash::FxHashMap;

use super::fault::{Fault, RunResult};
use super::hashing::Index;
use super::heap::NO_AUTHOR;
use super::memory::{Address, Memory, Value};
use super::shape::{ContainerShape, ShapeId, Shapes};
use super::word::{NULL, UNASSIGNED, Word, real};
use crate::check::Container;

// A list, set, stack, queue or union-find points to a chain. A stack's starts at the top and has no
// last link. A priority queue's head starts like a chain, with its top node and its size.
pub const CHAIN_FIRST: usize = 0;
pub const CHAIN_SIZE: usize = 1;
pub const CHAIN_LAST: usize = 2;
pub const LINK_NEXT: usize = 0;
pub const LINK_ELEMENT: usize = 1;
// These follow the element, in the links of sets and union-finds.
const AFTER_ELEMENT_PREVIOUS: usize = 0;
const AFTER_ELEMENT_PARENT: usize = 1;

// The nodes of trees and of priority queues.
const NODE_LEFT: usize = 0;
const NODE_RIGHT: usize = 1;
const NODE_PRIORITY: usize = 2;
const NODE_ARRIVAL: usize = 3;
const NODE_PARENTS: usize = 2;
const NODE_HEIGHT: usize = 3;
const NODE_ELEMENT: usize = 4;

/// A tree that is not empty.
pub struct Node {
    pub left: Word,
    pub element: Value,
    pub right: Word,
}

/// The offset of the pointer to the previous link, in a link that has one.
pub fn previous_offset(shapes: &Shapes, element: ShapeId) -> usize {
    LINK_ELEMENT + usize::from(shapes[element].size) + AFTER_ELEMENT_PREVIOUS
}

impl Memory {
    fn field(&self, pointer: Word, offset: usize) -> RunResult<Word> {
        match pointer {
            NULL | UNASSIGNED => Err(Fault::UnassignedPart),
            owner => self.word(Address { owner, offset }),
        }
    }

    /// How many elements a container has, or a counter's count.
    pub fn container_len(&self, container: ContainerShape, handle: Word) -> RunResult<usize> {
        match container.kind {
            Container::Counter => Ok(self.field(handle, 0)?.max(0) as usize),
            Container::Tree => Ok(self.items(container, handle, usize::MAX)?.len()),
            _ => Ok(self.field(handle, CHAIN_SIZE)?.max(0) as usize),
        }
    }

    pub fn node(&self, container: ContainerShape, tree: Word) -> RunResult<Option<Node>> {
        if tree == NULL {
            return Ok(None);
        }
        let element = Value::at(tree, NODE_ELEMENT, container.element);
        Ok(Some(Node {
            left: self.field(tree, NODE_LEFT)?,
            element,
            right: self.field(tree, NODE_RIGHT)?,
        }))
    }

    /// Up to `most` elements, in the order of the container's literal; a tree's from left to right,
    /// and a priority queue's as they would come out.
    pub fn items(
        &self,
        container: ContainerShape,
        handle: Word,
        most: usize,
    ) -> RunResult<Vec<Value>> {
        let mut items = match container.kind {
            Container::Counter => Vec::new(),
            Container::Tree => self.tree_items(container, handle, most)?,
            Container::PriorityQueue => self.queued_items(container, handle)?,
            Container::Stack => {
                let mut items = self.chain_items(container, handle, usize::MAX)?;
                items.reverse();
                items
            }
            Container::List | Container::Set | Container::Queue | Container::UnionFind => {
                self.chain_items(container, handle, most)?
            }
        };
        self.add_work(items.len());
        items.truncate(most);
        Ok(items)
    }

    /// Stops at a link that is missing, as one may be while the debugger is inside the library.
    pub fn links(&self, chain: Word) -> impl Iterator<Item = Word> {
        let first = self.field(chain, CHAIN_FIRST).ok();
        let links = std::iter::successors(first, |&link| self.field(link, LINK_NEXT).ok());
        links.take_while(|&link| self.heap.is_live(link))
    }

    fn chain_items(
        &self,
        container: ContainerShape,
        chain: Word,
        most: usize,
    ) -> RunResult<Vec<Value>> {
        let len = most.min(self.container_len(container, chain)?);
        let element_of = |link| Value::at(link, LINK_ELEMENT, container.element);
        Ok(self.links(chain).take(len).map(element_of).collect())
    }

    fn tree_items(
        &self,
        container: ContainerShape,
        mut tree: Word,
        most: usize,
    ) -> RunResult<Vec<Value>> {
        // Shared subtrees can stand for more elements than memory holds.
        let most = most.min(self.heap.words.len());
        let mut items = Vec::new();
        let mut ancestors = Vec::new();
        while items.len() < most {
            while let Some(node) = self.node(container, tree)? {
                tree = node.left;
                ancestors.push(node);
            }
            let Some(node) = ancestors.pop() else { break };
            items.push(node.element);
            tree = node.right;
        }
        Ok(items)
    }

    fn queued_items(&self, container: ContainerShape, queue: Word) -> RunResult<Vec<Value>> {
        let top = self.field(queue, CHAIN_FIRST)?;
        let mut items = self.tree_items(container, top, self.container_len(container, queue)?)?;
        let field = |item: &Value, offset| self.field(item.address.owner, offset).unwrap_or(0);
        items.sort_by(|one, other| {
            let by_priority =
                real(field(other, NODE_PRIORITY)).total_cmp(&real(field(one, NODE_PRIORITY)));
            by_priority.then(field(one, NODE_ARRIVAL).cmp(&field(other, NODE_ARRIVAL)))
        });
        Ok(items)
    }

    /// The priority of each of a priority queue's items.
    pub fn priorities(&self, container: ContainerShape, queue: Word) -> RunResult<Vec<Word>> {
        let items = self.queued_items(container, queue)?.into_iter();
        items
            .map(|item| self.field(item.address.owner, NODE_PRIORITY))
            .collect()
    }

    /// The root link of the class that an item of a union-find is in.
    pub fn class_of(&self, shapes: &Shapes, item: Value) -> Word {
        let offset = LINK_ELEMENT + usize::from(shapes[item.shape].size) + AFTER_ELEMENT_PARENT;
        let mut link = item.address.owner;
        while let Ok(parent) = self.field(link, offset)
            && self.heap.is_live(parent)
        {
            link = parent;
        }
        link
    }

    /// The items of a union-find, by class, each in order of arrival.
    pub fn classes(
        &self,
        shapes: &Shapes,
        container: ContainerShape,
        handle: Word,
    ) -> RunResult<Vec<Vec<Value>>> {
        let mut classes: Vec<Vec<Value>> = Vec::new();
        let mut positions = FxHashMap::default();
        for item in self.items(container, handle, usize::MAX)? {
            let position = *positions
                .entry(self.class_of(shapes, item))
                .or_insert(classes.len());
            classes.resize_with(classes.len().max(position + 1), Vec::new);
            classes[position].push(item);
        }
        Ok(classes)
    }

    /// Replaces the array at `home` with a container of its elements.
    pub fn collect(
        &mut self,
        shapes: &Shapes,
        container: ContainerShape,
        home: Address,
    ) -> RunResult {
        let mut elements: Vec<Value> = self.elements(shapes, self.word(home)?).collect();
        match container.kind {
            Container::Set => elements = self.distinct(shapes, elements)?,
            Container::Stack => elements.reverse(),
            _ => {}
        }
        let chain = self.allocate_literal(shapes, container.head)?;
        let mut last = NULL;
        let mut end = Address::new(chain, CHAIN_FIRST);
        for element in &elements {
            let link = self.allocate_literal(shapes, container.link)?;
            let stored = Value::at(link, LINK_ELEMENT, container.element);
            self.transfer(
                stored.address,
                element.address,
                shapes[stored.shape].size.into(),
            )?;
            self.update_homes(shapes, stored)?;
            if container.kind == Container::Set {
                let previous = Address::new(link, previous_offset(shapes, stored.shape));
                self.store(previous, &[last])?;
            }
            self.store(end, &[link])?;
            end = Address::new(link, LINK_NEXT);
            last = link;
        }
        self.store(end, &[NULL])?;
        self.store(Address::new(chain, CHAIN_SIZE), &[elements.len() as Word])?;
        if container.kind != Container::Stack {
            self.store(Address::new(chain, CHAIN_LAST), &[last])?;
        }
        self.store(home, &[chain])
    }

    /// Makes `tree` a new node, and gives the places of its left side, element and right side.
    pub fn new_node(
        &mut self,
        shapes: &Shapes,
        container: ContainerShape,
        tree: Value,
    ) -> RunResult<[Value; 3]> {
        let node = self.allocate_literal(shapes, container.head)?;
        self.store(tree.address, &[node])?;
        self.store(Address::new(node, NODE_PARENTS), &[0])?;
        Ok([
            Value::at(node, NODE_LEFT, tree.shape),
            Value::at(node, NODE_ELEMENT, container.element),
            Value::at(node, NODE_RIGHT, tree.shape),
        ])
    }

    /// Finishes a new node, once its subtrees are in place.
    pub fn adopt_subtrees(&mut self, node: Word) -> RunResult {
        let mut height = 0;
        for side in [NODE_LEFT, NODE_RIGHT] {
            let subtree = self.field(node, side)?;
            if subtree != NULL {
                height = height.max(self.field(subtree, NODE_HEIGHT)?);
                let parents = self.field(subtree, NODE_PARENTS)?;
                self.store(Address::new(subtree, NODE_PARENTS), &[parents + 1])?;
            }
        }
        self.store(Address::new(node, NODE_HEIGHT), &[height + 1])
    }

    fn allocate_literal(&mut self, shapes: &Shapes, shape: ShapeId) -> RunResult<Word> {
        Ok(self
            .allocate(shape, shapes[shape].size.into(), NO_AUTHOR)?
            .0)
    }

    fn distinct(&self, shapes: &Shapes, values: Vec<Value>) -> RunResult<Vec<Value>> {
        let mut index = Index::new(self, shapes);
        for value in values {
            if index.position(value, 0)?.is_none() {
                index.push(value);
            }
        }
        Ok(index.values)
    }
}
