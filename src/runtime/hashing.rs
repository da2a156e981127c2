//! Hashes values, so that one can be found among many without being compared with each.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::fault::RunResult;
use super::memory::{Memory, Value};
use super::shape::{Kind, Shapes};
use super::word::UNASSIGNED;

impl Memory {
    /// Equal values have equal hashes. A value has none if it holds a container, whose contents may
    /// change, or has an unassigned part, which makes comparing it an error.
    pub fn hash(&self, shapes: &Shapes, value: Value) -> Option<u64> {
        let mut hasher = FxHasher::default();
        self.add_to_hash(shapes, value, &mut hasher)?;
        Some(hasher.finish())
    }

    fn add_to_hash(&self, shapes: &Shapes, value: Value, hasher: &mut FxHasher) -> Option<()> {
        let word = self.word(value.address).ok()?;
        match &shapes[value.shape].kind {
            Kind::Tuple { fields, .. } => {
                for &field in fields {
                    self.add_to_hash(shapes, value.field(field), hasher)?;
                }
            }
            Kind::Container(_) => return None,
            _ if word == UNASSIGNED => return None,
            Kind::String => self.contents(word).ok()?.hash(hasher),
            Kind::Array { .. } => {
                for element in self.elements(shapes, word) {
                    self.add_to_hash(shapes, element, hasher)?;
                }
            }
            Kind::Int
            | Kind::Real
            | Kind::Bool
            | Kind::Char
            | Kind::Enumeration
            | Kind::Pointer
            | Kind::Opaque => word.hash(hasher),
        }
        Some(())
    }
}

/// Values in order of arrival, which can be searched.
pub struct Index<'m> {
    memory: &'m Memory,
    shapes: &'m Shapes,
    pub values: Vec<Value>,
    positions: FxHashMap<Option<u64>, SmallVec<[usize; 2]>>,
}

impl<'m> Index<'m> {
    pub fn new(memory: &'m Memory, shapes: &'m Shapes) -> Index<'m> {
        Index {
            memory,
            shapes,
            values: Vec::new(),
            positions: FxHashMap::default(),
        }
    }

    pub fn push(&mut self, value: Value) {
        let hash = self.memory.hash(self.shapes, value);
        self.positions
            .entry(hash)
            .or_default()
            .push(self.values.len());
        self.values.push(value);
    }

    /// The position of a value equal to `sought`, which lies `depth` deep in a comparison.
    pub fn position(&self, sought: Value, depth: usize) -> RunResult<Option<usize>> {
        let hash = self.memory.hash(self.shapes, sought);
        let candidates = if hash.is_some() && !self.positions.contains_key(&None) {
            self.positions.get(&hash).cloned().unwrap_or_default()
        } else {
            (0..self.values.len()).collect()
        };
        for position in candidates {
            if self
                .memory
                .equal(self.shapes, sought, self.values[position], depth + 1)?
            {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }
}
