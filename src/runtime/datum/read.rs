//! Reads a plain value from a machine.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::Datum;
use crate::check::Container;
use crate::runtime::containers::Node;
use crate::runtime::fault::RunResult;
use crate::runtime::heap::Cell;
use crate::runtime::inspect::View;
use crate::runtime::machine::Machine;
use crate::runtime::memory::Value;
use crate::runtime::shape::{ContainerShape, Kind};
use crate::runtime::word::{self, UNASSIGNED, Word};

/// A datum is compared and dropped by recursion, so reading one stops at this depth.
const DEEPEST_DATUM: usize = 2_000;
/// Shared subtrees can stand for more parts than memory holds.
const MOST_PARTS: usize = 1 << 22;

impl Machine {
    /// A copy of a value, and of all that it points to.
    pub fn datum(&self, value: Value) -> Datum {
        let mut reader = Reader {
            machine: self,
            cells: FxHashMap::default(),
            parts: 0,
        };
        reader.read(value, 0)
    }

    /// The present values of the innermost frame's parameters.
    pub fn arguments(&self) -> Vec<Datum> {
        let frame = self.depth() - 1;
        let routine = self.function_of(frame).instance.routine;
        let parameters = self.code.program[routine].parameters.iter();
        let values = parameters.filter_map(|&parameter| self.variable(frame, parameter));
        values.map(|value| self.datum(value)).collect()
    }
}

struct Reader<'m> {
    machine: &'m Machine,
    /// The cells met so far, each with its position among them.
    cells: FxHashMap<Cell, usize>,
    parts: usize,
}

impl Reader<'_> {
    fn read(&mut self, value: Value, depth: usize) -> Datum {
        if self.is_exhausted(depth) {
            return Datum::TooDeep;
        }
        let machine = self.machine;
        let word = machine.memory.word(value.address).unwrap_or(UNASSIGNED);
        let parts = (0..).map_while(|position| machine.part(value, position));
        match machine.view(value) {
            View::Unassigned => Datum::Unassigned,
            View::Int(integer) => Datum::Int(integer),
            View::Real(real) => Datum::Real(real),
            View::Bool(truth) => Datum::Bool(truth),
            View::Char(character) => Datum::Char(character),
            View::String(_) => Datum::String(machine.memory.string(word, usize::MAX)),
            View::Enum(position) => Datum::Enum(position),
            View::Null => Datum::Null,
            View::Pointer(cell) => self.pointer(cell, depth),
            View::Array { lower, .. } => Datum::Array {
                lower,
                items: self.read_all(parts, depth),
            },
            View::Tuple { .. } => Datum::Tuple(self.read_all(parts, depth)),
            View::Container { .. } => match machine.code.shapes[value.shape].kind {
                Kind::Container(container) => self.container(container, word, depth),
                _ => Datum::Freed,
            },
            View::Destroyed => Datum::Freed,
        }
    }

    /// Counts a part, and says whether it is beyond what is read.
    fn is_exhausted(&mut self, depth: usize) -> bool {
        self.parts += 1;
        depth > DEEPEST_DATUM || self.parts > MOST_PARTS
    }

    fn read_all(&mut self, parts: impl IntoIterator<Item = Value>, depth: usize) -> Vec<Datum> {
        let mut items = Vec::new();
        for part in parts {
            items.push(self.read(part, depth + 1));
            if self.parts > MOST_PARTS {
                break;
            }
        }
        items
    }

    fn pointer(&mut self, cell: Cell, depth: usize) -> Datum {
        let Some(target) = self.machine.cell(cell) else {
            return Datum::Freed;
        };
        if let Some(&position) = self.cells.get(&cell) {
            return Datum::Shared(position);
        }
        self.cells.insert(cell, self.cells.len());
        Datum::Pointer(Box::new(self.read(target, depth + 1)))
    }

    fn container(&mut self, container: ContainerShape, handle: Word, depth: usize) -> Datum {
        if self.is_exhausted(depth) {
            return Datum::TooDeep;
        }
        let kind = container.kind;
        match self.items(container, handle, depth) {
            Ok(items) => Datum::Container { kind, items },
            Err(_) => Datum::Freed,
        }
    }

    fn items(
        &mut self,
        container: ContainerShape,
        handle: Word,
        depth: usize,
    ) -> RunResult<Vec<Datum>> {
        let Machine { memory, code, .. } = self.machine;
        let elements = || memory.items(container, handle, usize::MAX);
        Ok(match container.kind {
            Container::List | Container::Stack | Container::Queue => {
                self.read_all(elements()?, depth)
            }
            Container::Set => sorted(self.read_all(elements()?, depth)),
            Container::Counter => vec![Datum::Int(memory.container_len(container, handle)? as i64)],
            Container::Tree => match memory.node(container, handle)? {
                None => Vec::new(),
                Some(Node {
                    left,
                    element,
                    right,
                }) => vec![
                    self.container(container, left, depth + 2),
                    self.read(element, depth + 1),
                    self.container(container, right, depth + 2),
                ],
            },
            Container::PriorityQueue => {
                let priorities = memory.priorities(container, handle)?;
                let pair = |(element, priority)| {
                    Datum::Tuple(vec![element, Datum::Real(word::real(priority))])
                };
                let elements = self.read_all(elements()?, depth).into_iter();
                elements.zip(priorities).map(pair).collect()
            }
            Container::UnionFind => {
                let classes = memory.classes(&code.shapes, container, handle)?;
                let as_set = |class| Datum::Container {
                    kind: Container::Set,
                    items: sorted(self.read_all(class, depth)),
                };
                sorted(classes.into_iter().map(as_set).collect())
            }
        })
    }
}

/// Whatever is read has a total order, since a machine holds no NaN.
fn sorted(mut items: Vec<Datum>) -> Vec<Datum> {
    items.sort_by(|one, other| one.partial_cmp(other).unwrap_or(Ordering::Equal));
    items
}
