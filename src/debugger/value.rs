//! Places in a running program, and what they hold, one level at a time.

use std::sync::Arc;

use smallvec::SmallVec;
use smol_str::SmolStr;

use super::Execution;
use crate::check::Container;

/// The most characters of a value that are printed on request.
pub const LONGEST_VALUE: usize = 2_000;

/// A heap cell's number, as in `@1`. Numbers are never reused.
pub type CellId = u64;

/// A variable, a heap cell or a part of one. A `Place` means the same place at every step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub root: Root,
    /// The position, from 0, of each field or element on the way in.
    pub path: SmallVec<[usize; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    /// The execution numbers a frame's variables as it likes.
    Variable {
        frame: usize,
        slot: usize,
    },
    Cell(CellId),
}

impl Place {
    pub fn variable(frame: usize, slot: usize) -> Place {
        Place {
            root: Root::Variable { frame, slot },
            path: SmallVec::new(),
        }
    }

    pub fn cell(cell: CellId) -> Place {
        Place {
            root: Root::Cell(cell),
            path: SmallVec::new(),
        }
    }

    #[must_use]
    pub fn part(&self, position: usize) -> Place {
        let mut part = self.clone();
        part.path.push(position);
        part
    }

    /// The way from this place to `inner`, if that is this place or a part of it.
    pub fn path_to<'p>(&self, inner: &'p Place) -> Option<&'p [usize]> {
        if self.root != inner.root {
            return None;
        }
        inner.path.strip_prefix(self.path.as_slice())
    }

    pub fn overlaps(&self, other: &Place) -> bool {
        self.path_to(other).or(other.path_to(self)).is_some()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A freed cell, or a place that does not exist at this step.
    Gone,
    Unassigned,
    /// Something shown only as text, such as a Boolean, a closure or a library container.
    Text(String),
    /// A value with a magnitude, which can be drawn as a bar.
    Number(String, f64),
    /// No cell, as the language spells it.
    Null(&'static str),
    Pointer(CellId),
    Array(ArrayShape),
    Record(Arc<RecordShape>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArrayShape {
    pub lower: i64,
    pub len: usize,
    pub index: IndexKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IndexKind {
    Integer,
    Character,
    Enumeration(Arc<[SmolStr]>),
}

/// The names of a tuple or an object, and of its fields.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordShape {
    pub name: SmolStr,
    pub fields: Vec<SmolStr>,
}

/// A list, set, stack, queue or priority queue of the library.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Collection {
    pub kind: Container,
    pub len: usize,
    /// The shape of the elements, if they are records.
    pub record: Option<Arc<RecordShape>>,
    /// The first elements, in the order in which they print.
    pub elements: Vec<Place>,
}

impl ArrayShape {
    /// The index of the element at `position`, as a program writes it.
    pub fn label(&self, position: usize) -> String {
        let ordinal = self.lower.saturating_add(position as i64);
        let named = match &self.index {
            IndexKind::Integer => None,
            IndexKind::Character => u32::try_from(ordinal)
                .ok()
                .and_then(char::from_u32)
                .map(|character| format!("'{character}'")),
            IndexKind::Enumeration(names) => names.get(ordinal as usize).map(SmolStr::to_string),
        };
        named.unwrap_or_else(|| ordinal.to_string())
    }

    /// How far from the first element a printed index is. The index may be outside the array.
    pub fn offset_of(&self, printed: &str) -> Option<i64> {
        let ordinal = match &self.index {
            IndexKind::Integer => printed.parse().ok()?,
            IndexKind::Character => printed
                .strip_prefix('\'')?
                .strip_suffix('\'')?
                .parse::<char>()
                .ok()? as i64,
            IndexKind::Enumeration(names) => names.iter().position(|name| name == printed)? as i64,
        };
        ordinal.checked_sub(self.lower)
    }
}

/// The value in a place, as a program prints it, ending in `…` if it is longer than `limit`
/// characters.
pub fn print<E: Execution + ?Sized>(execution: &E, place: &Place, limit: usize) -> String {
    let mut printer = Printer {
        text: String::new(),
        room: limit + 1,
    };
    printer.value(execution, place);
    shorten(&printer.text, limit)
}

/// `text`, ending in `…` if it is longer than `limit` characters.
pub fn shorten(text: &str, limit: usize) -> String {
    match text.chars().nth(limit) {
        Some(_) => text
            .chars()
            .take(limit.saturating_sub(1))
            .chain(['…'])
            .collect(),
        None => text.to_owned(),
    }
}

struct Printer {
    text: String,
    /// How many more characters fit. Every level takes some, so this bounds the recursion too.
    room: usize,
}

impl Printer {
    fn push(&mut self, text: &str) {
        for character in text.chars().take(self.room) {
            self.text.push(character);
            self.room -= 1;
        }
    }

    fn value<E: Execution + ?Sized>(&mut self, execution: &E, place: &Place) {
        match execution.value(place) {
            Value::Gone | Value::Unassigned => self.push("?"),
            Value::Text(text) | Value::Number(text, _) => self.push(&text),
            Value::Null(word) => self.push(word),
            Value::Pointer(cell) => self.push(&format!("@{cell}")),
            Value::Array(shape) => {
                self.parts(execution, place, ["[", "]"], (0..shape.len).map(|_| None))
            }
            Value::Record(shape) => {
                self.parts(execution, place, ["(", ")"], shape.fields.iter().map(Some))
            }
        }
    }

    fn parts<'n, E: Execution + ?Sized>(
        &mut self,
        execution: &E,
        place: &Place,
        [open, close]: [&str; 2],
        names: impl Iterator<Item = Option<&'n SmolStr>>,
    ) {
        self.push(open);
        for (position, name) in names.enumerate() {
            if self.room == 0 {
                break;
            }
            self.push(if position == 0 { "" } else { ", " });
            if let Some(name) = name {
                self.push(&format!("{name}: "));
            }
            self.value(execution, &place.part(position));
        }
        self.push(close);
    }
}
