//! Puts a plain value on a machine.

use std::mem::discriminant;

use super::{Datum, Held};
use crate::check::{Container, TypeKind};
use crate::runtime::fault::{Fault, RunResult};
use crate::runtime::heap::{Cell, NO_AUTHOR};
use crate::runtime::memory::{Memory, Value};
use crate::runtime::naturals::check_natural;
use crate::runtime::shape::{ContainerShape, Kind, Shapes};
use crate::runtime::word::{NULL, UNASSIGNED, Word, from_real, integer_as_real};

/// The fault for a datum of another type than its place.
pub const MISTYPED: Fault = Fault::Unassigned;

impl Memory {
    pub fn put(&mut self, shapes: &Shapes, place: Value, datum: &Datum) -> RunResult {
        let mut writer = Writer {
            memory: self,
            shapes,
            pending: Vec::new(),
            cells: Vec::new(),
        };
        writer.write(place, datum)
    }

    /// Checks that a held value can stand in `place`, whose type may differ in what is `nat`.
    pub fn check_held(&self, shapes: &Shapes, held: Held, place: Value) -> RunResult {
        if held.0.shape == place.shape {
            return Ok(());
        }
        let [given, wanted] = [held.0, place].map(|value| &shapes[value.shape]);
        if given.size != wanted.size || discriminant(&given.kind) != discriminant(&wanted.kind) {
            return Err(MISTYPED);
        }
        self.check_naturals(shapes, held.0.address.holding(place.shape))
    }
}

struct Writer<'w> {
    memory: &'w mut Memory,
    shapes: &'w Shapes,
    /// The places that are still to be filled, the next one last. A long chain of cells thus takes
    /// no recursion.
    pending: Vec<(Value, &'w Datum)>,
    /// The cell of each [`Datum::Pointer`] so far.
    cells: Vec<Cell>,
}

impl<'w> Writer<'w> {
    fn write(&mut self, place: Value, datum: &'w Datum) -> RunResult {
        let waiting = self.pending.len();
        self.write_outermost(place, datum)?;
        while self.pending.len() > waiting
            && let Some((place, datum)) = self.pending.pop()
        {
            self.write_outermost(place, datum)?;
        }
        Ok(())
    }

    fn write_outermost(&mut self, place: Value, datum: &'w Datum) -> RunResult {
        let shapes = self.shapes;
        match (&shapes[place.shape].kind, datum) {
            (_, Datum::Held(held)) => self.copy(*held, place)?,
            (Kind::Tuple { fields, .. }, Datum::Unassigned) => {
                self.postpone(fields.iter().map(|&field| (place.field(field), datum)));
            }
            (Kind::Tuple { fields, .. }, Datum::Tuple(items)) if fields.len() == items.len() => {
                self.postpone(fields.iter().map(|&field| place.field(field)).zip(items));
            }
            (Kind::Array { .. }, Datum::Unassigned)
                if let Some((lower, len)) = constant_extent(shapes, place) =>
            {
                let places = self.blank_array(place, lower, len)?;
                self.postpone(places.map(|place| (place, datum)));
            }
            (Kind::Array { .. }, Datum::Array { lower, items }) => {
                let places = self.blank_array(place, *lower, items.len())?;
                self.postpone(places.zip(items));
            }
            (Kind::String, Datum::String(text)) => self.string(place, text)?,
            (Kind::Pointer, Datum::Pointer(target)) => self.cell(place, target)?,
            (Kind::Pointer, Datum::Shared(position)) => {
                let cell = self.cells.get(*position).ok_or(MISTYPED)?;
                self.memory.store(place.address, &[cell.0])?;
            }
            (Kind::Container(container), Datum::Container { kind, items })
                if container.kind == *kind =>
            {
                self.container(place, *container, items)?;
            }
            _ => {
                let word = word_for(shapes, place, datum)?;
                self.memory.store(place.address, &[word])?;
            }
        }
        Ok(())
    }

