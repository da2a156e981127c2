//! Reads and builds the library's containers. The offsets here follow the tuples in `library/*.dd`.

use super::fault::{Fault, RunResult};
use super::heap::{Cell, NO_AUTHOR};
use super::memory::{Address, Memory, Value};
use super::shape::{ContainerShape, Shapes};
use super::word::{NULL, UNASSIGNED, Word};
use crate::check::Container;

// A list, set, stack or queue points to a chain. A stack's starts at the top and has no last link.
const CHAIN_FIRST: usize = 0;
const CHAIN_SIZE: usize = 1;
const CHAIN_LAST: usize = 2;
const LINK_NEXT: usize = 0;
const LINK_ELEMENT: usize = 1;

const NODE_LEFT: usize = 0;
const NODE_RIGHT: usize = 1;
const NODE_ELEMENT: usize = 4;

/// A tree that is not empty.
pub struct Node {
    pub left: Word,
    pub element: Value,
    pub right: Word,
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

    /// Up to `most` elements, in the order of the container's literal; a tree's from left to right.
    pub fn items(
        &self,
        container: ContainerShape,
        handle: Word,
        most: usize,
    ) -> RunResult<Vec<Value>> {
        let mut items = match container.kind {
            Container::Counter => Vec::new(),
            Container::Tree => self.tree_items(container, handle, most)?,
            Container::Stack => self
                .chain_items(container, handle, usize::MAX)?
                .into_iter()
                .rev()
                .collect(),
            _ => self.chain_items(container, handle, most)?,
        };
        self.add_work(items.len());
        items.truncate(most);
        Ok(items)
    }

    /// Stops at a link that is missing, as one may be while the debugger is inside the library.
    fn chain_items(
        &self,
        container: ContainerShape,
        chain: Word,
        most: usize,
    ) -> RunResult<Vec<Value>> {
        let first = self.field(chain, CHAIN_FIRST)?;
        let links = std::iter::successors(Some(first), |&link| self.field(link, LINK_NEXT).ok());
        let live = links.take_while(|&link| self.heap.locate(Cell(link)).is_some());
        let len = most.min(self.container_len(container, chain)?);
        Ok(live
            .take(len)
            .map(|link| Value::at(link, LINK_ELEMENT, container.element))
            .collect())
    }

    fn tree_items(
        &self,
        container: ContainerShape,
        mut tree: Word,
        most: usize,
    ) -> RunResult<Vec<Value>> {
        // Shared subtrees can stand for more elements than memory holds.
        let most = most.min(self.heap.words.len());
        let (mut items, mut ancestors) = (Vec::new(), Vec::new());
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

    /// Replaces the array at `home` with a container of its elements.
    pub fn collect(
        &mut self,
        shapes: &Shapes,
        container: ContainerShape,
        home: Address,
    ) -> RunResult {
        let mut elements: Vec<Value> = Vec::new();
        for element in self.elements(shapes, self.word(home)?) {
            if container.kind != Container::Set || !self.is_among(shapes, element, &elements, 0)? {
                elements.push(element);
            }
        }
        if container.kind == Container::Stack {
            elements.reverse();
        }
        let chain = self
            .allocate(
                container.head,
                shapes[container.head].size.into(),
                NO_AUTHOR,
            )?
            .0;
        let (mut last, mut end) = (
            NULL,
            Address {
                owner: chain,
                offset: CHAIN_FIRST,
            },
        );
        for &element in &elements {
            last = self
                .allocate(
                    container.link,
                    shapes[container.link].size.into(),
                    NO_AUTHOR,
                )?
                .0;
            let stored = Value::at(last, LINK_ELEMENT, container.element);
            self.transfer(
                stored.address,
                element.address,
                shapes[container.element].size.into(),
            )?;
            self.update_homes(shapes, stored)?;
            self.store(end, &[last])?;
            end = Address {
                owner: last,
                offset: LINK_NEXT,
            };
        }
        self.store(end, &[NULL])?;
        self.store(
            Address {
                owner: chain,
                offset: CHAIN_SIZE,
            },
            &[elements.len() as Word],
        )?;
        if container.kind != Container::Stack {
            self.store(
                Address {
                    owner: chain,
                    offset: CHAIN_LAST,
                },
                &[last],
            )?;
        }
        self.store(home, &[chain])
    }
}
