//! `=` on values of any type, and `<` on strings.

use super::fault::{Fault, RunResult};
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
            let (left, right) = (
                self.array(self.word(left.address)?)?,
                self.array(self.word(right.address)?)?,
            );
            self.add_work(left.words.len());
            return Ok(left.words.cmp(&right.words) as Word);
        }
        Ok(Word::from(!self.equal(shapes, left, right, 0)?))
    }

    fn equal(&self, shapes: &Shapes, left: Value, right: Value, depth: usize) -> RunResult<bool> {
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
            Kind::Container(container) if container.kind == Container::Tree => {
                self.equal_trees(shapes, container, (first, second), depth)
            }
            Kind::Container(container) => {
                self.equal_contents(shapes, container, (first, second), depth)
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

    pub fn is_among(
        &self,
        shapes: &Shapes,
        value: Value,
        others: &[Value],
        depth: usize,
    ) -> RunResult<bool> {
        for &other in others {
            if self.equal(shapes, value, other, depth + 1)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn equal_contents(
        &self,
        shapes: &Shapes,
        container: ContainerShape,
        handles: (Word, Word),
        depth: usize,
    ) -> RunResult<bool> {
        if self.container_len(container, handles.0)? != self.container_len(container, handles.1)? {
            return Ok(false);
        }
        let (left, right) = (
            self.items(container, handles.0, usize::MAX)?,
            self.items(container, handles.1, usize::MAX)?,
        );
        for (&item, &counterpart) in left.iter().zip(&right) {
            let matched = self.equal(shapes, item, counterpart, depth + 1)?
                || (container.kind == Container::Set
                    && self.is_among(shapes, item, &right, depth)?);
            if !matched {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn equal_trees(
        &self,
        shapes: &Shapes,
        container: ContainerShape,
        trees: (Word, Word),
        depth: usize,
    ) -> RunResult<bool> {
        // Subtrees may be shared, so each pair is compared once.
        let mut seen = rustc_hash::FxHashSet::default();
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