    fn postpone(&mut self, parts: impl Iterator<Item = (Value, &'w Datum)>) {
        let first = self.pending.len();
        self.pending.extend(parts);
        self.pending[first..].reverse();
    }

    fn copy(&mut self, held: Held, place: Value) -> RunResult {
        self.memory.check_held(self.shapes, held, place)?;
        let size = self.shapes[place.shape].size.into();
        self.memory.transfer(place.address, held.0.address, size)?;
        self.memory.duplicate(self.shapes, place)
    }

    fn string(&mut self, place: Value, text: &str) -> RunResult {
        let mut words = self.memory.room_for(text.len())?;
        words.extend(text.chars().map(character_word));
        self.install(place, 0, words)?;
        Ok(())
    }

    fn cell(&mut self, place: Value, contents: &'w Datum) -> RunResult {
        let shape = self.shapes.target(place.shape).ok_or(Fault::TooDeep)?;
        let size = self.shapes[shape].size.into();
        let cell = self.memory.allocate(shape, size, NO_AUTHOR)?;
        self.cells.push(cell);
        self.pending.push((Value::at(cell.0, 0, shape), contents));
        self.memory.store(place.address, &[cell.0])
    }

    fn container(&mut self, place: Value, shape: ContainerShape, items: &'w [Datum]) -> RunResult {
        match (shape.kind, items) {
            (Container::Tree, []) => self.memory.store(place.address, &[NULL]),
            (Container::Tree, [left, element, right]) => {
                let node = self.memory.new_node(self.shapes, shape, place)?;
                for (place, part) in node.into_iter().zip([left, element, right]) {
                    self.write(place, part)?;
                }
                self.memory.adopt_subtrees(node[0].address.owner)
            }
            _ if shape.kind.has_literal() => {
                for (place, item) in self.blank_array(place, 0, items.len())?.zip(items) {
                    self.write(place, item)?;
                }
                self.memory.collect(self.shapes, shape, place.address)
            }
            _ => Err(MISTYPED),
        }
    }

    /// Makes an array of unassigned elements, and gives their places.
    fn blank_array(
        &mut self,
        place: Value,
        lower: Word,
        len: usize,
    ) -> RunResult<impl Iterator<Item = Value> + use<>> {
        let stride = usize::from(self.shapes[self.shapes.element(place.shape)].size);
        let size = len.saturating_mul(stride).min(u32::MAX as usize);
        let mut words = self.memory.room_for(size)?;
        words.resize(size, UNASSIGNED);
        let handle = self.install(place, lower, words)?;
        Ok(self.memory.elements(self.shapes, handle))
    }

    fn install(&mut self, place: Value, lower: Word, words: Vec<Word>) -> RunResult<Word> {
        let Value { address, shape } = place;
        self.memory
            .install(self.shapes, shape, lower, words, address)
    }
}

/// The lower bound and the length of an array whose type fixes them.
fn constant_extent(shapes: &Shapes, array: Value) -> Option<(Word, usize)> {
    let types = &shapes.types;
    let ty = types.as_array(shapes[array.shape].ty)?;
    let lower = types.constant(ty.lower)?;
    let len = types
        .constant(ty.upper)?
        .checked_sub(lower)?
        .checked_add(1)?;
    Some((lower, len.max(0) as usize))
}

fn character_word(character: char) -> Word {
    u32::from(character).into()
}

fn word_for(shapes: &Shapes, place: Value, datum: &Datum) -> RunResult<Word> {
    let shape = &shapes[place.shape];
    Ok(match (&shape.kind, datum) {
        (_, Datum::Unassigned) => UNASSIGNED,
        (Kind::Int, &Datum::Int(integer)) => {
            if *shapes.types.kind(shape.ty) == TypeKind::Nat {
                check_natural(integer)?;
            }
            integer
        }
        (Kind::Real, &Datum::Int(integer)) => from_real(integer_as_real(integer)),
        (Kind::Real, &Datum::Real(real)) if !real.is_nan() => from_real(real),
        (Kind::Bool, &Datum::Bool(truth)) => truth.into(),
        (Kind::Char, &Datum::Char(character)) => character_word(character),
        (Kind::Enumeration, &Datum::Enum(position)) => position,
        (Kind::Pointer, Datum::Null) => NULL,
        _ => return Err(MISTYPED),
    })
}
