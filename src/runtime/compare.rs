//! `=` on values of any type, and `<` on strings.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Fault, RunResult};
use super::hashing::Index;
use super::memory::{Memory, Value, fits};
use super::shape::{ContainerShape, Kind, Shapes};
use super::word::{UNASSIGNED, Word};
use crate::check::Container;

/// How deep values may lie inside one another, which containers of their own kind leave unbounded.
pub const MAX_VALUE_DEPTH: usize = 1000;

impl Memory {
    /// Zero if the values are equal; else, for strings, the sign of their order, and for the rest
    /// 1.
    pub fn compare(&self, shapes: &Shapes, left: Value, right: Value) -> RunResult<Word> {
        if let Kind::String = shapes[left.shape].kind {
            let left = self.contents(self.word(left.address)?)?;
            let right = self.contents(self.word(right.address)?)?;
            self.add_work(left.len().min(right.len()));
            return Ok(left.cmp(right) as Word);
        }
        Ok(Word::from(!self.equal(shapes, left, right, 0)?))
    }

    pub fn equal(
        &self,
        shapes: &Shapes,
        left: Value,
        right: Value,
        depth: usize,
    ) -> RunResult<bool> {
        if depth > MAX_VALUE_DEPTH {
            return Err(Fault::TooDeep);
        }
        self.add_work(1);
        let kind = &shapes[left.shape].kind;
        if let Kind::Tuple { fields, .. } = kind {
            let pairs = fields
                .iter()
                .map(|&field| (left.field(field), right.field(field)));
            return self.all_equal(shapes, pairs, depth);
        }
        let first = self.word(left.address)?;
        let second = self.word(right.address)?;
        match *kind {
            _ if first == UNASSIGNED || second == UNASSIGNED => Err(Fault::UnassignedPart),
            Kind::String => Ok(self.compare(shapes, left, right)? == 0),
            Kind::Array { .. } => {
                if !fits(self.array(first)?.range(), self.array(second)?.range()) {
                    return Ok(false);
                }
                let pairs = self
                    .elements(shapes, first)
                    .zip(self.elements(shapes, second));
                self.all_equal(shapes, pairs, depth)
            }
            Kind::Container(container) => {
                self.equal_containers(shapes, container, (first, second), depth)
            }
            _ => Ok(first == second),
        }
    }

    fn all_equal(
        &self,
        shapes: &Shapes,
        pairs: impl Iterator<Item = (Value, Value)>,
        depth: usize,
    ) -> RunResult<bool> {
        for (left, right) in pairs {
            if !self.equal(shapes, left, right, depth + 1)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn equal_containers(
        &self,
        shapes: &Shapes,
        container: ContainerShape,
        (left, right): (Word, Word),
        depth: usize,
    ) -> RunResult<bool> {
        let items = |handle| self.items(container, handle, usize::MAX);
        match container.kind {
            Container::Tree => self.equal_trees(shapes, container, (left, right), depth),
            _ if self.container_len(container, left)?
                != self.container_len(container, right)? =>
            {
                Ok(false)
            }
            Container::PriorityQueue
                if self.priorities(container, left)? != self.priorities(container, right)? =>
            {
                Ok(false)
            }
            Container::List
            | Container::Stack
            | Container::Queue
            | Container::PriorityQueue
            | Container::Counter => {
                self.all_equal(shapes, items(left)?.into_iter().zip(items(right)?), depth)
            }
            Container::Set => {
                let pairs = self.pair_up(shapes, &items(left)?, &items(right)?, depth)?;
                Ok(pairs.is_some())
            }
            Container::UnionFind => {
                let pairs = self.pair_up(shapes, &items(left)?, &items(right)?, depth)?;
                Ok(pairs.is_some_and(|pairs| self.same_classes(shapes, pairs)))
            }
        }
    }

    /// Each of `left` with its equal in `right`; none if one has no equal.
    fn pair_up(
        &self,
        shapes: &Shapes,
        left: &[Value],
        right: &[Value],
        depth: usize,
    ) -> RunResult<Option<Vec<(Value, Value)>>> {
        let mut index = Index::new(self, shapes);
        for &item in right {
            index.push(item);
        }
        let mut pairs = Vec::new();
        for (&item, &opposite) in left.iter().zip(right) {
            // Two sets often have the same order, which spares searching those that have no hashes.
            if self.equal(shapes, item, opposite, depth + 1)? {
                pairs.push((item, opposite));
            } else if let Some(position) = index.position(item, depth)? {
                pairs.push((item, right[position]));
            } else {
                return Ok(None);
            }
        }
        Ok(Some(pairs))
    }

    /// Whether the paired members of two union-finds are grouped alike.
    fn same_classes(&self, shapes: &Shapes, pairs: Vec<(Value, Value)>) -> bool {
        let mut rightward = FxHashMap::default();
        let mut leftward = FxHashMap::default();
        pairs.into_iter().all(|(left, right)| {
            let left = self.class_of(shapes, left);
            let right = self.class_of(shapes, right);
            *rightward.entry(left).or_insert(right) == right
                && *leftward.entry(right).or_insert(left) == left
        })
    }

    fn equal_trees(
        &self,
        shapes: &Shapes,
        container: ContainerShape,
        trees: (Word, Word),
        depth: usize,
    ) -> RunResult<bool> {
        // Subtrees may be shared, so each pair is compared once.
        let mut seen = FxHashSet::default();
        let mut pending = vec![trees];
        while let Some(pair) = pending.pop() {
            match (self.node(container, pair.0)?, self.node(container, pair.1)?) {
                (None, None) => {}
                (Some(_), Some(_)) if !seen.insert(pair) => {}
                (Some(left), Some(right))
                    if self.equal(shapes, left.element, right.element, depth + 1)? =>
                {
                    pending.extend([(left.right, right.right), (left.left, right.left)]);
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}
